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
};

/// The top words of a glide, `N` samples at a time. They are exact, so a wrap is seen at the same
/// sample however the stream is cut into blocks.
template <class W, std::size_t N> class GlideWords {
public:
  UNDULA_DETAIL_INLINE explicit GlideWords(Glide glide) noexcept
      : first_{splat<held>(glide.phase)}, acceleration_{splat<held>(glide.acceleration)} {
    // Only AVX-512 multiplies 64-bit lanes, so each goes on by one bit of its number at a time.
    const auto numbers =
        generate<held>([](std::size_t i) -> Phase { return held == N ? i : zipped_lane(i); });
    Phases increments = splat<held>(glide.increment);
    UNDULA_DETAIL_UNROLL
    for (int bit = 0; bit < log_n; ++bit) {
      const Phases moves = 0 - (numbers >> bit & 1);
      first_ += way(increments, bit) & moves;
      increments += acceleration_ << bit & moves;
    }
    two_steps_ = way(increments, 1), stride_ = way(increments, log_n);
  }

  UNDULA_DETAIL_INLINE Lanes<W, N> next() noexcept {
    const Phases first = first_, second = first_ + two_steps_;
    first_ += stride_, stride_ += acceleration_ << 2 * log_n;
    two_steps_ += acceleration_ << (log_n + 1);
    if constexpr (N == 1) {
      return top<W>(first);
    } else if constexpr (held == N) {
      return first;
    } else {
      return unzip<1>(as<W>(first), as<W>(second));
    }
  }

private:
  static constexpr std::size_t held = phase_lanes<W, N>; // so `N` narrow words take two vectors
  static constexpr int log_n = std::countr_zero(N);
  using Phases = Lanes<Phase, held>;

  /// That of n = 2^`bits` steps: n increments and n (n - 1) / 2 accelerations.
  [[nodiscard]] UNDULA_DETAIL_INLINE Phases way(Phases increments, int bits) const noexcept {
    if (bits == 0) return increments;
    return (increments + increments + (acceleration_ << bits) - acceleration_) << (bits - 1);
  }

  Phases first_;
  Phases acceleration_;
  Phases stride_;    // to the same lanes of the next vector
  Phases two_steps_; // to the other half of the narrow words
};

/// Reads the words of a chunk in turn: those `given`, or else those of a glide.
template <class W, std::size_t N> class Words {
public:
  UNDULA_DETAIL_INLINE explicit Words(Glide glide, const W* given = nullptr) noexcept
      : given_{given}, glide_{glide} {}

  UNDULA_DETAIL_INLINE Lanes<W, N> next(std::size_t i) noexcept {
    return given_ ? load<N>(given_ + i) : glide_.next();
  }

  /// So many, and the rest of their last vector.
  UNDULA_DETAIL_INLINE void write(W* to, std::size_t count) noexcept {
    for (std::size_t i = 0; given_ && i < count; i += N)
      store(to + i, load<N>(given_ + i)), keep_as_written();
    for (std::size_t i = 0; !given_ && i < count; i += N) store(to + i, glide_.next());
  }

private:
  const W* given_;
  GlideWords<W, N> glide_;
};

} // namespace undula::detail
