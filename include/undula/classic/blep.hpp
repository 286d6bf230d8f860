#pragma once

#include <undula/impulse/edged.hpp>

namespace undula::detail {

/// Paints the exact shape, and at each edge the difference that band-limiting makes: the kernel
/// integrated once for a jump, and twice for a corner.
template <class R, class K, Shape S> struct ResidualPainter : PlainPainter {
  using Real = R;
  static constexpr unsigned taken = takes::motion;
  static constexpr int latency = K::taps / 2;
  static constexpr std::size_t span = taps_of<K>;
  static constexpr double peak = rippled_peak(S);
  static constexpr bool follows_outline = true;

  template <class Place> struct Brush {
    Place place;
    std::size_t at;
    Phase motion;

    UNDULA_DETAIL_INLINE void jump(Time ago, R size) const noexcept {
      add_kernel<K, 1>(place, at, ago, size);
    }
    UNDULA_DETAIL_INLINE void bend(Time ago, R size) const noexcept {
      add_kernel<K, 2>(place, at, ago, size);
    }
  };

  template <class W>
  UNDULA_DETAIL_INLINE static Like<R, W> between(const Outline<S, R>& outline, W phase,
                                                 Phase /*motion*/, Width /*widening*/) noexcept {
    return outline(phase);
  }
};

} // namespace undula::detail
