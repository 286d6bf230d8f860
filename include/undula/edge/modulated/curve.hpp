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
  static constexpr bool is_costly = true;

  /// Makes the curve a parabola. It is not set before this.
  UNDULA_DETAIL_INLINE void start(PhaseDelta travel, PhaseDelta acceleration) noexcept {
    this->set_parabola({travel, acceleration});
    turn_ = SampleTime{};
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
    const StepPoint* begin = &piece.begin;
    const StepPoint* end = &piece.end;
    StepPoint turn;
    if (turn_ > end->ago && turn_ < begin->ago) [[unlikely]] {
      const PhaseDelta from_end = this->from_end_at(turn_);
      turn = {turn_, from_end, end->phase + delta_to_phase(from_end - end->from_end), end->width};
      end = &turn;
    }

    while (true) {
      const int wraps = wraps_between(*begin, *end);
      const bool forward = wraps > 0;
      PhaseDelta past = past_last_wrap(*end, forward);
      for (int left = magnitude(wraps); left > 0; --left) {
        visit(Crossing{this->time_of(past, forward, begin->ago, end->ago), forward});
        past += forward ? whole_cycle : -whole_cycle;
      }
      if (end == &piece.end) return;
      begin = end;
      end = &piece.end;
    }
  }

private:
  /// The phase turns back where its speed is 0. For that a parabola is near enough, with the
  /// acceleration in the middle of the step.
  UNDULA_DETAIL_RARE void find_turn(const IncrementChanges<PhaseDelta>& changes) noexcept {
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
    if (!turns) return;
    const SampleTime from_middle =
        ratio(Q28::from_raw(travel), Q28::from_raw(2 * half_acceleration));
    turn_ = half_sample + from_middle;
  }

  SampleTime turn_; // how long ago the curve turns back; 0 if it does not
};

template <class R, bool HasWidth = true>
using ModulatedCurves = StepCurves<ModulatedCurve<R>, HasWidth>;

/// Bends the curves of a step along its modulation, and gives a moving width its own curve.
template <class R, bool HasWidth>
UNDULA_DETAIL_RARE void follow_modulation(const StepRecord& step,
                                          ModulatedCurves<R, HasWidth>& curves) noexcept {
  const IncrementChanges<PhaseDelta> changes = step.changes.if_smooth();
  curves.phase.follow(changes);
  if constexpr (HasWidth) {
    if (!curves.width_moves) return;
    const auto [travel, acceleration] = curves.phase.parabola();
    const PhaseDelta widening = knob_to_delta(curves.last_width - curves.first_width);
    curves.own_lead.start(travel - widening, acceleration);
    curves.own_lead.follow(changes - step.width_changes.if_smooth());
  }
}

/// The curves through a step and the samples before it.
template <class R, bool HasWidth>
UNDULA_DETAIL_INLINE ModulatedCurves<R, HasWidth> curves_of(const StepRecord& step) noexcept {
  ModulatedCurves<R, HasWidth> curves;
  curves.to = step.to;
  curves.motion = step.motion;
  curves.first_width = HasWidth ? trimmed<Word<R>>(step.first_width) : 0;
  curves.last_width = HasWidth ? trimmed<Word<R>>(step.last_width) : 0;
  curves.phase.start(increment_to_delta(step.motion), increment_to_delta(step.acceleration));
  curves.width_moves =
      HasWidth && (curves.first_width != curves.last_width || step.width_changes.any_recent());
  if (curves.width_moves || step.changes.any_recent()) follow_modulation(step, curves);
  return curves;
}

} // namespace undula::detail
