#pragma once

// Which steps need a closer look. Timing an edge on a curve is expensive, and most steps have no
// edge, so a few cheap tests pick out those that may. Each test is written once, for one step or
// for lanes of steps. A test that says yes too often costs only time.

#include <concepts>
#include <cstddef>
#include <type_traits>

#include <undula/edge/modulated/step.hpp>
#include <undula/edge/waves/triangle_sides.hpp>

namespace undula::detail {

/// What the discontinuities of some waves depend on. Each case includes those before it.
enum class Sensitivity {
  phase,          ///< the phase alone, as for a saw
  width,          ///< the width too, as for a square
  abrupt_changes, ///< an abrupt change of pitch or width makes a corner, as in a triangle
  every_change,   ///< any change makes one, since the triangle's sums will be integrated
};

template <class Method, class... Waves> constexpr Sensitivity sensitivity_of() noexcept {
  if (any_is_triangle<Waves...>) {
    return Method::integrates ? Sensitivity::every_change : Sensitivity::abrupt_changes;
  }
  return any_has_width<Waves...> ? Sensitivity::width : Sensitivity::phase;
}

/// How fast things move in a step, or in lanes of steps. The tests answer by their sign, which
/// vectors can gather into bits with one instruction.
template <class V> struct StepSpeeds {
  Element<V> cycle; ///< one cycle, on the scale of the other members
  V speed;          ///< of the phase
  V change;         ///< the most by which that differs from the step before
  V widening;       ///< the speed of the width
  V width_change;   ///< the most by which that differs from the step before

  /// Negative where the phases at the two samples may not show an edge between them. That can
  /// happen if the phase or its lead over the width turns back, or if the lead goes half a cycle.
  template <Sensitivity S> [[nodiscard]] UNDULA_DETAIL_INLINE V may_hide_edge() const noexcept {
    const V phase_turns = magnitude(speed) - change;
    if constexpr (S == Sensitivity::phase) return phase_turns;

    constexpr int rounding_bits = 20; // far more room than the rounding of lanes needs
    const V both_changes = change + width_change;
    const V lead_turns = magnitude(V{speed - widening}) - both_changes;
    const V lead_goes_far = (cycle / 2 - (cycle >> rounding_bits)) - magnitude(speed) -
                            magnitude(widening) - both_changes;
    return phase_turns | lead_turns | lead_goes_far;
  }

  // A step of a triangle is *abrupt* if either of the next two tests is negative. Where the values
  // are rounded, a `Margin` of 1 errs toward yes.

  /// Negative unless both sides of a triangle are long beside every change.
  template <int Margin>
  [[nodiscard]] UNDULA_DETAIL_INLINE V has_short_side(V width) const noexcept {
    return side_clearance<Margin>(cycle, width, speed,
                                  V{change + magnitude(widening) + width_change});
  }

  /// Negative where something changes now, and the pitch or the width has lately jumped.
  template <int Margin>
  [[nodiscard]] UNDULA_DETAIL_INLINE V follows_jump(
      const IncrementChanges<V>& of_phase, const IncrementChanges<V>& of_width) const noexcept {
    if constexpr (!Vector<V>) {
      if (changes_now<Margin>() >= 0) return 0;
    }
    const V jump = greater(of_phase.jump_size(), of_width.jump_size());
    return changes_now<Margin>() & (faint<Margin>() - jump);
  }

  /// Negative where the pitch or the width changes by more than a faint amount.
  template <int Margin> [[nodiscard]] UNDULA_DETAIL_INLINE V changes_now() const noexcept {
    return faint<Margin>() - change - width_change;
  }

  template <int Margin> [[nodiscard]] Element<V> faint() const noexcept {
    // A quarter of it is more than lanes can lose to rounding.
    const Element<V> exactly = cycle >> faint_change_bits;
    return exactly - Margin * (exactly / 4);
  }
};

UNDULA_DETAIL_INLINE StepSpeeds<PhaseDelta> speeds_of(const StepRecord& step) noexcept {
  const PhaseDelta change =
      magnitude(increment_to_delta(step.acceleration)) + magnitude(step.changes.ago[0]);
  return {whole_cycle, increment_to_delta(step.motion), change, step.widening(),
          magnitude(step.width_changes.ago[0])};
}

template <Sensitivity S>
UNDULA_DETAIL_INLINE_IF_ROOM bool is_abrupt(const StepRecord& step) noexcept {
  if constexpr (S == Sensitivity::every_change) return true;
  const StepSpeeds speeds = speeds_of(step);
  return speeds.has_short_side<0>(knob_to_delta(step.last_width)) < 0 ||
         speeds.follows_jump<0>(step.changes, step.width_changes) < 0;
}

/// The top bit is set where a wave's phase passes one of its edges, in one step or lanes of steps.
/// The test reads the very words from which the naive waveform is made, and so cannot disagree with
/// it. The phase and the width go `from` one word `to` another.
template <class Wave, class V>
UNDULA_DETAIL_INLINE V edge_bit(V from, V to, V from_width, V to_width) noexcept {
  const auto passes = [](V before, V after) UNDULA_DETAIL_INLINE_LAMBDA {
    const V way = after - before;
    if constexpr (word_bits<V> == phase_bits) {
      return wrap_bit(before, way);
    } else {
      // Near Nyquist a narrow word cannot tell which way the phase went, so there any flip of the
      // top bit counts.
      const V is_fast = way ^ (way << 1); // over a quarter cycle
      return wrap_bit(before, way) | ((before ^ after) & is_fast);
    }
  };
  constexpr auto lag = top<Element<V>>(Wave::lag);
  V found{};
  if constexpr (Wave::has_edge_at_zero) found = passes(from - lag, to - lag);
  if constexpr (Wave::has_edge_at_width) {
    found = found | passes(from - lag - knob_words_to_phase(from_width),
                           to - lag - knob_words_to_phase(to_width));
  }
  return found;
}

// Lanes of steps are tested on a *coarse* scale: in signed words, with room above the point for the
// sums that the tests make.

template <class W> using Coarse = std::make_signed_t<W>;
inline constexpr int coarse_headroom = 5;

template <class W>
inline constexpr Coarse<W> coarse_cycle = Coarse<W>{1} << (word_bits<W> - coarse_headroom);

template <class W> constexpr Coarse<W> delta_to_coarse(PhaseDelta delta) noexcept {
  constexpr int point = word_bits<W> - coarse_headroom;
  if constexpr (point > delta_bits) {
    return delta * (PhaseDelta{1} << (point - delta_bits));
  } else {
    return static_cast<Coarse<W>>(delta >> (delta_bits - point));
  }
}

/// Converts lanes of differences between phase words.
template <class V> UNDULA_DETAIL_INLINE auto phase_words_to_coarse(V words) noexcept {
  return as_signed(words) >> coarse_headroom;
}

/// Converts lanes of width words, or of differences between them.
template <class V> UNDULA_DETAIL_INLINE auto knob_words_to_coarse(V words) noexcept {
  return as_signed(words) >> (coarse_headroom - knob_headroom);
}

/// Negative where a coarse speed is so near half a cycle that it cannot tell which way it goes.
template <class V> UNDULA_DETAIL_INLINE V is_at_nyquist(Element<V> cycle, V speed) noexcept {
  constexpr int rounding = 2;
  return (cycle / 2 - rounding) - magnitude(speed);
}

} // namespace undula::detail
