#pragma once

// The discontinuities of the triangle. At a corner it changes over between two lines that differ by
// g x, where x is the way past the corner and g = 2 / w + 2 / (1 - w). So its slope jumps by g x',
// and under modulation its curvature by (g x)'', and so on.

#include <undula/edge/chords.hpp>

namespace undula::detail {

/// A change of speed this small, a hundredth of a hertz, leaves no corner worth a residual.
inline constexpr int faint_bits = 22;

/// Sides that are shorter than 2^-this of a cycle make much of it all the same.
inline constexpr int short_side_bits = 10;

template <class R> bool has_upright_side(Width width, Phase motion) noexcept {
  return is_upright<R>(lesser(width, full_width - width), motion);
}

/// g times `x`.
template <class R> R corner_size(Distance x, Width width) noexcept {
  return quotient<R>(2 * x, distance_of_width(width) + 1) +
         quotient<R>(2 * x, distance_of_width(full_width - width) + 1);
}

/// Whether the corners are all that a step needs: nothing has jumped, and the sides are long beside
/// every change.
UNDULA_DETAIL_INLINE bool is_smooth(const Bend& phase, const Bend& widths, Width width,
                                    Distance widening) noexcept {
  const Distance side = distance_of_width(lesser(width, full_width - width));
  return side >= whole_cycle >> short_side_bits &&
         side >= 2 * (magnitude(widening) + widths.largest() + phase.largest()) &&
         greater(phase.excess(), widths.excess()) <= whole_cycle >> faint_bits;
}

/// What `find_corners` finds at `phase`, where one steady motion gives way to another.
template <bool EveryKink, class R>
R kink_between(Phase before, Phase after, Phase phase, Width width) noexcept {
  const Bend change{distance_of_motion(after) - distance_of_motion(before), 0, 0, 0, 0};
  if (!EveryKink && is_smooth(change, {}, width, 0)) return R{};
  const bool rising = is_rising(phase, width);
  return side_slope<R>(rising, width, after) - side_slope<R>(rising, width, before);
}

/// With `EveryKink`, phase and width move in straight lines, and each change of slope counts.
template <bool EveryKink, class R>
UNDULA_DETAIL_APART void find_corners(const Step& step, Discontinuities<R>& found) noexcept {
  const Width width = step.width();
  if (step.restart != 0 || has_upright_side<R>(width, step.motion())) {
    return Chords<R>::find(step, found);
  }
  Bend phase = phase_bend(step);
  Bend widths = width_bend(step);
  const Distance widening = distance_of_width(step.widening());
  const bool smooth = !EveryKink && is_smooth(phase, widths, width, widening);
  if (!smooth) {
    if (step.widening() != 0) return Chords<R>::find(step, found);
    const R slope = side_slope<R>(is_rising(step.from, width), width, step.motion());
    found.add(one_sample, slope - Chords<R>::slope_before(step), 1);
  }
  if (EveryKink && !crosses_edge(step.from, step.motion(), width)) return;
  phase = smooth ? if_smooth(phase) : Bend{};
  widths = smooth ? if_smooth(widths) : Bend{};

  const auto add_corner = [&](const Curve& curve, const Crossing& corner, bool apex) {
    Width w = width;
    R g1{}, g2{}; // g' / g and g'' / g
    if (widening != 0 || widths.largest() != 0) {
      const Curve moving{widening, widths};
      w += moving.at(corner.ago).offset * (full_width / whole_cycle);
      const auto rates = moving.derivatives_at(corner.ago);
      const Distance rise = distance_of_width(w), fall = distance_of_width(full_width - w);
      const R of_rise = quotient<R>(rates[0], rise), of_fall = quotient<R>(rates[0], fall);
      g1 = of_fall - of_rise;
      g2 = (g1 * g1 + of_rise * of_fall) * constant<R>(2) + quotient<R>(rates[1], fall) -
           quotient<R>(rates[1], rise);
    }
    const auto times_g = [&](Distance x) {
      return x == 0 ? R{} : corner_size<R>(corner.forward == apex ? -x : x, w);
    };
    const auto [speed, acceleration, jerk] = curve.derivatives_at(corner.ago);
    const R first = times_g(speed), second = times_g(acceleration);
    found.add(corner.ago, first, 1);
    found.add(corner.ago, second + g1 * first * constant<R>(2), 2);
    found.add(corner.ago, times_g(jerk) + (g1 * second + g2 * first) * constant<R>(3), 3);
  };
  for (const bool apex : {false, true}) {
    const Phase from = step.from - (apex ? width_as_phase(step.width(1)) : 0);
    const Phase to = step.to - (apex ? width_as_phase(width) : 0);
    const Curve curve = apex ? lead_curve(step, phase, widths) : phase_curve(step, phase);
    curve.for_crossings(from, to, [&](const Crossing& corner) { add_corner(curve, corner, apex); });
  }
}

} // namespace undula::detail
