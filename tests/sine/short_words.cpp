// The recursions in fixed point: where they can be trusted, and how they take a new pitch.

#include "../support/check.hpp"

using namespace support;
using namespace undula;
using theory::Form;

namespace {

using retune::Compensated;
template <class T> using FedGordonSmith = GordonSmith<T, Compensated, feedback::Error>;
template <class T> using FedWaveguide = Waveguide<T, Compensated, feedback::Error>;
template <class T>
using FedElliptical = Elliptical<T, Compensated, lattice::CaseIII, feedback::Error>;

/// Calls `check(oscillator, form)` for the four forms that hold their level.
template <class T, class F> void for_each_form(F check) {
  const auto one = [&](auto oscillator, Form form) {
    CAPTURE(form);
    check(oscillator, form);
  };
  one(DirectForm<T>{}, Form::direct), one(GordonSmith<T>{}, Form::gordon_smith);
  one(Waveguide<T>{}, Form::waveguide), one(Elliptical<T>{}, Form::elliptical);
}

/// Half the distance from trough to peak.
double swing(std::span<const double> x) {
  const auto [low, high] = std::minmax_element(x.begin(), x.end());
  return (*high - *low) / 2;
}

/// Whether it keeps its level within 1 dB and its pitch within 1%, over a second or six cycles.
template <class O> bool plays_well(O oscillator, double hz) {
  oscillator.set_frequency(hz);
  const auto x = play(oscillator, static_cast<std::size_t>(48000 * std::max(1.0, 6 / hz)));
  const auto late = std::span{x}.subspan(x.size() / 2);
  return oscillator.frequency() != 0 && std::abs(db(swing(late))) < 1 &&
         std::abs(spectral::fit_sine(late, 48000).hz / oscillator.frequency() - 1) < 0.01;
}

} // namespace

TEMPLATE_TEST_CASE("from its lowest frequency up a form plays well, and at a quarter of it not", "",
                   q15, q22, q23, float) {
  for_each_form<TestType>([](auto oscillator, Form form) {
    const double lowest = theory::lowest_frequency<TestType>(form, 48000);
    if (lowest < 1) { // its cycles are too long to wait for
      CHECK(plays_well(oscillator, 2));
      return;
    }
    for (const double factor : cases<double>({1, 1.3, 2.1, 5}))
      CHECK(plays_well(oscillator, factor * lowest));
    CHECK_FALSE(plays_well(oscillator, lowest / 4));
    CHECK_FALSE(theory::roundoff<TestType>(form, lowest / 4, 48000, 48000).holds);
  });
}

TEMPLATE_TEST_CASE("with error feedback, 16 bits play low notes", "", FedGordonSmith<q15>,
                   FedWaveguide<q15>, FedElliptical<q15>) {
  for (const double hz : cases<double>({30, 55, 100.3, 220, 440})) {
    const auto fit = spectral::fit_sine(play(tuned<TestType>(hz)), 48000);
    CAPTURE(hz);
    CHECK(fit.thd_n_db <= -70);
    CHECK_NEAR(db(fit.amplitude), 0, 0.02);
  }
}

TEMPLATE_TEST_CASE("retuning never moves the output, and a long vibrato holds its level", "", q15,
                   q23, float) {
  const bool short_word = std::same_as<TestType, q15>;
  const auto check = [&](auto oscillator, Form /*form*/) {
    for (const double hz : cases<double>({short_word ? 220.0 : 30.0, 440, 3000})) {
      oscillator.set_frequency(hz);
      oscillator.reset();
      std::vector<double> x;
      double moved = 0, step = 0;
      for (int block = 0; block < 7500 / sweep_stride(); ++block) {
        auto before = oscillator;
        oscillator.set_frequency(hz * (1 + 0.02 * std::sin(2 * pi * 5 * block / 750)));
        for (const double sample : play(oscillator, 64)) x.push_back(sample);
        moved = std::max(moved, std::abs(x[x.size() - 64] - static_cast<double>(before.next())));
      }
      for (std::size_t n = 1; n < x.size(); ++n) step = std::max(step, std::abs(x[n] - x[n - 1]));
      CAPTURE(hz);
      CHECK(moved == 0);
      CHECK(step < 1.15 * 2 * pi * hz / 48000);
      double worst = 0;
      for (std::size_t n = 0; n + 4800 <= x.size(); n += 4800)
        worst = std::max(worst, std::abs(db(swing({&x[n], 4800}))));
      CHECK(worst < (short_word ? 0.7 : 0.2));
    }
  };
  for_each_form<TestType>(check);
  check(CoupledForm<TestType>{}, Form::coupled), check(FedElliptical<TestType>{}, Form::elliptical);
}

