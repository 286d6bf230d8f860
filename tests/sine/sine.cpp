#include "../support/check.hpp"

using namespace support;
using namespace undula;

TEMPLATE_TEST_CASE("Sine is sin 2 pi p, and all else is far down", "", float, double, q23) {
  const bool wide = std::is_same_v<TestType, double>;
  const spectral::Analyser analyser{record_length, 38};
  for (const double hz : {27.5, 440.0, 997.0, 12543.9, 23000.1}) {
    const auto x = play(tuned<Sine<TestType>>(hz, 48000, 0.1));
    CHECK(difference(std::span{x}.first(500), tabulate(500, [&](double n) {
                       return std::sin(2 * pi * (0.1 + n * hz / 48000));
                     })) < (wide ? 1e-12 : 3e-7));
    CAPTURE(hz);
    CHECK(db(std::sqrt(analyser(x, 48000).without(hz).band_power(0, 1e9))) <= (wide ? -280 : -135));
  }
}

TEST_CASE("under FM and PM, Sine has its sidebands at their Bessel levels") {
  constexpr double f = 261.626;
  constexpr double index = 2.0;
  const auto wave = [&](double scale, double centre, double lead) {
    return tabulate<float>(record_length, [=](double n) {
      return centre + scale * std::sin(2 * pi * f * (n + lead) / 48000);
    });
  };
  auto by_phase = wave(index / (2 * pi), 0, 0);
  auto by_frequency = wave(index * f, 20 * f, 0.5);
  tuned<Sine<float>>(20 * f).process(by_phase, {.phase = by_phase});
  Sine<float>{}.process(by_frequency, {.frequency = by_frequency});
  for (const auto& x : {by_phase, by_frequency}) {
    const auto lines = spectral::Analyser{}(x, 48000);
    for (int k = -7; k <= 7; ++k)
      CHECK_NEAR(lines.level_db((20 + k) * f), db(bessel_j(k, index)), 0.01);
  }
}

TEST_CASE("a form that cannot reach a frequency plays the nearest that it can, and says so") {
  auto guide = tuned<Waveguide<q23>>(20000);
  CHECK_NEAR(guide.frequency(), 12000, 0.01);
  CHECK_NEAR(spectral::fit_sine(play(guide, 4000), 48000).hz, 12000, 0.01);
  CHECK_NEAR(tuned<Waveguide<q22>>(20000).frequency(), 48000 * std::atan(2) / pi, 0.01);
  CHECK_NEAR(tuned<Waveguide<float>>(20000).frequency(), 20000, 0.01);
  CHECK(tuned<ModifiedCoupledForm<float>>(20000).frequency() ==
        tuned<ModifiedCoupledForm<float>>(8500).frequency());
  using Cramped = Elliptical<q23, retune::Compensated, lattice::CaseII>;
  CHECK_NEAR(tuned<Cramped>(9000).frequency(), 12000, 0.01);
  CHECK(tuned<Cramped>(440).frequency() == 0);
  CHECK(tuned<Elliptical<q23>>(0.1).frequency() == 0);
  CHECK_NEAR(tuned<GordonSmith<q23>>(0.1).frequency(), 0.1, 1e-3);
}

TEMPLATE_TEST_CASE("every form keeps level and phase under FM through zero", "", DirectForm<double>,
                   CoupledForm<double>, GordonSmith<double>, Waveguide<double>, Elliptical<double>,
                   (Elliptical<double, retune::Compensated, lattice::CaseII>)) {
  const auto hz = tabulate(4000, [](double n) { return std::round(8 * std::sin(n / 50)) * 250; });
  std::vector<double> out(hz.size());
  TestType{}.process(out, {.frequency = hz});
  double phase = 0;
  CHECK(difference(out, tabulate(hz.size(), [&](double n) {
                     return std::sin(
                         2 * pi *
                         std::exchange(phase, phase + hz[static_cast<std::size_t>(n)] / 48000));
                   })) < 1e-9);
}

TEST_CASE("a sine at 1 Hz keeps its level for two hours, or drifts as its theory says") {
  if (sweep_stride() > 1) return;
  constexpr double rate = 48000;
  const auto level_at_end = [&](auto oscillator) {
    std::vector<float> second(static_cast<std::size_t>(rate));
    for (int i = 0; i < 7200; ++i) oscillator.process(second);
    return peak(second);
  };
  CHECK_NEAR(level_at_end(tuned<Sine<float>>(1, rate)), 1, 0.001);
  CHECK_NEAR(level_at_end(tuned<GordonSmith<float>>(1, rate)), 1, 0.001);
  const double growth = theory::recursion<float>(theory::Form::coupled, 1, rate).growth;
  CHECK_NEAR(db(level_at_end(tuned<CoupledForm<float>>(1, rate))),
             db(std::min(std::pow(growth, 7200 * rate), 2.0)), 0.2);
}

TEMPLATE_TEST_CASE("an uncompensated form turns round at a negative frequency", "",
                   (DirectForm<double, retune::Uncompensated>),
                   (GordonSmith<double, retune::Uncompensated>),
                   (Elliptical<double, retune::Uncompensated>)) {
  auto form = tuned<TestType>(100);
  play(form, 30);
  form.set_frequency(-100);
  CHECK(difference(play(form, 99), tabulate(99, [](double n) {
                     return std::sin(2 * pi * (30 - n) / 480);
                   })) < 0.01);
}

TEST_CASE("an uncompensated form stays bounded however it is retuned") {
  Random random{10};
  auto out = tabulate<float>(20000, [&](double /*n*/) { return random.log_between(10, 24000); });
  Elliptical<float, retune::Uncompensated>{}.process(out, {.frequency = out});
  CHECK(peak(out) < 64.1);
}
