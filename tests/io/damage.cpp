// What real writers leave behind, and the formats beside WAV.

#include <fstream>
#include <thread>

#include <sndfile.hh>
#include <support/files.hpp>

#include "expect.hpp"

using namespace files;

namespace {

const Format int16{.floating = false, .bits = 16};
const std::string ramp_bytes = int16.encode(ramp(4096));
const std::string serum_tag = serum("512");

/// The bytes that libsndfile writes for a sound, or none if this build of it lacks the format.
std::string written(int format, const std::vector<double>& sound) {
  const support::Draft draft{std::filesystem::temp_directory_path()};
  std::vector<short> words;
  words.reserve(sound.size());
  for (const double x : sound) words.push_back(static_cast<short>(x * 32768));
  if (SndfileHandle file{draft.path().string(), SFM_WRITE, format, 1, 44100}; file.error() == 0) {
    file.write(words.data(), static_cast<sf_count_t>(words.size()));
  } else {
    return "";
  }
  std::ifstream in{draft.path(), std::ios::binary};
  return {std::istreambuf_iterator{in}, {}};
}

std::string id3(std::size_t size) {
  return std::string{"ID3\3\0\0\0\0", 8} + static_cast<char>(size >> 7) +
         static_cast<char>(size & 127) + std::string(size, 'x');
}

} // namespace

// NOLINTBEGIN(performance-inefficient-string-concatenation): a file reads best as a sum of chunks

TEST_CASE("whatever libsndfile reads loads, behind an ID3 tag too") {
  for (const int format : std::array<int, 8>{SF_FORMAT_FLAC, SF_FORMAT_AIFF, SF_FORMAT_W64,
                                             SF_FORMAT_CAF, SF_FORMAT_RF64, SF_FORMAT_AU,
                                             SF_FORMAT_WAVEX, SF_FORMAT_WAV | int{SF_ENDIAN_BIG}}) {
    const std::string file = written(format | SF_FORMAT_PCM_16, ramp(4096));
    if (file.empty() && format == SF_FORMAT_FLAC) continue;
    CAPTURE(format);
    expect(load(file, 512), 8, 512);
    expect(load(id3(300) + file, 512), 8, 512);
  }
  expect(load(id3(21) + id3(500) + std::string(9, '\0') + wav(ramp(4096), serum_tag)), 8, 512);

  const auto sine = support::tabulate(4096, [](double n) { return std::sin(n / 30) / 2; });
  for (const int codec : {SF_FORMAT_ULAW, SF_FORMAT_IMA_ADPCM, SF_FORMAT_MS_ADPCM}) {
    const auto file = load(written(SF_FORMAT_WAV | codec, sine), 512);
    CAPTURE(codec, file.error());
    REQUIRE(file->samples.size() >= sine.size());
    CHECK(difference(std::span{file->samples}.first(sine.size()), sine) < 0.1);
  }
}

TEST_CASE("a CAF file whose data runs to its end loads") {
  std::string file = written(SF_FORMAT_CAF | int{SF_FORMAT_PCM_16}, ramp(4096));
  file.replace(file.find("data") + 4, 8, number(UINT64_MAX, 8));
  expect(load(file, 512), 8, 512);
}

TEST_CASE("a codec under an extensible header gives the samples that it gives under a plain one") {
  const auto sine = support::tabulate(4096, [](double n) { return std::sin(n / 30) / 2; });
  for (const int codec : {SF_FORMAT_ULAW, SF_FORMAT_IMA_ADPCM, SF_FORMAT_MS_ADPCM}) {
    const std::string plain = written(SF_FORMAT_WAV | codec, sine);
    const std::size_t fmt_end = plain.find("fact");
    const std::string codec_data = plain.substr(38, fmt_end - 38);
    std::string fields = Format{.extensible = true}.fields() + codec_data;
    fields.replace(2, 14, plain.substr(22, 14));
    fields.replace(16, 2, number(22 + codec_data.size(), 2));
    fields.replace(24, 2, plain.substr(20, 2));
    const auto file = load(riff(chunk("fmt ", fields) + plain.substr(fmt_end)), 512);
    CAPTURE(codec, file.error());
    CHECK(difference(file->samples, load(plain, 512)->samples) == 0);
    CHECK(file->samples.size() >= sine.size());
  }
}

TEST_CASE("a good MP3 beside a folder .AppleDouble loads, or that is named as the cause") {
  namespace fs = std::filesystem;
  const auto sine = support::tabulate(4096, [](double n) { return std::sin(n / 30) / 2; });
  const std::string mp3 = written(0x230082, sine); // older headers lack its name
  if (mp3.empty()) return;
  REQUIRE(load(mp3, 512));
  const fs::path home = fs::current_path(), place = fs::temp_directory_path() / "undula-fork";
  fs::create_directories(place / ".AppleDouble");
  fs::current_path(place);
  const auto result = load(mp3, 512);
  fs::current_path(home);
  fs::remove_all(place);
  CHECK((result || has(result.error(), ".AppleDouble")));
}

