#pragma once

#include <undula/edge/oscillator.hpp>
#include <undula/impulse/kernels.hpp>
#include <undula/impulse/polarity.hpp>

namespace undula {

namespace detail {

/// An impulse of unit area at each jump of the saw or the square, and nothing between them.
template <class R, class K, Shape S> struct ImpulseMethod {
  using Real = R;
  static constexpr bool integrates = false;
  static constexpr unsigned taken = takes::frequency;
  static constexpr int latency = K::taps / 2;
  static constexpr std::size_t span = taps_of<K>;
  static constexpr double peak = 2;

  template <class O, class W>
  UNDULA_DETAIL_INLINE static Like<R, W> base(const O& /*outline*/, W /*phase*/) noexcept {
    return Like<R, W>{};
  }

  /// Running backwards turns each jump over, but not its impulse.
  static void add(R* sums, std::size_t at, Discontinuity<R> jump, Phase motion) noexcept {
    const bool upright = (motion < half_cycle) == (S == Shape::square);
    add_kernel<K, 0>(sums, at, jump.ago,
                     jump.size * (upright ? constant<R>(0.5) : constant<R>(-0.5)));
  }
};

template <class T, class K, Shape S>
using ImpulseTrain = EdgeOscillator<T, S, ImpulseMethod<Real<T>, K, S>>;

} // namespace detail

/// A train of impulses of unit area, as a sum of windowed sincs: the cheap train, whose cost
/// follows the pitch. How much aliases is up to the kernel, and `theory::lines` tells it.
/// Stilson and Smith 1996, 3.8.
template <Sample T, detail::Kernel Kernel = kernel::Standard,
          detail::Polarity Polarity = polarity::Unipolar>
class BlitSws : public detail::ImpulseTrain<T, Kernel, detail::shape_of<Polarity>> {
public:
  using BlitSws::EdgeOscillator::EdgeOscillator;
};

template <class T, class Kernel, class Polarity>
inline constexpr bool detail::is_ours<BlitSws<T, Kernel, Polarity>> = true;

} // namespace undula
