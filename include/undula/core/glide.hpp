#pragma once

#include <cstddef>

#include <undula/core/chunk.hpp>
#include <undula/core/phase.hpp>

namespace undula::detail {

/// Under a straight ramp of frequency the phase is a parabola. A held note is a flat one.
struct Glide {
  Phase phase;        ///< of sample 0
  Phase increment;    ///< of the step after it
  Phase acceleration; ///< added to the increment after each step

  [[nodiscard]] UNDULA_DETAIL_INLINE Phase phase_at(std::size_t i) const noexcept {
    return phase + i * increment + i * (i - 1) / 2 * acceleration;
  }
  [[nodiscard]] UNDULA_DETAIL_INLINE Phase increment_at(std::size_t i) const noexcept {
    return increment + i * acceleration;
  }

  /// The same parabola from sample i on, and moved by a `shift`.
  [[nodiscard]] UNDULA_DETAIL_INLINE Glide from(std::size_t i, Phase shift = 0) const noexcept {
    return {phase_at(i) + shift, increment_at(i), acceleration};
  }
};

/// The top words of a glide, `N` samples at a time. They are exact, so a wrap is seen at the same
/// sample however the stream is cut into blocks.
template <class W, std::size_t N> class GlideWords {
public:
  UNDULA_DETAIL_INLINE explicit GlideWords(Glide glide) noexcept {
    const auto number = [](std::size_t i) -> Phase { return held == N ? i : zipped_lane(i); };
    const auto numbers = generate<held>(number);
    const auto triangular =
        generate<held>([=](std::size_t i) { return number(i) * (number(i) - 1) / 2; });
    const auto acceleration = splat<held>(glide.acceleration);
    const auto increments = glide.increment + times<N>(numbers, acceleration);
    first_ = glide.phase + times<N>(numbers, splat<held>(glide.increment)) +
             times<N * N / 2>(triangular, acceleration);
    const auto two_steps = increments + increments + acceleration;
    second_ = first_ + two_steps;
    first_stride_ = (increments << log_n) + N * (N - 1) / 2 * glide.acceleration;
    second_stride_ = first_stride_ + (glide.acceleration << (log_n + 1));
    growth_ = splat<held>(glide.acceleration << 2 * log_n);
  }

  UNDULA_DETAIL_INLINE Lanes<W, N> next() noexcept {
    const auto first = first_, second = second_;
    first_ += first_stride_, first_stride_ += growth_;
    if constexpr (N == 1) {
      return top<W>(first);
    } else if constexpr (held == N) {
      return first;
    } else {
      second_ += second_stride_, second_stride_ += growth_;
      return unzip<1>(as<W>(first), as<W>(second));
    }
  }

private:
  static constexpr std::size_t held = phase_lanes<W, N>; // so `N` narrow words take two vectors
  static constexpr int log_n = std::countr_zero(N);
  using Phases = Lanes<Phase, held>;

  /// By constants under `Bound`, bit by bit: only AVX-512 multiplies 64-bit lanes.
  template <std::size_t Bound>
  UNDULA_DETAIL_INLINE static Phases times(Phases constants, Phases x) noexcept {
    if constexpr (Bound <= 1) {
      return Phases{};
    } else if constexpr (sizeof x == 64) {
      return constants * x;
    } else {
      return (x & (0 - (constants & 1))) + (times<Bound / 2>(constants >> 1, x) << 1);
    }
  }

  Phases first_, second_; // the second is two samples later
  Phases first_stride_, second_stride_;
  Phases growth_;
};

/// Calls `body(words, index)` for each vector of a chunk, and the rest of the last.
template <class W, std::size_t N, class F>
UNDULA_DETAIL_INLINE void sweep_glide(Glide glide, std::size_t count, F body) noexcept {
  GlideWords<W, N> words{glide};
  for (std::size_t i = 0; i < count; i += N) body(words.next(), i);
}

/// The one test for an edge. The phase less the edge's own has wrapped where its top bit flips
/// within a quarter cycle of 0. It reads the very words of which the waveform is made, and so
/// cannot disagree with that. It holds for every step but those that `may_hide_wrap`.
class WrapTest {
public:
  template <class V> UNDULA_DETAIL_INLINE void add(V words, std::size_t first) noexcept {
    high_ |= steps_where(words, first);
    far_ |= steps_where(V{words ^ (words + words)}, first);
  }

  /// Bit i is the step into sample i. The first step starts from the phase `before`.
  [[nodiscard]] UNDULA_DETAIL_INLINE Steps wraps(Phase before) const noexcept {
    return (high_ ^ (high_ << 1 | top<Steps>(before) >> (word_bits<Steps> - 1))) & ~far_;
  }

private:
  Steps high_ = 0;
  Steps far_ = 0;
};

/// Negative where a step, whose `speed` changes by up to `change`, may turn back or go a quarter of
/// a `cycle`.
template <class V>
UNDULA_DETAIL_INLINE V may_hide_wrap(V speed, V change, Element<V> cycle) noexcept {
  const V size = magnitude(speed);
  return (size - change) | ((cycle / 4 - (cycle >> 20)) - size - change);
}

} // namespace undula::detail
