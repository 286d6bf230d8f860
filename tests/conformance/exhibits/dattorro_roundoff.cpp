// Dattorro 2002, 7.3: what truncation does to a sinusoid. His Eq. 55 says that its error lies in
// lines at the odd harmonics. `theory::roundoff` takes it to be white. Each holds in its own range.

#include "papers.hpp"
#include "whole_period.hpp"

namespace exhibits {

using namespace undula;
using theory::Form;

namespace {

constexpr std::size_t fit_length = 1 << 14;

/// One form in one format, from 200 Hz to 7 kHz.
struct Sweep {
  Series predicted, measured;
  std::vector<double> offsets; ///< over their predictions

  /// Each pitch is one draw of a random walk, so it is the middle one that is judged.
  [[nodiscard]] Row row(const std::string& label) const {
    std::vector<double> errors;
    for (std::size_t i = 0; i < measured.y.size(); ++i)
      errors.push_back(measured.y[i] - predicted.y[i]);
    return {label + ": median THD+N (dB)",
            {},
            median(predicted.y),
            median(predicted.y) + median(errors),
            {near_theory(4)}};
  }
};

template <class O> Sweep sweep(const std::string& name, Form form, int pitches) {
  Sweep result{{name + ", predicted", Series::line}, {name, Series::marks}, {}};
  for (int i = 0; i < pitches; ++i) {
    const double hz = 200.3 * std::pow(34.9, i / (pitches - 1.0));
    const auto fit = spectral::fit_sine(play(tuned<O>(hz), fit_length), 48000);
    const auto noise = theory::roundoff<typename O::sample_type>(form, hz, 48000, fit_length);
    result.predicted.add(hz, noise.thd_n_db);
    result.measured.add(hz, fit.thd_n_db);
    if (noise.offset != 0) result.offsets.push_back(fit.offset / noise.offset);
  }
  return result;
}

/// Calls `visit(name, sweep)` for each of the four forms.
template <class T, class F> void for_each_form(int pitches, F visit) {
  visit("direct form", sweep<DirectForm<T>>("direct form", Form::direct, pitches));
  visit("Gordon-Smith", sweep<GordonSmith<T>>("Gordon-Smith", Form::gordon_smith, pitches));
  visit("waveguide", sweep<Waveguide<T>>("waveguide", Form::waveguide, pitches));
  visit("elliptical", sweep<Elliptical<T>>("elliptical", Form::elliptical, pitches));
}

template <class T> void add_format(Exhibit& exhibit, const std::string& format) {
  Plot plot{"In " + format, "pitch (Hz)", "THD+N (dB)", -130, -50, {}, true};
  for_each_form<T>(25, [&](const std::string& name, const Sweep& form) {
    exhibit.rows.push_back(form.row(name + " in " + format));
    if (!form.offsets.empty()) {
      exhibit.rows.push_back({name + " in " + format + ": offset over theory's",
                              {},
                              1,
                              median(form.offsets),
                              {near_theory(0.05)}});
    }
    plot.series.insert(plot.series.end(), {form.predicted, form.measured});
  });
  exhibit.plots.push_back(plot);
}

Exhibit roundoff_by_pitch() {
  Exhibit exhibit{
      "Fig. 57", "white truncation noise: THD+N against pitch, in 16384 samples at 48 kHz",
      "A cosine for a coefficient costs 6 dB for each octave down. In q23 the offset "
      "clips too, which the direct and the elliptical form answer with leaps of phase."};
  add_format<q23>(exhibit, "q23");
  add_format<q22>(exhibit, "q22");
  add_format<float>(exhibit, "float");
  return exhibit;
}

Exhibit roundoff_by_word_length() {
  Exhibit exhibit{"Fig. 57", "the same against the word length, with a bit of headroom",
                  "Each bit gains 6 dB. Every point is the median from 200 Hz to 7 kHz."};
  Plot plot{"From 200 Hz to 7 kHz", "word length (bits)", "THD+N (dB)", -150, -50, {}};
  const auto add = [&]<int Bits>(std::integral_constant<int, Bits> /*bits*/) {
    std::size_t next = 0;
    for_each_form<Fixed<Bits, Bits - 2>>(15, [&](const std::string& name, const Sweep& form) {
      const Row row = form.row(name + " in " + std::to_string(Bits) + " bits");
      if (next == plot.series.size()) {
        plot.series.insert(plot.series.end(),
                           {{form.predicted.label, Series::line}, {name, Series::marks}});
      }
      plot.series[next++].add(Bits, row.predicted.value_or(0));
      plot.series[next++].add(Bits, row.measured);
      exhibit.rows.push_back(row);
    });
  };
  add(std::integral_constant<int, 20>{});
  add(std::integral_constant<int, 24>{});
  add(std::integral_constant<int, 28>{});
  exhibit.plots.push_back(plot);
  return exhibit;
}

/// Harmonic m of the error of a full sine that is truncated to multiples of `step`, for an odd m
/// over 1. It is Eq. 55's coefficient, summed over the staircase's edges and not as Bessel
/// functions.
double truncation_harmonic(int m, double step) {
  const int levels = static_cast<int>(1 / step);
  double sum = 0;
  for (int level = -levels; level <= levels; ++level) sum += std::cos(m * std::asin(level * step));
  return 2 * step / (pi * m) * sum;
}

/// 501 Hz makes a whole number of cycles in a record, so that the record needs no window.
constexpr double error_hz = 1367 * 48000.0 / record_length;

/// The spectrum of the error of `Sine` in a word of `Bits`.
template <int Bits> Spectrum sine_error() {
  auto error = play(tuned<Sine<Fixed<Bits, Bits - 1>>>(error_hz));
  for (std::size_t n = 0; n < error.size(); ++n) {
    error[n] -= std::sin(2 * pi * error_hz * static_cast<double>(n) / 48000);
  }
  return unwindowed(error, 48000);
}

/// The power of the error at the odd harmonics of `hz`, over that at the even ones.
double odd_over_even_db(const Spectrum& error, double hz, int harmonics) {
  std::array<double, 2> power{};
  for (int m = 1; m <= harmonics; ++m) {
    power.at(static_cast<std::size_t>(m % 2)) += std::pow(error.amplitude(m * hz), 2);
  }
  return db(std::sqrt(power[1])) - db(std::sqrt(power[0]));
}

/// The same ratio for the error that Fig. 57 adds to the first sum of Gordon-Smith, at 101 Hz.
template <int Bits> double odd_over_even_in_recursion() {
  auto oscillator = tuned<GordonSmith<Fixed<Bits, Bits - 2>>>(101.3);
  const double epsilon = 2 * std::sin(pi * oscillator.frequency() / 48000);
  std::vector<double> outputs(fit_length);
  std::vector<double> errors(fit_length);
  for (std::size_t n = 0; n < fit_length; ++n) {
    const auto before = static_cast<double>(oscillator.second_output());
    outputs[n] = static_cast<double>(oscillator.next());
    errors[n] = static_cast<double>(oscillator.second_output()) - (before - epsilon * outputs[n]);
  }
  const double hz = spectral::fit_sine(outputs, 48000).hz;
  return odd_over_even_db(Analyser{fit_length, 9}(errors, 48000), hz, 200);
}

Exhibit error_lines() {
  Exhibit exhibit{
      "Eq. 55", "the truncation error of a sinusoid lies at its odd harmonics",
      "A sine that crosses less than a step each sample shows these lines. One that "
      "crosses many has so many lines, folded so often, that they are as good as white."};
  const Spectrum coarse = sine_error<4>();
  std::vector<Line> lines;
  for (int m = 3; m * error_hz < 24000; m += 2) {
    lines.push_back({m * error_hz, std::abs(truncation_harmonic(m, 0x1p-3)), false});
    if (m > 9) continue;
    exhibit.rows.push_back({"sine in 4 bits: harmonic " + std::to_string(m) + " (dB)",
                            db(lines.back().amplitude),
                            {},
                            coarse.level_db(m * error_hz),
                            {near_paper(0.05)}});
  }
  exhibit.rows.push_back({"sine in 4 bits: odd over even harmonics (dB)",
                          {},
                          {},
                          odd_over_even_db(coarse, error_hz, 46),
                          {at_least(60)}});

  // White noise of step^2 / 12 would put an equal part of that into each eighth of the band.
  const Spectrum fine = sine_error<16>();
  WorstError unevenness;
  for (int eighth = 0; eighth < 8; ++eighth) {
    constexpr double width = 3000;
    const double power = fine.band_power(eighth * width, (eighth + 1) * width) / 2;
    unevenness.add(db(std::sqrt(8 * power) / theory::rounding_floor<q15>()));
  }
  exhibit.rows.push_back({"sine in 16 bits: worst band against white (dB)",
                          {},
                          0,
                          unevenness.value(),
                          {near_theory(0.3)}});

  exhibit.rows.push_back({"Gordon-Smith in 12 bits: odd over even (dB)",
                          {},
                          {},
                          odd_over_even_in_recursion<12>(),
                          {at_least(15)}});
  exhibit.rows.push_back({"Gordon-Smith in 24 bits: odd over even (dB)",
                          {},
                          0,
                          odd_over_even_in_recursion<24>(),
                          {near_theory(1)}});
  exhibit.plots.push_back(spectrum_plot("The error of a sine in 4 bits", coarse, lines, -80, -20));
  return exhibit;
}

} // namespace

Exhibits dattorro_roundoff() { return {error_lines, roundoff_by_pitch, roundoff_by_word_length}; }

} // namespace exhibits
