#pragma once

// Phase is an unsigned 64-bit fraction of a cycle: it wraps by itself and never drifts.

#include <cassert>
#include <cstddef>
#include <cstdint>

#include <undula/core/real.hpp>
#include <undula/detail/float_bits.hpp>
#include <undula/detail/shuffles.hpp>

namespace undula::detail {

using Phase = std::uint64_t;

inline constexpr Phase half_cycle = Phase{1} << 63;
inline constexpr double default_sample_rate = 48000;

/// The fraction of `cycles`. What is not finite gives 0.
inline Phase to_phase(double cycles) noexcept { return fixed_point(cycles, 64); }

/// In [-1/2, 1/2).
inline double to_cycles(Phase phase) noexcept {
  return static_cast<double>(as_signed(phase)) * 0x1p-64;
}

/// The size of a step that may be negative.
constexpr Phase speed_of(Phase motion) noexcept { return motion < half_cycle ? motion : -motion; }

/// `rate` if it is a sample rate, and `otherwise` if not.
inline double checked_rate(double rate, double otherwise = default_sample_rate) noexcept {
  const bool valid = is_finite(rate) && !is_negative(rate) && magnitude_bits(rate) != 0;
  assert(valid && "a sample rate must be positive and finite");
  return valid ? clamp(rate, 1e-30, 1e30) : otherwise;
}

/// A frequency that is safe to compute with.
template <class V> UNDULA_DETAIL_INLINE V finite_hz(V hz) noexcept {
  return limit(hz, constant<Element<V>>(1e30));
}

template <class W> constexpr W top(Phase phase) noexcept {
  return static_cast<W>(phase >> (64 - word_bits<W>));
}

/// The top words of `N` phases in memory.
template <class W, std::size_t N>
UNDULA_DETAIL_INLINE Lanes<W, N> load_tops(const Phase* phases) noexcept {
  if constexpr (N == 1) {
    return top<W>(*phases);
  } else if constexpr (sizeof(W) == sizeof(Phase)) {
    return load<N>(phases);
  } else if constexpr (N == 16) { // AVX-512 picks from two whole vectors at once
    return shuffle<N>(std::bit_cast<Lanes<W, N>>(load<N / 2>(phases)),
                      std::bit_cast<Lanes<W, N>>(load<N / 2>(phases + N / 2)),
                      [](std::size_t i) { return 2 * i + 1; });
  } else {
    using V = Lanes<W, N>;
    const auto pairs = std::bit_cast<Lanes<Phase, N / 2>>(unzip<1>(
        std::bit_cast<V>(load<N / 2>(phases)), std::bit_cast<V>(load<N / 2>(phases + N / 2))));
    return std::bit_cast<V>(
        shuffle<N / 2>(pairs, pairs, [](std::size_t i) { return 2 * i % (N / 2) + i / (N / 4); }));
  }
}

/// The top words of a phase that moves steadily, `N` samples at a time. They are exact, so a wrap
/// is seen at the same sample however the stream is cut into blocks.
template <class W, std::size_t N> class Ramp {
public:
  UNDULA_DETAIL_INLINE Ramp(Phase phase, Phase increment) noexcept
      : first_{spread(increment) + phase}, second_{first_ + 2 * increment}, stride_{splat<held>(
                                                                                N * increment)} {}

  UNDULA_DETAIL_INLINE Lanes<W, N> next() noexcept {
    const auto first = std::bit_cast<Lanes<W, N>>(first_);
    first_ += stride_;
    if constexpr (held == N) {
      return first;
    } else {
      const auto second = std::bit_cast<Lanes<W, N>>(second_);
      second_ += stride_;
      return unzip<1>(first, second);
    }
  }

private:
  static constexpr std::size_t held = N * sizeof(W) / sizeof(Phase);

  /// Each lane's multiple of the increment, bit by bit: only AVX-512 multiplies 64-bit lanes.
  UNDULA_DETAIL_INLINE static Lanes<Phase, held> spread(Phase increment) noexcept {
    const auto multiples =
        generate<held>([](std::size_t i) -> Phase { return held == N ? i : zipped_lane(i); });
    if (sizeof multiples == 64) return multiples * increment;
    Lanes<Phase, held> sum{};
    sweep<1, std::countr_zero(N)>([&](auto /*one*/, std::size_t bit) {
      sum += (splat<held>(increment) << bit) & -(multiples >> bit & 1);
    });
    return sum;
  }

  Lanes<Phase, held> first_;
  Lanes<Phase, held> second_;
  Lanes<Phase, held> stride_;
};

/// Calls `body(words, index)` over `count` samples of a steady phase, in the lanes of `R`.
template <class R, class F>
UNDULA_DETAIL_INLINE void sweep_ramp(Phase phase, Phase increment, std::size_t count,
                                     F body) noexcept {
  constexpr std::size_t n = native_lanes<R>;
  const std::size_t whole = n > 1 ? count - count % n : 0;
  if constexpr (n > 1) {
    if (whole > 0) {
      Ramp<Word<R>, n> ramp{phase, increment};
      for (std::size_t i = 0; i < whole; i += n) body(ramp.next(), i);
    }
  }
  for (std::size_t i = whole; i < count; ++i) body(top<Word<R>>(phase + i * increment), i);
}

} // namespace undula::detail
