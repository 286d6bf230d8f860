#pragma once

#include <cstddef>

#include <undula/edge/engine.hpp>
#include <undula/edge/residuals.hpp>
#include <undula/impulse/kernels.hpp>
#include <undula/impulse/polarity.hpp>
#include <undula/impulse/scaling.hpp>

namespace undula {

namespace detail {

/// The engine's method for a train: an impulse at each jump of a saw or a square, and nothing
/// between them. Compare edge/blep_method.hpp.
template <class R, class K, Shape S, class Scale> struct ImpulseMethod {
  using Real = R;
  static constexpr int latency = K::taps / 2;
  static constexpr std::size_t span = taps_of<K>;
  static constexpr bool integrates = false;

  template <class Naive, class V>
  UNDULA_DETAIL_INLINE static Like<R, V> base(const Naive& /*naive*/, V /*phases*/) noexcept {
    return Like<R, V>{};
  }

  R* sums;
  std::size_t at;
  Phase motion;

  /// A jump of 2 makes an impulse of unit area, before it is scaled. The one at phase 0 is
  /// positive, although the saw jumps down there, and although running backwards turns each jump
  /// over.
  void add_jump(SampleTime ago, R size) const noexcept {
    const bool jumps_up_at_zero = is_forward(motion) == (S == Shape::square);
    const R area = size * (jumps_up_at_zero ? constant<R>(0.5) : constant<R>(-0.5));
    if (size == R{}) return;
    add_kernel<K, 0>(sums, at, ago, scaled_area<Scale, K, S == Shape::square>(area, motion));
  }
};

template <class Derived, class T, class K, Shape S, class Scale>
using ImpulseTrain =
    EdgeEngine<Derived, T, inputs_of(S, takes::frequency), ImpulseMethod<Real<T>, K, S, Scale>,
               AllWaves<WaveOf<S, Real<T>>>, SingleWaveMixer<T, train_peak<Scale>>>;

} // namespace detail

/// A train of impulses, as a sum of windowed sincs: the cheap train, whose cost follows the pitch.
/// How much aliases is up to the kernel, and `theory::lines` tells it. Each impulse has unit area,
/// unless `Scaling` holds the peak or the power. Stilson and Smith 1996, 3.8 and 4.3.
template <Sample T, detail::Kernel Kernel = kernel::Standard,
          detail::Polarity Polarity = polarity::Unipolar, detail::Scaling Scaling = scaling::ByArea>
class BlitSws : public detail::ImpulseTrain<BlitSws<T, Kernel, Polarity, Scaling>, T, Kernel,
                                            detail::shape_of<Polarity>, Scaling> {
public:
  using BlitSws::EdgeEngine::EdgeEngine;
};

template <class T, class Kernel, class Polarity, class Scaling>
inline constexpr bool detail::is_ours<BlitSws<T, Kernel, Polarity, Scaling>> = true;

} // namespace undula
