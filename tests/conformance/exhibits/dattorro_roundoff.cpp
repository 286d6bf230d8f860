#include "exhibit.hpp"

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
            median(predicted.y) + median(errors)};
  }
};

template <class O> Sweep sweep(const std::string& name, Form form, int pitches) {
  Sweep result{{name + ", predicted", Series::line}, {name, Series::marks}, {}};
  for (int i = 0; i < pitches; ++i) {
    const double hz = 200.3 * std::pow(34.9, i / (pitches - 1.0));
    const auto fit = spectral::fit_sine(play(tuned<O>(hz), fit_length), 48000);
    const auto noise = theory::roundoff<typename O::sample_type>(form, hz, 48000, fit_length);
    result.predicted.add(hz, noise.thd_n_db), result.measured.add(hz, fit.thd_n_db);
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
      exhibit.rows.push_back({name + " in " + format + ": median offset, over its prediction",
                              {},
                              1,
                              median(form.offsets)});
    }
    plot.series.insert(plot.series.end(), {form.predicted, form.measured});
  });
  exhibit.plots.push_back(plot);
}

} // namespace

Exhibit roundoff_by_pitch() {
  Exhibit exhibit{
      "Fig. 57 and Eq. 55: THD+N against pitch, in 16384 samples at 48 kHz",
      "A cosine for a coefficient costs 6 dB for each octave down. In q23 the offset "
      "clips too, which the direct and the elliptical form answer with leaps of phase."};
  add_format<q23>(exhibit, "q23");
  add_format<q22>(exhibit, "q22");
  add_format<float>(exhibit, "float");
  return exhibit;
}

Exhibit roundoff_by_word_length() {
  Exhibit exhibit{"The same against the word length, with a bit of headroom",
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
  add(std::integral_constant<int, 20>{}), add(std::integral_constant<int, 24>{}),
      add(std::integral_constant<int, 28>{});
  exhibit.plots.push_back(plot);
  return exhibit;
}

} // namespace exhibits
