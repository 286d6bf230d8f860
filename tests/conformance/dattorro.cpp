#include "judge.hpp"

using namespace exhibits;
using namespace undula;
using theory::Form;

namespace {

/// Both outputs must follow `closed_form(n w + start, w)`, at the frequency that theory predicts.
template <class O, class F> void check_response(Form form, double margin, F closed_form) {
  using T = typename O::sample_type;
  for (const double hz : {700.0, 5000.0, -3000.0}) {
    for (const double start : {0.0, 0.37}) {
      O oscillator = tuned<O>(hz, 48000, start);
      const auto predicted = theory::recursion<T>(form, hz, 48000);
      CHECK_NEAR(oscillator.frequency(), predicted.hz, 1e-9);
      const double w = 2 * pi * predicted.hz / 48000;
      double worst = 0;
      double second_peak = 0;
      for (int n = 0; n < 1000; ++n) {
        const double phase = n * w + 2 * pi * start;
        const double level = std::pow(predicted.growth, n);
        const auto second = static_cast<double>(oscillator.second_output());
        second_peak = std::max(second_peak, std::abs(second));
        worst =
            std::max({worst, std::abs(second - level * closed_form(phase, w)),
                      std::abs(static_cast<double>(oscillator.next()) - level * std::sin(phase))});
      }
      CAPTURE(form, hz, start);
      CHECK(worst < margin);
      CHECK_NEAR(second_peak, predicted.node_peaks[1], 0.02);
    }
  }
}

template <template <class...> class O> void check_retune(Form form) {
  for (const double phase : {0.1, 0.45, 0.8}) {
    auto plain = tuned<O<double, retune::Uncompensated>>(3000, 48000, phase);
    play(plain, 16);
    plain.set_frequency(900);
    CHECK_NEAR(spectral::fit_sine(play(plain, 4000), 48000).amplitude,
               theory::level_after_retune(form, 3000, 900, phase, 48000), 1e-9);
  }
}

template <class T, class Retune> using Second = Elliptical<T, Retune, lattice::CaseII>;

template <int Length> void check_period() {
  Lfsr<q15, format::SingleBit, taps::Maximal<Length>> lfsr{Seed{Length}};
  std::vector<bool> seen(std::size_t{1} << Length);
  std::size_t period = 0;
  const std::uint64_t first = lfsr.state();
  for (; !seen[lfsr.state()]; lfsr.next(), ++period) seen[lfsr.state()] = true;
  CAPTURE(Length);
  CHECK(period == seen.size() - 1);
  CHECK(lfsr.state() == first);
  CHECK_FALSE(seen[0]);
}

} // namespace

TEMPLATE_TEST_CASE("Figs. 54 to 58 and Nam's Eqs. 12 to 17: each form follows its closed form", "",
                   double, float, q23, q31) {
  using T = TestType;
  const double margin = std::is_same_v<T, double> ? 1e-11 : std::is_same_v<T, q31> ? 3e-6 : 3e-4;
  const auto before = [](double p, double w) { return std::sin(p - w); };
  check_response<DirectForm<T>>(Form::direct, margin, before);
  check_response<DirectForm<T, retune::Compensated, feedback::Error>>(Form::direct, margin, before);
  check_response<CoupledForm<T>>(Form::coupled, margin,
                                 [](double p, double /*w*/) { return std::cos(p); });
  check_response<GordonSmith<T>>(Form::gordon_smith, margin,
                                 [](double p, double w) { return std::cos(p - w / 2); });
  check_response<Waveguide<T>>(Form::waveguide, margin,
                               [](double p, double w) { return std::tan(w / 2) * std::cos(p); });
  check_response<Elliptical<T>>(Form::elliptical, margin,
                                [](double p, double w) { return std::sin(w) * std::cos(p); });
}

TEMPLATE_TEST_CASE("Nam's case II follows Eq. 13 where it has the headroom", "", double, float,
                   (Fixed<32, 27>)) {
  using O = Elliptical<TestType, retune::Compensated, lattice::CaseII>;
  auto oscillator = tuned<O>(700, 48000, 0.25);
  const double w = 2 * pi * oscillator.frequency() / 48000;
  for (int n = 0; n < 200; ++n) {
    CHECK_NEAR(oscillator.second_output(), std::sin(w * n) / std::sin(w), 1e-3);
    CHECK_NEAR(oscillator.next(), std::cos(w * n), 1e-4);
  }
}

TEMPLATE_TEST_CASE("Fig. 55(b): the modified coupled form grows by 1 / cos w until it saturates",
                   "", double, float, q23, q22) {
  auto lfo = tuned<ModifiedCoupledForm<TestType>>(100, 48000, 0.125);
  const auto predicted = theory::recursion<TestType>(Form::modified_coupled, 100, 48000);
  CHECK_NEAR(predicted.growth, 1 / std::cos(2 * pi / 480), 1e-8);
  for (int n = 0; n < 40; ++n) {
    const double phase = 2 * pi * (0.125 + n * predicted.hz / 48000);
    CHECK_NEAR(lfo.second_output(), std::pow(predicted.growth, n) * std::cos(phase), 2e-5);
    CHECK_NEAR(lfo.next(), std::pow(predicted.growth, n) * std::sin(phase), 2e-5);
  }
  CHECK_NEAR(peak(play(lfo, 48000)), 1, 2e-7);
}

