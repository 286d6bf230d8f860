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
    CHECK(alias_db(x, hz) <= -135);
    CHECK(error_db(x, hz, ratio, sine) <= -110);
    CHECK(difference(x, synced<Wavetable<TestType, lookup::Cubic>>(hz, ratio, table)) < 3e-6);
  });
}

TEMPLATE_TEST_CASE("a synced saw frame is clean, and keeps its hard edge", "", float, q23) {
  const WavetableSet<TestType> set{band_limit(saw_frame(), 2048)};
  for_each_case([&](double hz, double ratio) {
    const auto x = synced<MorphingWavetable<TestType>>(hz, ratio, set);
    CHECK(alias_db(x, hz) <= -105);
    CHECK(error_db(x, hz, ratio, [](double p) { return 2 * p - 1; }) <= -24);
  });
}

TEST_CASE("the synced classic waveforms are clean") {
  for_each_case([](double hz, double ratio) {
    const auto saw = synced<Saw<float>>(hz, ratio);
    CHECK(error_db(saw, hz, ratio, [](double p) { return 2 * p - 1; }) <= -60);
    CHECK(alias_db(saw, hz) <= -120);
    CHECK(alias_db(synced<Square<float>>(hz, ratio), hz) <= -120);
    CHECK(alias_db(synced<Triangle<float>>(hz, ratio), hz) <= -120);
    CHECK(alias_db(synced<MorphingClassic<float>>(hz, ratio), hz) <= -120);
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
