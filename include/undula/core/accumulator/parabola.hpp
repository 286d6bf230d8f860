#pragma once

// Under a straight ramp of frequency the increment grows by the same amount in every step, and so
// the phase is a parabola. A held note is a parabola with no acceleration.

#include <bit>
#include <cstddef>

#include <undula/core/chunk.hpp>
#include <undula/core/phase.hpp>

namespace undula::detail {

struct PhaseParabola {
  Phase phase;        ///< the phase at sample 0
  Phase increment;    ///< the increment from sample 0 to sample 1
  Phase acceleration; ///< what is added to the increment after each step

  [[nodiscard]] UNDULA_DETAIL_INLINE Phase phase_at(std::size_t i) const noexcept {
    return phase + i * increment + i * (i - 1) / 2 * acceleration;
  }
};

/// Gives the phase words of a parabola, `N` samples at a time. The words are exact, so a wrap is
/// seen at the same sample however the stream is cut into blocks.
///
/// The lanes hold whole 64-bit phases. Where words have 32 bits, one vector of words is therefore
/// made from two of phases: the first holds samples 0 1 4 5 ..., and the second lies two steps on.
template <class W, std::size_t N> class ParabolaWords {
public:
  UNDULA_DETAIL_INLINE explicit ParabolaWords(PhaseParabola parabola) noexcept
      : phases_{splat<lanes>(parabola.phase)}, acceleration_{splat<lanes>(parabola.acceleration)} {
    // Each lane must go on to its own sample. Only AVX-512 multiplies 64-bit lanes, so a lane goes
    // 1, 2, 4 ... steps for each bit that is set in its sample's number.
    const auto numbers =
        generate<lanes>([](std::size_t i) -> Phase { return lanes == N ? i : zipped_lane(i); });
    Phases increments = splat<lanes>(parabola.increment);
    UNDULA_DETAIL_UNROLL
    for (int log2_steps = 0; log2_steps < log2_n; ++log2_steps) {
      const Phases goes_on = 0 - (numbers >> log2_steps & 1);
      phases_ += advance_over(log2_steps, increments) & goes_on;
      increments += acceleration_ << log2_steps & goes_on;
    }
    two_steps_ = advance_over(1, increments);
    stride_ = advance_over(log2_n, increments);
  }

  UNDULA_DETAIL_INLINE Lanes<W, N> next() noexcept {
    const Phases first = phases_;
    const Phases second = phases_ + two_steps_;

    // Over N steps each increment grows by N accelerations.
    phases_ += stride_;
    stride_ += acceleration_ << 2 * log2_n;
    two_steps_ += acceleration_ << (log2_n + 1);

    if constexpr (N == 1) {
      return top<W>(first);
    } else if constexpr (lanes == N) {
      return first;
    } else {
      return unzip<1>(as<W>(first), as<W>(second));
    }
  }

private:
  static constexpr std::size_t lanes = phase_lanes<W, N>;
  static constexpr int log2_n = std::countr_zero(N);
  using Phases = Lanes<Phase, lanes>;

  /// How far the phase advances in n = 2^`log2_steps` steps: by n increments and n (n - 1) / 2
  /// accelerations.
  [[nodiscard]] UNDULA_DETAIL_INLINE Phases advance_over(int log2_steps,
                                                         Phases increments) const noexcept {
    if (log2_steps == 0) return increments;
    const Phases twice_the_mean =
        increments + increments + (acceleration_ << log2_steps) - acceleration_;
    return twice_the_mean << (log2_steps - 1);
  }

  Phases phases_;
  Phases acceleration_;
  Phases stride_;    // the advance to the same lanes of the next vector
  Phases two_steps_; // the advance to the second vector of phases
};

/// Calls `use(words)` with the `ParabolaWords` of a parabola. A held note gets its own copy of
/// `use`, in which the compiler knows that the acceleration is 0, and drops half of the work.
template <class W, std::size_t N, class F>
UNDULA_DETAIL_INLINE void with_words_of(PhaseParabola parabola, F use) noexcept {
  if constexpr (N > 1) {
    if (parabola.acceleration == 0) {
      use(ParabolaWords<W, N>{{parabola.phase, parabola.increment, 0}});
      return;
    }
  }
  use(ParabolaWords<W, N>{parabola});
}

/// Writes the words of `count` samples of a parabola. It writes on to the end of the last vector.
template <std::size_t N, class W>
UNDULA_DETAIL_INLINE void write_words_of(PhaseParabola parabola, W* to,
                                         std::size_t count) noexcept {
  ParabolaWords<W, N> words{parabola};
  for (std::size_t i = 0; i < count; i += N) store(to + i, words.next());
}

/// Gives words that already stand in an array, `N` at a time, as `ParabolaWords` gives its own.
template <class W, std::size_t N> class StoredWords {
public:
  explicit StoredWords(const W* words) noexcept : words_{words} {}

  UNDULA_DETAIL_INLINE Lanes<W, N> next() noexcept {
    words_ += N;
    return load<N>(words_ - N);
  }

private:
  const W* words_;
};

/// Copies `count` words, and those after them to the end of the last vector.
template <std::size_t N, class W>
UNDULA_DETAIL_INLINE void copy_words(const W* from, W* to, std::size_t count) noexcept {
  for (std::size_t i = 0; i < count; i += N) {
    store(to + i, load<N>(from + i));
    keep_as_written();
  }
}

} // namespace undula::detail
