#pragma once

// When a triangle's side is short and its width moves, the jumps in a corner's derivatives form a
// series in w' / w that converges slowly or not at all. So such a step is drawn from values alone.
// Its corners are timed on the true curves and cut it into *parts*, and each part becomes a
// staircase of three level treads, which the kernel cannot tell from the part itself:
//
//                    .------       The risers stand at the four nodes of Lobatto's quadrature, and
//          .---------'             each is as high as the slope there times the node's weight. The
//     -----'                       kernel's step is so smooth that the rule is all but exact.
//     0  0.276     0.724   1
//
// Nothing is divided by the length of a side, so one that shrinks to nothing is no special case.
// At its two ends the step breaks to the shape that its neighbours take the triangle to have there.

#include <array>
#include <cstddef>

#include <undula/edge/modulated/corners.hpp>
#include <undula/edge/modulated/search.hpp>
#include <undula/edge/waves/triangle_sides.hpp>

namespace undula::detail {

/// Whether the width leaves its rest in this step, or did so in the step before and rests again, as
/// a setter makes it do. A straight line serves for that, unless a side is all but gone.
UNDULA_DETAIL_INLINE bool is_lone_width_jump(const WidthStep& step) noexcept {
  const bool moves_now = step.last_width != step.first_width;
  const KnobValue from = moves_now ? step.first_width : step.earlier_widths[0];
  const KnobValue before = moves_now ? step.earlier_widths[0] : step.earlier_widths[1];
  const auto is_wide = [](KnobValue width) {
    constexpr KnobValue narrow_side = full_knob / 64; // half a sample at 1500 Hz and 48 kHz
    return lesser(width, full_knob - width) > narrow_side;
  };
  const bool was_at_rest = without_rounding(knob_to_delta(from - before)) == 0;
  return was_at_rest && is_wide(from) && is_wide(step.last_width);
}

/// Whether a step of a triangle is drawn as a staircase. It is if a side is short and the pitch
/// curves, and if the width keeps moving while the step is `abrupt` or a side is steep.
template <class R>
UNDULA_DETAIL_INLINE_IF_ROOM bool
needs_staircase(const StepRecord& step, const ModulatedCurves<R>& curves, bool abrupt) noexcept {
  if (step.width_moves_or_stops()) {
    if (is_lone_width_jump(step)) return false;
    return abrupt || has_steep_side(step.first_width, step.motion_before) ||
           has_steep_side(step.last_width, step.motion);
  }
  const bool is_curved = step.acceleration != 0 || curves.phase.is_bent();
  if (!abrupt || !is_curved || step.motion == step.motion_before) return false;
  return speeds_of(step).has_short_side<0>(knob_to_delta(step.last_width)) < 0;
}

/// By how much the speeds of the phase and the width jump at a sample.
struct Kink {
  PhaseDelta of_phase = 0;
  PhaseDelta of_width = 0;
};

/// A change that the curves of a step do not follow is a kink at its start.
UNDULA_DETAIL_RARE inline Kink kink_of(const StepRecord& step) noexcept {
  Kink kink{step.changes.ago[0] - step.changes.if_smooth().ago[0]};
  if (step.width_changes.ago[0] != 0) {
    // The record leaves a ramp out of the changes, but the kink is that of the whole width.
    const PhaseDelta change =
        without_rounding(step.widening()) - without_rounding(step.widening_before());
    kink.of_width = change - step.width_changes.if_smooth().ago[0];
  }
  return kink;
}

/// The triangle's shape as it arrives at a `sample` by this `motion`, before any `kink`. The steps
/// on both sides of the sample must agree on it, and a smooth one takes the true shape. On a side
/// that is steep or changes fast no step is smooth, and there they all take a straight line.
template <class R>
UNDULA_DETAIL_RARE LocalShape<R> shape_at_joint(const ModulatedCurves<R>& curves,
                                                const StepPoint& sample, Phase motion,
                                                const Kink& kink) noexcept {
  using Sides = TriangleSides<R>;
  LocalMotion now = curves.motion_at(sample.ago);
  now.motion = motion;
  now.of_phase.speed -= kink.of_phase;
  now.of_width.speed -= kink.of_width;

  // A ramp from a width of 0 changes a side by all of its length, and then by half. The threshold
  // lies between the two, where rounding cannot make two steps disagree.
  const KnobValue side = Sides::side_at(sample.phase, sample.width);
  const PhaseDelta fast_change = knob_to_delta(side - side / 4);
  const PhaseDelta change = magnitude(now.of_width.speed) + magnitude(now.of_width.acceleration) +
                            magnitude(now.of_phase.acceleration);
  if (is_steep(side, motion) || change > fast_change) {
    now.of_phase = {increment_to_delta(motion), 0, 0};
    now.of_width = {};
  }
  return Sides::shape_at(sample.phase, sample.width, now);
}

/// One tread of a part's staircase. Its two times are fractions of the part.
template <class R> struct Tread {
  SampleTime start;   ///< a node of the quadrature
  SampleTime read_at; ///< the sum of the weights so far: a straight side has the tread's level here
  R bow_share;        ///< a parabola lies above it by this much of the readings' second difference
};

template <class R>
inline constexpr std::array<Tread<R>, 3> treads{{
    {SampleTime{0}, SampleTime{1.0 / 12}, constant<R>(0.02)},
    {SampleTime{0.27639320}, SampleTime{0.5}, constant<R>(0.05665631)},
    {SampleTime{0.72360680}, SampleTime{11.0 / 12}, constant<R>(0.02)},
}};

/// Adds the staircase of one part, going on from the `shape` before it, and leaves its last tread
/// in `shape`.
template <class R, class Method>
UNDULA_DETAIL_INLINE void add_part(const ModulatedCurves<R>& curves, const StepPiece& piece,
                                   SampleTime begin, SampleTime end, LocalShape<R>& shape,
                                   const Method& method) noexcept {
  std::array<R, 3> readings;
  for (std::size_t k = 0; k < readings.size(); ++k) {
    const SampleTime ago = begin + (end - begin) * treads<R>[k].read_at;
    const PhaseDelta from_end = curves.phase.from_end_at(ago) - piece.end.from_end;
    const Phase phase = piece.end.phase + delta_to_phase(from_end);
    readings[k] = TriangleSides<R>::value_at(phase, curves.width_at(ago));
  }

  const R bow = readings[0] - readings[1] - readings[1] + readings[2];
  for (std::size_t k = 0; k < readings.size(); ++k) {
    const LocalShape<R> level{readings[k] - bow * treads<R>[k].bow_share};
    add_break(begin + (end - begin) * treads<R>[k].start, shape, level, method);
    shape = level;
  }
}

template <class Wave, class R, class Method>
UNDULA_DETAIL_RARE void add_staircase_step(const StepRecord& step, const ModulatedCurves<R>& curves,
                                           StepPieces& pieces, bool abrupt,
                                           const Method& method) noexcept {
  pieces.fall_behind(Wave::lag, step.motion);
  const StepPoint& first = pieces[0].begin;
  const StepPoint& last = pieces[pieces.count - 1].end;
  const Kink kink = kink_of(step);

  // Without a corner or a restart, only an abrupt step has anything to add, and only at a kink or
  // on its shorter side. The search may pass over all others, and so they must add nothing.
  const bool has_kink = (kink.of_phase | kink.of_width) != 0;
  const bool on_shorter_side = TriangleSides<R>::side_at(last.phase, last.width) < full_knob / 2;
  const bool is_rough = abrupt && (has_kink || on_shorter_side);
  Corners corners;
  corners.find(curves, pieces[0]);
  if (!is_rough && pieces.count == 1 && corners.empty()) return;

  LocalShape<R> shape = shape_at_joint(curves, first, step.motion_before, kink);
  for (std::size_t k = 0; k < pieces.count; ++k) {
    const StepPiece& piece = pieces[k];
    if (k > 0) corners.find(curves, piece);
    for (SampleTime begin = piece.begin.ago; begin > piece.end.ago;) {
      // A part ends at the next corner, or else with its piece.
      SampleTime end = piece.end.ago;
      corners([&](Edge /*edge*/, Crossing corner) UNDULA_DETAIL_INLINE_LAMBDA {
        if (corner.ago < begin) end = greater(end, corner.ago);
      });
      add_part(curves, piece, begin, end, shape, method);
      begin = end;
    }
  }
  add_break(last.ago, shape, shape_at_joint(curves, last, step.motion, {}), method);
}

} // namespace undula::detail
