#pragma once

// A chunk under inputs as steps, and the search for those few that hold a discontinuity.

#include <cstddef>

#include <undula/edge/corners.hpp>

namespace undula::detail {

/// Step i arrives at sample i. The columns reach back before the chunk, as far as a `Step` does.
struct Path {
  Trace trace;   ///< its increments are turned into motions, offsets and all
  Column widths; ///< if it `widens`; or else only up to sample 0
  Moment first_restart;
  Moment restart_before;
  bool widens;

  [[nodiscard]] const Phase* motions() const noexcept { return trace.increment.data() - 1; }

  /// Joins `count` samples of the trace, and of the widths if they are read, to the `first` step.
  template <std::size_t N, bool HasWidth>
  UNDULA_DETAIL_INLINE void join(const Step& first, std::size_t count, bool widths_read) noexcept {
    Phase* const steps = trace.increment.data() - 1;
    for (std::size_t i = 1; trace.offset_moves && i < count; i += N) {
      add_to(steps + i, load<N>(&trace.offsets[i]) - load<N>(&trace.offsets[i - 1]));
    }
    *(trace.phase.data() - 1) = first.from;
    first_restart = first.restart, restart_before = first.restart_before;
    UNDULA_DETAIL_UNROLL
    for (std::size_t k = 0; k < Step::memory; ++k) *(steps - k) = first.motion(k);
    widens = HasWidth && widths_read;
    for (std::size_t k = 0; k <= (HasWidth ? Step::memory : 1); ++k) {
      *(widths.data() - k) = HasWidth ? as<Phase>(first.width(k)) : 0;
      if (HasWidth && first.width(k) != first.width()) widens = true;
    }
    if (!widens) return;
    for (std::size_t i = 1; !widths_read && i < count; ++i) widths[i] = widths[0];
    pad<N>(widths, count);
  }

  UNDULA_DETAIL_INLINE Step operator[](std::size_t i) const noexcept {
    const auto restart = [&](std::size_t step) {
      return step == 0 ? first_restart : trace.restart(step - 1);
    };
    return {*(&trace.phase[i] - 1),  trace.phase[i], motions() + i,
            &widths[widens ? i : 0], restart(i),     i == 0 ? restart_before : restart(i - 1)};
  }
};

/// Of `N` steps from step i on, negative for each that may hold a discontinuity. It judges by the
/// top words `W` alone, and errs toward yes, which costs only time.
template <Shape S, class W, std::size_t N, bool Widens>
UNDULA_DETAIL_INLINE auto may_break(const Path& path, std::size_t i) noexcept {
  const auto tops = [i](const Phase* column, std::size_t back)
                        UNDULA_DETAIL_INLINE_LAMBDA { return load_tops<W, N>(column + i - back); };
  // Speed and widening are in sixteenths of a word, so that their differences fit.
  constexpr auto cycle = std::make_signed_t<W>{1} << (word_bits<W> - 4);
  const auto speed = [&](std::size_t back) UNDULA_DETAIL_INLINE_LAMBDA {
    return as_signed(tops(path.motions(), back)) >> 4;
  };
  const auto width = [&](std::size_t back) UNDULA_DETAIL_INLINE_LAMBDA {
    return as_signed(Widens ? tops(path.widths.data(), back) : splat<N>(top<W>(path.widths[0])));
  };
  const auto widening = [&](std::size_t back) UNDULA_DETAIL_INLINE_LAMBDA {
    return lesser((width(back) - width(back + 1)) >> 2, splat<N>(cycle - 1));
  };
  const auto turns = [](auto now, auto before)
                         UNDULA_DETAIL_INLINE_LAMBDA { return before ^ (now + now - before); };

  const auto from = tops(path.trace.phase.data(), 1), to = tops(path.trace.phase.data(), 0);
  auto signs = wrap_signs(from, to, tops(path.motions(), 0)) | turns(speed(0), speed(1));
  if constexpr (has_width(S)) {
    signs = signs | ((as_signed(from >> 2) - width(1)) ^ (as_signed(to >> 2) - width(0)));
    if (Widens) signs = signs | turns(speed(0) - widening(0), speed(1) - widening(1));
  }
  if constexpr (S == Shape::triangle) { // the tests of `find_corners`, with a margin of two
    using V = decltype(signs);
    const auto phase = Accelerations<V>::of(speed);
    const auto widths = Widens ? Accelerations<V>::of(widening) : Accelerations<V>{};
    const V side = lesser(width(0) >> 2, cycle - (width(0) >> 2));
    signs = signs | ((cycle >> faint_bits) / 2 - greater(phase.excess(), widths.excess())) |
            (side - greater(V{magnitude(speed(0)) >> 4}, splat<N>(2 * cycle >> short_side_bits))) |
            ((side >> 2) - magnitude(widening(0)) - widths.largest() - phase.largest());
  }
  return signs;
}

/// The steps of a chunk that may hold a discontinuity.
template <Shape S, class W, std::size_t N>
UNDULA_DETAIL_INLINE StepSet find_breaks(const Path& path, std::size_t count) noexcept {
  const auto search = [&](auto widens) UNDULA_DETAIL_INLINE_LAMBDA {
    return StepSet::where<N>((count + N - 1) / N * N,
                             [&](auto /*n*/, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
                               return may_break<S, W, N, widens>(path, i);
                             });
  };
  StepSet steps = has_width(S) && path.widens ? search(std::bool_constant<has_width(S)>{})
                                              : search(std::false_type{});
  if (path.first_restart != 0) steps.add(0);
  steps.add(path.trace.restarts.followers());
  return steps;
}

} // namespace undula::detail
