#include <complex>

#include "../support/check.hpp"
#include "../support/purity.hpp"

using namespace support;
using namespace undula;

namespace {

template <class Osc, class... Arguments>
std::vector<double> synced(double hz, double ratio, const Arguments&... arguments) {
  HardSync<Osc> voice{48000, arguments...};
  voice.set_frequency(hz), voice.set_ratio(ratio);
  return play(voice);
}

/// The power of the errors of the harmonics under 10 kHz, phase and all, over that of the harmonics
/// of `wave(ratio * p)`. Those come from the midpoint rule.
template <class Wave>
double error_db(const std::vector<double>& x, double hz, double ratio, Wave wave) {
  constexpr std::size_t points = 1 << 15, length = 1 << 14;
  const auto ideal =
      tabulate(points, [&](double i) { return wave(fraction(ratio * (i + 0.5) / points)); });
  const auto window =
      tabulate(length, [](double n) { return std::pow(std::sin(pi * n / length), 8); });
  const auto line = [](double cycles, double first, std::size_t count, auto value) {
    std::complex<double> sum, turn = std::polar(1.0, -2 * pi * cycles * first);
    const std::complex<double> step = std::polar(1.0, -2 * pi * cycles);
    for (std::size_t n = 0; n < count; ++n, turn *= step) sum += value(n) * turn;
    return sum / static_cast<double>(count);
  };
  double error = 0, power = 0;
  for (int k = 1; k * hz < 10000; ++k) {
    const auto expected =
        line(static_cast<double>(k) / points, 0.5, points, [&](std::size_t n) { return ideal[n]; });
    const auto heard =
        line(k * hz / 48000, 0, length, [&](std::size_t n) { return x[n] * window[n]; });
    error += std::norm(heard / mean(window) - expected), power += std::norm(expected);
  }
  return db(std::sqrt(error / power));
}

template <class F> void for_each_case(F check) {
  for (const double hz : cases<double>({1099.3, 100.3, 261.626})) {
    for (const double ratio : cases<double>({3.9, 1.1, 1.5, 2.37, 4}, 2)) {
      CAPTURE(hz, ratio);
      check(hz, ratio);
    }
  }
}

double sine(double p) { return std::sin(2 * pi * p); }

} // namespace

TEMPLATE_TEST_CASE("a synced sine is clean, and is the ideal one", "", float, q23) {
  const auto table = Table<TestType>::sine(4096, 2);
  for_each_case([&](double hz, double ratio) {
    const auto x = synced<Sine<TestType>>(hz, ratio);
    CHECK(alias_db(x, hz) <= (std::is_same_v<TestType, float> ? -142 : -140));
    CHECK(error_db(x, hz, ratio, sine) <= -110);
    CHECK(difference(x, synced<Wavetable<TestType, lookup::Cubic>>(hz, ratio, table)) < 3e-6);
  });
}

TEMPLATE_TEST_CASE("a synced saw frame is clean, and keeps its hard edge", "", float, q23) {
  const WavetableSet<TestType> set{band_limit(saw_frame(), 2048)};
  for_each_case([&](double hz, double ratio) {
    const auto x = synced<MorphingWavetable<TestType>>(hz, ratio, set);
    CHECK(alias_db(x, hz) <= -110);
    CHECK(error_db(x, hz, ratio, [](double p) { return 2 * p - 1; }) <= -24);
  });
}

TEST_CASE("the synced classic waveforms are clean") {
  for_each_case([](double hz, double ratio) {
    const auto saw = synced<Saw<float>>(hz, ratio);
    CHECK(error_db(saw, hz, ratio, [](double p) { return 2 * p - 1; }) <= -60);
    CHECK(alias_db(saw, hz) <= -138);
    CHECK(alias_db(synced<Square<float>>(hz, ratio), hz) <= -138);
    CHECK(alias_db(synced<Triangle<float>>(hz, ratio), hz) <= -138);
    CHECK(alias_db(synced<MorphingClassic<float>>(hz, ratio), hz) <= -138);
  });
}

TEMPLATE_TEST_CASE("it starts in the steady state, just before or after a restart too", "",
                   Saw<float>, Sine<float>, Triangle<q23>) {
  for (const std::size_t skipped : {90U, 99U, 101U, 110U, 130U, 150U}) {
    auto early = tuned<HardSync<TestType>>(480);
    auto late = tuned<HardSync<TestType>>(480, 48000, static_cast<double>(skipped) / 100);
    early.set_ratio(2.37), late.set_ratio(2.37);
    play(early, skipped);
    CHECK(difference(play(early, 100), play(late, 100)) < 1e-5);
  }
}