TEST_CASE("tuning, drift and the level after an uncompensated retune are as predicted") {
  const Exhibit exhibit = tuning_and_drift();
  judge(exhibit, 0, 0.5, "cents");
  judge(exhibit, 0, 0.005, "level");
  CHECK_NEAR(std::abs(cents(theory::recursion<q23>(Form::elliptical, 20, 48000).hz, 20)), 7.5, 0.1);
  CHECK_NEAR(measured(exhibit, "Gordon-Smith"), 0, 0.001);
  check_retune<DirectForm>(Form::direct);
  check_retune<CoupledForm>(Form::coupled);
  check_retune<GordonSmith>(Form::gordon_smith);
  check_retune<Waveguide>(Form::waveguide);
  check_retune<Elliptical>(Form::elliptical);
  check_retune<Second>(Form::elliptical_case_ii);
}

TEST_CASE("Table 8: each column flatlines within a bit of the paper, and follows it on the way") {
  const Exhibit table = purity_by_word_length();
  judge(table, 1, 0, "flatlines");
  CHECK(measured(table, "Gordon-Smith: median") <= 3);
  CHECK(measured(table, "direct form: median") <= 9);
  // 7.1 and 7.3.1: error feedback makes the direct form as good as Gordon-Smith.
  CHECK(measured(table, "error feedback, 1000 Hz: the same without") <
        measured(table, "direct form, 1000 Hz: the same without") - 10);
  CHECK(measured(table, "error feedback, 100 Hz: the same without") <
        measured(table, "Gordon-Smith, 100 Hz: the same without"));
  // 7.4.3: the waveguide is not.
  CHECK(measured(table, "waveguide, 20 Hz: flatlines") >
        measured(table, "Gordon-Smith, 20 Hz: flatlines"));
}

TEST_CASE("Fig. 57 and Eq. 55: each form's noise and offset are as predicted") {
  const Exhibit by_pitch = roundoff_by_pitch();
  judge(by_pitch, 0, 4, "THD+N");
  judge(by_pitch, 0, 0.05, "offset");
  judge(roundoff_by_word_length(), 0, 4);
}

TEST_CASE("Table 9: every generator is maximal, by algebra, and up to 24 bits by running it") {
  []<int... I>(std::integer_sequence<int, I...>) {
    const std::array masks{taps::Maximal<I + 1>::mask...,
                           taps::Reciprocal<taps::Maximal<I + 1>>::mask...};
    for (std::size_t row = 0; row < masks.size(); ++row) {
      CAPTURE(row);
      CHECK(taps::is_maximal(static_cast<int>(row % 64) + 1, masks[row]));
    }
  }
  (std::make_integer_sequence<int, 64>{});
  []<int... I>(std::integer_sequence<int, I...>) { (check_period<I + 1>(), ...); }
  (std::make_integer_sequence<int, 24>{});
}

TEST_CASE("Table 10 and the counts of Appendix 6 are found by search") {
  using taps::Custom;
  const std::vector<std::uint64_t> printed{
      Custom<8, 4, 3, 2>::mask, Custom<8, 5, 3, 1>::mask, Custom<8, 5, 3, 2>::mask,
      Custom<8, 6, 3, 2>::mask, Custom<8, 6, 5, 1>::mask, Custom<8, 6, 5, 2>::mask,
      Custom<8, 6, 5, 3>::mask, Custom<8, 6, 5, 4>::mask, Custom<8, 7, 2, 1>::mask,
      Custom<8, 7, 3, 2>::mask, Custom<8, 7, 5, 3>::mask, Custom<8, 7, 6, 1>::mask};
  CHECK(taps::find_maximal(8, 4) == printed);
  judge(generator_counts(), 0, 0);
}

TEST_CASE("Figs. 61 to 68: each word format has its predicted spectrum") {
  const Exhibit spectra = word_spectra();
  judge(spectra, 0.05, 1e-6);
  CHECK(measured(spectra, "cast: Nyquist") > 50);
  judge(word_autocovariance(), 1e-6, 1e-9);
}

TEMPLATE_TEST_CASE("each word format has its predicted mean and variance", "", format::SingleBit,
                   format::Unipolar, format::Bipolar, format::Equalized, format::Cast) {
  const auto x = play(Lfsr<q23, TestType, taps::Maximal<10>>{Seed{3}}, 1023);
  const theory::Pseudonoise<TestType> theory{10};
  CHECK_NEAR(mean(x), theory.mean(), 1e-12);
  CHECK_NEAR(rms(x) * rms(x) - mean(x) * mean(x), theory.variance(), 1e-12);
  CHECK_NEAR(theory.power(0), 1023 * mean(x) * mean(x), 1e-9);
}

TEST_CASE("Eqs. 64, 71 and 78 are the predictions' closed forms") {
  const double step = 0x1p-10;
  CHECK_NEAR(theory::Pseudonoise<format::SingleBit>{10}.variance(),
             (1 - 2 * step) / (4 * (1 - step) * (1 - step)), 1e-15);
  CHECK_NEAR(theory::Pseudonoise<format::Bipolar>{10}.variance(), (1 - 2 * step) / 3, 1e-15);
  CHECK_NEAR(theory::Pseudonoise<format::Equalized>{10}.variance(),
             (1 + 2 * step * step / (1 - step)) / 4, 1e-15);
}
