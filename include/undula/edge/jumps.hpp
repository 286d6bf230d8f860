#pragma once

// The discontinuities of the saw and the square. A saw jumps by -2 where the phase wraps, and a
// square is the saw of the phase less the width, less the saw of the phase.

#include <undula/edge/curve.hpp>

namespace undula::detail {

/// The jump of `sign` times a saw.
template <class R> constexpr R jump_size(int sign, bool forward) noexcept {
  return forward == (sign > 0) ? constant<R>(-2) : constant<R>(2);
}

/// Those of `sign` times a saw, whose way through the step is `curve(from, to)`.
template <class R, class F>
UNDULA_DETAIL_INLINE void find_saw_jumps(const Step& step, int sign, F curve,
                                         Discontinuities<R>& found) noexcept {
  const auto jump = [&](const Crossing& edge) UNDULA_DETAIL_INLINE_LAMBDA {
    found.add(edge.ago, jump_size<R>(sign, edge.forward), 0);
  };
  if (step.restart == 0) [[likely]] {
    return curve(step.from, step.to).for_crossings(jump);
  }
  // A restart changes over from one curve to another, which is the same but for its place.
  const Time ago = time_ago(step.restart);
  R size{};
  for (const bool after : {false, true}) {
    const Phase from = after ? step.to - step.motion() : step.from;
    const Curve part = curve(from, from + step.motion());
    part.for_crossings(after ? ago : one_sample, after ? Time{} : ago, jump);
    const R value = to_real<R, 63>(as_signed(part.phase_at(ago) ^ half_cycle));
    size += after == (sign > 0) ? value : -value;
  }
  found.add(ago, size, 0);
}

template <Shape S, class R>
UNDULA_DETAIL_APART void find_jumps(const Step& step, Discontinuities<R>& found) noexcept {
  const Bend phase = if_smooth(phase_bend(step));
  const auto of_phase = [&](Phase from, Phase to) UNDULA_DETAIL_INLINE_LAMBDA {
    return Curve{from, to, distance_of_motion(step.motion()), phase};
  };
  find_saw_jumps(step, S == Shape::saw ? 1 : -1, of_phase, found);
  if constexpr (S == Shape::square) {
    const Bend width = if_smooth(width_bend(step));
    const auto of_width = [&](Phase from, Phase to) UNDULA_DETAIL_INLINE_LAMBDA {
      return width_edge_curve(step, from, to, phase, width);
    };
    find_saw_jumps(step, 1, of_width, found);
  }
}

} // namespace undula::detail
