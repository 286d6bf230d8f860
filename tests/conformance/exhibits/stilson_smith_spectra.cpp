// Stilson and Smith 1996: what the naive waveforms, the windowed sincs and their integrals alias.

#include <complex>

#include <undula/undula.hpp>

#include "papers.hpp"

namespace exhibits {

using namespace undula;
using std::to_string;
using theory::Shape;
using theory::Tone;

namespace {

/// A pitch whose period is this many samples and a golden section, which keeps its aliases apart.
double pitch(int period) { return 48000 / (period + std::numbers::phi - 1); }

/// Compares the lines down to `range_db` under the fundamental. Strays must be as far down, unless
/// they have a range of their own.
template <class O>
void add_spectrum(Exhibit& exhibit, const std::string& name, const Tone& tone,
                  const std::vector<Line>& lines, double range_db,
                  std::optional<double> stray_range_db = {}) {
  const Spectrum measured = spectrum(play(tuned<O>(tone.hz)));
  const double top_db = db(std::abs(theory::harmonic(tone, 1)));
  add_agreement(exhibit, name, measured, lines,
                {top_db - range_db, top_db - stray_range_db.value_or(range_db)});
  exhibit.plots.push_back(spectrum_plot(name + ", " + to_string(std::lround(tone.hz)) + " Hz",
                                        measured, lines, top_db - range_db, top_db + 10));
}

Exhibit rounded_time() {
  Exhibit exhibit{"Fig. 1", "impulses and saws that start on the nearest sample",
                  "The train is a sampled row of pulses one sample wide. A saw that it retriggers "
                  "has the train's aliases, filtered by one cycle of the saw."};
  const Tone tone{Shape::impulse, pitch(20)};
  const double period = 48000 / tone.hz;
  constexpr std::size_t cycle = 20;
  const auto train = play(tuned<BlitSws<double, kernel::Nearest>>(tone.hz), record_length + cycle);
  const double error = worst_error(std::span{train}.first(2000), [&](double n) {
    return std::abs(std::remainder(n, period)) < 0.5 ? 1 : 0;
  });
  exhibit.add_identity("train, less sampled rectangular pulses", error, 1e-9);

  const auto ramp = tabulate(cycle, [](double n) { return 2 * n / (cycle - 1) - 1; });
  std::vector<double> saw(train.size());
  for (std::size_t n = 0; n + cycle <= saw.size(); ++n) {
    for (std::size_t i = 0; i < cycle; ++i) saw[n + i] += train[n] * ramp[i];
  }
  auto lines = theory::lines<kernel::Nearest>(tone);
  for (Line& line : lines) {
    std::complex<double> response;
    for (std::size_t i = 0; i < cycle; ++i) {
      response += ramp[i] * std::polar(1.0, 2 * pi * line.hz / 48000 * static_cast<double>(i));
    }
    line.amplitude *= std::abs(response);
  }
  add_agreement(exhibit, "retriggered saw", spectrum(saw), lines, {-36, -42});
  return exhibit;
}

template <int Figure> Exhibit naive_spectra() {
  Exhibit exhibit{"Fig. " + to_string(Figure),
                  Figure == 2 ? "the naive saw and square at a low pitch"
                              : "the same at a high pitch",
                  "Every harmonic past Nyquist comes back, and they fall by only 6 dB an octave."};
  Tone tone{Shape::saw, pitch(Figure == 2 ? 60 : 12)};
  add_spectrum<Saw<double, method::Naive>>(exhibit, "naive saw", tone, theory::naive_lines(tone),
                                           45);
  tone.shape = Shape::square;
  add_spectrum<Square<double, method::Naive>>(exhibit, "naive square", tone,
                                              theory::naive_lines(tone), 45);
  return exhibit;
}

template <class Kernel>
void add_train(Exhibit& exhibit, const std::string& name, int period, double range_db) {
  const Tone tone{Shape::impulse, pitch(period)};
  // Theory takes the kernel as exact. One of 8 taps is played from a coarser table than the longer
  // ones, whose error adds lines of its own.
  const double table_range_db = Kernel::taps == 8 ? 90 : range_db;
  add_spectrum<BlitSws<double, Kernel>>(exhibit, name, tone, theory::lines<Kernel>(tone), range_db,
                                        table_range_db);
}

Exhibit nearest_sample() {
  Exhibit exhibit{"Fig. 6", "impulses on the nearest sample",
                  "The aliases are nearly as loud as the harmonics."};
  add_train<kernel::Nearest>(exhibit, "nearest sample", 20, 24);
  return exhibit;
}

Exhibit linear_interpolation() {
  Exhibit exhibit{"Fig. 7", "impulses shared between two samples",
                  "The aliases are lower, and still strong."};
  add_train<kernel::Linear>(exhibit, "linear", 40, 50);
  return exhibit;
}

/// The first side lobe of Blackman's window, for which the paper's shares of the band hold.
constexpr double side_lobe_db = -74;

/// How much of the band, in percent from 0 Hz up, has no alias above the side lobe.
template <class Kernel> double measured_share() {
  const double hz = pitch(500);
  const Spectrum all = spectrum(play(tuned<BlitSws<double, Kernel>>(hz)));
  const Spectrum aliases = all.without(hz, 250);
  int step = 0;
  while (step < 4000 && aliases.level_db(6.0 * step) < all.level_db(hz) + side_lobe_db) ++step;
  return step / 40.0;
}

/// The paper rounds its shares down to tens. `simulated` is the share that a separate simulation
/// gives.
template <class Kernel>
Exhibit windowed_sinc(Exhibit exhibit, std::optional<double> printed, double simulated) {
  const std::string name = to_string(Kernel::taps) + " taps";
  add_train<Kernel>(exhibit, name, 40, 110);
  const double share = measured_share<Kernel>();
  Row row{name + ": band with no alias over -74 dB (%)",
          printed,
          100 * theory::alias_free_share<Kernel>(side_lobe_db),
          share,
          {near_theory(1)}};
  if (printed) row.limits.push_back(near_paper(6));
  exhibit.rows.push_back(row);
  exhibit.rows.push_back(
      {name + ": clean band, against a simulation (%)", {}, simulated, share, {near_theory(1.5)}});
  return exhibit;
}

Exhibit eight_taps() {
  return windowed_sinc<kernel::Blackman<8>>(
      {"Fig. 8", "impulses from a sinc under Blackman's window, of 8 taps",
       "The low end clears. The window's first side lobe is -74 dB, where the paper says -90."},
      {}, 31);
}

Exhibit sixteen_taps() {
  return windowed_sinc<kernel::Blackman<16>>(
      {"Fig. 9", "the same with 16 taps", "Twice the taps halve the transition."}, 60, 65);
}

Exhibit thirty_two_taps() {
  return windowed_sinc<kernel::Blackman<32>>(
      {"Fig. 10", "the same with 32 taps", "The transition is halved again."}, 80, 83);
}

Exhibit lower_cut_off() {
  return windowed_sinc<kernel::Blackman<32, 90>>(
      {"Fig. 11", "32 taps, cut off at 90%", "A lower cut-off folds the transition in two."}, 90,
      93);
}

Exhibit integrated_spectra() {
  Exhibit exhibit{
      "Figs. 12, 13", "the waveforms that integration makes",
      "Blep integrates the kernel ahead of time, and Sws integrates the train as it plays."};
  Tone tone{Shape::saw, pitch(40)};
  add_spectrum<Saw<double>>(exhibit, "saw, Blep", tone, theory::lines(tone), 160);
  tone.shape = Shape::square;
  add_spectrum<Square<double, method::Sws<>>>(exhibit, "square, Sws", tone, theory::sws_lines(tone),
                                              110);
  tone.shape = Shape::triangle;
  add_spectrum<Triangle<double, method::SincM>>(exhibit, "triangle, SincM", tone,
                                                theory::closed_form_lines(tone), 110);
  return exhibit;
}

} // namespace

Exhibits stilson_smith_spectra() {
  return {rounded_time, naive_spectra<2>, naive_spectra<3>, nearest_sample, linear_interpolation,
          eight_taps,   sixteen_taps,     thirty_two_taps,  lower_cut_off,  integrated_spectra};
}

} // namespace exhibits