TEST_CASE("so does a unison as the slave, and a slave that is held at Nyquist") {
  const auto check = [](auto early, double hz, double ratio) {
    early.set_frequency(hz), early.set_ratio(ratio);
    auto late = early;
    play(early, static_cast<std::size_t>(1.3 * 48000 / hz)), late.reset(0.3);
    CHECK(difference(play(early, 600), play(late, 600)) < 2e-5);
  };
  check(HardSync<Unison<Saw<float>, 3>>{48000, Seed{1}}, 100, 2.37);
  check(HardSync<Saw<float>>{}, 120, 300);
  check(HardSync<Sine<float>>{}, 120, 300);
}

TEST_CASE("a synced saw frame stays clean under vibrato, wherever its level is fading") {
  const auto set = band_limit(saw_frame(), 2048);
  for (const double hz : cases<double>({1031.1, 1020.3, 1025.7, 1039.9})) {
    HardSync<MorphingWavetable<float>> voice{48000, set};
    voice.set_frequency(hz), voice.set_ratio(2.37);
    std::vector<double> x;
    for (double n = 32; x.size() < record_length; n += 32) {
      voice.ramp_frequency(hz * (1 + 0.001 * std::sin(2 * pi * 5 * n / 48000)), 32);
      for (const double sample : play(voice, 32)) x.push_back(sample);
    }
    const auto lines = spectrum(x);
    double stray = 0; // between the harmonics and their sidebands
    for (double k = 0; (k + 1) * hz < 20000; ++k)
      stray += lines.band_power(k * hz + 100, (k + 1) * hz - 100);
    CAPTURE(hz);
    CHECK(db(std::sqrt(stray / lines.band_power(20, 24000))) < -105);
  }
}

TEST_CASE("a synced table's position is heard after the latency") {
  auto frames = saw_frame();
  frames.resize(4096); // and then silence
  const auto set = band_limit(frames, 2048);
  HardSync<MorphingWavetable<float>> steady{48000, set};
  steady.set_frequency(20), steady.reset(0.7), play(steady, 50);
  auto moved = steady;
  moved.set_position(1);
  const auto a = play(steady, 64), b = play(moved, 64);
  CHECK(b[steady.latency - 1] / a[steady.latency - 1] > 0.7);
  CHECK(b[steady.latency] / a[steady.latency] < 0.3);
}

TEST_CASE("another table of the same wave changes nothing, however many cycles it holds") {
  const auto one = Table<float>::sine(2048), two = Table<float>::sine(4096, 2);
  HardSync<Wavetable<float>> kept{48000, one};
  kept.set_frequency(440), kept.set_ratio(2.37);
  auto swapped = kept;
  for (int round = 0; round < 40; ++round) {
    REQUIRE(difference(play(kept, 37), play(swapped, 37)) < 2e-6);
    swapped.set_table(round % 2 == 0 ? two : one);
  }
}

TEMPLATE_TEST_CASE("a ramp of the ratio is its setter at every sample, beside a ramp of pitch too",
                   "", Saw<float>, Sine<q23>) {
  for (const double goal : {110.0, 111.0, 220.0}) {
    auto ramped = tuned<HardSync<TestType>>(110);
    ramped.set_ratio(1.5), play(ramped, 10);
    auto set = ramped;
    ramped.ramp_frequency(goal, 3000), ramped.ramp_ratio(4.5, 2000);
    auto error = play(ramped, 3500);
    for (std::size_t n = 0; n < error.size(); ++n) {
      const auto way = [n](double length) {
        return std::min(static_cast<double>(n + 1) / length, 1.0);
      };
      set.set_frequency(std::lerp(110, goal, way(3000))),
          set.set_ratio(std::lerp(1.5, 4.5, way(2000)));
      error[n] -= play(set, 1)[0];
    }
    CAPTURE(goal);
    CHECK(db(rms(error)) < (goal == 110 ? -90 : -55));
  }
}

