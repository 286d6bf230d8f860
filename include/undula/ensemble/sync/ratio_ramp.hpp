#pragma once

// A slave's frequency is the master's times the ratio. While both ramp, that product is a parabola,
// which the slave follows as a chain of straight lines. If the two change by a and b in each
// sample, a line of n samples misses the parabola, at its middle, by
//
//     a * b * n^2 / 4   Hz.

#include <cstddef>
#include <cstdint>

#include <undula/core/controls/ramp.hpp>

namespace undula::detail {

/// The base-2 logarithm of a ramp's change in each sample, to within 1. It needs no FPU.
inline int log2_of_slope(const Ramp& ramp) noexcept {
  constexpr int point = 32;
  constexpr double largest = 1e6; // above any pitch, and well within the bits above the point
  const auto from = fixed_point(limit(ramp.from, largest), point);
  const auto to = fixed_point(limit(ramp.to, largest), point);
  const int log2_of_change = significant_bits(as_signed(to - from)) - point;
  return log2_of_change - significant_bits(static_cast<std::int64_t>(ramp.samples));
}

/// For how many samples a straight line may stand for the product of `hz` and a moving `ratio`.
inline std::size_t straight_length(const Ramp& hz, const Ramp& ratio) noexcept {
  if (hz.samples == 0) return ratio.samples;

  constexpr int log2_of_miss = -6;    // 1/64 Hz, which is a quarter of a cent at 110 Hz
  constexpr int log2_of_longest = 30; // so that the length fits a 32-bit `size_t`
  const int log2_of_square = log2_of_miss + 2 - log2_of_slope(hz) - log2_of_slope(ratio);
  const std::size_t length = std::size_t{1} << clamp(log2_of_square / 2, 0, log2_of_longest);
  return lesser(lesser(hz.samples, ratio.samples), length);
}

} // namespace undula::detail
