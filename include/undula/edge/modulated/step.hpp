#pragma once

// The modulated route knows the phase and the width only at the samples. This is its record of one
// step between two samples, with what it remembers of the steps before.

#include <array>
#include <utility>

#include <undula/core/accumulator/state.hpp>

namespace undula::detail {

/// What the phase does in a step.
struct PhaseStep {
  Phase to;                             ///< the phase at the end, with its offset
  Phase motion;                         ///< the increment, plus any change of the offset
  Phase motion_before;                  ///< the motion of the step before
  Phase acceleration;                   ///< the slope of the increment's ramp
  SyncTime restart;                     ///< when hard sync restarted the phase, if it did
  Phase cut;                            ///< how much phase that restart took away
  IncrementChanges<PhaseDelta> changes; ///< of the motion

  [[nodiscard]] Phase from() const noexcept { return to + cut - motion; }

  /// Becomes the next step, which arrives at this `phase` by this `advance` of the accumulator.
  UNDULA_DETAIL_INLINE void go_on(Phase phase, const Advance& advance) noexcept {
    motion_before = std::exchange(motion, phase + advance.cut - to);
    to = phase;
    acceleration = advance.acceleration;
    restart = advance.restart;
    cut = advance.cut;
    changes.push(change_between(motion_before, motion, acceleration));
  }
};

/// What the width does in a step.
struct WidthStep {
  KnobValue first_width;
  KnobValue last_width;
  std::array<KnobValue, 2> earlier_widths;    ///< one and two samples before the first
  PhaseDelta off_ramp;                        ///< the part of the widening that is not a ramp's
  IncrementChanges<PhaseDelta> width_changes; ///< of that part

  /// Whether a next step that arrives at this `width` would be the same as this one.
  [[nodiscard]] UNDULA_DETAIL_INLINE bool rests_at(KnobValue width,
                                                   Phase ramp_slope) const noexcept {
    if (width != last_width || ramp_slope != 0) return false;
    const KnobValue moved =
        (width ^ first_width) | (width ^ earlier_widths[0]) | (width ^ earlier_widths[1]);
    return (moved | off_ramp) == 0 && !width_changes.any();
  }

  [[nodiscard]] PhaseDelta widening() const noexcept {
    return knob_to_delta(last_width - first_width);
  }

  [[nodiscard]] PhaseDelta widening_before() const noexcept {
    return knob_to_delta(first_width - earlier_widths[0]);
  }

  /// Whether the width moves, or has just stopped otherwise than by the end of a ramp.
  [[nodiscard]] bool width_moves_or_stops() const noexcept {
    return last_width != first_width || (width_changes.ago[0] != 0 && widening_before() != 0);
  }

  UNDULA_DETAIL_INLINE void push_width(KnobValue width) noexcept {
    earlier_widths = {first_width, earlier_widths[0]};
    first_width = std::exchange(last_width, width);
  }

  /// The `off_ramp` of a next step that arrives at this `width`.
  [[nodiscard]] UNDULA_DETAIL_INLINE PhaseDelta off_ramp_to(KnobValue width,
                                                            Phase ramp_slope) const noexcept {
    return without_rounding(knob_to_delta(width - last_width) -
                            knob_to_delta(as_signed(ramp_slope)));
  }

  /// Becomes the next step, which arrives at this `width`.
  UNDULA_DETAIL_INLINE void widen(KnobValue width, Phase ramp_slope) noexcept {
    if (rests_at(width, ramp_slope)) return;
    const PhaseDelta off_ramp_now = off_ramp_to(width, ramp_slope);
    width_changes.push(off_ramp_now - off_ramp);
    off_ramp = off_ramp_now;
    push_width(width);
  }
};

struct StepRecord : PhaseStep, WidthStep {};

} // namespace undula::detail
