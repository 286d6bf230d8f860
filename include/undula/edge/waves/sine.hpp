#pragma once

// A sine has no edges of its own, but a restart breaks its value and every derivative. Each
// derivative is smaller than the one before by the sine's radians a sample, so a residual for each
// of the first four is enough at the pitches of a synced oscillator.

#include <undula/core/sinusoid.hpp>
#include <undula/edge/wave.hpp>

namespace undula::detail {

template <class R> struct SineWave {
  using Real = R;
  static constexpr Phase lag = 0;
  static constexpr bool has_edge_at_zero = false;
  static constexpr bool has_edge_at_width = false;
  static constexpr bool is_triangle = false;

  template <class Width> struct Naive {
    UNDULA_DETAIL_INLINE explicit Naive(Width /*width*/) noexcept {}
    template <class V> UNDULA_DETAIL_INLINE Like<R, V> operator()(V phases) const noexcept {
      return sine<R>(phases);
    }
  };

  static Naive<Word<R>> held_at(Word<R> width) noexcept { return Naive<Word<R>>{width}; }

  /// The derivatives follow from those of the phase by the chain rule.
  UNDULA_DETAIL_RARE static LocalShape<R> shape_at(Phase phase, KnobValue /*width*/,
                                                   const LocalMotion& now) noexcept {
    const auto in_radians = [](PhaseDelta x) {
      return wide_times(to_real<R, delta_bits>(x), constant<R>(2 * pi));
    };
    const R speed = in_radians(now.of_phase.speed);
    const R acceleration = in_radians(now.of_phase.acceleration);
    const R jerk = in_radians(now.of_phase.jerk);
    const R s = sine<R>(top<Word<R>>(phase));
    const R c = cosine<R>(top<Word<R>>(phase));
    const R speed_squared = wide_times(speed, speed);
    return {s, c * speed, c * acceleration - s * speed_squared,
            wide_times(jerk - wide_times(speed_squared, speed), c) -
                wide_times(wide_times(speed, acceleration), s * constant<R>(3))};
  }

  template <class Curves, class Method>
  static void add_edges(const Curves& /*step*/, const StepPiece& /*piece*/,
                        const Method& /*method*/) noexcept {}

  template <class Curves, class Method>
  UNDULA_DETAIL_INLINE static void add_restart(const Curves& step, const StepPoint& before,
                                               const StepPoint& after,
                                               const Method& method) noexcept {
    const LocalMotion now = step.motion_at(after.ago);
    add_break(after.ago, shape_at(before.phase, before.width, now),
              shape_at(after.phase, after.width, now), method);
  }
};

} // namespace undula::detail
