#pragma once

// The arithmetic behind a sample type, and the few operations in which floating and fixed point
// differ. Everything above this header is written once for both.

#include <cmath>
#include <concepts>
#include <cstdint>
#include <type_traits>

#include <undula/core/concepts.hpp>
#include <undula/detail/float_bits.hpp>
#include <undula/detail/maths.hpp>
#include <undula/fixed/q28.hpp>

namespace undula::detail {

/// What an oscillator of sample type `T` computes in.
template <class T> using Real = std::conditional_t<is_fixed<T>, Q28, T>;

/// The upper part of the phase that is worth keeping in `R`.
template <class R>
using Word = std::conditional_t<std::same_as<R, double>, std::uint64_t, std::uint32_t>;

template <class W> inline constexpr int word_bits = 8 * static_cast<int>(sizeof(Element<W>));

/// A constant, converted by the compiler: fixed-point code must not meet a `double` at run time.
template <class R> consteval R constant(double value) { return static_cast<R>(value); }

/// Signed integer lanes divided by 2^`Point`.
template <class R, int Point, class I> UNDULA_DETAIL_INLINE Like<R, I> to_real(I x) noexcept {
  if constexpr (std::floating_point<R>) {
    return convert<R>(x) * constant<R>(power_of_two(-Point));
  } else if constexpr (Point > Q28::fraction_bits) {
    return Q28::from_raw(((std::int64_t{x} >> (Point - Q28::fraction_bits - 1)) + 1) >> 1);
  } else {
    return Q28::from_raw(std::int64_t{x} << (Q28::fraction_bits - Point));
  }
}

/// Whether what plays `T` does its little work on `double`s by their bits.
#ifdef UNDULA_DETAIL_SOFT_DOUBLE
template <class T> inline constexpr bool avoids_double = !std::same_as<T, double>;
#else
template <class T> inline constexpr bool avoids_double = !std::floating_point<T>;
#endif

/// Lanes of an input as `double`.
template <class T, class V> UNDULA_DETAIL_INLINE auto to_double(V x) noexcept {
  if constexpr (avoids_double<T>) {
    return widen(x);
  } else {
    return convert<double>(x);
  }
}

/// Lanes of a finite setting times a positive ratio.
template <class T, class V> UNDULA_DETAIL_INLINE V times(V setting, double ratio) noexcept {
  if constexpr (avoids_double<T>) {
    return product_by_bits(setting, ratio);
  } else {
    return setting * ratio;
  }
}

/// a / b for signed integer lanes.
template <class R, class I> UNDULA_DETAIL_INLINE Like<R, I> quotient(I a, I b) noexcept {
  if constexpr (std::floating_point<R>) {
    return convert<R>(a) / convert<R>(b);
  } else {
    return divide(a, b);
  }
}

template <class V> UNDULA_DETAIL_INLINE V ratio(V a, V b) noexcept { return a / b; }
UNDULA_DETAIL_NOINLINE inline Q28 ratio(Q28 a, Q28 b) noexcept { return divide(a.raw, b.raw); }

/// a * b, where `a` may be far outside the range of a signal.
template <class V> UNDULA_DETAIL_INLINE V wide_times(V a, V b) noexcept { return a * b; }
inline Q28 wide_times(Q28 a, Q28 b) noexcept { return Q28::from_raw(scale(a.raw, b)); }

/// A factor of any size under 2^20, kept to full precision in fixed point as well.
template <class R> class Gain {
public:
  Gain() noexcept = default;
  explicit Gain(double value) noexcept
      : value_{magnitude(value) < 1e-18 ? R{} : static_cast<R>(value)} {}
  template <class V> UNDULA_DETAIL_INLINE V operator()(V x) const noexcept { return x * value_; }

private:
  R value_{};
};

template <> class Gain<Q28> {
public:
  Gain() noexcept = default;
  explicit Gain(double value) noexcept {
    int exponent = 0;
    mantissa_ = Q28{2 * std::frexp(value, &exponent)};
    right_ = lesser(1 - exponent, 62);
  }
  Q28 operator()(Q28 x) const noexcept {
    if (right_ <= 0) return wide_times(Q28::from_raw(x.raw << -right_), mantissa_);
    return Q28::from_raw(((scale(x.raw, mantissa_) >> (right_ - 1)) + 1) >> 1);
  }

private:
  Q28 mantissa_{};
  int right_ = 0;
};

/// The largest power of two, up to 1, by which a signal that reaches `peak` fits `T`.
template <class T> constexpr double level_for(double peak) noexcept {
  double level = 1;
  if constexpr (is_fixed<T>) {
    while (peak * level > power_of_two(T::bits - 1 - T::fraction_bits)) level /= 2;
  }
  return level;
}

/// n, for a level of 2^-n.
constexpr int level_shift(double level) noexcept {
  return level < 1 ? 1 + level_shift(2 * level) : 0;
}

template <class T> using Saturating = Fixed<T::bits, T::fraction_bits, typename T::rounding_type>;

/// Lanes of `Real` as samples, scaled by 2^-`Shift`. A `Fixed` output rounds by its own policy, and
/// always saturates.
template <class T, int Shift = 0, class V> UNDULA_DETAIL_INLINE auto to_sample(V x) noexcept {
  if constexpr (is_fixed<T>) {
    return T::from_raw(quantise<Saturating<T>, Q28::fraction_bits + Shift>(x.raw).raw());
  } else {
    return convert<T>(x);
  }
}

template <class V> UNDULA_DETAIL_INLINE auto from_sample(V x) noexcept {
  if constexpr (is_fixed<V>) {
    return to_real<Q28, V::fraction_bits>(x.raw());
  } else {
    return x;
  }
}

/// The sample nearest to `value`, whatever its policies: for tables and starting states.
template <class T> constexpr T nearest_sample(double value) noexcept {
  if constexpr (is_fixed<T>) {
    return T::from_raw(Fixed<T::bits, T::fraction_bits, rounding::Nearest>{value}.raw());
  } else {
    return static_cast<T>(value);
  }
}

} // namespace undula::detail
