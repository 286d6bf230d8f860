#pragma once

// The curve on which the modulated route times its edges: the polynomial through the latest seven
// samples. Unlike the plain route's parabola it can turn back within a step, and so pass one edge
// twice, and a jump of the width can take it past several.

#include <undula/core/accumulator/step_polynomial.hpp>
#include <undula/edge/modulated/step.hpp>
#include <undula/edge/step_curves.hpp>

namespace undula::detail {

template <class R> class ModulatedCurve : public StepPolynomial<R> {
public:
  using PhaseWord = Word<R>;

  ModulatedCurve() noexcept = default;

  UNDULA_DETAIL_INLINE ModulatedCurve(PhaseDelta travel, PhaseDelta acceleration) noexcept
      : StepPolynomial<R>{{travel, acceleration}}, turn_{} {
    if (!this->parabola().keeps_moving()) [[unlikely]] {
      find_turn({});
    }
  }

  /// Bends the curve so that it follows these changes.
  UNDULA_DETAIL_INLINE void follow(const IncrementChanges<PhaseDelta>& changes) noexcept {
    if (!changes.any()) return;
    this->bend(changes);
    find_turn(changes);
  }

  /// Calls `visit(crossing)` wherever the curve passes 0 within a piece.
  template <class F>
  UNDULA_DETAIL_INLINE void for_each_wrap(const StepPiece& piece, F visit) const noexcept {
    // A piece in which the curve turns back is taken in two parts, each of which goes one way.
    StepPiece part = piece;
    if (turn_ > piece.end.ago && turn_ < piece.begin.ago) [[unlikely]] {
      part.end.ago = turn_;
      part.end.offset = this->offset_at(turn_);
      part.end.phase += delta_to_phase(part.end.offset - piece.end.offset);
    }

    while (true) {
      const PhaseDelta wraps = part.wraps();
      const bool forward = wraps > 0;
      PhaseDelta past = part.past_last_wrap(forward);
      for (PhaseDelta left = magnitude(wraps); left > 0; --left) {
        visit(Crossing{this->time_of(past, forward, part.begin.ago, part.end.ago), forward});
        past += forward ? whole_cycle : -whole_cycle;
      }
      if (part.end.ago == piece.end.ago) return;
      part = {part.end, piece.end};
    }
  }

private:
  /// The phase turns back where its speed is 0. For that a parabola is near enough, with the
  /// acceleration in the middle of the step.
  UNDULA_DETAIL_NOINLINE void find_turn(const IncrementChanges<PhaseDelta>& changes) noexcept {
    const auto [travel, acceleration] = this->parabola();

    // A change stands at the sample between its two steps, so the latest two are extrapolated.
    const PhaseDelta half_acceleration =
        acceleration / 2 + (3 * changes.ago[0] - changes.ago[1]) / 4;

    // A turn counts only where the search has seen one coming, with a margin for its rounding. A
    // change under a hundredth of a hertz is no more than the rounding of an input.
    constexpr PhaseDelta least_change = whole_cycle >> 22;
    const PhaseDelta change = magnitude(acceleration + changes.ago[0]);
    const bool turns = magnitude(travel) < lesser(magnitude(half_acceleration), 3 * change / 4) &&
                       change > least_change;

    turn_ = SampleTime{};
    if (turns) turn_ = (one_sample + divide(travel, half_acceleration)) * half_sample;
  }

  SampleTime turn_; // how long ago the curve turns back; 0 if it does not
};

template <class R> using ModulatedCurves = StepCurves<ModulatedCurve<R>>;

/// Bends the curves of a step along its modulation, and gives a moving width its own curve.
template <class R>
UNDULA_DETAIL_NOINLINE void follow_modulation(const Step& step,
                                              ModulatedCurves<R>& curves) noexcept {
  const IncrementChanges<PhaseDelta> changes = step.changes.if_smooth();
  curves.phase.follow(changes);
  if (!curves.width_moves) return;
  const auto [travel, acceleration] = curves.phase.parabola();
  const PhaseDelta widening = knob_to_delta(curves.last_width - curves.first_width);
  curves.own_lead = {travel - widening, acceleration};
  curves.own_lead.follow(changes - step.width_changes.if_smooth());
}

/// The curves through a step and the samples before it.
template <class R, bool HasWidth>
UNDULA_DETAIL_INLINE ModulatedCurves<R> curves_of(const Step& step) noexcept {
  ModulatedCurves<R> curves;
  curves.to = step.to;
  curves.motion = step.motion;
  curves.first_width = HasWidth ? trimmed<Word<R>>(step.first_width) : 0;
  curves.last_width = HasWidth ? trimmed<Word<R>>(step.last_width) : 0;
  curves.phase = {increment_to_delta(step.motion), increment_to_delta(step.acceleration)};
  curves.width_moves =
      HasWidth && (curves.first_width != curves.last_width || step.width_changes.any_recent());
  if (curves.width_moves || step.changes.any_recent()) follow_modulation(step, curves);
  return curves;
}

} // namespace undula::detail
