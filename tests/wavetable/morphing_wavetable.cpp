#include <thread>

#include "../support/check.hpp"
#include "../support/purity.hpp"

using namespace support;
using namespace undula;

namespace {

template <class T>
std::vector<double> sound(const WavetableSet<T>& set, double hz, double position, std::size_t count,
                          double rate = 48000) {
  MorphingWavetable<T> player{rate, set};
  player.set_frequency(hz);
  player.set_position(position);
  return play(player, count);
}

/// Frames of one harmonic each: 1, 2, 3 and so on.
std::vector<double> rising_frames(std::size_t count, std::size_t length) {
  const auto size = static_cast<double>(length);
  return tabulate(count * length, [=](double n) {
    return 0.25 + 0.5 * std::sin(2 * pi * (std::floor(n / size) + 1) * n / size + 1);
  });
}

} // namespace

TEST_CASE("a saw frame is clean and bright at every quarter tone") {
  const auto set = band_limit(saw_frame(), 2048);
  for (const double rate : {48000, 44100}) {
    for (int step = 0; note_hz(21 + step / 2.0) <= 9000; step += sweep_stride()) {
      const double hz = measurable(note_hz(21 + step / 2.0), rate);
      const auto result =
          score(sound(set, hz, 0, record_length, rate), {theory::Shape::saw, hz, rate});
      CAPTURE(rate, hz);
      CHECK(result.alias_db <= (rate == 48000 ? -100 : -90));
      CHECK(result.droop_db <= 0.1);
      CHECK_NEAR(result.level_db, 0, 0.001);
    }
  }
}

TEST_CASE("a set serves other rates and fixed point, and a compact one takes less memory") {
  const auto set = band_limit(saw_frame(), 2048);
  const auto compact = band_limit(saw_frame(), 2048, {.compact = true});
  const WavetableSet<q23> fixed{set};
  for (const double hz : {61.72, 440.0, 3951.1}) {
    CHECK(
        score(sound(set, hz, 0, record_length, 96000), {theory::Shape::saw, hz, 96000}).alias_db <=
        -100);
    CHECK(score(sound(compact, hz, 0, record_length), {theory::Shape::saw, hz}).alias_db <= -78);
    CHECK(difference(sound(fixed, hz, 0, 3000), sound(set, hz, 0, 3000)) < 2e-6);
  }
  CHECK(256 * set.size_bytes() <= 64'000'000);
  CHECK(3 * compact.size_bytes() < set.size_bytes());
}

TEST_CASE("under PM and FM the level follows the real speed of the phase") {
  const auto set = band_limit(saw_frame(), 2048);
  for (const double hz : cases<double>({261.626, 100.3, 587.3, 1099.3})) {
    for (const double depth : {0.15, 0.1, 0.02}) {
      const auto wave = [&](double centre, double size) {
        return tabulate<float>(record_length + 4000, [&](double n) {
          return centre + size * std::sin(2 * pi * hz * n / 48000);
        });
      };
      auto by_phase = wave(0, depth), by_frequency = wave(hz, 2 * pi * depth * hz);
      MorphingWavetable<float> player{48000, set};
      player.set_frequency(hz);
      MorphingWavetable{player}.process(by_phase, {.phase = by_phase});
      player.process(by_frequency, {.frequency = by_frequency});
      CAPTURE(hz, depth);
      CHECK(alias_db({by_phase.begin(), by_phase.end()}, hz) <= -80);
      CHECK(alias_db({by_frequency.begin(), by_frequency.end()}, hz) <= -80);
    }
  }
}

TEST_CASE(
    "when modulation ends the full band comes back, and one jump of the offset dulls nothing") {
  const auto set = band_limit(saw_frame(), 2048);
  MorphingWavetable<float> player{48000, set};
  player.set_frequency(200);
  auto out = tabulate<float>(480, [](double n) { return std::sin(n / 9); });
  player.process(out, {.phase = out});
  play(player, 240);
  player.set_phase_offset(0.25);
  const auto steady = sound(set, 200, 0, 360);
  CHECK(difference(play(player, 300), std::span{steady}.subspan(60)) < 1e-5);
}

TEMPLATE_TEST_CASE("at Nyquist and beyond it is silent", "", float, q23) {
  const WavetableSet<TestType> set{band_limit(saw_frame(), 2048)};
  for (const double hz : {11025, 13000, -13000}) {
    MorphingWavetable<TestType> player{22050, set};
    player.set_frequency(hz);
    player.reset(0.25);
    CHECK(peak(play(player, 100)) < 1e-6);
  }
}

TEST_CASE("a set past the limit of memory is refused before any work") {
  CHECK_THROWS_AS(band_limit(std::vector<float>(12'000'000), 2048), std::invalid_argument);
  CHECK_THROWS_AS(band_limit(std::vector<float>(1), 1 << 23), std::invalid_argument);
}

