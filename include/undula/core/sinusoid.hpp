#pragma once

#include <array>
#include <concepts>
#include <cstdint>

#include <undula/core/real.hpp>

namespace undula::detail {

/// sin(pi x / 2) / x in powers of x squared. Five minimax terms are within 3.4e-9 for |x| <= 1.
template <class R>
inline constexpr std::array<R, 5> quarter_sine = {
    constant<R>(1.5707962900223718), constant<R>(-0.6459633598658714),
    constant<R>(0.0796884805402846), constant<R>(-0.004672227923202321),
    constant<R>(0.00015082056453613601)};

/// The phase mirrored into the quarter cycles on either side of 0, where its sine is the same.
template <class W> UNDULA_DETAIL_INLINE auto fold(W phase) noexcept {
  constexpr Element<W> quarter = Element<W>{1} << (word_bits<W> - 2);
  const W ahead = phase + quarter;
  return as_signed(select(as_signed(ahead) < 0, W{0 - ahead}, ahead) - quarter);
}

template <class V> UNDULA_DETAIL_INLINE V sine_over_x(V x) noexcept {
  if constexpr (std::same_as<Element<V>, double>) {
    return horner(quarter_sine_series, x * x);
  } else {
    return horner(quarter_sine<Element<V>>, x * x);
  }
}

/// Of lanes of `double` under 2^31, toward 0.
template <class V> UNDULA_DETAIL_INLINE V whole_part(V x) noexcept {
  return convert<double>(convert<std::int32_t>(x));
}

/// The same cycles, from -1/2 to 1/2.
template <class V> UNDULA_DETAIL_INLINE V wrapped(V cycles) noexcept {
  constexpr double above_all = 0x1p30;
  return cycles - convert<double>(convert<std::int32_t>(cycles + (above_all + 0.5)) - (1 << 30));
}

/// `sin_cycles` for lanes of `double` under 2^30.
template <class V> UNDULA_DETAIL_INLINE V sin_of_cycles(V cycles) noexcept {
  const V quarters = wrapped(cycles) * 4;
  const V x = greater(lesser(quarters, 2 - quarters), -2 - quarters);
  return x * sine_over_x(x);
}

/// The sine of lanes of phase words.
template <class R, class W> UNDULA_DETAIL_INLINE Like<R, W> sine(W phase) noexcept {
  const auto x = to_real<R, word_bits<W> - 2>(fold(phase));
  return x * sine_over_x(x);
}

template <class R, class W> UNDULA_DETAIL_INLINE Like<R, W> cosine(W phase) noexcept {
  return sine<R>(W{phase + (Element<W>{1} << (word_bits<W> - 2))});
}

/// The sine with its relative precision kept near its zeros, for use in quotients. Fixed point
/// gives it times 2^26, which leaves room for a gain of 500.
template <class R, class W> UNDULA_DETAIL_INLINE Like<R, W> fine_sine(W phase) noexcept {
  if constexpr (std::floating_point<R>) {
    return sine<R>(phase);
  } else {
    const auto x = fold(phase);
    return Q28::from_raw(x * sine_over_x(to_real<R, word_bits<W> - 2>(x)).raw / 16);
  }
}

} // namespace undula::detail
