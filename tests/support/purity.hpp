#pragma once

#include <undula/wavetable.hpp>

#include "signals.hpp"

namespace support {

/// All that is no multiple of `hz`, over all that is.
inline double alias_db(const std::vector<double>& x, double hz) {
  const auto lines = spectrum(x);
  const auto stray = lines.without(hz, static_cast<std::size_t>(24000 / hz));
  return db(std::sqrt(stray.band_power(20, 20000) /
                      (lines.band_power(0, 1e9) - stray.band_power(0, 1e9))));
}

/// 2p - 1 in 2048 samples, from its 1023 harmonics.
inline const std::vector<float>& saw_frame() {
  static const std::vector<float> frame = [] {
    const auto table = undula::Table<float>::from_harmonics(
        2048, tabulate(1023, [](double k) { return -2 / (pi * (k + 1)); }));
    return std::vector<float>{table.samples().begin(), table.samples().end()};
  }();
  return frame;
}

} // namespace support
