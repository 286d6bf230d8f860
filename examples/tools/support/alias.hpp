#pragma once

// Alias where more than one harmonic series is wanted.

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include <undula/spectral/spectrum.hpp>

namespace support {

/// Of one voice, or of several that lie as those of a `Unison` do.
inline std::vector<double> harmonics(double hz, double nyquist, int voices = 1, double cents = 0) {
  std::vector<double> all;
  for (int voice = 0; voice < voices; ++voice) {
    const double pitch =
        hz * std::exp2(voices > 1 ? cents / 1200 * (2.0 * voice / (voices - 1) - 1) : 0);
    for (int k = 1; k * pitch <= nyquist; ++k) all.push_back(k * pitch);
  }
  return all;
}

/// What is `stray` from 20 Hz to 20 kHz, over the rest of `all`.
inline double alias_db(const undula::spectral::Spectrum& all,
                       const undula::spectral::Spectrum& stray) {
  const double wanted = all.band_power(0, 1e9) - stray.band_power(0, 1e9);
  return undula::theory::to_db(std::sqrt(stray.band_power(20, 20000) / std::max(wanted, 1e-300)));
}

/// If the aliases of `hz` fall on its harmonics, a pitch nearby at which they do not.
inline std::optional<double> revealing_pitch(const undula::spectral::Spectrum& spectrum,
                                             double rate, double hz) {
  const auto [first, last] = spectrum.lobe(hz);
  const double reach = static_cast<double>(last - first) / 2 * spectrum.bin_hz();
  if (std::abs(std::remainder(rate, hz)) > reach) return std::nullopt;
  return rate / (std::round(rate / hz) - 0.382);
}

} // namespace support
