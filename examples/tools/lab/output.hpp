#pragma once

// What `measure` and `score` both put out: figures, the strongest spurs, and a plot.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <support/gnuplot.hpp>
#include <undula/spectral/spectrum.hpp>

namespace lab {

/// A number that may be missing. NaN, which the meter gives for no figure, counts as missing.
class Figure {
public:
  Figure() = default;
  Figure(double value) { // NOLINT(google-explicit-constructor)
    if (!undula::detail::is_nan(value)) value_ = value;
  }
  Figure(std::optional<double> value) { // NOLINT(google-explicit-constructor)
    if (value) *this = *value;
  }

  /// A column of a table, with a dash if there is no figure.
  [[nodiscard]] std::string cell() const {
    return value_ ? format(" %14.4f") : std::string(14, ' ') + '-';
  }
  [[nodiscard]] std::string json() const { return value_ ? format("%.12g") : "null"; }

private:
  [[nodiscard]] std::string format(const char* pattern) const {
    std::array<char, 400> text{}; // room for the largest double
    std::snprintf(text.data(), text.size(), pattern, value_.value_or(0));
    return text.data();
  }

  std::optional<double> value_;
};

/// A JSON array of sentences, which hold nothing that needs an escape.
inline std::string json_array(const std::vector<std::string>& sentences) {
  std::string text;
  for (const std::string& sentence : sentences) {
    text += text.empty() ? "\"" : ", \"";
    text += sentence + '"';
  }
  return '[' + text + ']';
}

struct Spur {
  double hz;
  double measured_db;
  std::optional<double> predicted_db{};
};

/// The five strongest audible lines of a spectrum whose wanted lines have been taken out.
inline std::vector<Spur> strongest_spurs(undula::spectral::Spectrum stray) {
  constexpr std::size_t count = 5;
  constexpr double nothing_db = -300; // under the rounding of `double`
  std::vector<Spur> spurs;
  while (spurs.size() < count) {
    const double hz = stray.peak_hz(20, 20000);
    if (stray.level_db(hz) < nothing_db) break;
    spurs.push_back({hz, stray.level_db(hz)});
    stray = stray.without(hz);
  }
  return spurs;
}

/// Draws the first three cycles of a tone above its spectrum, with any predicted lines.
inline void plot_tone(const std::string& png, const std::string& title,
                      std::span<const double> samples, double hz, double rate,
                      const undula::spectral::Spectrum& spectrum,
                      const std::vector<undula::theory::Line>& lines = {}) {
  const auto wanted_count = static_cast<std::size_t>(std::clamp(3 * rate / hz, 32.0, 20000.0));
  support::Series wave{"samples", support::Series::line};
  double peak = 0.01;
  for (std::size_t n = 0; n < std::min(wanted_count, samples.size()); ++n) {
    wave.add(1000 * static_cast<double>(n) / rate, samples[n]);
    peak = std::max(peak, 1.1 * std::abs(samples[n]));
  }
  support::draw("set multiplot layout 2,1\n" +
                    support::commands_for({title, "time (ms)", "output", -peak, peak, {wave}}) +
                    commands_for(support::spectrum_plot("spectrum", spectrum, lines, -180)),
                png, 900, 760);
}

} // namespace lab
