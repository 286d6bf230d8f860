#pragma once

// The discontinuities of the saw and the square. A saw jumps by -2 where the phase wraps, and a
// square is the saw of the phase less the width, less the saw of the phase.

#include <undula/edge/curve.hpp>

namespace undula::detail {

/// The jump of `sign` times a saw.
template <class R> constexpr R jump_size(int sign, bool forward) noexcept {
  return forward == (sign > 0) ? constant<R>(-2) : constant<R>(2);
}

/// Those of `sign` times a saw whose phase lags the step's, by `lag_from` at first and by `lag_to`
/// at last. Gives the jump of the restart, if there is one.
template <class R>
UNDULA_DETAIL_INLINE R find_saw_jumps(const Step& step, const Curve& curve, Phase lag_from,
                                      Phase lag_to, int sign, Discontinuities<R>& found) noexcept {
  const auto jump = [&](const Crossing& edge) UNDULA_DETAIL_INLINE_LAMBDA {
    found.add(edge.ago, jump_size<R>(sign, edge.forward), 0);
  };
  const Phase from = step.from - lag_from, to = step.to - lag_to;
  if (step.restart == 0) [[likely]] {
    curve.for_crossings(from, to, jump);
    return R{};
  }
  // A restart moves the curve and keeps its shape.
  const Curve::Point cut = curve.at(time_ago(step.restart));
  const Phase after = to + (as<Phase>(cut.offset) << 8);
  const Phase before = after + (step.from + step.motion() - step.to);
  curve.for_crossings(curve.start(), from, cut, before, jump);
  curve.for_crossings(cut, after, Curve::end(), to, jump);
  const R rise = to_real<R, 62>(as_signed((after >> 1) - (before >> 1)));
  return sign > 0 ? rise : -rise;
}

template <Shape S, class R>
UNDULA_DETAIL_APART void find_jumps(const Step& step, Discontinuities<R>& found) noexcept {
  const Bend phase = if_smooth(phase_bend(step));
  R restart = find_saw_jumps(step, phase_curve(step, phase), 0, 0, S == Shape::saw ? 1 : -1, found);
  if constexpr (S == Shape::square) {
    restart +=
        find_saw_jumps(step, lead_curve(step, phase, if_smooth(width_bend(step))),
                       width_as_phase(step.width(1)), width_as_phase(step.width()), 1, found);
  }
  found.add(time_ago(step.restart), restart, 0);
}

} // namespace undula::detail
