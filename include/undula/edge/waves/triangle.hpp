#pragma once

#include <undula/edge/waves/triangle_sides.hpp>

namespace undula::detail {

/// The triangle, with its phase `Lag` behind the oscillator's. Its edges are corners: the trough at
/// phase 0, and the apex at the width.
template <class R, Phase Lag = 0> class TriangleWave {
  using Sides = TriangleSides<R>;

public:
  using Real = R;
  static constexpr Phase lag = Lag;
  static constexpr bool has_edge_at_zero = true;
  static constexpr bool has_edge_at_width = true;
  static constexpr bool is_triangle = true;

  template <class Width> using Naive = NaiveTriangle<R, Width>;

  /// A naive triangle takes two divisions to make, so the latest one is kept.
  UNDULA_DETAIL_INLINE NaiveTriangle<R> held_at(Word<R> width) noexcept {
    if (width != held_.width()) held_ = NaiveTriangle<R>{width};
    return held_;
  }

  static LocalShape<R> shape_at(Phase phase, KnobValue width, const LocalMotion& now) noexcept {
    return Sides::shape_at(phase, width, now);
  }

  template <class Curves, class Method>
  UNDULA_DETAIL_INLINE static void add_edges(const Curves& step, const StepPiece& piece,
                                             const Method& method) noexcept {
    const auto for_each_corner = [&](auto visit) UNDULA_DETAIL_INLINE_LAMBDA {
      const auto at = [&](Edge edge) UNDULA_DETAIL_INLINE_LAMBDA {
        step.for_each_crossing(edge, piece, [&](Crossing crossing) UNDULA_DETAIL_INLINE_LAMBDA {
          visit(edge, crossing);
        });
      };
      at(Edge::at_zero);
      at(Edge::at_width);
    };
    add_corners(step, piece, for_each_corner, method);
  }

  /// Adds the corners of a piece. `for_each_corner(visit)` calls `visit(edge, crossing)` for each.
  template <class Curves, class F, class Method>
  UNDULA_DETAIL_INLINE static void add_corners(const Curves& step, const StepPiece& piece,
                                               const F& for_each_corner,
                                               const Method& method) noexcept {
    CornersPassed passed;
    for_each_corner([&](Edge edge, Crossing crossing) UNDULA_DETAIL_INLINE_LAMBDA {
      const R slope_change = add_corner(step, edge, crossing, method);
      passed.rise += slope_change * time_to_real<R>(crossing.ago - piece.end.ago);
      passed.sum_of_times += crossing.ago;
      ++passed.count;
    });
    if (Sides::has_vertical_side(piece.end.width, step.motion)) {
      add_vertical_side(step, piece, passed, method);
    }
  }

  template <class Curves, class Method>
  UNDULA_DETAIL_RARE static void add_restart(const Curves& step, const StepPoint& before,
                                             const StepPoint& after,
                                             const Method& method) noexcept {
    const LocalMotion now = step.motion_at(after.ago);
    add_break(after.ago, shape_at(before.phase, before.width, now),
              shape_at(after.phase, after.width, now), method);
  }

private:
  /// The corners within one piece of a step.
  struct CornersPassed {
    R rise{}; ///< what their changes of slope add to the value at the piece's end
    SampleTime sum_of_times{};
    int count = 0;
  };

  /// Adds one corner, and gives its change of slope.
  template <class Curves, class Method>
  UNDULA_DETAIL_RARE static R add_corner(const Curves& step, Edge edge, Crossing crossing,
                                         const Method& method) noexcept {
    const SampleTime ago = crossing.ago;
    const LocalShape<R> jumps =
        Sides::corner(edge, crossing.forward, step.width_at(ago), step.motion_at(ago));
    method.add_corner(ago, jumps.slope);
    method.add_curvature(ago, jumps.second, jumps.third);
    return jumps.slope;
  }

  /// Whatever part of a piece's rise its slopes do not explain belongs to a vertical side, and is
  /// added as a jump in the middle of that side. The side lies between the corners that were passed
  /// and any end of the piece that is on it.
  template <class Curves, class Method>
  UNDULA_DETAIL_RARE static void add_vertical_side(const Curves& step, const StepPiece& piece,
                                                   CornersPassed passed,
                                                   const Method& method) noexcept {
    const bool rise_is_vertical = piece.end.width < full_knob / 2;
    for (const StepPoint* end : {&piece.begin, &piece.end}) {
      if (Sides::is_rising(end->phase, piece.end.width) != rise_is_vertical) continue;
      passed.sum_of_times += end->ago;
      ++passed.count;
    }
    if (passed.count == 0) return;

    const auto shape = [&](const StepPoint& at) {
      return shape_at(at.phase, at.width, step.motion_at(at.ago));
    };
    const LocalShape<R> first = shape(piece.begin);
    const LocalShape<R> last = shape(piece.end);
    const R duration = time_to_real<R>(piece.begin.ago - piece.end.ago);
    const SampleTime middle = SampleTime::from_raw(passed.sum_of_times.raw / passed.count);
    method.add_jump(middle, last.value - first.value - first.slope * duration - passed.rise);
  }

  NaiveTriangle<R> held_{0};
};

} // namespace undula::detail