TEST_CASE("no step where the level changes") {
  const auto set = band_limit(saw_frame(), 2048);
  MorphingWavetable<float> player{48000, set};
  float before = 0;
  double worst = 0;
  for (int step = 0; step <= 200'000; ++step) {
    player.set_frequency(20 * std::pow(1200, step / 200'000.0));
    player.reset(0.137);
    const float now = player.next();
    if (step > 0) worst = std::max(worst, static_cast<double>(std::abs(now - before)));
    before = now;
  }
  CHECK(worst < 2e-4); // dropping the second harmonic at once would be 0.3
}

TEMPLATE_TEST_CASE("the level follows a ramp at once, both ways, as it does setters", "", float,
                   q23) {
  const WavetableSet<TestType> set{
      band_limit(tabulate(2048, [](double n) { return std::sin(2 * pi * 40 * n / 2048); }), 2048)};
  for (const auto& [from, to] : {std::pair{880.0, 220.0}, {220, 880}}) {
    MorphingWavetable<TestType> ramped{48000, set};
    ramped.set_frequency(from), play(ramped, 100);
    auto fresh = ramped, by_input = ramped;
    ramped.ramp_frequency(to, 2400);
    const auto hz = tabulate<float>(
        2400, [a = from, b = to](double n) { return std::lerp(a, b, (n + 1) / 2400); });
    const auto expected = tabulate(2400, [&](double n) { // each sample as the start of a note
      fresh.set_frequency(static_cast<double>(hz[static_cast<std::size_t>(n)])),
          fresh.reset(fresh.phase());
      return play(fresh, 1)[0];
    });
    std::vector<TestType> out(hz.size());
    by_input.process(out, {.frequency = hz});
    CHECK(rms(expected) > 0.45); // harmonic 40 sounds under about 600 Hz
    CHECK(difference(play(ramped, 2400), expected) < 2e-4);
    CHECK(difference(out, tabulate(2400, [&](double n) {
                       return expected[static_cast<std::size_t>(n)] * ramped.level;
                     })) < 2e-4);
  }
}

TEST_CASE("when modulation ends, the harmonics that it hid fade in") {
  const auto set = band_limit(
      tabulate<float>(2048, [](double n) { return std::sin(2 * pi * 40 * n / 2048); }), 2048);
  MorphingWavetable<float> player{48000, set};
  player.set_frequency(200);
  auto out = tabulate<float>(480, [](double n) { return std::sin(n / 9); });
  player.process(out, {.phase = out});
  const auto x = play(player, 240);
  double level = 0;
  for (std::size_t n = 0; n < x.size(); n += 6) { // a period of the harmonic
    const double now = std::sqrt(2) * rms(std::span{x}.subspan(n, 6));
    CHECK(now - level < 0.06);
    level = now;
  }
  CHECK_NEAR(level, 1, 1e-3);
}

TEST_CASE("the levels of a set do not depend on how a CPU rounds") {
  const auto levels = detail::plan_levels(126, false);
  CHECK((levels[0].harmonics == 63 && levels[1].harmonics == 50));
}

TEST_CASE(
    "frames of any length keep their level and phase, and position moves evenly through them") {
  for (const std::size_t length : {7U, 600U, 1021U, 2048U}) {
    const auto set = band_limit(rising_frames(3, length), length);
    CHECK(set.frame_count() == 3);
    const auto expected = [](double n, double position) {
      const auto frame = [&](double k) {
        return 0.25 + 0.5 * std::sin(2 * pi * (k + 1) * n / 480 + 1);
      };
      return std::lerp(frame(std::floor(2 * position)), frame(std::floor(2 * position) + 1),
                       fraction(2 * position));
    };
    auto sweep = tabulate(1001, [](double n) { return n / 1000; });
    MorphingWavetable<double> player{48000, set};
    player.set_frequency(100);
    player.process(sweep, {.position = sweep});
    CHECK(difference(sweep, tabulate(1001, [&](double n) { return expected(n, n / 1000); })) <
          1e-5);
  }
}

TEST_CASE("position 1 is exactly the last frame") {
  std::vector<float> frames = saw_frame();
  frames.insert(frames.end(), saw_frame().rbegin(), saw_frame().rend());
  frames.insert(frames.end(), saw_frame().begin(), saw_frame().end());
  CHECK(difference(sound(band_limit(frames, 2048), 440, 1, 500),
                   sound(band_limit(saw_frame(), 2048), 440, 0, 500)) < 1e-7);
}

TEST_CASE("removing DC and normalising are options, and odd input has a defined result") {
  const auto frames = rising_frames(1, 4096);
  const auto fit = [&](BandLimitOptions options) {
    return spectral::fit_sine(sound(band_limit(frames, 0, options), 100, 0, 4800), 48000);
  };
  CHECK_NEAR(fit({.remove_dc = true}).offset, 0, 1e-9);
  CHECK_NEAR(fit({.normalise = true}).amplitude, 0.5 / 0.75, 1e-6);
  CHECK_NEAR(fit({.remove_dc = true, .normalise = true}).amplitude, 1, 1e-6);
  CHECK(peak(sound(band_limit(std::vector<float>{}, 8), 440, 0.5, 50)) == 0);
  CHECK(peak(sound(band_limit(std::vector{not_a_number, infinity}, 2, {.normalise = true}), 440, 0,
                   50)) == 0);
  CHECK_NEAR(sound(band_limit(std::vector{0.5F, 1.F}, 1), 440, 0.5, 50).back(), 0.75, 1e-6);
  CHECK_NEAR(sound(band_limit(std::vector{1.F, -1.F}, 2), 0, 0, 1)[0], 1, 1e-5);
  CHECK(band_limit(frames, 1000).frame_count() == 5);
}

TEST_CASE("a set can be swapped while it plays, and built on many threads") {
  std::array<WavetableSet<float>, 8> sets;
  std::vector<std::thread> threads;
  threads.reserve(sets.size());
  for (auto& set : sets)
    threads.emplace_back([&set] { set = band_limit(std::span{saw_frame()}.first(2039), 2039); });
  for (auto& thread : threads) thread.join();
  const auto in_order = band_limit(std::span{saw_frame()}.first(2039), 2039);
  MorphingWavetable<float> swapped;
  swapped.set_frequency(440);
  std::vector<double> all;
  for (const auto& set : sets) {
    swapped.set_table(set);
    for (const double sample : play(swapped, 64)) all.push_back(sample);
  }
  CHECK(difference(all, sound(in_order, 440, 0, all.size())) == 0);
}
