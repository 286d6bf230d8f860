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
///     base(outline, phase)                  at each sample
///     add(sums, at, discontinuity, motion)  for each discontinuity
///
/// One that `integrates` sums a derivative, which it gets from the steps and not from the phase.
template <Shape S, class Method, Phase Lag = 0> class Wave {
  using R = typename Method::Real;
  using W = Word<R>;
  static constexpr auto ahead = static_cast<std::size_t>(Method::latency);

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
             (S != Shape::lagging_saw ? at_zero.flips(phase_before - Lag, doubts.forward) : 0) |
             (has_width(S) ? at_width.flips(phase_before - Lag - lag, doubts.forward) : 0);
    }
  };

public:
  using Sums = typename Line<R, Method::span>::Sums;
  static constexpr Edges edges = S == Shape::saw        ? Edges::wraps
                                 : S != Shape::triangle ? Edges::widths
                                 : Method::integrates   ? Edges::every_corner
                                                        : Edges::corners;

  /// One sample.
  UNDULA_DETAIL_INLINE R tick(const Step& step, Doubts doubts) noexcept {
    const W phase = top<W>(step.to - Lag), width = top<W>(as<Phase>(step.last_width));
    Search search;
    search.add(phase, width, 0);
    if constexpr (Method::integrates) {
      line_[ahead] += Method::base(step.motion, step.first_width, step.last_width);
    } else {
      line_[ahead] += Method::base(outline_at(width), phase);
    }
    if ((search.found(step.from(), step.first_width, doubts) & 1) != 0) [[unlikely]] {
      add_residuals(step, line_.data(), line_.head());
    }
    return line_.pop();
  }

  /// A chunk on its way: the exact waveform in its `sums`, and the search for its edges.
  struct Draft {
    R* sums;
    Outline<S, R> held;
    bool widens;
    Search search{};

    /// From the top words of a vector of phases and widths.
    template <class V> UNDULA_DETAIL_INLINE void draw(V phases, V widths, std::size_t i) noexcept {
      const V phase = phases - top<W>(Lag);
      search.add(phase, widths, i);
      if constexpr (!Method::integrates) {
        store(sums + ahead + i,
              widens ? Method::base(Outline<S, R, V>{widths}, phase) : Method::base(held, phase));
      }
    }
  };

  UNDULA_DETAIL_INLINE Draft draft(const Track<W>& track, Sums& sums) noexcept {
    return {sums.data(), outline_at(has_width(S) ? track.width().first() : 0),
            has_width(S) && (S != Shape::triangle || track.width().moves())};
  }

  /// Adds the residuals to a chunk that has been drawn. It is then the first of the sums.
  template <std::size_t N, Edges E>
  UNDULA_DETAIL_INLINE void finish(const Draft& draft, const Path<R, E>& path) noexcept {
    const std::size_t count = path.track.count;
    if constexpr (Method::integrates) Method::write_bases(path, draft.sums + ahead);
    line_.template lay_under<N, ahead>(draft.sums, count);
    Steps steps = draft.search.found(path.before.to, path.before.last_width, path.doubts);
    for (steps &= first_steps(count); steps != 0; steps &= steps - 1)
      add_residuals(path, first_of(steps), draft.sums);
    line_.template keep<N>(draft.sums + count);
  }

private:
  /// A triangle's takes two divisions, so it is kept.
  UNDULA_DETAIL_INLINE Outline<S, R> outline_at(W width) noexcept {
    if constexpr (S != Shape::triangle) return Outline<S, R>{width};
    if (width != outline_.width()) outline_ = Outline<S, R>{width};
    return outline_;
  }

  template <Edges E>
  UNDULA_DETAIL_NOINLINE static void add_residuals(const Path<R, E>& path, std::size_t i,
                                                   R* sums) noexcept {
    Step step;
    path.write_step(i, step);
    add_residuals(step, sums, i);
  }

  /// Of one step, which arrives at sum `at + ahead`.
  UNDULA_DETAIL_NOINLINE static void add_residuals(const Step& step, R* sums,
                                                   std::size_t at) noexcept {
    const auto add = [sums, at, motion = step.motion](Discontinuity<R> each)
                         UNDULA_DETAIL_INLINE_LAMBDA {
                           if (each.size != R{}) Method::add(sums, at, each, motion);
                         };
    if constexpr (S == Shape::triangle) {
      Corners<R, decltype(add)>::find(step, Lag, is_rough<edges>(step), add);
    } else {
      find_jumps<S, R>(step, Lag, add);
    }
  }

  Outline<S, R> outline_{0};
  Line<R, Method::span> line_;
};

} // namespace undula::detail
