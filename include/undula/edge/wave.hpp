#pragma once

// A *wave* is all that the engine knows of one waveform. Each is a struct in waves/, with:
//
//     Real                 the type that it computes in
//     lag                  how far its phase lies behind the oscillator's
//     has_edge_at_zero     whether it has an edge where the phase passes 0
//     has_edge_at_width    and whether it has one where the phase passes the width
//     is_triangle          false, but for the triangle; see below
//     Naive<V>             the naive waveform at lanes of widths, as a function of phase words
//     held_at(width)       the naive waveform at one width
//     add_edges(step, piece, method)            tells the method of each edge in a piece of a step
//     add_restart(step, before, after, method)  and of the break that a hard sync makes
//     shape_at(phase, width, motion)            its value and derivatives; only a switch needs this
//
// A wave says how large its discontinuities are, and the two routes find out when they come. The
// `step` is a `StepCurves`, which answers `for_each_crossing`, `width_at` and `motion_at`. The
// `method` takes `add_jump`, `add_corner` and `add_curvature`. A size is the later value less the
// earlier one, whichever way the phase runs, and a slope is per sample.
//
// Any wave may add corners at its edges. But a sudden change of pitch or width bends a wave between
// its edges too, and a side can grow too short for its two corners. The routes mend these for the
// triangle alone, from the geometry in waves/triangle_sides.hpp.

#include <cstddef>

#include <undula/core/accumulator/chunks.hpp>
#include <undula/edge/step_curves.hpp>

namespace undula::detail {

/// A waveform's value and first three derivatives at one instant. They are per sample.
template <class R> struct LocalShape {
  R value;
  R slope{};
  R second{};
  R third{};
};

/// Band-limits a break at which a waveform changes over from one shape to another.
template <class R, class Method>
UNDULA_DETAIL_RARE void add_break(SampleTime ago, const LocalShape<R>& before,
                                  const LocalShape<R>& after, const Method& method) noexcept {
  method.add_jump(ago, after.value - before.value);
  method.add_corner(ago, after.slope - before.slope);
  method.add_curvature(ago, after.second - before.second, after.third - before.third);
}

template <class... Waves> inline constexpr bool any_has_width = (Waves::has_edge_at_width || ...);
template <class... Waves> inline constexpr bool any_is_triangle = (Waves::is_triangle || ...);

/// Calls `visit(wave, number)` for each wave of a list in turn.
template <class F, class... Waves>
UNDULA_DETAIL_INLINE void for_each_wave(F visit, Waves&... waves) noexcept {
  std::size_t number = 0;
  (visit(waves, number++), ...);
}

/// Calls `visit<Wave>(number)` likewise, where only the types are needed.
template <class... Waves, class F> UNDULA_DETAIL_INLINE void for_each_wave_type(F visit) noexcept {
  std::size_t number = 0;
  (visit.template operator()<Waves>(number++), ...);
}

/// Tells the method of all that breaks a wave in one step. It makes the step's `pieces` the wave's
/// own.
template <class Wave, class Curves, class Method>
UNDULA_DETAIL_INLINE void add_discontinuities(const Curves& step, StepPieces& pieces,
                                              const Method& method) noexcept {
  pieces.fall_behind(Wave::lag, step.motion);
  for (std::size_t k = 0; k < pieces.count; ++k) Wave::add_edges(step, pieces[k], method);
  if (pieces.count > 1) Wave::add_restart(step, pieces[0].end, pieces[1].begin, method);
}

/// Writes what lies under the residuals of a wave, for `count` samples and on to the end of the
/// last pair of vectors of `N`. Each call of `phases.next()` gives a vector of phase words.
template <class Method, std::size_t N, class Wave, class Words, class W, class R>
UNDULA_DETAIL_INLINE void draw_naive(Wave& wave, Words phases, const KnobMotion<W>& width, R* to,
                                     std::size_t count) noexcept {
  using V = Lanes<W, N>;
  constexpr W lag = top<W>(Wave::lag);

  if constexpr (Wave::has_edge_at_width) {
    if (width.moves()) {
      LongColumn<W> widths;
      width.template write_words<N>(widths.data(), count);
      for (std::size_t i = 0; i < count; i += N) {
        const typename Wave::template Naive<V> naive{load<N>(&widths[i])};
        store(to + i, Method::base(naive, V{phases.next() - lag}));
      }
      return;
    }
  }

  const auto naive = wave.held_at(width.first_word());
  const R* const end = to + count;
  do {
    // Two vectors a round halve the cost of the loop itself.
    store(to, Method::base(naive, V{phases.next() - lag}));
    if constexpr (N > 1) store(to + N, Method::base(naive, V{phases.next() - lag}));
    to += N > 1 ? 2 * N : 1;
    keep_as_written();
  } while (to < end);
}

} // namespace undula::detail
