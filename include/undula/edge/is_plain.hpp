#pragma once

// The one predicate that picks a route. A chunk without inputs is plain if the modulated route
// would find nothing in it but edges on a parabola, so that the two routes give the same stream.
// Throughout, `before` is the last step that was played.

#include <cstddef>
#include <cstdint>

#include <undula/edge/modulated/search.hpp>
#include <undula/edge/plain_route.hpp>

namespace undula::detail {

/// Whether the modulated route remembers no modulation, up to and including step 0 of the chunk.
template <bool KeepsWidth>
UNDULA_DETAIL_INLINE bool has_settled(const AccumulatorState& start,
                                      const StepRecord& before) noexcept {
  if (before.changes.any()) return false;
  if (change_between(before.motion, start.latest.increment, start.latest.acceleration) != 0) {
    return false;
  }
  return !KeepsWidth || (before.off_ramp == 0 && !before.width_changes.any());
}

UNDULA_DETAIL_INLINE bool keeps_offset(const AccumulatorState& start,
                                       const StepRecord& before) noexcept {
  return before.to + start.latest.increment - start.latest.cut == start.phase + start.offset;
}

/// By how much a setter has changed the increment since the last chunk.
UNDULA_DETAIL_INLINE PhaseDelta pitch_jump(const AccumulatorState& start) noexcept {
  return change_between(start.latest.increment, start.increment.value, start.increment.slope);
}

/// A trimmed width can move by one more unit of its word than its ramp does. This is two units.
inline constexpr PhaseDelta trimming_margin = knob_to_delta(word_to_knob(std::uint32_t{2}));

/// Bounds on the motion in all the steps of a chunk.
struct MotionBounds {
  PhaseDelta lowest; ///< the two speeds of the phase have signs
  PhaseDelta highest;
  PhaseDelta acceleration = 0;
  PhaseDelta widening = 0;
};

UNDULA_DETAIL_INLINE MotionBounds bounds_of(const AccumulatorState& start, std::size_t count,
                                            bool width_moves) noexcept {
  const PhaseDelta in_step_0 = increment_to_delta(start.latest.increment);
  const PhaseDelta in_step_1 = increment_to_delta(start.increment.value);
  MotionBounds bounds{lesser(in_step_0, in_step_1), greater(in_step_0, in_step_1)};

  if ((start.increment.slope | start.latest.acceleration) != 0) {
    const PhaseDelta at_end = increment_to_delta(start.increment.at(count - 1));
    bounds.lowest = lesser(bounds.lowest, at_end);
    bounds.highest = greater(bounds.highest, at_end);
    bounds.acceleration = magnitude(increment_to_delta(start.increment.slope)) +
                          magnitude(increment_to_delta(start.latest.acceleration));
  }
  if (width_moves) {
    bounds.widening = magnitude(knob_to_delta(as_signed(start.width.slope))) + trimming_margin;
  }
  return bounds;
}

/// When a setter moves a square's width, step 0 may pass the width in either direction. That is
/// plain as long as it can do so only once, and without a halt.
UNDULA_DETAIL_INLINE bool is_plain_width_jump(const AccumulatorState& start,
                                              const StepRecord& before,
                                              const MotionBounds& bounds) noexcept {
  const PhaseDelta widening = knob_to_delta(as_signed(start.width.value) - before.last_width);
  const PhaseDelta lead_travel = magnitude(increment_to_delta(start.latest.increment) - widening);
  return lead_travel >= bounds.acceleration + trimming_margin && lead_travel <= whole_cycle / 2;
}

/// Whether a setter's change of pitch makes step 1 of a held triangle abrupt. This is `is_abrupt`
/// for a step with that one change, and it is the only abrupt step that the plain route takes.
template <Sensitivity S>
UNDULA_DETAIL_INLINE bool has_pitch_corner(const AccumulatorState& start) noexcept {
  const PhaseDelta jump = magnitude(pitch_jump(start));
  if (jump == 0) return false;
  if (S == Sensitivity::every_change) return true;
  if (IncrementChanges<PhaseDelta>::size_of_lone_jump(jump) > whole_cycle >> faint_change_bits) {
    return true;
  }
  const PhaseDelta width = knob_to_delta(as_signed(start.width.value));
  return side_clearance<0>(whole_cycle, width, increment_to_delta(start.increment.value), jump) < 0;
}

/// Whether a triangle whose pitch or width is on a ramp has no abrupt step and no staircase.
template <Sensitivity S, class R>
UNDULA_DETAIL_INLINE bool ramps_smoothly(const PlainChunk<R>& chunk,
                                         const MotionBounds& bounds) noexcept {
  if (S == Sensitivity::every_change || pitch_jump(chunk.start) != 0) return false;
  const auto has_long_sides = [&](std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
    const PhaseDelta width = knob_to_delta(as_signed(chunk.start.width.at(i)));
    const PhaseDelta changes = bounds.acceleration + bounds.widening;
    const PhaseDelta longest_steep_side = as_signed(chunk.fastest) / 2 + changes;
    const bool may_be_steep = lesser(width, whole_cycle - width) <= longest_steep_side;
    if (bounds.widening != 0 && may_be_steep) return false;
    return side_clearance<1>(whole_cycle, width, as_signed(chunk.fastest), changes) >= 0;
  };
  return has_long_sides(0) && (bounds.widening == 0 || has_long_sides(chunk.count - 1));
}

/// Whether a chunk can take the plain route, for waves of this `Sensitivity`. If it can, this has
/// also filled in the rest of the `chunk`. `KeepsWidth` is whether the oscillator has a width,
/// which it may have although the wave that it plays now has none.
template <Sensitivity S, bool KeepsWidth, class R>
UNDULA_DETAIL_INLINE bool is_plain(PlainChunk<R>& chunk, const StepRecord& before,
                                   bool follows_plain_chunk) noexcept {
  const AccumulatorState& start = chunk.start;

  // 1. Nothing has been modulated lately.
  if (!follows_plain_chunk && !has_settled<KeepsWidth>(start, before)) return false;
  if (!keeps_offset(start, before)) return false;

  // 2. A setter's jump comes in step 0 or 1, and the modulated route remembers it for five more.
  // The plain route keeps no such memory, so its chunk must outlast that.
  constexpr std::size_t shortest_after_jump = remembered_changes + 2;
  const KnobValue width = as_signed(start.width.value);
  const bool width_moves = KeepsWidth && (start.width.slope != 0 || width != before.last_width);
  const bool width_jumps = width_moves && before.off_ramp_to(width, start.width.slope) != 0;
  if (chunk.count < shortest_after_jump && (width_jumps || pitch_jump(start) != 0)) return false;

  // A board leaves a restart or a jump of the width to `next()`, whose code it has anyway.
  const bool restarts = start.latest.restart != no_restart;
  if (is_board && (restarts || width_jumps)) return false;

  // 3. Every step goes the same way, and outruns both its own acceleration and the width.
  const MotionBounds bounds = bounds_of(start, chunk.count, S != Sensitivity::phase && width_moves);
  const PhaseDelta least_speed = bounds.acceleration + bounds.widening;
  chunk.forward = bounds.lowest >= least_speed;
  if (!chunk.forward && -bounds.highest < least_speed) return false;
  const PhaseDelta fastest = chunk.forward ? bounds.highest : -bounds.lowest;
  chunk.fastest = as<std::uint64_t>(fastest + bounds.widening + 1); // a delta is rounded down
  chunk.has_irregular_start = restarts;

  // 4. What a square and a triangle need beyond that.
  if constexpr (S == Sensitivity::width) {
    if (width_jumps) {
      chunk.has_irregular_start = true;
      return is_plain_width_jump(start, before, bounds);
    }
  } else if constexpr (S >= Sensitivity::abrupt_changes) {
    if (width_jumps) return false;
    const bool is_held = least_speed == 0;
    chunk.has_pitch_corner = is_held && has_pitch_corner<S>(start);
    return is_held || ramps_smoothly<S>(chunk, bounds);
  }
  return true;
}

} // namespace undula::detail
