#pragma once

// Phase is an unsigned 64-bit fraction of a cycle: it wraps by itself and never drifts.

#include <cassert>
#include <cstddef>
#include <cstdint>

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
constexpr Phase speed_of(Phase motion) noexcept {
  return motion < half_cycle ? motion : 0 - motion;
}

/// A signed part of a cycle, times 2^56: sums of a few cannot overflow.
using Distance = std::int64_t;
inline constexpr Distance whole_cycle = Distance{1} << 56;

constexpr Distance distance_of(Phase motion) noexcept { return static_cast<Distance>(motion) >> 8; }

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

/// Writes whole vectors of `N` top words, whose phases `phases(Count<n>, i)` gives n at a time.
template <std::size_t N, class W, class F>
UNDULA_DETAIL_INLINE void write_tops(W* to, std::size_t count, F phases) noexcept {
  for (std::size_t i = 0; i < count; i += N) {
    if constexpr (N == 1) {
      to[i] = top<W>(phases(Count<1>{}, i));
    } else if constexpr (sizeof(W) == sizeof(Phase)) {
      store(to + i, phases(Count<N>{}, i));
    } else {
      const auto pairs = as<Phase>(
          unzip<1>(as<W>(phases(Count<N / 2>{}, i)), as<W>(phases(Count<N / 2>{}, i + N / 2))));
      store(to + i, as<W>(shuffle<N / 2>(pairs, pairs, [](std::size_t k) {
              return 2 * k % (N / 2) + k / (N / 4);
            })));
    }
  }
}

} // namespace undula::detail
