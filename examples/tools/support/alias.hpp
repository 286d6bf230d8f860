#pragma once

// Measures alias where more than one harmonic series is wanted, as in a detuned unison.

#include <cmath>
#include <optional>
#include <vector>

#include <undula/spectral/score.hpp>

namespace support {

/// The frequencies of the harmonics of one voice, or of several that are detuned as a `Unison`'s.
inline std::vector<double> harmonics(double hz, double nyquist, int voices = 1, double cents = 0) {
  std::vector<double> all;
  for (int voice = 0; voice < voices; ++voice) {
    const double place = voices > 1 ? 2.0 * voice / (voices - 1) - 1 : 0;
    const double pitch = hz * std::exp2(place * cents / 1200);
    for (int k = 1; k * pitch <= nyquist; ++k) all.push_back(k * pitch);
  }
  return all;
}

/// The power of `stray` from 20 Hz to 20 kHz, over the rest of `all`; NaN if there is no rest. The
/// caller must see to it that the record can show the aliases: `spectral::why_unmeasured` tells.
inline double alias_db(const undula::spectral::Spectrum& all,
                       const undula::spectral::Spectrum& stray) {
  constexpr double any_hz = 1e9;
  const double wanted = all.band_power(0, any_hz) - stray.band_power(0, any_hz);
  if (wanted <= 0) return undula::detail::no_figure();
  return undula::theory::to_db(std::sqrt(undula::detail::alias_power(stray) / wanted));
}

/// If the aliases of `hz` fall on its harmonics, a pitch nearby at which they do not.
inline std::optional<double> revealing_pitch(const undula::spectral::Spectrum& spectrum,
                                             double rate, double hz) {
  const undula::theory::Tone tone{undula::theory::Shape::saw, hz, rate};
  const auto resolution = undula::detail::Resolution::of(spectrum);
  if (!undula::detail::hides_its_aliases(tone, resolution)) return std::nullopt;
  return undula::detail::golden_pitch(tone);
}

} // namespace support
