#pragma once

// Phase is an unsigned 64-bit fraction of a cycle, so it wraps by itself and never drifts. The
// *increment*, which is added to it for each sample, has the same type. An increment of half a
// cycle or more counts as negative.
//
// A waveform needs fewer bits than that. It is made from the *phase word*: the top 32 bits, or all
// 64 for `double`.

#include <cassert>
#include <cstddef>
#include <cstdint>
#include <limits>

#include <undula/core/real.hpp>
#include <undula/detail/dispatch.hpp>
#include <undula/detail/float_bits.hpp>
#include <undula/detail/shuffles.hpp>

namespace undula::detail {

using Phase = std::uint64_t;

inline constexpr int phase_bits = 64;
inline constexpr Phase half_cycle = Phase{1} << (phase_bits - 1);
inline constexpr Phase quarter_cycle = half_cycle / 2;
inline constexpr double default_sample_rate = 48000;

/// The phase at so many `cycles`, whose whole part is dropped. A value that is not finite gives 0.
inline Phase to_phase(double cycles) noexcept { return fixed_point(cycles, phase_bits); }

/// A phase or an increment in cycles, in [-1/2, 1/2).
inline double to_cycles(Phase phase) noexcept {
  return static_cast<double>(as_signed(phase)) * 0x1p-64;
}

/// A phase in cycles, in [0, 1). It keeps only the bits that a `double` holds exactly, so that it
/// cannot round up to 1.
inline double to_fraction(Phase phase) noexcept {
  constexpr int kept_bits = std::numeric_limits<double>::digits;
  return static_cast<double>(phase >> (phase_bits - kept_bits)) * power_of_two(-kept_bits);
}

constexpr bool is_forward(Phase increment) noexcept { return increment < half_cycle; }

/// The size of an increment, whichever way it goes.
constexpr Phase speed_of(Phase increment) noexcept {
  return is_forward(increment) ? increment : 0 - increment;
}

/// Tests for a wrap in the step from the phase `from` by an `increment`, for one step or lanes of
/// steps. The top bit of the result is set if the phase passes 0, in either direction.
template <class V> UNDULA_DETAIL_INLINE constexpr V wrap_bit(V from, V increment) noexcept {
  return (from ^ (from + increment)) & (from ^ increment);
}

/// The largest rate or frequency that is taken as it is given. Any product of two such values, or
/// of their reciprocals, is still a normal `double`.
inline constexpr double largest_hz = 1e30;

/// Gives `rate` if it is a valid sample rate, and `otherwise` if it is not.
inline double checked_rate(double rate, double otherwise = default_sample_rate) noexcept {
  const bool valid = is_finite(rate) && !is_negative(rate) && magnitude_bits(rate) != 0;
  assert(valid && "a sample rate must be positive and finite");
  if (!valid) return otherwise;
  // Positive numbers are in the order of their bits, which a board compares far more cheaply.
  return as<double>(
      clamp(magnitude_bits(rate), magnitude_bits(1 / largest_hz), magnitude_bits(largest_hz)));
}

/// Makes a frequency safe to compute with: NaN becomes 0, and infinity becomes finite.
template <class V> UNDULA_DETAIL_INLINE V finite_hz(V hz) noexcept {
  return limit(hz, constant<Element<V>>(largest_hz));
}

/// The word of a phase: as many of its top bits as a `W` holds.
template <class W> constexpr W top(Phase phase) noexcept {
  return static_cast<W>(phase >> (phase_bits - word_bits<W>));
}

/// How many phases fill the vector that holds `N` values of `V`; one where there is no vector.
template <class V, std::size_t N>
inline constexpr std::size_t phase_lanes = greater<std::size_t>(N * sizeof(V) / sizeof(Phase), 1);

/// Writes the words of `count` phases, in whole vectors of `N` words. `phases(Count<n>, i)` gives
/// the n phases from number i on.
template <std::size_t N, class W, class F>
UNDULA_DETAIL_INLINE void write_tops(W* to, std::size_t count, F phases) noexcept {
  for (std::size_t i = 0; i < count; i += N) {
    if constexpr (N == 1) {
      to[i] = top<W>(phases(Count<1>{}, i));
    } else if constexpr (sizeof(W) == sizeof(Phase)) {
      store(to + i, phases(Count<N>{}, i));
    } else {
      // Two vectors of phases make one of words. `unzip` leaves pairs of words out of order.
      const auto early = as<W>(phases(Count<N / 2>{}, i));
      const auto late = as<W>(phases(Count<N / 2>{}, i + N / 2));
      const auto pairs = as<Phase>(unzip<1>(early, late));
      const auto in_order = [](std::size_t k) { return 2 * k % (N / 2) + k / (N / 4); };
      store(to + i, as<W>(shuffle<N / 2>(pairs, pairs, in_order)));
    }
  }
}

} // namespace undula::detail
