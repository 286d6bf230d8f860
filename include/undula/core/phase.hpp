#pragma once

// Phase is an unsigned 64-bit fraction of a cycle: it wraps by itself and never drifts.

#include <cassert>
#include <cstddef>
#include <cstdint>
#include <utility>

#include <undula/core/real.hpp>
#include <undula/detail/dispatch.hpp>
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

/// In [0, 1).
inline double to_fraction(Phase phase) noexcept {
  return static_cast<double>(phase >> 11) * 0x1p-53;
}

/// The size of a step that may be negative.
constexpr Phase speed_of(Phase motion) noexcept { return motion < half_cycle ? motion : -motion; }

/// How far `phase` has gone beyond `edge`, in the direction of `motion`.
constexpr Phase beyond(Phase phase, Phase edge, Phase motion) noexcept {
  return motion < half_cycle ? phase - edge : ~(phase - edge);
}

/// Of `count` steady steps from `phase`, a chunk at most, calls `visit(step, past)` for each that
/// crosses `edge` and ends so far past it. It leaps from one to the next, so the steps between them
/// cost nothing.
template <class F>
UNDULA_DETAIL_INLINE void for_steady_crossings(Phase phase, Phase edge, Phase motion,
                                               std::size_t count, F visit) noexcept {
  const Phase speed = speed_of(motion);
  Phase past = beyond(phase, edge, motion);
  // Most chunks hold one crossing at most, and divisions are slow.
  const auto out_of_reach = [&](std::size_t steps) {
    return ~past >> 8 > steps * ((speed >> 8) + 1);
  };
  if (speed == 0 || out_of_reach(count)) return;
  Phase quiet = ~past / speed;
  Phase period = 0; // crossings are this many steps apart, or one more
  for (std::size_t done = 0; quiet < count - done;) {
    done += static_cast<std::size_t>(quiet) + 1;
    past += (quiet + 1) * speed;
    visit(done - 1, past);
    if (period == 0) {
      if (out_of_reach(count - done)) return;
      period = ~Phase{0} / speed;
    }
    quiet = ~past >= period * speed ? period : period - 1;
  }
}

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

/// How many phases fill the vector that holds `N` values of `V`; one where there is no vector.
template <class V, std::size_t N>
inline constexpr std::size_t phase_lanes = greater<std::size_t>(N * sizeof(V) / sizeof(Phase), 1);

/// The top words of `N` phases in memory.
template <class W, std::size_t N>
UNDULA_DETAIL_INLINE Lanes<W, N> load_tops(const Phase* phases) noexcept {
  if constexpr (N == 1) {
    return top<W>(*phases);
  } else if constexpr (sizeof(W) == sizeof(Phase)) {
    return load<N>(phases);
  } else if constexpr (N == 16) { // AVX-512 picks from two whole vectors at once
    return shuffle<N>(as<W>(load<N / 2>(phases)), as<W>(load<N / 2>(phases + N / 2)),
                      [](std::size_t i) { return 2 * i + 1; });
  } else {
    const auto pairs =
        as<Phase>(unzip<1>(as<W>(load<N / 2>(phases)), as<W>(load<N / 2>(phases + N / 2))));
    return as<W>(
        shuffle<N / 2>(pairs, pairs, [](std::size_t i) { return 2 * i % (N / 2) + i / (N / 4); }));
  }
}

/// Negative in each lane whose step wraps: the top bit changes, against the direction of `motion`.
template <class W> UNDULA_DETAIL_INLINE auto wrap_signs(W from, W to, W motion) noexcept {
  return as_signed(W{(from ^ to) & (from ^ motion)});
}

/// The top words of a phase that moves steadily, `N` samples at a time. They are exact, so a wrap
/// is seen at the same sample however the stream is cut into blocks.
template <class W, std::size_t N> class SteadyPhase {
public:
  UNDULA_DETAIL_INLINE SteadyPhase(Phase phase, Phase increment) noexcept
      : first_{spread(increment) + phase}, second_{first_ + 2 * increment}, stride_{splat<held>(
                                                                                N * increment)} {}

  UNDULA_DETAIL_INLINE Lanes<W, N> next() noexcept {
    const auto first = as<W>(first_);
    first_ += stride_;
    if constexpr (held == N) {
      return first;
    } else {
      const auto second = as<W>(second_);
      second_ += stride_;
      return unzip<1>(first, second);
    }
  }

private:
  static constexpr std::size_t held = phase_lanes<W, N>;

  /// Each lane's multiple of the increment, bit by bit: only AVX-512 multiplies 64-bit lanes.
  UNDULA_DETAIL_INLINE static Lanes<Phase, held> spread(Phase increment) noexcept {
    const auto multiples =
        generate<held>([](std::size_t i) -> Phase { return held == N ? i : zipped_lane(i); });
    if (sizeof multiples == 64) return multiples * increment;
    Lanes<Phase, held> sum{};
    sweep<1, std::countr_zero(N)>([&](auto /*one*/, std::size_t bit) UNDULA_DETAIL_INLINE_LAMBDA {
      sum += (splat<held>(increment) << bit) & -(multiples >> bit & 1);
    });
    return sum;
  }

  Lanes<Phase, held> first_;
  Lanes<Phase, held> second_;
  Lanes<Phase, held> stride_;
};

/// One lane needs no help.
template <class W> class SteadyPhase<W, 1> {
public:
  SteadyPhase(Phase phase, Phase increment) noexcept : phase_{phase}, increment_{increment} {}
  W next() noexcept { return top<W>(std::exchange(phase_, phase_ + increment_)); }

private:
  Phase phase_;
  Phase increment_;
};

/// Calls `body(words, index)` over `count` samples of a steady phase, in `N` lanes of `R`.
template <class R, std::size_t N = native_lanes<R>, class F>
UNDULA_DETAIL_INLINE void sweep_steady(Phase phase, Phase increment, std::size_t count,
                                       F body) noexcept {
  const std::size_t whole = N > 1 ? count - count % N : 0;
  if constexpr (N > 1) {
    if (whole > 0) {
      SteadyPhase<Word<R>, N> words{phase, increment};
      for (std::size_t i = 0; i < whole; i += N) body(words.next(), i);
    }
  }
  for (std::size_t i = whole; i < count; ++i) body(top<Word<R>>(phase + i * increment), i);
}

} // namespace undula::detail
