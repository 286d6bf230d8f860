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

TEST_CASE("cue points that halve a long cycle do not make two frames either") {
  const auto file = load(wav(bank(1, 8192, 1), cues({0, 4096})));
  CHECK((file->frame_length == 8192 && file->frame_length_assumed));
}

TEST_CASE("a cycle of over 4096 samples is one frame, though common lengths divide it") {
  for (const std::size_t length : {4128U, 4800U, 8192U, 9600U, 16384U}) {
    const auto cycle = [&](auto shape) {
      const auto size = static_cast<double>(length);
      return support::tabulate(length, [&](double n) { return shape(n / size); });
    };
    const auto sine = cycle([](double phase) { return std::sin(2 * pi * phase); });
    const auto saw = cycle([](double phase) { return 2 * phase - 1; });
    const auto pulse = cycle([](double phase) { return phase < 0.1 ? 0.9 : -0.9; });
    for (const auto& samples : {sine, saw, pulse, bank(1, length, length)}) {
      expect_cut(load(wav(samples)), 1, length, true);
    }
    const auto last = static_cast<std::uint32_t>(length - 1);
    expect_cut(load(wav(saw, loop(0, last))), 1, length, false);
  }
}

TEST_CASE("a bank stays a bank though most of its power lies below its fundamental") {
  const auto drifting_dc = support::tabulate(32 * 256, [](double n) {
    return 0.3 * std::sin(2 * pi * n / 256) + 0.04 * (std::floor(n / 256) - 16);
  });
  expect_cut(load(wav(drifting_dc)), 32, 256, true);

  // WaveEdit slices a recording into its 64 frames. This one is a low tone and a brighter one.
  const auto recording = support::tabulate(64 * 256, [](double n) {
    return 0.6 * std::sin(n / 1300) + 0.3 * std::sin(2 * pi * n / 256);
  });
  expect_cut(load(wav(recording)), 64, 256, true);
}

TEST_CASE("cue points mark frames in any order, twice, and beside those of a loop") {
  const auto with_frame_starts = [](std::vector<std::uint32_t> points) {
    for (std::uint32_t frame = 0; frame < 8; ++frame) points.push_back(300 * frame);
    return cues(points);
  };
  for (const std::string& marks :
       {with_frame_starts({0}), with_frame_starts({900, 2100, 900}), with_frame_starts({2399}),
        with_frame_starts({0, 2400}), with_frame_starts({450, 1000}) + loop(450, 1000)}) {
    expect(load(wav(ramp(2400), marks)), 8, 300);
  }
}

TEST_CASE("an AIFF's loop is between the markers that it names, and the others mark frames") {
  const auto with_loop = [](std::uint32_t start, std::uint32_t end) {
    return aiff_markers({0, 512, 1024, 1536, 2048, 2560, 3072, 3584, start, end}) +
           aiff_loop(9, 10);
  };
  expect(load(aiff(ramp(4096), with_loop(0, 4096))), 8, 512);
  expect(load(aiff(ramp(4096), with_loop(0, 4095))), 8, 512);
  expect(load(aiff(ramp(4096), with_loop(700, 3000), "NONE")), 8, 512);
  expect(load(aiff(ramp(1200), aiff_loop(1, 3) + aiff_markers({0, 300, 600, 900}))), 4, 300);

  expect(load(aiff(ramp(4096), aiff_markers({77, 1024, 512}) + aiff_loop(3, 2))), 8, 512);
  expect(load(aiff(ramp(4096), aiff_markers({0, 4096}) + aiff_loop(1, 2))), 1, 4096);
  expect(load(aiff(ramp(999), aiff_markers({333, 666}) + aiff_loop(1, 2))), 1, 999);
}

TEST_CASE("all of an AIFF's markers count, however many") {
  std::vector<std::uint32_t> starts(128);
  for (std::uint32_t frame = 0; frame < starts.size(); ++frame) starts[frame] = 735 * frame;
  expect(load(aiff(ramp(128 * 735), aiff_markers(starts))), 128, 735);
}
