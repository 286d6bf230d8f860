#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include <undula/spectral/spectrum.hpp>

namespace support {

struct Series {
  enum Style { line, stems, marks };
  std::string label;
  Style style;
  std::vector<double> x{};
  std::vector<double> y{};
  std::vector<std::string> names{}; ///< of the points, if they have any

  void add(double at, double value) {
    x.push_back(at);
    y.push_back(value);
  }
};

struct Plot {
  std::string title;
  std::string x_label;
  std::string y_label;
  double low;
  double high;
  std::vector<Series> series;
  bool log_x = false;
};

/// The peaks of a measured spectrum, with the predicted lines over them.
inline Plot spectrum_plot(const std::string& title, const undula::spectral::Spectrum& spectrum,
                          const std::vector<undula::theory::Line>& lines, double low_db,
                          double high_db = 10) {
  using undula::theory::to_db;
  Series measured{"measured", Series::stems};
  const auto power = spectrum.power();
  for (std::size_t k = 1; k + 1 < power.size(); ++k) {
    if (power[k] < power[k - 1] || power[k] < power[k + 1]) continue;
    const double hz = static_cast<double>(k) * spectrum.bin_hz();
    const auto [first, last] = spectrum.lobe(hz);
    const bool tops_its_lobe =
        *std::max_element(power.data() + first, power.data() + last) == power[k];
    if (tops_its_lobe && spectrum.level_db(hz) > low_db)
      measured.add(hz / 1000, spectrum.level_db(hz));
  }
  Plot plot{title, "frequency (kHz)", "level (dB)", low_db, high_db, {measured}};
  for (const bool wanted : {true, false}) {
    Series predicted{wanted ? "predicted, wanted" : "predicted, unwanted", Series::marks};
    for (const auto& line : lines) {
      if (line.wanted == wanted && to_db(line.amplitude) > low_db)
        predicted.add(line.hz / 1000, to_db(line.amplitude));
    }
    if (!predicted.x.empty()) plot.series.push_back(predicted);
  }
  return plot;
}

} // namespace support
