#include <fstream>

#include <support/files.hpp>

#include "expect.hpp"

using namespace files;
using support::pi;

namespace {

/// Frames of a few harmonics, which drift from one to the next, or have nothing in common.
std::vector<double> bank(std::size_t frames, std::size_t length, std::uint64_t seed,
                         bool drifts = true) {
  support::Random random{seed};
  std::array<double, 12> levels{}, phases{};
  std::vector<double> samples;
  for (std::size_t frame = 0; frame < frames; ++frame) {
    const double share = drifts && frame > 0 ? 0.15 : 1;
    for (std::size_t k = 0; k < levels.size(); ++k) {
      levels[k] = std::lerp(levels[k], random.between(0, 0.3) / static_cast<double>(k + 1), share);
      phases[k] = std::lerp(phases[k], random.between(0, 1), share);
    }
    const auto table = undula::Table<double>::from_harmonics(length, levels, phases);
    samples.insert(samples.end(), table.samples().begin(), table.samples().end());
  }
  return samples;
}

void expect_cut(const undula::LoadResult& file, std::size_t frames, std::size_t length,
                bool assumed) {
  CAPTURE(frames, length, file.error(), file->warnings);
  CHECK(file->frame_length == length);
  CHECK(file->frame_count() == frames);
  CHECK(file->frame_length_assumed == assumed);
  REQUIRE(file->warnings.size() == (assumed ? 1U : 0U));
  const std::string words = "assumed " + std::to_string(frames) + " x " + std::to_string(length) +
                            " samples; give a frame length";
  if (assumed) CHECK(has(file->warnings[0], words));
}

} // namespace

TEST_CASE("the content tells the length of an untagged bank, and the guess says that it is one") {
  for (const auto& [frames, length] : {std::pair{64U, 256U},
                                       {32U, 256U},
                                       {8U, 2048U},
                                       {64U, 2048U},
                                       {10U, 600U},
                                       {64U, 600U},
                                       {31U, 128U}}) {
    for (std::uint64_t seed = 0; seed < 4; ++seed) {
      const bool drifts = seed % 2 == 0 || frames * length < 4096;
      expect_cut(load(wav(bank(frames, length, seed, drifts))), frames, length, true);
    }
  }
  expect_cut(load(wav(bank(32, 512, 1, false))), 32, 512, true);
  expect_cut(load(wav(bank(8, 256, 1))), 8, 256, true);
  expect_cut(load(wav(bank(2, 2048, 1, false))), 2, 2048, true);
  expect_cut(load(wav(bank(8, 2048, 1)), 256), 64, 256, false);
  expect_cut(load(wav(std::vector<double>(16384))), 64, 256, true);
  expect(load(wav(ramp(5001))), 1, 5001, "assumed");
}

TEST_CASE("a single cycle says nothing") {
  for (const std::size_t length : {256U, 337U, 600U, 1024U, 2048U}) {
    expect_cut(load(wav(bank(1, length, length))), 1, length, false);
    expect(load(wav(ramp(length))), 1, length);
  }
  const auto eighth_harmonic =
      support::tabulate(2048, [](double n) { return std::sin(2 * pi * n / 256); });
  expect_cut(load(wav(eighth_harmonic)), 1, 2048, false);
}

TEST_CASE("markers count only where they could be frames") {
  const auto table = bank(8, 2048, 1);
  for (const std::string& marks :
       {loop(0, 16383), loop(0, 8191), loop(100, 131), loop(0, 99999), cues({1000, 1003}),
        cues({0, 8192}), cues({0, 16}), cues({0, 600, 1900}), serum("0")}) {
    expect_cut(load(wav(table, marks)), 8, 2048, true);
  }
  expect_cut(load(wav(table, loop(2048, 4095))), 8, 2048, false);
  expect_cut(load(wav(bank(4, 300, 1), cues({0, 300, 600, 900}))), 4, 300, false);
}

TEST_CASE("the name comes after a tag, and before markers and content") {
  const support::Draft folder{std::filesystem::temp_directory_path()};
  create_directory(folder.path());
  const auto named = [&](const char* name, const std::string& tags) {
    const std::filesystem::path path = folder.path() / name;
    std::ofstream{path, std::ios::binary} << wav(bank(8, 2048, 1), tags);
    auto file = load_wavetable(path);
    remove(path);
    return file;
  };
  expect_cut(named("bank-WT512.wav", loop(0, 1023)), 32, 512, false);
  expect_cut(named("Bank.wt1024", ""), 16, 1024, false);
  expect_cut(named("bank-WT512.wav", serum("256")), 64, 256, false);
  for (const char* name :
       {"bank-WT02.wav", "WT128 pads.wav", "newt512.wav", "a-wt99999999999999999999999.wav"}) {
    expect_cut(named(name, ""), 8, 2048, true);
  }
}

TEST_CASE("cue points that halve one cycle do not make two frames") {
  const auto file = load(wav(bank(1, 2048, 1), cues({0, 1024})));
  CHECK((file->frame_length == 2048 && file->frame_length_assumed));
  REQUIRE(file->warnings.size() == 1);
  CHECK(has(file->warnings[0], "cue points"));
  expect_cut(load(wav(bank(2, 1024, 1, false), cues({0, 1024}))), 2, 1024, false);
}

TEST_CASE("all of an AIFF's markers count, however many") {
  const auto big = [](std::uint64_t value, int size) {
    const std::string bytes = number(value, size);
    return std::string{bytes.rbegin(), bytes.rend()};
  };
  const auto part = [&](const std::string& id, const std::string& body) {
    return id + big(body.size(), 4) + body;
  };
  std::string markers = big(128, 2), samples = big(0, 8);
  for (std::uint64_t i = 0; i < 128; ++i) markers += big(i + 1, 2) + big(735 * i, 4) + big(0, 2);
  for (const double x : bank(128, 735, 1))
    samples += big(static_cast<std::uint64_t>(std::lround(x * 20000)), 2);
  const std::string format =
      big(1, 2) + big(128 * 735, 4) + big(16, 2) + big(0x400E'AC44, 4) + big(0, 6);
  expect_cut(load(part("FORM", "AIFF" + part("COMM", format) + part("MARK", markers) +
                                   part("SSND", samples))),
             128, 735, false);
}
