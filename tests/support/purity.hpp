#pragma once

#include <undula/wavetable.hpp>

#include "signals.hpp"

namespace support {

/// The power from 20 Hz to 20 kHz that lies at no multiple of `hz`, over the power that does. It
/// serves synced and modulated tones at 48 kHz, which have no shape for `score` to go by.
inline double alias_db(const std::vector<double>& x, double hz) {
  const auto lines = spectrum(x);
  const auto stray = lines.without(hz, static_cast<std::size_t>(24000 / hz));
  const double harmonic_power = lines.band_power(0, 48000) - stray.band_power(0, 48000);
  return db(std::sqrt(stray.band_power(20, 20000) / harmonic_power));
}

/// One cycle of a saw in 2048 samples, built from its 1023 harmonics.
inline const std::vector<float>& saw_frame() {
  static const std::vector<float> frame = [] {
    const auto table = undula::Table<float>::from_harmonics(
        2048, tabulate(1023, [](double k) { return -2 / (pi * (k + 1)); }));
    return std::vector<float>{table.samples().begin(), table.samples().end()};
  }();
  return frame;
}

} // namespace support
