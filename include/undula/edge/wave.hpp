#pragma once

#include <cstddef>

#include <undula/edge/corners.hpp>
#include <undula/edge/jumps.hpp>
#include <undula/edge/line.hpp>
#include <undula/edge/path.hpp>

namespace undula::detail {

/// One band-limited shape: the exact waveform, plus a residual for each of its discontinuities. Its
/// phase is `Lag` behind the clock's. A `Method` gives its `Real`, its kernel's reach (`latency`,
/// `span`), and what is summed:
///
///     base(outline, phase)                   at each sample; if it `integrates`, base(motion,
///     widening) add(sums, at, discontinuity, motion)   for each discontinuity
template <Shape S, class Method, Phase Lag = 0> class Wave {
  using R = typename Method::Real;
  using W = Word<R>;
  static constexpr auto ahead = static_cast<std::size_t>(Method::latency);

public:
  using Sums = typename Line<R, Method::span>::Sums;
  static constexpr Edges edges = S == Shape::saw        ? Edges::wraps
                                 : S != Shape::triangle ? Edges::widths
                                 : Method::integrates   ? Edges::every_corner
                                                        : Edges::corners;

  void clear() noexcept { line_.clear(); }

  /// One sample.
  UNDULA_DETAIL_INLINE R tick(const Step& step, Doubts doubts) noexcept {
    const W phase = top<W>(step.to - Lag), width = top<W>(as<Phase>(step.last_width));
    Search search;
    search.add(phase, width, 0);
    if constexpr (Method::integrates) {
      line_[ahead] +=
          Method::base(step.motion, trimmed<W>(step.last_width) - trimmed<W>(step.first_width));
    } else {
      line_[ahead] += Method::base(outline_at(width), phase);
    }
    if ((search.found(step.from(), step.first_width, doubts) & 1) != 0) [[unlikely]] {
      // Member by member, or all of it would be stored for every sample.
      add_residuals({step.motion, step.acceleration, step.restart, step.cut, step.to,
                     step.motion_before, step.first_width, step.last_width, step.past},
                    line_.data(), line_.head());
    }
    return line_.pop();
  }

  /// A chunk, from the top words of its phases and widths, into the first of the `sums`.
  template <std::size_t N, Edges E>
  UNDULA_DETAIL_INLINE void render(const Path<R, E>& path, const W* phases, const W* widths,
                                   R* sums) noexcept {
    const std::size_t count = path.track.count;
    Search search;
    const auto held = outline_at(has_width(S) ? path.track.width.first() : 0);
    const bool widens = has_width(S) && (S != Shape::triangle || path.track.width.moves());
    for (std::size_t i = 0; i < count; i += N) {
      const Lanes<W, N> phase = load<N>(phases + i) - top<W>(Lag);
      const auto width = has_width(S) ? load<N>(widths + i) : Lanes<W, N>{};
      search.add(phase, width, i);
      if constexpr (!Method::integrates) {
        store(sums + ahead + i, widens ? Method::base(Outline<S, R, Lanes<W, N>>{width}, phase)
                                       : Method::base(held, phase));
      }
    }
    if constexpr (Method::integrates) Method::write_bases(path, sums + ahead);
    line_.template lay_under<N, ahead>(sums, count);

    const Phase before = path.track.free_phase(0) + path.track.offset(0) + path.track.entry.cut -
                         path.track.entry.motion;
    Steps steps = search.found(before, path.before.width, path.doubts) & first_steps(count);
    for (; steps != 0; steps &= steps - 1) add_residuals(path, first_of(steps), sums);
    line_.template keep<N>(sums + count);
  }

private:
  /// The steps that cross one of the shape's edges, or may.
  struct Search {
    WrapTest at_zero, at_width;

    template <class V> UNDULA_DETAIL_INLINE void add(V phase, V width, std::size_t first) noexcept {
      if constexpr (S != Shape::lagging_saw) at_zero.add(phase, first);
      if constexpr (has_width(S)) at_width.add(V{phase - (width << 2)}, first);
    }

    [[nodiscard]] UNDULA_DETAIL_INLINE Steps found(Phase phase_before, Share width_before,
                                                   Doubts doubts) const noexcept {
      const Phase lag = as<Phase>(trimmed<W>(width_before)) << 2;
      return doubts.unsure | (S == Shape::triangle ? doubts.rough : 0) |
             (S != Shape::lagging_saw ? at_zero.wraps(phase_before - Lag) : 0) |
             (has_width(S) ? at_width.wraps(phase_before - Lag - lag) : 0);
    }
  };

  /// A triangle's takes two divisions, so it is kept.
  UNDULA_DETAIL_INLINE Outline<S, R> outline_at(W width) noexcept {
    if constexpr (S != Shape::triangle) return Outline<S, R>{width};
    if (width != outline_.width()) outline_ = Outline<S, R>{width};
    return outline_;
  }

  template <Edges E>
  UNDULA_DETAIL_APART static void add_residuals(const Path<R, E>& path, std::size_t i,
                                                R* sums) noexcept {
    Past past;
    add_residuals(path.step(i, past), sums, i);
  }

  /// Of one step, which arrives at sum `at + ahead`.
  UNDULA_DETAIL_APART static void add_residuals(Step&& step, R* sums, std::size_t at) noexcept {
    const auto add = [sums, at, motion = step.motion](Discontinuity<R> each)
                         UNDULA_DETAIL_INLINE_LAMBDA {
                           if (each.size != R{}) Method::add(sums, at, each, motion);
                         };
    step.to -= Lag;
    if constexpr (S == Shape::triangle) {
      Corners<R, decltype(add)>::find(step, rough(step), add);
    } else {
      find_jumps<S, R>(step, add);
    }
  }

  UNDULA_DETAIL_APART static bool rough(const Step& step) noexcept { return is_rough<edges>(step); }

  Outline<S, R> outline_{0};
  Line<R, Method::span> line_;
};

} // namespace undula::detail
