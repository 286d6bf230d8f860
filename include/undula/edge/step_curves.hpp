#pragma once

// One step of an oscillator as a wave sees it: where the phase and the width are at any time
// between the two samples. Both routes describe a step in this way, each with a curve of its own.

#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include <undula/core/accumulator/step_parabola.hpp>

namespace undula::detail {

/// The two places in a cycle at which a classic waveform can have an edge.
enum class Edge : std::uint8_t { at_zero, at_width };

/// When the phase passes an edge, and which way.
struct Crossing {
  SampleTime ago;
  bool forward;
};

/// An instant within a step.
struct StepPoint {
  SampleTime ago;
  PhaseDelta from_end; ///< where the curve then stands, counted from where it ends
  Phase phase;
  KnobValue width;
};

/// A part of a step through which the phase runs without a break.
struct StepPiece {
  StepPoint begin;
  StepPoint end;
};

/// How often the phase passes 0 between two points; negative if it goes backwards. That is the part
/// of its travel, in whole cycles, which the phases at the two points do not show.
UNDULA_DETAIL_INLINE int wraps_between(const StepPoint& begin, const StepPoint& end) noexcept {
  const PhaseDelta travel = end.from_end - begin.from_end;
  const PhaseDelta shown = phase_to_delta(end.phase) - phase_to_delta(begin.phase);
  return static_cast<int>((travel - shown + whole_cycle / 2) >> delta_bits);
}

/// How far the whole step ends past the last crossing of 0 before a `point`; negative if that
/// crossing was backwards.
UNDULA_DETAIL_INLINE PhaseDelta past_last_wrap(const StepPoint& point, bool forward) noexcept {
  return phase_to_delta(point.phase) - point.from_end - (forward ? 0 : whole_cycle);
}

/// A restart by hard sync. It is worked out once for all the waves of an oscillator.
struct Restart {
  bool happens; ///< the other members are set only if it does
  StepPoint after;
  Phase cut; ///< how much phase it takes away
};

/// A step is one piece, unless a restart cuts it into two.
struct StepPieces : std::array<StepPiece, 2> {
  std::size_t count;

  /// Makes them the pieces of a wave whose phase is `lag` behind. The step moves by `motion`.
  UNDULA_DETAIL_INLINE void fall_behind(Phase lag, Phase motion) noexcept {
    for (std::size_t k = 0; k < count; ++k) {
      (*this)[k].begin.phase -= lag;
      (*this)[k].end.phase -= lag;
    }
    if (count == 1) return;

    // The time of a restart is rounded, which can put the phase after it a hair behind 0, where it
    // would pass one more edge. So within eight times that rounding it counts as at the very start.
    constexpr int hair_bits = SampleTime::fraction_bits - 3;
    Phase& before = (*this)[0].end.phase;
    Phase& after = (*this)[1].begin.phase;
    if (speed_of(after) < speed_of(motion) >> hair_bits) {
      const Phase start_of_cycle = is_forward(motion) ? 0 : ~Phase{0};
      before += start_of_cycle - after;
      after = start_of_cycle;
    }
  }
};

/// How the phase and the width move at one instant.
struct LocalMotion {
  Derivatives of_phase;
  Derivatives of_width;
  Phase motion; ///< how far the phase moves in the whole step
};

/// A `Curve` gives `from_end_at(ago)` and `derivatives_at(ago)`, and calls `visit(crossing)` from
/// `for_each_wrap(piece, visit)` wherever it passes 0. Without `HasWidth` the widths are 0.
template <class Curve, bool HasWidth> struct StepCurves {
  using W = typename Curve::PhaseWord;

  Phase to;              ///< the phase at the end, with its offset
  Phase motion;          ///< the increment, plus any change of the offset
  KnobValue first_width; ///< both widths are `trimmed`
  KnobValue last_width;
  Curve phase;
  bool width_moves;

  /// If a curve `is_costly` to draw, this one is not set unless the width moves.
  std::conditional_t<HasWidth, Curve, bool> own_lead;

  /// The *lead* is the phase less the width. It passes 0 just when the phase passes the width.
  [[nodiscard]] const Curve& lead() const noexcept {
    if constexpr (HasWidth) {
      if (width_moves || !Curve::is_costly) return own_lead;
    }
    return phase;
  }

  /// The step as one piece, if it has no restart.
  [[nodiscard]] UNDULA_DETAIL_INLINE StepPiece whole() const noexcept {
    return {{one_sample, -increment_to_delta(motion), to - motion, first_width},
            {SampleTime{}, 0, to, last_width}};
  }

  /// Works out a restart at this `time`, which has `cut` away some phase. A restart moves the rest
  /// of the curve and keeps its shape.
  [[nodiscard]] UNDULA_DETAIL_INLINE Restart restart_at(SyncTime time, Phase cut) const noexcept {
    Restart restart;
    restart.happens = time != no_restart;
    if (!restart.happens) return restart;
    const SampleTime ago = sync_time_to_ago(time);
    const PhaseDelta from_end = phase.from_end_at(ago);
    restart.after = {ago, from_end, to + delta_to_phase(from_end), trimmed<W>(width_at(ago))};
    restart.cut = cut;
    return restart;
  }

  UNDULA_DETAIL_INLINE void write_pieces(const Restart& restart,
                                         StepPieces& result) const noexcept {
    result[0] = whole();
    result.count = 1;
    if (restart.happens) {
      result[1] = {restart.after, result[0].end};
      result[0].end = restart.after;
      result[0].begin.phase += restart.cut;
      result[0].end.phase += restart.cut;
      result.count = 2;
    }
  }

  [[nodiscard]] UNDULA_DETAIL_INLINE KnobValue width_at(SampleTime ago) const noexcept {
    if (!HasWidth || !width_moves) return last_width;
    const PhaseDelta wider = phase.from_end_at(ago) - lead().from_end_at(ago);
    return delta_to_knob(clamp(knob_to_delta(last_width) + wider, 0, whole_cycle));
  }

  [[nodiscard]] UNDULA_DETAIL_INLINE LocalMotion motion_at(SampleTime ago) const noexcept {
    const Derivatives of_phase = phase.derivatives_at(ago);
    const Derivatives of_width =
        width_moves ? of_phase - lead().derivatives_at(ago) : Derivatives{};
    return {of_phase, of_width, motion};
  }

  /// Carries a `point` of the phase's curve over to the lead's.
  [[nodiscard]] UNDULA_DETAIL_INLINE StepPoint on_lead(const StepPoint& point) const noexcept {
    return {point.ago, point.from_end - knob_to_delta(point.width - last_width),
            point.phase - knob_to_phase(point.width), point.width};
  }

  /// Calls `visit(crossing)` wherever the phase passes an `edge` within a piece.
  template <class F>
  UNDULA_DETAIL_INLINE void for_each_crossing(Edge edge, const StepPiece& piece,
                                              F visit) const noexcept {
    if (edge == Edge::at_zero) {
      phase.for_each_wrap(piece, visit);
    } else {
      lead().for_each_wrap({on_lead(piece.begin), on_lead(piece.end)}, visit);
    }
  }
};

} // namespace undula::detail
