#include "exhibit.hpp"

#include <algorithm>

namespace exhibits {

Agreement agreement(const Spectrum& spectrum, const std::vector<Line>& lines, double floor_db) {
  const auto [first, last] = spectrum.lobe(1000 * spectrum.bin_hz());
  const double room = (static_cast<double>(last - first) - 0.5) * spectrum.bin_hz();
  const double nyquist = static_cast<double>(spectrum.power().size() - 1) * spectrum.bin_hz();
  Agreement result;
  for (const Line& line : lines) {
    if (db(line.amplitude) < floor_db || line.hz < room || line.hz > nyquist - room) continue;
    const bool crowded = std::any_of(lines.begin(), lines.end(), [&](const Line& other) {
      return &other != &line && std::abs(other.hz - line.hz) < room &&
             other.amplitude > line.amplitude / 50;
    });
    if (crowded) continue;
    result.worst_db =
        std::max(result.worst_db, std::abs(spectrum.level_db(line.hz) - db(line.amplitude)));
    ++result.lines;
  }
  return result;
}

} // namespace exhibits
