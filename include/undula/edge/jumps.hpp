#pragma once

// The discontinuities of the saws and the square. A saw jumps by -2 where its phase wraps, and a
// square is the saw that lags by the width, less the saw itself.

#include <undula/edge/course.hpp>
#include <undula/edge/outline.hpp>

namespace undula::detail {

template <Shape S, class R, class Add> class Jumps {
  using W = Word<R>;
  using Way = Course<R, has_width(S)>;
  using Place = typename Way::Place;
  friend Way;

public:
  /// Calls `add(discontinuity)` for each of a step, whose phase is `lag` behind.
  UNDULA_DETAIL_INLINE static void find(const Step& step, Phase lag, Add add) noexcept {
    Jumps jumps{step, lag, add};
    jumps.course_.walk(jumps);
  }

private:
  UNDULA_DETAIL_INLINE Jumps(const Step& step, Phase lag, Add add) noexcept
      : course_{step, lag, has_width(S) ? trimmed<W>(step.first_width) : 0,
                has_width(S) ? trimmed<W>(step.last_width) : 0, true},
        add_{add} {}

  UNDULA_DETAIL_APART void piece(const Place& begin, const Place& end) noexcept {
    const auto add_saw = [&](bool lagging, R jump) UNDULA_DETAIL_INLINE_LAMBDA {
      course_.for_crossings(begin, end, lagging, [&](Crossing edge) UNDULA_DETAIL_INLINE_LAMBDA {
        add_({edge.ago, edge.forward ? jump : -jump, 0});
      });
    };
    if constexpr (S != Shape::lagging_saw) add_saw(false, constant<R>(S == Shape::square ? 2 : -2));
    if constexpr (S != Shape::saw) add_saw(true, constant<R>(-2));
  }

  UNDULA_DETAIL_INLINE void restart(const Place& before, const Place& after) noexcept {
    const auto rise = [](const Point& from, const Point& to) {
      return to_real<R, 62>(as_signed((to.phase >> 1) - (from.phase >> 1)));
    };
    const R saw = rise(before, after),
            lagging = rise(course_.lagging(before), course_.lagging(after));
    add_({after.u, S == Shape::saw ? saw : S == Shape::lagging_saw ? lagging : lagging - saw, 0});
  }

  Way course_;
  Add add_;
};

} // namespace undula::detail
