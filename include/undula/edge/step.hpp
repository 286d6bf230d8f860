#pragma once

// The plain data that passes between the stages of the edge engine.

#include <utility>

#include <undula/core/curve.hpp>
#include <undula/core/track.hpp>

namespace undula::detail {

constexpr Distance distance_of_share(Share share) noexcept { return share >> 6; }

/// The way of the phase from one sample to the next, with what it remembers of the steps before.
struct PhaseStep {
  Phase to;     ///< with the offset
  Phase motion; ///< the increment, plus any change of the offset
  Phase motion_before;
  Phase acceleration; ///< these three as in a `Move`
  Moment restart;
  Phase cut;
  Jolts<Distance> jolts;

  [[nodiscard]] Phase from() const noexcept { return to + cut - motion; }

  /// Becomes the next step, which arrives at this phase.
  UNDULA_DETAIL_INLINE void go_on(Phase phase, const Move& move) noexcept {
    motion_before = std::exchange(motion, phase + move.cut - to);
    to = phase, acceleration = move.acceleration, restart = move.restart, cut = move.cut;
    jolts.push(
        jolt_of(distance_of(motion) - distance_of(motion_before) - distance_of(acceleration)));
  }
};

/// The same of the width.
struct WidthStep {
  Share first_width;
  Share last_width;
  Distance width_jump; ///< the part of its change that is not a ramp's
  Jolts<Distance> width_jolts;

  [[nodiscard]] Distance widening() const noexcept {
    return distance_of_share(last_width - first_width);
  }

  /// The `width_jump` of the next step.
  [[nodiscard]] UNDULA_DETAIL_INLINE Distance jump_to(Share width,
                                                      Phase ramp_slope) const noexcept {
    return jolt_of(distance_of_share(width - last_width) -
                   distance_of_share(as_signed(ramp_slope)));
  }

  UNDULA_DETAIL_INLINE void widen(Share width, Phase ramp_slope) noexcept {
    const Distance jump = jump_to(width, ramp_slope);
    width_jolts.push(jump - std::exchange(width_jump, jump));
    first_width = std::exchange(last_width, width);
  }
};

struct Step : PhaseStep, WidthStep {};

/// A break in a waveform, `ago` samples before the end of a step. Of `order` 0 it is a jump in the
/// value, of 1 in the slope, of 2 in the curvature; `size` is in samples to that power.
template <class R> struct Discontinuity {
  Time ago;
  R size;
  int order;
};

} // namespace undula::detail
