#pragma once

// The spectrum of a frame as `MorphingWavetable` plays it. A mip level of L coefficients repeats
// its harmonic m at m + iL, where the cubic B-spline leaves (m / (m + iL))^4 of it.

#include <optional>
#include <span>
#include <vector>

#include <undula/theory/synced.hpp>
#include <undula/wavetable/set_plan.hpp>

namespace undula::detail {

/// Harmonic `m` of one cycle's samples, as a phasor. The mean is harmonic 0.
inline Complex harmonic_of_frame(std::span<const float> frame, double m) noexcept {
  const auto length = static_cast<double>(frame.size());
  if (frame.empty() || 2 * m > length) return 0;
  const Complex step = turn(m / length);
  Complex sum;
  for (const float sample : frame) sum = (sum + table_entry<double>(sample)) * step;
  const bool has_mirror_image = m != 0 && 2 * m != length;
  return sum * (has_mirror_image ? 2.0 : 1.0) / length;
}

/// The partials that the mip levels of a frame play at this increment, with their first images.
inline std::vector<SlavePartial> mip_partials(std::span<const float> frame, double increment,
                                              double rate, bool compact) {
  // A harmonic may pass Nyquist while its alias stays above the audible band, up to 28 kHz.
  constexpr double highest_harmonic_hz = 28000;
  const double ceiling_hz =
      greater(lesser(rate - alias_band_high_hz, highest_harmonic_hz), rate / 2);
  const double ceiling = ceiling_hz / rate;
  // The whole sound fades out as its fundamental goes from 0.45 of the rate to Nyquist.
  const double fade_out = clamp(10 - 20 * increment, 0.0, 1.0);

  std::vector<SlavePartial> partials;
  const std::vector<Level> levels = plan_levels(frame.size(), compact);
  double reaching = 1; // the part of the sound that the levels before this one have passed on
  for (const Level& level : levels) {
    // A level gives way to the next as its top harmonic crosses the last sixteenth under the
    // ceiling.
    const double crossed = clamp(16 * increment * level.harmonics / ceiling - 15, 0.0, 1.0);
    const double passed_on = &level == &levels.back() ? 0 : crossed;
    const double weight = (reaching - passed_on) * fade_out;
    reaching = passed_on;
    if (weight <= 0) continue;

    const double length = 1 << level.bits;
    for (double m = 0; m <= level.harmonics; ++m) {
      const Complex phasor = weight * harmonic_of_frame(frame, m);
      partials.push_back({m, phasor});
      for (const double image : {m - length, m + length}) {
        partials.push_back({image, phasor * std::pow(m / image, 4)});
      }
    }
  }
  return partials;
}

} // namespace undula::detail

namespace undula::theory {

/// The lines of a `MorphingWavetable` on this `frame`: one cycle's samples, or between two frames
/// their mix. With a `ratio`, they are the lines of a `HardSync` of one. The tone's shape is not
/// used.
inline std::vector<Line> wavetable_lines(const Tone& tone, std::span<const float> frame,
                                         std::optional<double> ratio = {}, bool compact = false) {
  const double increment = detail::increment_of(tone) * ratio.value_or(1);
  const std::vector<detail::SlavePartial> partials =
      detail::mip_partials(frame, increment, tone.sample_rate, compact);
  if (ratio) return detail::faded_lines(tone, *ratio, partials);

  detail::Folder folder;
  for (const auto& [number, phasor] : partials) {
    folder.add(number * increment, phasor, number > 0 && number * increment < 0.5);
  }
  return folder.lines(tone.sample_rate);
}

} // namespace undula::theory
