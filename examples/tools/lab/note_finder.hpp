#pragma once

// Finds the steady part and the pitch of one held note.

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include <undula/spectral.hpp>

namespace lab {

/// The power of a signal about its mean, under a Hann window.
inline double windowed_power(std::span<const double> samples, std::span<const double> window) {
  double weight = 0;
  double sum = 0;
  double squares = 0;
  for (std::size_t n = 0; n < window.size(); ++n) {
    weight += window[n];
    sum += window[n] * samples[n];
    squares += window[n] * samples[n] * samples[n];
  }
  return squares / weight - std::pow(sum / weight, 2);
}

/// Some neighbouring values of a list.
struct Run {
  std::size_t first = 0;
  std::size_t count = 0;
};

/// The longest run of powers that lie within so many dB of each other, and are not background.
inline Run longest_run(const std::vector<double>& powers, double range_db) {
  constexpr double background_part = 1e-3; // 30 dB under the peak lies the noise between the notes
  const double background = background_part * *std::max_element(powers.begin(), powers.end());
  const double ratio = std::pow(10, range_db / 10);
  Run best;
  for (std::size_t first = 0; first + best.count < powers.size(); ++first) {
    double low = powers[first];
    double high = powers[first];
    for (std::size_t last = first; last < powers.size(); ++last) {
      low = std::min(low, powers[last]);
      high = std::max(high, powers[last]);
      if (low <= background || high > ratio * low) break;
      if (last - first >= best.count) best = {first, last - first + 1};
    }
  }
  return best;
}

/// The longest stretch of a note over which its level stays within 1 dB. That leaves out its
/// attack, decay and release, and the silence around it. A note that only dies away has no such
/// plateau, and gets the longest stretch within 12 dB: a smooth fade does not disturb the meter.
inline std::span<const double> steady_part(std::span<const double> samples, int rate) {
  constexpr double window_seconds = 0.1; // two cycles of 20 Hz, so that the level does not ripple
  const auto length = static_cast<std::size_t>(window_seconds * rate);
  const std::size_t hop = length / 4;
  if (hop == 0 || samples.size() < length + hop) return samples;

  std::vector<double> window(length);
  for (std::size_t n = 0; n < length; ++n) {
    window[n] =
        1 - undula::detail::cos_cycles(static_cast<double>(n) / static_cast<double>(length));
  }
  std::vector<double> powers;
  for (std::size_t start = 0; start + length <= samples.size(); start += hop) {
    powers.push_back(windowed_power(samples.subspan(start), window));
  }
  const Run plateau = longest_run(powers, 1);
  const Run fade = longest_run(powers, 12);
  // Along an even fade, the first run is a twelfth of the second.
  const bool has_plateau = 6 * plateau.count > fade.count;
  const Run run = has_plateau ? plateau : fade;
  if (run.count < 2) return samples;

  // The stretch runs from the middle of its first window to the middle of its last, unless it
  // reaches an end of the file.
  const std::size_t last = run.first + run.count - 1;
  const std::size_t begin = run.first == 0 ? 0 : run.first * hop + length / 2;
  const std::size_t end = last + 1 == powers.size() ? samples.size() : last * hop + length / 2;
  return samples.subspan(begin, end - begin);
}

/// The pitch of a tone of this shape and width: the lowest line that is as strong as its
/// fundamental should be. The tone's own pitch is not used.
inline double find_pitch(const undula::spectral::Spectrum& spectrum,
                         const undula::theory::Tone& tone) {
  // Only in a narrow bipolar train is a later harmonic the strongest.
  constexpr std::size_t harmonics_to_compare = 100;
  const double fundamental = std::norm(undula::theory::harmonic(tone, 1));
  double strongest = fundamental;
  for (std::size_t k = 2; k <= harmonics_to_compare; ++k) {
    strongest = std::max(strongest, std::norm(undula::theory::harmonic(tone, k)));
  }
  // A fundamental may be 3 dB weak. A naive saw's strongest alias is 6 dB under it, at the most.
  constexpr double allowance = 0.5;
  const std::span<const double> power = spectrum.power();
  const double enough =
      allowance * fundamental / strongest * *std::max_element(power.begin() + 1, power.end());

  std::size_t bin = 1;
  while (power[bin] < enough) ++bin;
  while (bin + 1 < power.size() && power[bin + 1] > power[bin]) ++bin;
  const double hz = static_cast<double>(bin) * spectrum.bin_hz();
  return std::clamp(spectrum.peak_hz(hz, hz), spectrum.bin_hz(), tone.sample_rate / 2);
}

} // namespace lab