TEMPLATE_TEST_CASE(
    "without its DC, each cycle of a classic wave or a sine has no mean, from the first on", "",
    Saw<float>, Square<float>, Triangle<q23>, MorphingClassic<float>, Sine<float>) {
  Random random{23};
  double largest = 0;
  for (int round = 0; round < 60; ++round) {
    auto voice =
        tuned<HardSync<TestType>>(round % 5 == 0 ? -100 : 100, 48000, random.between(0, 1));
    voice.set_ratio(random.log_between(0.1, 8));
    if constexpr (requires { voice.set_width(0); }) voice.set_width(random.between(0, 1));
    if constexpr (requires { voice.set_position(0); }) voice.set_position(random.between(0, 1));
    auto kept = play(decltype(voice){voice}, 480);
    voice.set_remove_dc(true);
    const auto x = play(voice, 480);
    largest = std::max(largest, std::abs(mean(kept)));
    for (std::size_t n = 0; n < x.size(); ++n) kept[n] -= x[n];
    CHECK_NEAR(mean(x), 0, 1e-4);
    CHECK(difference(kept, std::vector(480, kept[0])) < 1e-6); // all else stays
  }
  CHECK(largest > 0.3);
}

TEST_CASE("a table loses its DC within 50 ms") {
  const auto set = band_limit(saw_frame(), 2048);
  for (const double hz : {30, 100, 1000}) {
    HardSync<MorphingWavetable<float>> voice{48000, set};
    voice.set_frequency(hz), voice.set_ratio(0.6), voice.set_remove_dc(true);
    play(voice, 2400);
    CHECK_NEAR(mean(play(voice, static_cast<std::size_t>(48000 / hz))), 0, 0.005); // with it, -0.4
  }
}

TEST_CASE(
    "what is taken away follows a sweep of ratio, width and position without a step or a thump") {
  auto kept = tuned<HardSync<MorphingClassic<float>>>(400), removed = kept;
  removed.set_remove_dc(true);
  std::vector<double> taken;
  for (int cycle = 0; cycle < 400; ++cycle) {
    const double way = (1 - std::cos(cycle / 30.0)) / 2;
    for (auto* voice : {&kept, &removed}) {
      voice->ramp_ratio(1 + 2 * way, 120), voice->ramp_width(0.5 - 0.3 * way, 120),
          voice->ramp_position(way, 120);
    }
    const auto a = play(kept, 120), b = play(removed, 120);
    for (std::size_t n = 0; n < a.size(); ++n) taken.push_back(a[n] - b[n]);
    REQUIRE(std::abs(mean(b)) < 0.02);
  }
  CHECK(peak(taken) > 0.15);
  CHECK(difference(std::span{taken}.subspan(1), std::span{taken}.first(taken.size() - 1)) < 3e-4);
}

TEST_CASE("a slave that is clamped at Nyquist sounds as one just under it, in either direction") {
  for (const double hz : {12345.0, -12345.0}) {
    auto clamped = tuned<HardSync<Sine<float>>>(hz), under = clamped;
    clamped.set_ratio(2.37), under.set_ratio(23999.99 / 12345);
    CHECK(difference(play(clamped, 300), play(under, 300)) < 1e-4);
  }
}

TEST_CASE("a ratio's ramp waits while a delay is filled, at the start and after a reset") {
  auto ramped = tuned<WithLatency<HardSync<Saw<float>>, 64>>(250);
  auto stepped = ramped;
  for (int note = 0; note < 2; ++note) {
    ramped.set_ratio(1);
    ramped.ramp_ratio(2, 480);
    const auto expected = tabulate(600, [&](double n) {
      stepped.set_ratio(1 + std::min(1.0, (n + 1) / 480));
      return stepped.next();
    });
    CHECK(difference(play(ramped, 600), expected) < 1e-4);
    ramped.reset();
    stepped.reset();
  }
}

TEST_CASE("blocks do not show when the removal of the mean goes on, off and on") {
  auto blocks = tuned<HardSync<Saw<float>>>(110);
  blocks.set_ratio(1.5);
  auto samples = blocks;
  for (const auto& [remove, count] : {std::pair{true, 100U}, {false, 200U}, {true, 200U}}) {
    blocks.set_remove_dc(remove);
    samples.set_remove_dc(remove);
    const auto expected = tabulate(count, [&](double /*n*/) { return samples.next(); });
    CHECK(difference(play(blocks, count), expected) < 1e-5);
  }
}

TEST_CASE("a master that stands still at half a cycle holds its slave there") {
  CHECK_NEAR(tuned<HardSync<Saw<float>>>(0, 48000, 0.5).next(), 0, 1e-6);
}
