#include <fstream>

#include <support/files.hpp>

#include "expect.hpp"

using namespace files;

TEST_CASE("every sample format loads, and channels are mixed down") {
  for (const bool extensible : {false, true}) {
    for (const auto& [floating, bits] : {std::pair{false, 8},
                                         {false, 16},
                                         {false, 24},
                                         {false, 32},
                                         {false, 64},
                                         {true, 32},
                                         {true, 64}}) {
      expect(load(wav(ramp(512), serum("256"), "", {floating, bits, 1, extensible})), 2, 256);
    }
  }
  std::vector<double> stereo;
  for (const double x : ramp(600)) stereo.insert(stereo.end(), {x + 0.25, x - 0.25});
  expect(load(wav(stereo, "", "", {.channels = 2})), 1, 600);
}

TEST_CASE("each maker's tag gives the frame length, before the data or after it") {
  for (const std::string& tag :
       {serum("1024"), surge(1024), uhe(4, 1024), cues({0, 1024, 2048, 3072}), loop(0, 1023)}) {
    expect(load(wav(ramp(4096), tag)), 4, 1024);
    expect(load(wav(ramp(4096), "", tag)), 4, 1024);
    expect(load(wav(ramp(4096), tag), 512), 8, 512);
  }
  expect(load(wav(ramp(4096), surge(1024, "srgo"))), 4, 1024, "one-shot");
  expect(load(wav(ramp(4096), loop(0, 4095), serum("2048"))), 2, 2048);
  for (const std::uint32_t end : {4094U, 4095U, 4096U})
    expect(load(wav(ramp(4096), "", loop(0, end) + chunk("acid", std::string(24, '\0')))), 1, 4096);
}

TEST_CASE("the oddities of published files do no harm") {
  const std::string data = chunk("data", Format{}.encode(ramp(512)));
  expect(load(riff(chunk("JUNK", std::string(27, '\0')) + Format{}.header() + serum("256") + data)),
         2, 256);
  for (const std::size_t too_large : {4U, 8U})
    expect(load(riff(Format{}.header() + data + surge(256), too_large)), 2, 256);
  for (const Format format :
       {Format{.block_factor = 8}, Format{.floating = false, .bits = 16, .block_factor = 8},
        Format{.byte_rate = false}, Format{.rate = 0}}) {
    expect(load(wav(ramp(512), surge(256), "", format)), 2, 256);
  }
  expect(load(wav(ramp(255), "", serum("51"), {.floating = false, .bits = 8})), 5, 51);
}

TEST_CASE("nothing is dropped or made up in silence") {
  expect(load(wav(ramp(510), surge(256))), 2, 256, "cut short at 254 of 256", 510);
  const std::string whole = wav(ramp(768), serum("256"));
  expect(load(whole.substr(0, whole.size() - 1024)), 2, 256, "512 of the 768");
  expect(load(whole.substr(0, whole.size() - 6)), 3, 256, "cut short", 766);
  expect(load(wav(ramp(512), uhe(3, 256))), 2, 256, "512 of the 768");
  auto damaged = ramp(126);
  damaged[125] = support::not_a_number;
  expect(load(wav(damaged)), 1, 126, "not finite");
}

TEST_CASE("Surge's own format loads by its flags") {
  const Format whole{.floating = false, .bits = 16};
  const std::string floats = Format{}.encode(ramp(512));
  expect(load(wt(256, 2, 0, floats)), 2, 256);
  expect(load(wt(256, 2, 4, whole.encode(ramp(512), 16384))), 2, 256);
  expect(load(wt(256, 2, 4 + 8, whole.encode(ramp(512)))), 2, 256);
  expect(load(wt(256, 2, 16, floats + "<wtmeta/>")), 2, 256);
  expect(load(wt(256, 2, 1 + 2, floats)), 2, 256, "one-shot");
  expect(load(wt(256, 2, 0, floats + "extra")), 2, 256);
  expect(load(wt(256, 2, 0, floats + floats)), 2, 256, "2048 bytes");
  expect(load(wt(256, 3, 0, floats)), 2, 256, "512 of the 768");
}

TEST_CASE("what cannot be a wavetable is refused, with the cause") {
  expect_refusal(load(""), "empty");
  expect_refusal(load("Some text, and so on at some length"), "neither");
  expect_refusal(load("vawt\1"), "header");
  expect_refusal(load(riff("nonsense")), "damaged");
  expect_refusal(load(wav({})), "no samples");
  expect_refusal(load(wt(0, 5, 0, "data")), "no samples");
  expect_refusal(load(wt(0xFFFF'FFFF, 1, 0, "data")), "limit");
  expect_refusal(load(wt(4096, 65535, 0, "data")), "limit");
  expect_refusal(load(wav(ramp(8), serum("99999999999999999999999"))), "limit");
  expect_refusal(load(wav(ramp(8), uhe(0xFFFF'FFFF, 2048))), "limit");
  expect_refusal(load(wav(ramp(8)), std::size_t{1} << 30), "limit");
}

TEST_CASE("what would make too large a set, or too much work for its size, is refused") {
  expect_refusal(load(wt(1 << 20, 1, 4, "..")), "too few for a frame of 1048576");
  const Format bytes{.floating = false, .bits = 8};
  const auto long_sound = [&](std::size_t count, const std::string& tag) {
    return load(riff(bytes.header() + tag + chunk("data", std::string(count, 'x'))));
  };
  expect_refusal(long_sound(7 * 60 * 48000UL, ""), "past the limit of 8388608");
  expect_refusal(long_sound(8'000'000, surge(1)), "past the limit of 1024 MiB");
  CHECK(long_sound(1024 * 4096UL, surge(4096)));
}

TEST_CASE("the content decides the format, and a path may hold any characters") {
  const support::Draft folder{std::filesystem::temp_directory_path()};
  create_directory(folder.path());
  const std::filesystem::path path = folder.path() / u8"波形 'tablé' %s.WAV";
  std::ofstream{path, std::ios::binary} << wt(4096, 512, 0, Format{}.encode(ramp(4096 * 512UL)));
  expect(load_wavetable(path), 512, 4096);
  std::filesystem::resize_file(path, 0);
  expect_refusal(load_wavetable(path), "%s.WAV: it is empty");
  remove(path);
  expect_refusal(load_wavetable(path), "%s.WAV: ");
  expect_refusal(load_wavetable(folder.path()), folder.path().string());
}
