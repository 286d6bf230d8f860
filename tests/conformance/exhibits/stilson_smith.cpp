#include "exhibit.hpp"

namespace exhibits {

using namespace undula;
using std::to_string;
using theory::Shape;
using theory::Tone;

namespace {

/// A pitch whose period is this many samples and a golden section, which keeps its aliases apart.
double pitch(int period) { return 48000 / (period + std::numbers::phi - 1); }

template <class O>
void add_spectrum(Exhibit& exhibit, const std::string& name, const Tone& tone,
                  const std::vector<Line>& lines, double noise_db) {
  const Spectrum measured = spectrum(play(tuned<O>(tone.hz)));
  const double top_db = db(std::abs(theory::harmonic(tone, 1)));
  const auto [worst_db, count] = agreement(measured, lines, top_db + noise_db);
  exhibit.rows.push_back({name + ": worst error of " + to_string(count) + " lines (dB)",
                          {},
                          0,
                          count < 10 ? 99 : worst_db});
  exhibit.plots.push_back(spectrum_plot(name + ", " + to_string(std::lround(tone.hz)) + " Hz",
                                        measured, lines, top_db + noise_db, top_db + 10));
}

template <class Kernel> double measured_share(double level_db) {
  const double hz = pitch(500);
  const Spectrum all = spectrum(play(tuned<BlitSws<double, Kernel>>(hz)));
  const Spectrum aliases = all.without(hz, 250);
  int step = 0;
  while (step < 4000 && aliases.level_db(6.0 * step) < all.level_db(hz) + level_db) ++step;
  return step / 40.0;
}

template <class Kernel>
Exhibit train(int figure, const std::string& name, const std::string& point, double noise_db,
              std::optional<double> share = {}) {
  Exhibit exhibit{"Fig. " + to_string(figure) + ": impulses from " + name, point};
  const Tone tone{Shape::impulse, pitch(figure == 6 ? 20 : 40)};
  add_spectrum<BlitSws<double, Kernel>>(exhibit, name, tone, theory::lines<Kernel>(tone), noise_db);
  if (figure >= 8) {
    exhibit.rows.push_back({"share of the band with no alias above -74 dB (%)", share,
                            100 * theory::alias_free_share<Kernel>(-74),
                            measured_share<Kernel>(-74)});
  }
  return exhibit;
}

} // namespace

Exhibit naive_spectra(int figure) {
  Exhibit exhibit{"Fig. " + to_string(figure) + ": the naive saw and square at a " +
                      (figure == 2 ? "low" : "high") + " pitch",
                  "Every harmonic past Nyquist comes back, and they fall by only 6 dB an octave."};
  Tone tone{Shape::saw, pitch(figure == 2 ? 60 : 12)};
  add_spectrum<Saw<double, method::Naive>>(exhibit, "naive saw", tone, theory::naive_lines(tone),
                                           -45);
  tone.shape = Shape::square;
  add_spectrum<Square<double, method::Naive>>(exhibit, "naive square", tone,
                                              theory::naive_lines(tone), -45);
  return exhibit;
}

Exhibit impulse_spectrum(int figure) {
  using kernel::Blackman;
  switch (figure) {
  case 6:
    return train<kernel::Nearest>(6, "the nearest sample",
                                  "The aliases are nearly as loud as the harmonics.", -24);
  case 7:
    return train<kernel::Linear>(7, "linear interpolation", "They are lower, and still strong.",
                                 -50);
  case 8:
    return train<Blackman<8>>(
        8, "Blackman, 8 taps",
        "The low end clears. The window's first side lobe is -74 dB, where the paper says -90.",
        -110);
  case 9:
    return train<Blackman<16>>(9, "Blackman, 16 taps", "Twice the taps halve the transition.", -110,
                               60);
  case 10: return train<Blackman<32>>(10, "Blackman, 32 taps", "And halve it again.", -110, 80);
  default:
    return train<Blackman<32, 90>>(11, "Blackman, 32 taps, cut off at 90%",
                                   "A lower cut-off folds the transition in two.", -110, 90);
  }
}

Exhibit integrated_spectra() {
  Exhibit exhibit{
      "Section 4: the waveforms that integration makes",
      "Blep integrates the kernel ahead of time, and Sws integrates the train as it plays."};
  Tone tone{Shape::saw, pitch(40)};
  add_spectrum<Saw<double>>(exhibit, "saw, Blep", tone, theory::lines(tone), -160);
  tone.shape = Shape::square;
  add_spectrum<Square<double, method::Sws<>>>(exhibit, "square, Sws", tone, theory::sws_lines(tone),
                                              -110);
  tone.shape = Shape::triangle;
  add_spectrum<Triangle<double, method::SincM>>(exhibit, "triangle, SincM", tone,
                                                theory::closed_form_lines(tone), -110);
  return exhibit;
}

} // namespace exhibits
