#pragma once

// A triangle's corners are sized on the assumption that its pitch and width move smoothly. In an
// *abrupt* step they do not: one of them has just jumped, or a side is so short that any change is
// large beside it. Such a step is drawn as a straight line at one width, the mean of its two ends.
// Whatever then fails to join up at its start and its end is a break, and gets its residuals as a
// restart does.
//
// That serves for what a setter does. Where the width keeps moving, or the pitch curves beside a
// short side, the step is left to staircase_step.hpp, unless the method integrates its sums.

#include <cstddef>

#include <undula/edge/modulated/corners.hpp>
#include <undula/edge/waves/triangle_sides.hpp>

namespace undula::detail {

/// One copy of a triangle's long code, for its smooth steps and its abrupt ones.
template <class Wave, class R, class Method>
UNDULA_DETAIL_RARE void add_along_curves(const ModulatedCurves<R>& curves, StepPieces& pieces,
                                         const Method& method) noexcept {
  pieces.fall_behind(Wave::lag, curves.motion);
  for (std::size_t k = 0; k < pieces.count; ++k) {
    Corners corners;
    corners.find(curves, pieces[k]);
    Wave::add_corners(curves, pieces[k], corners, method);
  }
  if (pieces.count > 1) Wave::add_restart(curves, pieces[0].end, pieces[1].begin, method);
}

/// Draws the `line` and its `pieces` over the step's own curves, which spares a board's stack.
template <class Wave, class R, class Method>
UNDULA_DETAIL_RARE void add_abrupt_step(const StepRecord& step, ModulatedCurves<R>& line,
                                        StepPieces& pieces, const Method& method) noexcept {
  using Sides = TriangleSides<R>;
  const KnobValue first_width = trimmed<Word<R>>(step.first_width);
  const KnobValue last_width = trimmed<Word<R>>(step.last_width);
  const KnobValue width = trimmed<Word<R>>(first_width / 2 + last_width / 2);
  const Phase from = step.from() - Wave::lag;
  const Phase to = step.to - Wave::lag;

  // The breaks at the two ends.
  if (first_width == last_width) {
    method.add_corner(one_sample,
                      Sides::slope_change(from, width, step.motion_before, step.motion));
  } else {
    const auto straight = [](Phase phase, KnobValue at_width, Phase motion) {
      return Sides::shape_at(phase, at_width, {{increment_to_delta(motion), 0, 0}, {}, motion});
    };
    add_break(one_sample, straight(from, first_width, step.motion_before),
              straight(from, width, step.motion), method);
    add_break(SampleTime{}, straight(to, width, step.motion), straight(to, last_width, step.motion),
              method);
  }

  // The corners and any restart along the line.
  line.first_width = width;
  line.last_width = width;
  line.phase.start(increment_to_delta(step.motion), 0);
  line.width_moves = false;
  line.write_pieces(line.restart_at(step.restart, step.cut), pieces);
  add_along_curves<Wave>(line, pieces, method);
}

} // namespace undula::detail
