#pragma once

#include <undula/edge/oscillator.hpp>
#include <undula/impulse/kernels.hpp>
#include <undula/impulse/polarity.hpp>
#include <undula/impulse/scaling.hpp>

namespace undula {

namespace detail {

/// An impulse at each jump of the saw or the square, and nothing between them.
template <class R, class K, Shape S, class Scale> struct ImpulseMethod {
  using Real = R;
  static constexpr bool integrates = false;
  static constexpr unsigned taken = takes::frequency;
  static constexpr int latency = K::taps / 2;
  static constexpr std::size_t span = taps_of<K>;
  static constexpr double peak = train_peak<Scale>;

  template <class O, class W>
  UNDULA_DETAIL_INLINE static Like<R, W> base(const O& /*outline*/, W /*phase*/) noexcept {
    return Like<R, W>{};
  }

  /// Running backwards turns each jump over, but not its impulse.
  static void add(R* sums, std::size_t at, Discontinuity<R> jump, Phase motion) noexcept {
    const bool upright = (motion < half_cycle) == (S == Shape::square);
    const R area = jump.size * (upright ? constant<R>(0.5) : constant<R>(-0.5));
    add_kernel<K, 0>(sums, at, jump.ago, scaled_area<Scale, K, S == Shape::square>(area, motion));
  }
};

template <class T, class K, Shape S, class Scale>
using ImpulseTrain = EdgeOscillator<T, S, ImpulseMethod<Real<T>, K, S, Scale>>;

} // namespace detail

/// A train of impulses, as a sum of windowed sincs: the cheap train, whose cost follows the pitch.
/// How much aliases is up to the kernel, and `theory::lines` tells it. Each impulse has unit area,
/// unless `Scaling` holds the peak or the power. Stilson and Smith 1996, 3.8 and 4.3.
template <Sample T, detail::Kernel Kernel = kernel::Standard,
          detail::Polarity Polarity = polarity::Unipolar, detail::Scaling Scaling = scaling::ByArea>
class BlitSws : public detail::ImpulseTrain<T, Kernel, detail::shape_of<Polarity>, Scaling> {
public:
  using BlitSws::EdgeOscillator::EdgeOscillator;
};

template <class T, class Kernel, class Polarity, class Scaling>
inline constexpr bool detail::is_ours<BlitSws<T, Kernel, Polarity, Scaling>> = true;

} // namespace undula
