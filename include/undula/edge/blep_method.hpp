#pragma once

// A *method* says what the engine sums for a wave. This is the usual one. `BlitSws` and
// `method::Sws` have their own, with the same members.

#include <cstddef>

#include <undula/edge/residuals.hpp>

namespace undula::detail {

/// The naive waveform, and at each of its discontinuities the difference that band-limiting makes.
/// One of these is made for each step that has a discontinuity, and a wave calls it for each.
template <class R, class Kernel> struct BlepMethod {
  using Real = R;
  static constexpr int latency = Kernel::taps / 2;
  static constexpr std::size_t span = taps_of<Kernel>; ///< the samples that a residual reaches

  /// Whether the sums are a derivative, which has yet to be integrated.
  static constexpr bool integrates = false;

  /// What lies under the residuals, at lanes of phase words.
  template <class Naive, class V>
  UNDULA_DETAIL_INLINE static Like<R, V> base(const Naive& naive, V phases) noexcept {
    return naive(phases);
  }

  R* sums;
  std::size_t at; ///< the step arrives at `sums[at + latency]`
  Phase motion;   ///< how far the phase moves in the step

  /// The wave jumps: a BLEP.
  UNDULA_DETAIL_INLINE void add_jump(SampleTime ago, R size) const noexcept {
    if (size != R{}) add_kernel<Kernel, 1>(sums, at, ago, size);
  }

  /// The wave's slope changes, by so much per sample: a BLAMP.
  UNDULA_DETAIL_INLINE void add_corner(SampleTime ago, R slope_change) const noexcept {
    if (slope_change != R{}) add_kernel<Kernel, 2>(sums, at, ago, slope_change);
  }

  /// The wave's second and third derivatives change, as at the corner of a modulated triangle.
  UNDULA_DETAIL_INLINE void add_curvature(SampleTime ago, R second, R third) const noexcept {
    if (magnitude(second) >= faintest_curvature) add_kernel<Kernel, 3>(sums, at, ago, second);
    if (magnitude(third) >= faintest_curvature) add_kernel<Kernel, 4>(sums, at, ago, third);
  }

  /// Those two residuals stay under a fiftieth of their size, so a smaller one is under -150 dB.
  static constexpr R faintest_curvature = constant<R>(0x1p-20);
};

} // namespace undula::detail
