#pragma once

#include <undula/edge/oscillator.hpp>

namespace undula::detail {

/// The exact shape, and at each discontinuity the difference that band-limiting makes: a BLEP for a
/// jump, a BLAMP for a corner, and their integrals for what a corner hides under modulation.
template <class R, class K, Shape S> struct BlepMethod : DirectMethod {
  using Real = R;
  static constexpr unsigned taken = takes::motion;
  static constexpr int latency = K::taps / 2;
  static constexpr std::size_t span = taps_of<K>;
  static constexpr double peak = rippled_peak(S);

  template <class O, class W>
  UNDULA_DETAIL_INLINE static Like<R, W> base(const O& outline, W phase, Phase /*motion*/,
                                              Width /*widening*/) noexcept {
    return outline(phase);
  }

  /// The `sums` are a pointer, or whatever else `add_to` takes.
  template <std::size_t N, class Sums>
  UNDULA_DETAIL_INLINE static void add(Sums sums, std::size_t at, Discontinuity<R> edge,
                                       Phase /*motion*/) noexcept {
    add_kernel<N, K>(residual(edge.order), sums, at, edge.ago, edge.size);
  }

private:
  static const Stored<R>* residual([[maybe_unused]] int order) noexcept {
    if constexpr (S == Shape::triangle) {
      if (order == 1) return kernel_table<R, K, 2>.data();
      if (order == 2) return kernel_table<R, K, 3>.data();
      if (order == 3) return kernel_table<R, K, 4>.data();
    }
    return kernel_table<R, K, 1>.data();
  }
};

} // namespace undula::detail
