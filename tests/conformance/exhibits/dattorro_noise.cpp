#include "exhibit.hpp"

namespace exhibits {

using namespace undula;
using std::to_string;

Exhibit generator_counts() {
  Exhibit exhibit{"Appendix 6: how many maximal generators there are", "Found by search."};
  const std::array two{1, 2, 2, 2, 2, 4, 0, 2, 2, 2, 0, 0, 0, 6, 0, 6, 2, 0, 2, 2, 2, 4, 0};
  const std::array four{0,  4,  4,   10, 12,  16,  20,  44,  18,  66, 42,
                        82, 52, 152, 72, 158, 100, 164, 122, 292, 94};
  const auto add = [&](int terms, std::span<const int> counts) {
    int length = terms;
    for (const int count : counts) {
      exhibit.rows.push_back({to_string(terms) + " terms, " + to_string(length) + " bits",
                              count,
                              {},
                              static_cast<double>(taps::find_maximal(length, terms).size())});
      ++length;
    }
  };
  add(2, two);
  add(4, four);
  return exhibit;
}

Exhibit word_spectra() {
  Exhibit exhibit{"Figs. 61, 65, 66 and 68: the spectrum of each word format",
                  "The DFT of one whole period of 12 bits. The cast loses the bass; the equaliser "
                  "restores the treble."};
  constexpr std::size_t period = 4095;
  const Analyser analyser{period, 0};
  Plot plot{"Power of a 12-bit register", "frequency (cycles a sample)", "power (dB)", -30, 5, {}};
  const auto add = [&]<class Format>(const std::string& name, Format /*format*/,
                                     std::optional<double> tilt_db) {
    const Spectrum spectrum =
        analyser(play(Lfsr<double, Format, taps::Maximal<12>>{Seed{1}}, period), 1);
    const theory::Pseudonoise<Format> theory{12};
    const auto measured_db = [&](std::size_t k) {
      return db(std::sqrt(spectrum.power()[k] * period / 4));
    };
    const auto predicted_db = [&](std::size_t k) { return db(std::sqrt(theory.power(k))); };
    Series predicted{name + ", predicted", Series::line};
    Series measured{"measured", Series::marks};
    double worst = 0;
    for (std::size_t k = 1; k <= period / 2; ++k) {
      worst = std::max(worst, std::abs(measured_db(k) - predicted_db(k)));
      predicted.add(static_cast<double>(k) / period, predicted_db(k));
      if (k % 64 == 16) measured.add(predicted.x.back(), measured_db(k));
    }
    exhibit.rows.push_back({name + ": worst error of a bin (dB)", {}, 0, worst});
    exhibit.rows.push_back({name + ": Nyquist over the first bin (dB)", tilt_db,
                            predicted_db(period / 2) - predicted_db(1),
                            measured_db(period / 2) - measured_db(1)});
    plot.series.insert(plot.series.end(), {predicted, measured});
  };
  add("single bit", format::SingleBit{}, 0);
  add("unipolar", format::Unipolar{}, -9.5);
  add("bipolar", format::Bipolar{}, -9.5);
  add("equalized", format::Equalized{}, 0);
  add("cast", format::Cast{}, {});
  exhibit.plots.push_back(plot);
  return exhibit;
}

Exhibit word_autocovariance() {
  Exhibit exhibit{"Fig. 67: the autocovariance of the bipolar word",
                  "One whole period of 23 bits. It halves with each sample of lag."};
  constexpr std::size_t period = (1 << 23) - 1;
  constexpr std::size_t lags = 12;
  std::vector<float> x(period + lags);
  Lfsr<float>{Seed{1}}.process(x);
  const theory::Pseudonoise<format::Bipolar> theory{23};
  std::array<double, lags + 1> sums{};
  for (std::size_t n = 0; n < period; ++n) {
    for (std::size_t lag = 0; lag <= lags; ++lag)
      sums[lag] += static_cast<double>(x[n]) * static_cast<double>(x[n + lag]);
  }
  Series predicted{"predicted", Series::line};
  Series measured{"measured", Series::marks};
  for (int lag = -int{lags}; lag <= int{lags}; ++lag) {
    predicted.add(lag, theory.autocovariance(lag));
    measured.add(lag, sums[static_cast<std::size_t>(std::abs(lag))] / period);
    if (lag >= 0)
      exhibit.rows.push_back({"lag " + to_string(lag), {}, predicted.y.back(), measured.y.back()});
  }
  exhibit.rows[0].paper = 1.0 / 3;
  exhibit.plots.push_back(
      {"Autocovariance", "lag (samples)", "autocovariance", -0.02, 0.36, {predicted, measured}});
  return exhibit;
}

} // namespace exhibits
