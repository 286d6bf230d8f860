#pragma once

// The discontinuities of the triangle. At a corner it changes over between two lines that differ by
// g x, where x is the way past the corner and g = 2 / w + 2 / (1 - w). So its slope jumps by g x',
// and under modulation its curvature by (g x)'', and so on.
//
// That holds while all moves smoothly. A rough step is drawn straight and at one width, and what
// changes at its two ends is a discontinuity like a restart.

#include <undula/edge/course.hpp>
#include <undula/edge/outline.hpp>

namespace undula::detail {

template <class R, class Add> class Corners {
  using W = Word<R>;
  using Place = typename Course<R, true>::Place;

public:
  /// Calls `add(discontinuity)` for each of a step, whose phase is `lag` behind.
  UNDULA_DETAIL_INLINE static void find(const Step& step, Phase lag, bool rough, Add add) noexcept {
    const Share first = trimmed<W>(step.first_width), last = trimmed<W>(step.last_width);
    const Share middle = trimmed<W>(first / 2 + last / 2);
    const Phase from = step.from() - lag, to = step.to - lag;
    Corners corners{step, lag, rough ? middle : first, rough ? middle : last, !rough, add};
    if (rough && first != last) {
      corners.leap(one_sample, straight(from, first, step.motion_before),
                   straight(from, middle, step.motion));
      corners.leap(Time{}, straight(to, middle, step.motion), straight(to, last, step.motion));
    } else if (rough) {
      const auto slope = [&](Phase motion) {
        return side_slope(from, first, distance_of(motion), motion);
      };
      add({one_sample, slope(step.motion) - slope(step.motion_before), 1});
    }
    const auto piece = [&](const Place& begin, const Place& end)
                           UNDULA_DETAIL_INLINE_LAMBDA { corners.piece(begin, end); };
    corners.course_.walk(piece, [&](const Place& before, const Place& after) {
      corners.leap(after.u, corners.at(before), corners.at(after));
    });
  }

private:
  struct Tangent {
    R value;
    R slope;
  };

  UNDULA_DETAIL_INLINE Corners(const Step& step, Phase lag, Share first_width, Share last_width,
                               bool curved, Add add) noexcept
      : course_{step, lag, first_width, last_width, curved}, add_{add} {}

  /// A side this brief counts as a jump: its two corners would cancel each other only to within
  /// their rounding errors.
  static bool is_upright(Share side, Phase motion) noexcept {
    constexpr int brief_bits = std::floating_point<R> ? 8 : 5; // of a sample
    return side <= as_signed(speed_of(motion) >> (2 + brief_bits));
  }

  static bool is_rising(Phase phase, Share width) noexcept { return as_signed(phase >> 2) < width; }

  /// The rise of a side over the distance x. An upright side has none.
  static R rise_over(Distance x, Share side, Phase motion) noexcept {
    if (x == 0 || is_upright(side, motion)) return R{};
    return quotient<R>(2 * x, distance_of_share(side) + 1);
  }

  /// That of the side at `phase`, at this speed.
  static R side_slope(Phase phase, Share width, Distance speed, Phase motion) noexcept {
    const bool rising = is_rising(phase, width);
    const R slope = rise_over(speed, rising ? width : whole_share - width, motion);
    return rising ? slope : -slope;
  }

  UNDULA_DETAIL_NOINLINE static Tangent tangent(Phase phase, Share width, Distance speed,
                                                Distance widening, Phase motion) noexcept {
    const R value = Outline<Shape::triangle, R>::at(width)(top<W>(phase));
    const R height = (value + constant<R>(1)) * constant<R>(0.5);
    return {value, side_slope(phase, width, speed, motion) -
                       height * side_slope(phase, width, widening, motion)};
  }

  static Tangent straight(Phase phase, Share width, Phase motion) noexcept {
    return tangent(phase, width, distance_of(motion), 0, motion);
  }

  [[nodiscard]] UNDULA_DETAIL_NOINLINE Tangent at(const Place& place) const noexcept {
    const Distance speed = course_.phase.derivatives_at(place.u)[0];
    const Distance widening =
        course_.widens ? speed - course_.lead().derivatives_at(place.u)[0] : 0;
    return tangent(place.phase, place.width, speed, widening, course_.step.motion);
  }

  UNDULA_DETAIL_NOINLINE void leap(Time ago, Tangent before, Tangent after) noexcept {
    add_({ago, after.value - before.value, 0});
    add_({ago, after.slope - before.slope, 1});
  }

  UNDULA_DETAIL_INLINE void piece(const Place& begin, const Place& end) noexcept {
    R turned{}; // what the corners add to the value at the end
    Time times{};
    int count = 0;
    const auto find_corners = [&](bool apex) UNDULA_DETAIL_INLINE_LAMBDA {
      course_.for_crossings(begin, end, apex, [&](Crossing crossing) UNDULA_DETAIL_INLINE_LAMBDA {
        turned +=
            corner(crossing, apex) * to_real<R, Time::fraction_bits>((crossing.ago - end.u).raw);
        times += crossing.ago, ++count;
      });
    };
    find_corners(false), find_corners(true);

    if (is_upright(lesser(end.width, whole_share - end.width), course_.step.motion))
      upright_side(begin, end, turned, times, count);
  }

  /// What the slopes leave over of the rise is an upright side's: a jump in its middle. That lies
  /// between the `count` corners, whose `times` are summed, and any end of the piece that is on it.
  UNDULA_DETAIL_NOINLINE void upright_side(const Place& begin, const Place& end, R turned,
                                           Time times, int count) noexcept {
    const bool rise_is_short = end.width < whole_share / 2;
    for (const Place* place : {&begin, &end}) {
      if (is_rising(place->phase, end.width) == rise_is_short) times += place->u, ++count;
    }
    if (count == 0) return;
    const Tangent start = at(begin);
    const R duration = to_real<R, Time::fraction_bits>((begin.u - end.u).raw);
    add_({Time::from_raw(times.raw / count),
          at(end).value - start.value - start.slope * duration - turned, 0});
  }

  /// Gives its jump in the slope.
  UNDULA_DETAIL_NOINLINE R corner(Crossing crossing, bool apex) noexcept {
    auto x = course_.phase.derivatives_at(crossing.ago);
    Share w = course_.last_width;
    R g1{}, g2{}; // g' / g and g'' / g
    if (course_.widens) {
      const auto lead = course_.lead().derivatives_at(crossing.ago);
      w += (course_.phase.offset_at(crossing.ago) - course_.lead().offset_at(crossing.ago)) << 6;
      const Distance rise = distance_of_share(w), fall = distance_of_share(whole_share - w);
      const Distance speed = x[0] - lead[0], acceleration = x[1] - lead[1]; // of the width
      const R of_rise = quotient<R>(speed, rise), of_fall = quotient<R>(speed, fall);
      g1 = of_fall - of_rise;
      g2 = (g1 * g1 + of_rise * of_fall) * constant<R>(2) + quotient<R>(acceleration, fall) -
           quotient<R>(acceleration, rise);
      if (apex) x = lead;
    }
    const auto times_g = [&](Distance way) UNDULA_DETAIL_INLINE_LAMBDA {
      if (crossing.forward == apex) way = -way;
      return rise_over(way, w, course_.step.motion) +
             rise_over(way, whole_share - w, course_.step.motion);
    };
    const R first = times_g(x[0]), second = times_g(x[1]);
    add_({crossing.ago, first, 1});
    add_({crossing.ago, second + wide_times(first, g1 * constant<R>(2)), 2});
    const R widening = wide_times(second, g1) + wide_times(first, g2);
    add_({crossing.ago, times_g(x[2]) + wide_times(widening, constant<R>(3)), 3});
    return first;
  }

  Course<R, true> course_;
  Add add_;
};

} // namespace undula::detail
