#pragma once

#include <cstddef>
#include <cstdint>

#include <undula/impulse/step.hpp>

namespace undula::detail {

/// Finds where a shape jumps or bends, and tells a brush: `brush.jump(ago, size)` and
/// `brush.bend(ago, change_of_slope)`, with `ago` in samples before the end of the step.
template <Shape S, class R> class EdgeFinder {
public:
  /// Whether a step at a steady width, which ends at `to`, holds an edge.
  UNDULA_DETAIL_INLINE static bool crosses(Phase to, Phase motion, Width width) noexcept {
    return beyond(to, 0, motion) < speed_of(motion) ||
           (has_width(S) && beyond(to, width_as_phase(width), motion) < speed_of(motion));
  }

  /// Whether a step surely holds none.
  UNDULA_DETAIL_INLINE static bool is_quiet(const Step& step) noexcept {
    return step.restart == 0 && step.from_width == step.to_width &&
           !crosses(step.to, step.motion, step.to_width);
  }

  /// How many steady steps from `phase` hold no edge.
  static Phase quiet_steps(Phase phase, Phase motion, Width width) noexcept {
    const Phase nearest = greater(beyond(phase, 0, motion),
                                  has_width(S) ? beyond(phase, width_as_phase(width), motion) : 0);
    return ~nearest / greater<Phase>(speed_of(motion), 1);
  }

  /// Whether a side of the triangle is too brief for its corners, which would cancel each other
  /// only to within their rounding errors.
  static bool is_narrow(Phase motion, Width width) noexcept {
    return S == Shape::triangle && lesser(width, full_width - width) < shortest_side(motion);
  }

  /// Any one step.
  template <class Brush> UNDULA_DETAIL_INLINE void arrive(const Step& step, Brush brush) noexcept {
    const Phase motion = step.motion;
    const Width width = step.to_width;
    const bool crossing = crosses(step.to, motion, width);
    if (step.restart != 0 || (has_width(S) && width != step.from_width) ||
        (crossing && is_narrow(motion, width))) {
      return walk(step, brush);
    }
    const Sides sides{motion, width};
    if constexpr (S == Shape::triangle) {
      bend_to(sides.slope_at(step.from), one_sample, brush);
      slope_ = sides.slope_at(step.to);
    }
    if (!crossing) return;
    for_edges(sides, [&](Phase edge, R size) UNDULA_DETAIL_INLINE_LAMBDA {
      const Phase past = beyond(step.to, edge, motion);
      if (past < speed_of(motion)) paint(brush, Stopwatch{speed_of(motion)}(past), size);
    });
  }

  /// `count` steps at a steady speed and width. `brush_at(i)` paints step i. It leaps from edge to
  /// edge, so the samples between them cost nothing.
  template <class BrushAt>
  UNDULA_DETAIL_INLINE void cruise(Phase from, Phase motion, Width width, std::size_t count,
                                   BrushAt brush_at) noexcept {
    if (motion != sides_.motion || (has_width(S) && width != sides_.width)) [[unlikely]] {
      sides_ = {motion, width};
      stopwatch_ = Stopwatch{greater<Phase>(speed_of(motion), 1)};
      period_ = ~Phase{0} / greater<Phase>(speed_of(motion), 1);
    }
    if constexpr (S == Shape::triangle) {
      if (is_narrow(motion, width)) return cruise_narrow(from, motion, width, count, brush_at);
      bend_to(sides_.slope_at(from), one_sample, brush_at(0));
      slope_ = sides_.slope_at(from + count * motion);
    }
    if (motion == 0) return;
    const Phase speed = speed_of(motion);
    for_edges(sides_, [&](Phase edge, R size) UNDULA_DETAIL_INLINE_LAMBDA {
      Phase past = beyond(from, edge, motion);
      Phase quiet = ~past / speed;
      for (std::size_t done = 0; quiet < count - done;
           quiet = ~past >= period_ * speed ? period_ : period_ - 1) {
        done += static_cast<std::size_t>(quiet) + 1;
        past += (quiet + 1) * speed;
        paint(brush_at(done - 1), stopwatch_(past), size);
      }
    });
  }

private:
  /// A straight piece briefer than 2^-this samples counts as a jump.
  static constexpr int brief_bits = std::floating_point<R> ? 8 : 5;

  struct Knot {
    Phase phase;
    Width width;
    Time ago;

    [[nodiscard]] R value() const noexcept { return Outline<S, R>::at(width)(top<Word<R>>(phase)); }
    [[nodiscard]] std::int64_t lead() const noexcept { return as_signed(phase >> 2) - width; }

    /// The knot that lies a `share` of the way back to `earlier`, at this `place`.
    [[nodiscard]] Knot back_to(const Knot& earlier, Time share, Phase place) const noexcept {
      const Width between = clamp(width + scale(earlier.width - width, share), 0, full_width);
      return {place, trim_width<R>(between), ago + (earlier.ago - ago) * share};
    }
  };

  /// What the shape does before its width and after it, at a steady speed.
  struct Sides {
    Phase motion = 0;
    Width width = -1;
    R early{}; ///< the triangle's slope, a sample
    R late{};
    R wrap{}; ///< the size of the edge at phase 0. That at the width is its opposite

    Sides() noexcept = default;
    UNDULA_DETAIL_INLINE Sides(Phase step, Width at) noexcept : motion{step}, width{at} {
      const bool forward = motion < half_cycle;
      if constexpr (S == Shape::triangle) {
        const R rise = slope_of(width, motion);
        const R fall = slope_of(full_width - width, motion);
        early = forward ? rise : -rise, late = forward ? -fall : fall, wrap = rise + fall;
      } else {
        wrap = forward == (S == Shape::square) ? constant<R>(2) : constant<R>(-2);
      }
    }

    [[nodiscard]] R slope_at(Phase phase) const noexcept {
      return as_signed(phase >> 2) < width ? early : late;
    }
  };

  template <class F>
  UNDULA_DETAIL_INLINE static void for_edges(const Sides& sides, F visit) noexcept {
    visit(0, sides.wrap);
    if constexpr (has_width(S)) visit(width_as_phase(sides.width), -sides.wrap);
  }

  template <class Brush>
  UNDULA_DETAIL_INLINE static void paint(Brush brush, Time ago, R size) noexcept {
    if constexpr (S == Shape::triangle) {
      brush.bend(ago, size);
    } else {
      brush.jump(ago, size);
    }
  }

  static Width shortest_side(Phase motion) noexcept {
    return as_signed(speed_of(motion) >> (2 + brief_bits)) + 1;
  }
  static R slope_of(Width side, Phase motion) noexcept {
    return quotient<R>(as_signed(speed_of(motion) >> 1), greater(side, shortest_side(motion)));
  }

  template <class BrushAt>
  UNDULA_DETAIL_APART void cruise_narrow(Phase from, Phase motion, Width width, std::size_t count,
                                         BrushAt brush_at) noexcept {
    bool crossed = true;
    for (std::size_t i = 0; i < count; ++i, from += motion) {
      const bool crossing = crosses(from + motion, motion, width);
      if (crossing || crossed) arrive({from, from + motion, motion, width, width, 0}, brush_at(i));
      crossed = crossing;
    }
  }

  /// The general case: the step is cut at its restart, then at each wrap, then where the phase
  /// meets the width.
  template <class Brush> UNDULA_DETAIL_APART void walk(const Step& step, Brush brush) noexcept {
    const Knot first{step.from, step.from_width, one_sample};
    const Knot last{step.to, step.to_width, Time{}};
    if (step.restart == 0) return walk_run(first, last, brush);

    const Time ago = to_real<Time, 32>(as_signed(whole_step - step.restart));
    const auto after = as<Phase>(scale(as_signed(step.motion), ago));
    const Knot cut = last.back_to(first, ago, step.from + step.motion - after);
    const Knot start{step.to - after, cut.width, ago};
    walk_run(first, cut, brush);
    jump(ago, start.value() - cut.value(), brush);
    walk_run(start, last, brush);
  }

  template <class Brush> void walk_run(const Knot& from, const Knot& to, Brush brush) noexcept {
    const Phase motion = to.phase - from.phase;
    const Phase past = beyond(to.phase, 0, motion);
    if (past >= speed_of(motion)) return walk_cycle(from, to, brush);

    const Phase entry = motion < half_cycle ? 0 : ~Phase{0};
    const Knot start = to.back_to(from, Stopwatch{speed_of(motion)}(past), entry);
    const Knot end{~entry, start.width, start.ago};
    walk_cycle(from, end, brush);
    jump(start.ago, start.value() - end.value(), brush);
    walk_cycle(start, to, brush);
  }

  template <class Brush> void walk_cycle(const Knot& from, const Knot& to, Brush brush) noexcept {
    const bool meets = has_width(S) && (from.lead() < 0) != (to.lead() < 0);
    const Time ago =
        meets ? to.ago + (from.ago - to.ago) *
                             divide(to.lead() >> 1, (to.lead() >> 1) - (from.lead() >> 1))
              : Time{};
    if constexpr (S == Shape::triangle) {
      constexpr R apex = constant<R>(1);
      if (!meets) return chord(from.ago, to.ago, to.value() - from.value(), brush);
      chord(from.ago, ago, apex - from.value(), brush);
      chord(ago, to.ago, to.value() - apex, brush);
    } else if (meets) {
      brush.jump(ago, to.lead() < 0 ? constant<R>(2) : constant<R>(-2));
    }
  }

  /// A straight piece of the triangle. Every change of slope is painted, also at a sample: a corner
  /// left out would leave its steep neighbour uncancelled.
  template <class Brush> void chord(Time from_ago, Time to_ago, R rise, Brush brush) noexcept {
    const Time length = from_ago - to_ago;
    const R duration = to_real<R, Time::fraction_bits>(length.raw);
    if (duration < constant<R>(power_of_two(-brief_bits))) {
      jump(to_ago + length * constant<Time>(0.5), rise - slope_ * duration, brush);
    } else {
      bend_to(ratio(rise, duration), from_ago, brush);
    }
  }

  template <class Brush>
  UNDULA_DETAIL_INLINE void bend_to(R slope, Time ago, Brush brush) noexcept {
    if (slope != slope_) [[unlikely]] {
      brush.bend(ago, slope - slope_);
    }
    slope_ = slope;
  }

  template <class Brush> static void jump(Time ago, R size, Brush brush) noexcept {
    if (magnitude(size) > constant<R>(0x1p-26)) brush.jump(ago, size);
  }

  Sides sides_; // of the latest cruise, as are the next two
  Stopwatch stopwatch_{1};
  Phase period_ = 0; // edges are this many steps apart, or one more
  R slope_{};        // the triangle's, a sample, at the end of the latest step
};

} // namespace undula::detail
