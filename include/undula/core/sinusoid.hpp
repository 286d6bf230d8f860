#pragma once

// The sine without a table. The phase is folded into the quarter cycles on either side of 0, where
// x runs from -1 to 1, and there
//
//     sin(pi x / 2) = x P(x^2)
//
// for a short polynomial P. Nothing branches, so lanes of phases take as many operations as one.

#include <array>
#include <concepts>
#include <cstdint>

#include <undula/core/real.hpp>

namespace undula::detail {

/// The coefficients of P for `float` and fixed point. These five minimax terms give the sine within
/// 3.4e-9.
template <class R>
inline constexpr std::array<R, 5> quarter_sine = {
    constant<R>(1.5707962900223718), constant<R>(-0.6459633598658714),
    constant<R>(0.0796884805402846), constant<R>(-0.004672227923202321),
    constant<R>(0.00015082056453613601)};

/// The bits after the point when a phase word is read as a number of quarter cycles.
template <class W> inline constexpr int quarter_bits = word_bits<W> - 2;

/// A quarter of a cycle, as a phase word.
template <class W> inline constexpr Element<W> quarter_word = Element<W>{1} << quarter_bits<W>;

/// Mirrors lanes of phase words into the quarter cycles on either side of 0, where their sine is
/// the same.
template <class W> UNDULA_DETAIL_INLINE auto fold(W phase) noexcept {
  const W from_trough = phase + quarter_word<W>;
  const W distance = select(as_signed(from_trough) < 0, W{0 - from_trough}, from_trough);
  return as_signed(distance - quarter_word<W>);
}

/// Gives sin(pi x / 2) / x, for x from -1 to 1. `double` has a longer polynomial of its own.
template <class V> UNDULA_DETAIL_INLINE V sine_over_x(V x) noexcept {
  if constexpr (std::same_as<Element<V>, double>) {
    return horner(quarter_sine_series, x * x);
  } else {
    return horner(quarter_sine<Element<V>>, x * x);
  }
}

/// Rounds lanes of `double` toward 0. They must be under 2^31 in magnitude.
template <class V> UNDULA_DETAIL_INLINE V whole_part(V x) noexcept {
  return convert<double>(convert<std::int32_t>(x));
}

/// Wraps lanes of cycles into the range from -1/2 to 1/2. They must be under 2^30 in magnitude.
template <class V> UNDULA_DETAIL_INLINE V wrapped(V cycles) noexcept {
  // A conversion rounds toward 0. The bias makes every value positive, so that it rounds down.
  constexpr std::int32_t bias = std::int32_t{1} << 30;
  const auto nearest_whole = convert<std::int32_t>(cycles + (bias + 0.5)) - bias;
  return cycles - convert<double>(nearest_whole);
}

/// Gives sin(2 pi cycles) for lanes of `double`, which must be under 2^30 in magnitude.
template <class V> UNDULA_DETAIL_INLINE V sin_of_cycles(V cycles) noexcept {
  const V quarters = wrapped(cycles) * 4;
  const V x = greater(lesser(quarters, 2 - quarters), -2 - quarters);
  return x * sine_over_x(x);
}

/// Gives the sine of lanes of phase words.
template <class R, class W> UNDULA_DETAIL_INLINE Like<R, W> sine(W phase) noexcept {
  const auto x = to_real<R, quarter_bits<W>>(fold(phase));
  return x * sine_over_x(x);
}

/// Gives the cosine of lanes of phase words.
template <class R, class W> UNDULA_DETAIL_INLINE Like<R, W> cosine(W phase) noexcept {
  return sine<R>(W{phase + quarter_word<W>});
}

/// Gives a sine that keeps its relative precision near its zeros, for use in quotients. In fixed
/// point the result is 2^26 times too large, and a quotient of two of them cancels that.
template <class R, class W> UNDULA_DETAIL_INLINE Like<R, W> fine_sine(W phase) noexcept {
  if constexpr (std::floating_point<R>) {
    return sine<R>(phase);
  } else {
    // The product has 30 + 28 bits after the point. With four fewer, a gain of 500 still fits.
    constexpr int headroom = 16;
    const auto x = fold(phase);
    const Q28 polynomial = sine_over_x(to_real<R, quarter_bits<W>>(x));
    return Q28::from_raw(x * polynomial.raw / headroom);
  }
}

} // namespace undula::detail
