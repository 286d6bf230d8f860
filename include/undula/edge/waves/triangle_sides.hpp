#pragma once

// The geometry of a triangle's two sides: their slopes, and the corners between them.
//
// At a corner the triangle changes over between two lines that differ by g x, where x is the phase
// past the corner and g = 2 / w + 2 / (1 - w). So its slope jumps by (g x)' = g x'. When the pitch
// or the width w moves, its curvature jumps too, by (g x)'', and so on.

#include <concepts>

#include <undula/edge/waves/naive_triangle.hpp>

namespace undula::detail {

/// Negative unless both sides of a triangle are long. `V` is a signed part of a `cycle`, or lanes
/// of such, and `changes` is the sum of all that the speed and the width change by in a step.
///
/// The jumps in a corner's derivatives grow as a side shortens, until their series no longer
/// converges. Where the values are rounded, a `Margin` of 1 bit errs toward short.
template <int Margin, class V>
UNDULA_DETAIL_INLINE V side_clearance(Element<V> cycle, V width, V speed, V changes) noexcept {
  constexpr int brief_bits = 5;   // a long side lasts for twice 2^-5 samples or more,
  constexpr int narrow_bits = 11; // and spans twice 2^-11 cycle or more
  const V shorter_side = lesser(width, V{cycle - width});
  const V needed =
      greater(greater(V{magnitude(speed) >> brief_bits}, changes), V{} + (cycle >> narrow_bits));
  return (shorter_side >> (1 + Margin)) - needed;
}

/// A change of increment of 2^-22 cycle is a hundredth of a hertz at 48 kHz. The corner that it
/// gives a long side is not worth a residual, and the rounding of a `float` input stays under it.
inline constexpr int faint_change_bits = 22;

/// A side that lasts for half a sample or less is *steep*. Even a slow change of width bends it too
/// much for that series. A sample on such a side has a corner in both of its steps, so the search
/// finds them both.
constexpr bool is_steep(KnobValue side, Phase motion) noexcept {
  return side <= phase_to_knob(speed_of(motion)) / 2;
}

constexpr bool has_steep_side(KnobValue width, Phase motion) noexcept {
  return is_steep(lesser(width, full_knob - width), motion);
}

template <class R> struct TriangleSides {
  using W = Word<R>;

  /// A side that lasts for under 2^-8 samples, or 2^-5 in fixed point, is *vertical*, and counts as
  /// a jump. Its two corners would cancel each other only to within their rounding errors.
  static bool is_vertical(KnobValue side, Phase motion) noexcept {
    constexpr int brief_bits = std::floating_point<R> ? 8 : 5;
    return side <= phase_to_knob(speed_of(motion)) >> brief_bits;
  }

  static bool has_vertical_side(KnobValue width, Phase motion) noexcept {
    return is_vertical(lesser(width, full_knob - width), motion);
  }

  static bool is_rising(Phase phase, KnobValue width) noexcept {
    return phase_to_knob(phase) < width;
  }

  /// The length of the side where the `phase` is.
  static KnobValue side_at(Phase phase, KnobValue width) noexcept {
    return is_rising(phase, width) ? width : full_knob - width;
  }

  UNDULA_DETAIL_NOINLINE static R value_at(Phase phase, KnobValue width) noexcept {
    return NaiveTriangle<R>{knob_to_word<W>(width)}(top<W>(phase));
  }

  /// How much a `side` rises over a `distance`. A vertical side has no slope.
  static R rise_over(PhaseDelta distance, KnobValue side, Phase motion) noexcept {
    if (distance == 0 || is_vertical(side, motion)) return R{};
    return quotient<R>(2 * distance, knob_to_delta(side) + 1);
  }

  /// How much the triangle rises over a `distance`, on the side where the `phase` is.
  static R rise_at(Phase phase, KnobValue width, PhaseDelta distance, Phase motion) noexcept {
    if (is_rising(phase, width)) return rise_over(distance, width, motion);
    return -rise_over(distance, full_knob - width, motion);
  }

  /// The corner that a change of the `motion` makes, wherever the phase is.
  UNDULA_DETAIL_RARE static R slope_change(Phase phase, KnobValue width, Phase motion_before,
                                           Phase motion) noexcept {
    return rise_at(phase, width, increment_to_delta(motion), motion) -
           rise_at(phase, width, increment_to_delta(motion_before), motion_before);
  }

  UNDULA_DETAIL_RARE static LocalShape<R> shape_at(Phase phase, KnobValue width,
                                                   const LocalMotion& now) noexcept {
    const auto rise = [&](PhaseDelta x) { return rise_at(phase, width, x, now.motion); };
    const R value = value_at(phase, width);

    // A growing width pivots each side about its trough, so it moves a point by that point's
    // height.
    const R height = (value + constant<R>(1)) * constant<R>(0.5);
    const R pivot = rise(now.of_width.speed);
    const R pivot_change = rise(now.of_width.acceleration);
    const R slope = rise(now.of_phase.speed) - wide_times(pivot, height);
    const R second = rise(now.of_phase.acceleration) - wide_times(slope, pivot) -
                     wide_times(pivot_change, height);
    const R of_pivoting = wide_times(second, pivot) + wide_times(slope, pivot_change);
    const R third = rise(now.of_phase.jerk) - wide_times(of_pivoting, constant<R>(1.5));
    return {value, slope, second, third};
  }

  /// The jumps of the derivatives at the corner at an `edge`, which is passed `forward` or not.
  UNDULA_DETAIL_RARE static LocalShape<R> corner(Edge edge, bool forward, KnobValue width,
                                                 const LocalMotion& now) noexcept {
    const bool at_apex = edge == Edge::at_width;
    const Derivatives x = at_apex ? now.of_phase - now.of_width : now.of_phase;
    const auto times_g = [&](PhaseDelta distance) UNDULA_DETAIL_INLINE_LAMBDA {
      if (forward == at_apex) distance = -distance;
      return rise_over(distance, width, now.motion) +
             rise_over(distance, full_knob - width, now.motion);
    };
    LocalShape<R> jumps{R{}, times_g(x.speed), times_g(x.acceleration), times_g(x.jerk)};
    if (now.of_width.speed == 0 && now.of_width.acceleration == 0) return jumps;

    // With a moving width, (g x)'' = g x'' + 2 g' x', and (g x)''' = g x''' + 3 (g' x'' + g'' x').
    const PhaseDelta rise = knob_to_delta(width);
    const PhaseDelta fall = knob_to_delta(full_knob - width);
    const R rise_growth = quotient<R>(now.of_width.speed, rise);
    const R fall_shrinkage = quotient<R>(now.of_width.speed, fall);
    const R g1 = fall_shrinkage - rise_growth; // g' / g
    const R g2 = (g1 * g1 + rise_growth * fall_shrinkage) * constant<R>(2) +
                 quotient<R>(now.of_width.acceleration, fall) -
                 quotient<R>(now.of_width.acceleration, rise); // g'' / g
    const R of_widening = wide_times(jumps.second, g1) + wide_times(jumps.slope, g2);
    jumps.third += wide_times(of_widening, constant<R>(3));
    jumps.second += wide_times(jumps.slope, g1 * constant<R>(2));
    return jumps;
  }
};

} // namespace undula::detail
