#pragma once

#include <undula/edge/oscillator.hpp>

namespace undula::detail {

/// The exact shape, and at each discontinuity the difference that band-limiting makes: a BLEP for a
/// jump, a BLAMP for a corner, and their integrals for what a corner hides under modulation.
template <class R, class K, Shape S> struct BlepMethod {
  using Real = R;
  static constexpr bool integrates = false;
  static constexpr unsigned taken = takes::motion;
  static constexpr int latency = K::taps / 2;
  static constexpr std::size_t span = taps_of<K>;
  static constexpr double peak = rippled_peak(S);

  template <class O, class W>
  UNDULA_DETAIL_INLINE static Like<R, W> base(const O& outline, W phase) noexcept {
    return outline(phase);
  }

  static void add(R* sums, std::size_t at, Discontinuity<R> edge, Phase /*motion*/) noexcept {
    if constexpr (S == Shape::triangle) {
      // A higher order's residual stays under a fiftieth of its size.
      if (edge.order > 1 && magnitude(edge.size) < constant<R>(0x1p-20)) return;
      if (edge.order == 1) return add_kernel<K, 2>(sums, at, edge.ago, edge.size);
      if (edge.order == 2) return add_kernel<K, 3>(sums, at, edge.ago, edge.size);
      if (edge.order == 3) return add_kernel<K, 4>(sums, at, edge.ago, edge.size);
    }
    add_kernel<K, 1>(sums, at, edge.ago, edge.size);
  }
};

} // namespace undula::detail
