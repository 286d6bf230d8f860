#pragma once

// The discontinuities of the saws and the square. A saw jumps by -2 where its phase wraps, and a
// square is the saw that lags by the width, less the saw itself.

#include <undula/edge/course.hpp>
#include <undula/edge/outline.hpp>

namespace undula::detail {

/// Calls `add(discontinuity)` for each of a step, whose phase is `lag` behind.
template <Shape S, class R, class F>
UNDULA_DETAIL_INLINE void find_jumps(const Step& step, Phase lag, F add) noexcept {
  using Place = typename Course<R, has_width(S)>::Place;
  const auto width = [](Share share) { return has_width(S) ? trimmed<Word<R>>(share) : 0; };
  const Course<R, has_width(S)> course{step, lag, width(step.first_width), width(step.last_width),
                                       true};

  const auto piece = [&](const Place& begin, const Place& end) UNDULA_DETAIL_INLINE_LAMBDA {
    const auto add_saw = [&](bool lagging, R jump) UNDULA_DETAIL_INLINE_LAMBDA {
      course.for_crossings(begin, end, lagging, [&](Crossing edge) UNDULA_DETAIL_INLINE_LAMBDA {
        add({edge.ago, edge.forward ? jump : -jump, 0});
      });
    };
    if constexpr (S != Shape::lagging_saw) add_saw(false, constant<R>(S == Shape::square ? 2 : -2));
    if constexpr (S != Shape::saw) add_saw(true, constant<R>(-2));
  };
  course.walk(piece, [&](const Place& before, const Place& after) UNDULA_DETAIL_INLINE_LAMBDA {
    const auto rise = [](const Point& from, const Point& to) {
      return to_real<R, 62>(as_signed((to.phase >> 1) - (from.phase >> 1)));
    };
    const R saw = rise(before, after);
    const R lagging = rise(course.lagging(before), course.lagging(after));
    add({after.u, S == Shape::saw ? saw : S == Shape::lagging_saw ? lagging : lagging - saw, 0});
  });
}

} // namespace undula::detail
