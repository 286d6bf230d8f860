#pragma once

// The plain data that a clock hands on: how the phase goes through one chunk.

#include <cstddef>

#include <undula/core/inputs.hpp>
#include <undula/core/knob.hpp>

namespace undula::detail {

/// How the phase came to a sample from the one before.
struct Move {
  Phase motion;       ///< the increment, plus any change of the offset
  Phase acceleration; ///< that of a ramp
  Moment restart;
  Phase cut; ///< what that took away
};

/// Under inputs the phase is no parabola, and is summed sample by sample.
struct Trace {
  Column<Phase, 1> phase;  ///< as in a `Glide`
  Column<Phase> increment; ///< of the step after the sample
  Column<Phase> offset;    ///< only if `offset_moves`
  bool offset_moves;
};

/// The phase runs free, as a glide or a trace. A restart moves all that follows down by its cut,
/// and the offset is added to the result.
template <class W> struct Track {
  std::size_t count;
  Move entry; ///< into sample 0
  Glide glide;
  const Trace* trace; ///< if there is one, in place of the glide
  Phase held_offset;
  Steps restarts; ///< the samples after which the phase restarts
  Knob<W> width;
  Knob<W> position;
  std::array<Moment, chunk_length> moments; ///< only for the `restarts`
  std::array<Phase, chunk_length> cuts;     ///< the same: the free phase at that moment

  explicit Track(std::size_t length) noexcept : count{length} {}

  [[nodiscard]] UNDULA_DETAIL_INLINE Phase free_phase(std::size_t i) const noexcept {
    return trace ? trace->phase[i] : glide.phase_at(i);
  }
  [[nodiscard]] UNDULA_DETAIL_INLINE Phase increment(std::size_t i) const noexcept {
    return trace ? trace->increment[i] : glide.increment_at(i);
  }
  [[nodiscard]] UNDULA_DETAIL_INLINE Phase offset(std::size_t i) const noexcept {
    return trace && trace->offset_moves ? trace->offset[i] : held_offset;
  }

  /// Of sample i, from 0 to `count`, without its offset.
  [[nodiscard]] UNDULA_DETAIL_INLINE Phase bare_phase(std::size_t i) const noexcept {
    return free_phase(i) - cut_before(i);
  }

  /// Into sample i, from 1 on.
  [[nodiscard]] UNDULA_DETAIL_INLINE Phase motion(std::size_t i) const noexcept {
    return increment(i - 1) + offset(i) - offset(i - 1);
  }

  /// Into sample i.
  [[nodiscard]] UNDULA_DETAIL_INLINE Move move(std::size_t i) const noexcept {
    if (i == 0) return {entry.motion, entry.acceleration, entry.restart, entry.cut};
    if ((restarts >> (i - 1) & 1) == 0) return {motion(i), glide.acceleration, 0, 0};
    return {motion(i), glide.acceleration, moments[i - 1], cuts[i - 1] - cut_before(i - 1)};
  }

  /// Calls `visit(begin, end, cut)` for each run of samples between restarts.
  template <class F> UNDULA_DETAIL_INLINE void for_runs(F visit) const noexcept {
    Steps later = restarts;
    for (std::size_t begin = 0, end = 0; begin < count; begin = end, later &= later - 1) {
      end = later == 0 ? count : first_of(later) + 1;
      visit(begin, end, begin == 0 ? 0 : cuts[begin - 1]);
    }
  }

  /// The top words of the phase, with its offset or without.
  template <std::size_t N>
  UNDULA_DETAIL_INLINE void write(W* words, bool with_offset = true) const noexcept {
    if (trace || restarts != 0) return write_runs<N>(words, with_offset);
    sweep_glide<W, N>(glide.from(0, with_offset ? held_offset : 0), count,
                      [words](auto each, std::size_t i)
                          UNDULA_DETAIL_INLINE_LAMBDA { store(words + i, each); });
  }

  /// The top words of the increments.
  template <std::size_t N> UNDULA_DETAIL_INLINE void write_increments(W* words) const noexcept {
    if (!trace)
      return void(Knob<W>{{glide.increment, glide.acceleration, count}, nullptr}.template words<N>(
          words, count));
    for (std::size_t i = 0; i < count; i += N) {
      store(words + i, tops_of<W, N>([&](auto n, std::size_t k) UNDULA_DETAIL_INLINE_LAMBDA {
              return load<n>(&trace->increment[i + k]);
            }));
    }
  }

private:
  [[nodiscard]] UNDULA_DETAIL_INLINE Phase cut_before(std::size_t i) const noexcept {
    if (restarts == 0 || first_of(restarts) >= i) return 0;
    return cuts[static_cast<std::size_t>(word_bits<Steps> - 1 -
                                         std::countl_zero(restarts & first_steps(i)))];
  }

  /// Each run is written in whole vectors, and leaves the lanes before it as they were.
  template <std::size_t N>
  UNDULA_DETAIL_INLINE void write_runs(W* to, bool offset_too) const noexcept {
    const auto loop = [](auto /*lanes*/, const Track* track, W* words,
                         bool with_offset) UNDULA_DETAIL_INLINE_LAMBDA {
      const Trace* const traced = track->trace;
      const bool offsets = with_offset && traced && traced->offset_moves;
      track->for_runs([&](std::size_t begin, std::size_t end,
                          Phase cut) UNDULA_DETAIL_INLINE_LAMBDA {
        const std::size_t first = begin / N * N;
        const Phase shift = (with_offset && !offsets ? track->held_offset : 0) - cut;
        const auto earlier = first < begin ? load<N>(words + first) : Lanes<W, N>{};
        for (std::size_t i = first; traced && i < end; i += N) {
          store(words + i, tops_of<W, N>([&](auto n, std::size_t k) UNDULA_DETAIL_INLINE_LAMBDA {
                  const auto phases = load<n>(&traced->phase[i + k]) + shift;
                  return offsets ? phases + load<n>(&traced->offset[i + k]) : phases;
                }));
        }
        if (!traced) {
          GlideWords<W, N> glided{track->glide.from(first, shift)};
          for (std::size_t i = first; i < end; i += N) store(words + i, glided.next());
        }
        if (first < begin)
          store(words + first, splice(begin - first, earlier, load<N>(words + first)));
      });
    };
    with_lanes<W, N>(loop, this, to, offset_too);
  }
};

} // namespace undula::detail