TEST_CASE("the modified coupled form tells the pitch that its clipping leaves") {
  for (const double hz : {20, 440, 960, 3000}) {
    auto lfo = tuned<ModifiedCoupledForm<float>>(hz);
    play(lfo, 5000);
    CHECK_NEAR(cents(lfo.frequency(), spectral::fit_sine(play(lfo, 20000), 48000).hz), 0,
               hz < 1000 ? 0.3 : 3);
  }
  CHECK_NEAR(tuned<ModifiedCoupledForm<q23>>(440).frequency(), 438.2, 0.05);
  CHECK_FALSE(theory::roundoff<q23>(Form::modified_coupled, 440, 48000, 1000).holds);
}

TEST_CASE(
    "rounding toward 0 drags a tone down as predicted, and rounding to nearest leaves no offset") {
  using Toward = Fixed<24, 23, rounding::Magnitude>;
  for_each_form<Toward>([](auto oscillator, Form form) {
    oscillator.set_frequency(440);
    const auto x = play(oscillator, 48000);
    const auto noise = theory::roundoff<Toward>(form, 440, 48000, x.size());
    CHECK_NEAR(spectral::fit_sine(x, 48000).thd_n_db, noise.thd_n_db, 1);
    CHECK_NEAR((1 - spectral::fit_sine(std::span{x}.last(500), 48000).amplitude) /
                   (1 - noise.level),
               1, 0.1);
  });
  CHECK(theory::roundoff<Toward>(Form::waveguide, 440, 48000, 14 * 48000UL).level > 0);
  CHECK(theory::roundoff<Toward>(Form::waveguide, 440, 48000, 16 * 48000UL).level == 0);
  using Nearest = Fixed<24, 22, rounding::Nearest>;
  CHECK(theory::roundoff<Nearest>(Form::elliptical, 440, 48000, 48000).offset == 0);
  CHECK_NEAR(spectral::fit_sine(play(tuned<Elliptical<Nearest>>(440), 48000), 48000).offset, 0,
             3e-6);
}

TEST_CASE("at 20 Hz the offset clips q23, as predicted, and a bit of headroom cures that") {
  const auto thd_n = [](auto oscillator) {
    return spectral::fit_sine(play(oscillator, 19200), 48000).thd_n_db;
  };
  CHECK_NEAR(thd_n(tuned<Elliptical<q23>>(20)),
             theory::roundoff<q23>(Form::elliptical, 20, 48000, 19200).thd_n_db, 3);
  CHECK(thd_n(tuned<Elliptical<q22>>(20)) < -43);
  CHECK(theory::lowest_frequency<q15>(Form::elliptical, 48000) > 55);
}

TEMPLATE_TEST_CASE("the other oscillators stand on their predicted rounding floor", "", q15, q23,
                   (Fixed<16, 15, rounding::Magnitude>)) {
  const auto check = [](auto oscillator, theory::Shape shape, auto predict) {
    for (const double hz : cases<double>({271.3, 3520.7})) {
      oscillator.set_frequency(hz);
      oscillator.reset();
      const theory::Tone tone{shape, hz};
      const double predicted =
          theory::rounded_alias_db<TestType>(predict(tone), 48000, oscillator.level);
      const double measured = score(play(oscillator), tone).alias_db;
      CAPTURE(shape, hz);
      // Of the square wave that rounding toward 0 adds, a sine counts all but the fundamental.
      const bool squared = !std::same_as<typename TestType::rounding_type, rounding::Truncate> &&
                           shape == theory::Shape::sine;
      CHECK_NEAR(measured, predicted + (squared ? db(std::sqrt(1 + 3 * (1 - 8 / (pi * pi)))) : 0),
                 1.5);
    }
  };
  const auto lines = [](const theory::Tone& tone) { return theory::lines(tone); };
  check(Sine<TestType>{}, theory::Shape::sine,
        [](const theory::Tone& tone) { return theory::closed_form_lines(tone); });
  check(Saw<TestType>{}, theory::Shape::saw, lines);
  check(Triangle<TestType>{}, theory::Shape::triangle, lines);
}
