#pragma once

// While nothing moves the phase is a straight line: its edges can be counted out, and each is
// always the same size. The `sums` here are a pointer, or whatever else `add_to` takes.

#include <cstddef>

#include <undula/edge/corners.hpp>
#include <undula/edge/jumps.hpp>

namespace undula::detail {

/// A voice from its coming sample on.
struct SteadyRun {
  Phase phase;
  Phase motion;
  Width width; ///< 0 for a saw

  [[nodiscard]] Phase after(std::size_t steps) const noexcept { return phase + steps * motion; }
};

/// Each call gives the next `N` samples of what lies under the residuals.
template <Shape S, class Method, std::size_t N> class SteadyBases {
  using R = typename Method::Real;

public:
  UNDULA_DETAIL_INLINE SteadyBases(SteadyRun run, Outline<S, R> outline) noexcept
      : words_{run.phase, run.motion}, outline_{outline}, motion_{run.motion} {}

  UNDULA_DETAIL_INLINE auto operator()() noexcept {
    return Method::base(outline_, words_.next(), motion_, 0);
  }

private:
  SteadyPhase<Word<R>, N> words_;
  Outline<S, R> outline_;
  Phase motion_;
};

/// Of `count` steps, the first of which is step `at` of the sums.
template <Shape S, class Method, std::size_t N, class Sums>
UNDULA_DETAIL_INLINE void add_steady_residuals(SteadyRun run, Sums sums, std::size_t at,
                                               std::size_t count) noexcept {
  using R = typename Method::Real;
  const Distance travel = distance_of_motion(run.motion);
  for (int edge = 0; edge < (has_width(S) ? 2 : 1); ++edge) {
    const auto add = [&](std::size_t i, Phase past) UNDULA_DETAIL_INLINE_LAMBDA {
      const Time ago = TimePerDistance{travel}(distance_of_motion(travel < 0 ? ~past : past));
      const int sign = S == Shape::saw || edge == 1 ? 1 : -1;
      const R size = S == Shape::triangle ? corner_size<R>(-sign * magnitude(travel), run.width)
                                          : jump_size<R>(sign, travel >= 0);
      Method::template add<N>(sums, at + i, {ago, size, S == Shape::triangle ? 1 : 0}, run.motion);
    };
    for_steady_crossings(run.phase, edge == 0 ? 0 : width_as_phase(run.width), run.motion, count,
                         add);
  }
}

/// A triangle has a corner at its first sample, if it moved otherwise `before`.
template <Shape S, class Method, std::size_t N, class Sums>
UNDULA_DETAIL_INLINE void add_change_of_speed(SteadyRun run, Phase before, Sums sums) noexcept {
  using R = typename Method::Real;
  if constexpr (S == Shape::triangle) {
    if (before == run.motion) return;
    const R kink = kink_between<Method::integrates, R>(before, run.motion, run.phase, run.width);
    if (kink != R{}) Method::template add<N>(sums, 1, {one_sample, kink, 1}, run.motion);
  }
}

} // namespace undula::detail
