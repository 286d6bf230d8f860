#pragma once

// A frame as `MorphingWavetable` plays it. A level of L coefficients repeats its harmonic m at
// m + iL, where the cubic B-spline leaves (m / (m + iL))^4 of it.

#include <optional>
#include <span>
#include <vector>

#include <undula/theory/synced.hpp>
#include <undula/wavetable/set_plan.hpp>

namespace undula::theory {

/// The lines of a `MorphingWavetable` on this `frame`: one cycle's samples, or between two frames
/// their mix. With a `ratio`, those of a `HardSync` of one. The tone's shape is not used.
inline std::vector<Line> wavetable_lines(const Tone& tone, std::span<const float> frame,
                                         std::optional<double> ratio = {}, bool compact = false) {
  using namespace detail;
  const double rate = tone.sample_rate, speed = magnitude(tone.hz) / rate * ratio.value_or(1);
  const double ceiling = greater(lesser(rate - 20000, 28000.0), rate / 2) / rate;
  const auto length = static_cast<double>(frame.size());
  const auto harmonic_of_frame = [&](double m) {
    const Complex step = turn(m / length);
    Complex sum;
    for (const float sample : frame) sum = (sum + table_entry<double>(sample)) * step;
    return sum *
           (m == 0 || 2 * m == length ? 1
            : 2 * m < length          ? 2.0
                                      : 0.0) /
           greater(length, 1.0);
  };

  // Each level gives way to the next as its top harmonic crosses the last sixteenth under the
  // ceiling.
  std::vector<Sinusoid> wave;
  const std::vector<Level> levels = plan_levels(frame.size(), compact);
  double left = 1;
  for (const Level& level : levels) {
    const double given =
        &level == &levels.back() ? 0 : clamp(16 * speed * level.harmonics / ceiling - 15, 0.0, 1.0);
    const double weight = (std::exchange(left, given) - given) * clamp(10 - 20 * speed, 0.0, 1.0);
    for (double m = 0; weight > 0 && m <= level.harmonics; ++m) {
      const Complex phasor = weight * harmonic_of_frame(m);
      wave.push_back({m, phasor});
      for (const double image : {m - (1 << level.bits), m + (1 << level.bits)}) {
        wave.push_back({image, phasor * std::pow(m / image, 4)});
      }
    }
  }
  if (ratio) return faded_lines(tone, *ratio, wave);

  Folder folder;
  for (const auto& [number, phasor] : wave) {
    folder.add(number * speed, phasor, number > 0 && number * speed < 0.5);
  }
  return folder.lines(rate);
}

} // namespace undula::theory
