#pragma once

// The discontinuities of the saws and the square. A saw jumps by -2 where its phase wraps, and a
// square is the saw that lags by the width, less the saw itself.

#include <undula/edge/outline.hpp>
#include <undula/edge/step.hpp>

namespace undula::detail {

/// Calls `add(discontinuity)` for each of a step.
template <Shape S, class R, class F>
UNDULA_DETAIL_INLINE void find_jumps(const Step& step, F add) noexcept {
  using W = Word<R>;
  using Way = Course<W, has_width(S)>;
  using Place = typename Way::Place;
  const Way course{step, has_width(S) ? trimmed<W>(step.first_width) : 0,
                   has_width(S) ? trimmed<W>(step.last_width) : 0, true};
  const auto for_saws = [](auto visit) UNDULA_DETAIL_INLINE_LAMBDA { // visit(lagging, upside_down)
    if constexpr (S != Shape::lagging_saw) visit(false, S == Shape::square);
    if constexpr (S != Shape::saw) visit(true, false);
  };
  const auto piece = [&](const Place& begin, const Place& end) UNDULA_DETAIL_INLINE_LAMBDA {
    for_saws([&](bool lagging, bool upside_down) UNDULA_DETAIL_INLINE_LAMBDA {
      course.for_crossings(begin, end, lagging, [&](Crossing edge) UNDULA_DETAIL_INLINE_LAMBDA {
        add({edge.ago, edge.forward != upside_down ? constant<R>(-2) : constant<R>(2), 0});
      });
    });
  };
  course.walk(piece, [&](const Place& before, const Place& after) UNDULA_DETAIL_INLINE_LAMBDA {
    R jump{};
    for_saws([&](bool lagging, bool upside_down) UNDULA_DETAIL_INLINE_LAMBDA {
      const R rise = to_real<R, 62>(
          as_signed((Way::phase_of(after, lagging) >> 1) - (Way::phase_of(before, lagging) >> 1)));
      jump += upside_down ? -rise : rise;
    });
    add({after.u, jump, 0});
  });
}

} // namespace undula::detail