TEST_CASE("a tiny file that unpacks into hours of silence is refused") {
  const std::string file =
      written(SF_FORMAT_FLAC | int{SF_FORMAT_PCM_16}, std::vector<double>(4'000'000));
  if (!file.empty()) expect_refusal(load(file), "limit of 32 samples for each");
}

TEST_CASE("a missing pad byte does no harm, before the data or after it") {
  for (const std::string text :
       {"<!>512 01000000 wavetable", "<!>512 01000000 wavetable (www.example.org)"}) {
    REQUIRE(text.size() % 2 == 1);
    const std::string unpadded = "clm " + number(text.size()) + text;
    const std::string note = "note" + number(3) + "abc";
    expect(load(riff(int16.header() + unpadded + chunk("data", ramp_bytes))), 8, 512);
    expect(load(riff(note + unpadded + int16.header() + chunk("data", ramp_bytes))), 8, 512);
    expect(load(riff(int16.header() + chunk("data", ramp_bytes) + note + unpadded)), 8, 512);
  }
  const Format int8{.floating = false, .bits = 8};
  expect(load(riff(int8.header() + "data" + number(255) + int8.encode(ramp(255)) + serum("51"))), 5,
         51);
}

TEST_CASE("the sizes that a streaming writer leaves load what is there") {
  for (const std::uint32_t size : {0U, 0x7FFF'FFFFU, 0x7FFF'F000U, 0xFFFF'FFFFU}) {
    const std::string data = "data" + number(size) + ramp_bytes;
    CAPTURE(size);
    expect(load("RIFF" + number(size) + "WAVE" + int16.header() + serum_tag + data), 8, 512);
    expect(load(riff(int16.header() + data + serum_tag)), 8, 512);
  }
  expect(load(riff(int16.header() + serum_tag + "data" + number(2048) + ramp_bytes)), 8, 512,
         "3072 samples lie beyond");
  expect(load(wav(ramp(4096), serum_tag, "", int16) + std::string(1000, '\0')), 8, 512);
  std::string rubbish;
  for (int i = 0; i < 1024; ++i) rubbish += static_cast<char>(i * i * 37 + 200);
  expect(load(wav(ramp(4096), serum_tag, "", int16) + rubbish), 8, 512, "left out");
}

TEST_CASE("chunks may be stale, or out of order") {
  const std::string data = chunk("data", ramp_bytes);
  expect(load(riff(data + serum_tag + int16.header())), 8, 512);
  expect(load(riff(int16.header() + chunk("data", "") + serum_tag + data)), 8, 512);
  expect(load(riff(int16.header() + serum("600") + data + serum_tag)), 8, 512);
  expect(load(riff(int16.header() + chunk("fact", number(77)) + chunk("PEAK", "x") + serum_tag +
                   data)),
         8, 512);
  for (const std::uint32_t size : {2U, 13U, 1'000'000U}) {
    expect(load(riff("LIST" + number(size) + "INFO...." + int16.header() + serum_tag + data)), 8,
           512);
  }
  expect(load(riff(int16.header() + serum_tag + chunk("data", "abcd") + data)), 8, 512,
         "several 'data' chunks");
}

TEST_CASE("channels that cancel give the left one, with a warning") {
  std::vector<double> stereo;
  for (const double x : ramp(4096)) stereo.insert(stereo.end(), {x, -0.9 * x});
  expect(load(wav(stereo, serum_tag, "", {.channels = 2})), 8, 512, "only the left");
}

TEST_CASE("on any number of threads, a refusal names its own cause", "[threads]") {
  const std::array<std::string, 6> all{
      aiff(ramp(512), "", "MAC3"), "FORM" + number(4) + "AIFF" + std::string(40, '\0'),
      riff(int16.header()),        "Some text, and so on at some length",
      wav(ramp(512), serum_tag),   wav(ramp(600))};
  std::array<std::string, all.size()> alone;
  std::array<int, all.size()> wrong{};
  for (std::size_t i = 0; i < all.size(); ++i) alone[i] = load(all[i]).error();
  CHECK((has(alone[0], "not supported") && has(alone[1], "damaged AIFF") &&
         has(alone[2], "no 'data'")));
  std::vector<std::thread> threads;
  threads.reserve(all.size());
  for (std::size_t i = 0; i < all.size(); ++i) {
    threads.emplace_back([&, i] {
      for (int round = 0; round < 1000; ++round)
        wrong[i] += load(all[i]).error() != alone[i] ? 1 : 0;
    });
  }
  for (std::thread& thread : threads) thread.join();
  CHECK(wrong == decltype(wrong){});
}

// NOLINTEND(performance-inefficient-string-concatenation)
