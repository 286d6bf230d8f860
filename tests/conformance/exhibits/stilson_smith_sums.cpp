// Stilson and Smith 1996: the methods that sum harmonics, one by one or in closed form.

#include <complex>

#include "papers.hpp"
#include "whole_period.hpp"

namespace exhibits {

using namespace undula;
using std::to_string;

namespace {

constexpr double sum_hz = 441.7;
constexpr std::size_t sum_length = 400;

/// The fundamental's phase at sample n, in radians. The start keeps clear of the formulas' 0/0.
constexpr double sum_start = 0.1;
double angle_at(double n) { return 2 * pi * (sum_start + n * sum_hz / 48000); }

/// Plays `partials` terms of a `Dsf`, and undoes its scaling, so that the first has the size 1.
template <class O> std::vector<double> play_terms(O dsf, double rolloff, int partials) {
  dsf.set_frequency(sum_hz);
  dsf.set_rolloff(rolloff);
  dsf.set_partials(static_cast<std::size_t>(partials));
  dsf.reset(sum_start);
  double total = 0;
  for (int k = 0; k < partials; ++k) total += std::pow(std::abs(rolloff), k);
  auto samples = play(dsf, sum_length);
  for (double& sample : samples) sample *= total;
  return samples;
}

/// The closed form of 3.5: the sum of a^k sin(theta + k beta), for k from 0 to n - 1.
double moorer(double a, int n, double theta, double beta) {
  return (std::sin(theta) - a * std::sin(theta - beta) -
          std::pow(a, n) * std::sin(theta + n * beta) +
          std::pow(a, n + 1) * std::sin(theta + (n - 1) * beta)) /
         (1 - 2 * a * std::cos(beta) + a * a);
}

Exhibit additive() {
  Exhibit exhibit{"3.1", "a saw from a bank of sines",
                  "It has no partial past Nyquist, and so no alias."};
  constexpr double hz = 1516.7;
  SineBank<double, 16> bank{48000};
  std::vector<Line> lines;
  for (std::size_t k = 1; static_cast<double>(k) * hz < 24000; ++k) {
    lines.push_back({static_cast<double>(k) * hz, 2 / (pi * static_cast<double>(k)), true});
    bank.set_partial(k - 1, lines.back().hz, lines.back().amplitude);
  }
  add_agreement(exhibit, "15 sines", spectrum(play(bank)), lines, {-180, -200});
  return exhibit;
}

Exhibit largest_increment() {
  Exhibit exhibit{
      "3.2", "the largest increment at which a table does not alias",
      "It is N / (2 n) for n harmonics in N samples. Just past it, one harmonic folds."};
  const std::vector<double> amplitudes(16, 1);
  const auto table = Table<double>::from_harmonics(2048, amplitudes);
  const auto largest = static_cast<std::int64_t>(theory::largest_alias_free_increment(2048, 16));
  const theory::Addressing under{2048, 1, largest - 1, 7, 8};
  const theory::Addressing over{2048, 1, largest, 1, 8};
  exhibit.rows = {{"16 harmonics, just under it: distortion (dB)",
                   {},
                   {},
                   distortion_db(whole_period<lookup::Cubic>(under, table), hz_of(under), 16),
                   {at_most(-140)}},
                  {"16 harmonics, just over it: distortion (dB)",
                   {},
                   -db(std::sqrt(15)),
                   distortion_db(whole_period<lookup::Cubic>(over, table), hz_of(over), 15),
                   {near_theory(0.001)}}};
  return exhibit;
}

Exhibit exact_interpolation() {
  Exhibit exhibit{"3.4, Eq. 2", "a table read through the periodic sinc",
                  "The reading is exact, for a length that is odd and for one that is even."};
  for (const std::int64_t length : {15, 16}) {
    const theory::Addressing setup{length, 1, 1, 3, 8};
    const double error =
        worst_error(play_period<lookup::Sinc>(setup, sine_table(setup)),
                    [&](double n) { return std::sin(2 * pi * n * hz_of(setup) / 48000); });
    exhibit.add_identity("a table of " + to_string(length) + " samples, less the sine", error,
                         1e-8);
  }
  return exhibit;
}

Exhibit summation_formula() {
  Exhibit exhibit{"3.5", "Moorer's formula, at any starting phase",
                  "A mix of the sine form and the cosine form turns every partial by one angle."};
  const auto sines = play_terms(Dsf<double>{}, 0.8, 20);
  const auto cosines = play_terms(Dsf<double, dsf::Cosine>{}, 0.8, 20);
  for (const double angle : {0.0, 1.0, pi / 2}) {
    auto mix = sines;
    for (std::size_t n = 0; n < mix.size(); ++n) {
      mix[n] = std::cos(angle) * sines[n] + std::sin(angle) * cosines[n];
    }
    const double error = worst_error(
        mix, [&](double n) { return moorer(0.8, 20, angle + angle_at(n), angle_at(n)); });
    exhibit.add_identity("Dsf at " + to_text(angle) + " radians, less the formula", error, 1e-11);
  }
  return exhibit;
}

/// Eq. 3, with M harmonics counted on both sides of 0 Hz.
double periodic_sinc(double n, int m) {
  return sum_hz / 48000 * std::sin(m * angle_at(n) / 2) / std::sin(angle_at(n) / 2);
}

Exhibit sinc_m() {
  Exhibit exhibit{"3.7, Eq. 3", "the train from the periodic sinc",
                  "M is 2 floor(P / 2) + 1 for a period of P samples."};
  auto train = tuned<BlitSincM<double>>(sum_hz, 48000, sum_start);
  train.set_fade(false);
  const int m = 2 * static_cast<int>(48000 / sum_hz / 2) + 1;
  exhibit.add_identity(
      "BlitSincM, less the formula",
      worst_error(play(train, sum_length), [&](double n) { return periodic_sinc(n, m); }), 1e-11);
  return exhibit;
}

Exhibit no_square_from_dsf() {
  Exhibit exhibit{
      "4.2", "the nearest that the formula comes to a square",
      "Its partials fall geometrically, and a square's as 1 / n. With the first and the "
      "ninth harmonic right, those between are too loud."};
  const double rolloff = std::pow(9, -0.25);
  auto dsf = tuned<Dsf<double>>(sum_hz);
  dsf.set_spacing(2);
  dsf.set_rolloff(rolloff);
  const Spectrum measured = spectrum(play(dsf));
  for (int k = 1; k <= 4; ++k) {
    const int harmonic = 2 * k + 1;
    exhibit.rows.push_back(
        {"harmonic " + to_string(harmonic) + ", over a square's (dB)",
         {},
         db(std::pow(rolloff, k) * harmonic),
         measured.level_db(harmonic * sum_hz) - measured.level_db(sum_hz) + db(harmonic),
         {near_theory(1e-6)}});
  }
  return exhibit;
}

Exhibit held_amplitude() {
  Exhibit exhibit{"4.3", "a train whose peak or power is held",
                  "With pulses of unit area, the power would rise by 3 dB an octave."};
  for (const int hz : {50, 700, 9000}) {
    constexpr std::size_t whole_cycles = 960;
    using polarity::Unipolar;
    const auto by_peak =
        play(tuned<BlitSincM<double, Unipolar, scaling::ByPeak>>(hz), whole_cycles);
    const auto by_power =
        play(tuned<BlitSincM<double, Unipolar, scaling::ByPower>>(hz), whole_cycles);
    const double power = unwindowed(by_power, 48000).band_power(0, 1e9);
    exhibit.rows.push_back({"by peak, " + to_string(hz) + " Hz: the peak",
                            {},
                            1,
                            *std::max_element(by_peak.begin(), by_peak.end()),
                            {near_theory(1e-9)}});
    exhibit.rows.push_back({"by power, " + to_string(hz) + " Hz: power over a sine's",
                            {},
                            1,
                            power,
                            {near_theory(1e-9)}});
  }
  return exhibit;
}

Exhibit cosine_train() {
  Exhibit exhibit{"Fig. 14", "an impulse train from the cosine form",
                  "With a = 1 it is the periodic sinc, less its mean."};
  const double error = worst_error(play_terms(Dsf<double, dsf::Cosine>{}, 1, 20), [](double n) {
    return (periodic_sinc(n, 41) * 48000 / sum_hz - 1) / 2;
  });
  exhibit.add_identity("20 cosines, less the periodic sinc", error, 1e-10);
  return exhibit;
}

Exhibit half_cycle_shift() {
  Exhibit exhibit{"Fig. 15", "a negative rolloff",
                  "It shifts the wave by half a cycle. It also turns it over, since Dsf counts its "
                  "terms from the fundamental."};
  const double error = worst_error(play_terms(Dsf<double>{}, -0.8, 20), [](double n) {
    return -moorer(0.8, 20, angle_at(n) + pi, angle_at(n) + pi);
  });
  exhibit.add_identity("a = -0.8, less a = 0.8 half a cycle later", error, 1e-11);
  return exhibit;
}

using BipolarDsf = Dsf<double, dsf::Cosine, dsf::OneSided, dsf::ByPeak, polarity::Bipolar>;

Exhibit bipolar_by_squares() {
  Exhibit exhibit{
      "Fig. 16", "a bipolar train of width 1/2",
      "Half the difference of two trains is one sum over the odd harmonics, in a squared."};
  const double error = worst_error(play_terms(BipolarDsf{}, 0.8, 20), [](double n) {
    return moorer(0.8 * 0.8, 10, angle_at(n) + pi / 2, 2 * angle_at(n));
  });
  exhibit.add_identity("two trains, less one sum in a squared", error, 1e-11);
  return exhibit;
}

Exhibit bipolar_by_complex_rolloff() {
  Exhibit exhibit{"Fig. 17", "a bipolar train of any width",
                  "It is the imaginary part of one sum, whose rolloff is complex."};
  constexpr double width = 0.3;
  BipolarDsf dsf;
  dsf.set_width(width);
  const std::complex<double> rolloff = std::polar(0.8, pi * width);
  const double error = worst_error(play_terms(dsf, 0.8, 20), [&](double n) {
    std::complex<double> sum;
    for (int k = 1; k <= 20; ++k)
      sum += std::pow(rolloff, k) * std::sin(k * (pi * width - angle_at(n)));
    return sum.imag() / 0.8;
  });
  exhibit.add_identity("two trains, less one sum with a complex a", error, 1e-11);
  return exhibit;
}

} // namespace

Exhibits stilson_smith_sums() {
  return {additive,
          largest_increment,
          exact_interpolation,
          summation_formula,
          sinc_m,
          no_square_from_dsf,
          held_amplitude,
          cosine_train,
          half_cycle_shift,
          bipolar_by_squares,
          bipolar_by_complex_rolloff};
}

} // namespace exhibits
