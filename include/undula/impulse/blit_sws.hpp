#pragma once

#include <undula/impulse/edged.hpp>
#include <undula/impulse/polarity.hpp>

namespace undula {

namespace detail {

/// Paints an impulse of unit area at each jump of the saw or the square.
template <class R, class K, Shape S> struct ImpulsePainter : PlainPainter {
  using Real = R;
  static constexpr unsigned taken = takes::frequency;
  static constexpr int latency = K::taps / 2;
  static constexpr std::size_t span = taps_of<K>;
  static constexpr double peak = 2;
  static constexpr bool follows_outline = false;

  template <class Place> struct Brush {
    Place place;
    std::size_t at;
    Phase motion;

    /// Running backwards turns each jump over, but not its impulse.
    UNDULA_DETAIL_INLINE void jump(Time ago, R size) const noexcept {
      const bool upright = (motion < half_cycle) == (S == Shape::square);
      add_kernel<K, 0>(place, at, ago, size * (upright ? constant<R>(0.5) : constant<R>(-0.5)));
    }
  };

  template <class O, class W>
  UNDULA_DETAIL_INLINE static Like<R, W> between(const O& /*outline*/, W /*phase*/,
                                                 Phase /*motion*/, Width /*widening*/) noexcept {
    return Like<R, W>{};
  }
};

template <class T, class K, Shape S>
using ImpulseTrain = Edged<T, S, ImpulsePainter<Real<T>, K, S>>;

} // namespace detail

/// A train of impulses of unit area, as a sum of windowed sincs: the cheap train, whose cost
/// follows the pitch. How much aliases is up to the kernel, and `theory::lines` tells it.
/// Stilson and Smith 1996, 3.8.
template <Sample T, detail::Kernel Kernel = kernel::Standard,
          detail::Polarity Polarity = polarity::Unipolar>
class BlitSws : public detail::ImpulseTrain<T, Kernel, detail::shape_of<Polarity>> {
public:
  using BlitSws::Edged::Edged;
};

} // namespace undula
