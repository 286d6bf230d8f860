#pragma once

// Hartmann 1987, Eqs. 6 and 7. A converter that holds each sample turns every line into a pair of
// images around each multiple of the rate, and weights them all by the form factor of its step.

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include <undula/theory/fractional_addressing.hpp>
#include <undula/theory/line.hpp>

namespace undula::theory {

/// The lines that leave a converter which holds each sample for the part `duty` of its time, in a
/// step of unit area. They come in rising order, and each image is an unwanted line. They reach up
/// to `zones` times half the rate: 1 is what an ideal low-pass filter would leave.
inline std::vector<Line> held_lines(std::span<const Line> lines, double sample_rate,
                                    double duty = 1, std::size_t zones = 1) {
  const double nyquist = sample_rate / 2;
  const double same_hz = 1e-12 * sample_rate;
  std::vector<Line> held;
  for (const Line& line : lines) {
    // A line at 0 Hz or at Nyquist lies on the border of two zones, where two images add up.
    const bool on_border = line.hz < same_hz || line.hz > nyquist - same_hz;
    for (std::size_t zone = 0; zone < zones; ++zone) {
      const double bottom = static_cast<double>(zone) * nyquist;
      const double hz = bottom + (zone % 2 == 0 ? line.hz : nyquist - line.hz);
      const bool counted_below = zone > 0 && hz < bottom + same_hz;
      if (counted_below) continue;
      const double images = on_border && hz > same_hz ? 2 : 1;
      const double amplitude = images * line.amplitude * form_factor(hz, sample_rate, duty);
      held.push_back({hz, amplitude, line.wanted && zone == 0});
    }
  }
  std::sort(held.begin(), held.end(), [](const Line& a, const Line& b) { return a.hz < b.hz; });
  return held;
}

} // namespace undula::theory
