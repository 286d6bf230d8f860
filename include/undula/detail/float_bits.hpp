#pragma once

// Floating-point numbers read by their bits. Integer arithmetic survives -ffast-math, needs no
// FPU, and gives the same answer on every CPU.
//
// A normal IEEE 754 number is (-1)^sign * (1 + fraction / 2^width) * 2^(exponent - bias):
//
//              sign    exponent    fraction (width)    bias
//     float    1 bit    8 bits     23 bits              127
//     double   1 bit   11 bits     52 bits             1023
//
// An exponent of all zeros marks 0 and the subnormals, and one of all ones infinity and NaN.
// Without their signs, two numbers compare as their bits do, and NaN lies above infinity.

#include <bit>
#include <cstdint>
#include <type_traits>

#include <undula/detail/lanes.hpp>
#include <undula/detail/wide_integer.hpp>

namespace undula::detail {

/// The fields of a `float`, as in the table above.
struct Binary32 {
  static constexpr int fraction_bits = 23;
  static constexpr int bias = 127;
  static constexpr int infinite_exponent = 255;
};

/// The fields of a `double`.
struct Binary64 {
  static constexpr int fraction_bits = 52;
  static constexpr int exponent_bits = 11;
  static constexpr int bias = 1023;
  static constexpr int infinite_exponent = 2047;

  /// The bias of the exponent when the mantissa is read as an integer of 53 bits.
  static constexpr int integer_bias = bias + fraction_bits;

  /// How many more bits its fraction has than a `float`'s.
  static constexpr int extra_bits = fraction_bits - Binary32::fraction_bits;
};

/// The unsigned integer that holds the bits of a `float` or a `double`.
template <class F> using BitsOf = std::conditional_t<sizeof(F) == 4, std::uint32_t, std::uint64_t>;

template <class F> inline constexpr BitsOf<F> sign_bit = BitsOf<F>{1} << (8 * sizeof(F) - 1);

template <class F>
inline constexpr auto infinity_bits = static_cast<BitsOf<F>>(
    sizeof(F) == 4 ? std::uint64_t{Binary32::infinite_exponent} << Binary32::fraction_bits
                   : std::uint64_t{Binary64::infinite_exponent} << Binary64::fraction_bits);

template <class F> constexpr BitsOf<F> magnitude_bits(F x) noexcept {
  return std::bit_cast<BitsOf<F>>(x) & ~sign_bit<F>;
}
template <class F> constexpr bool is_nan(F x) noexcept {
  return magnitude_bits(x) > infinity_bits<F>;
}
template <class F> constexpr bool is_finite(F x) noexcept {
  return magnitude_bits(x) < infinity_bits<F>;
}
template <class F> constexpr bool is_negative(F x) noexcept {
  return std::bit_cast<BitsOf<F>>(x) >= sign_bit<F>;
}

/// Clamps `x` to +-`bound`. NaN gives `fallback`.
template <class V>
UNDULA_DETAIL_INLINE V limit(V x, Element<V> bound, Element<V> fallback = 0) noexcept {
  using F = Element<V>;
  constexpr std::size_t n = lane_count<V>;
  if constexpr (n == 1) { // A setter's value is nearly always in range, and so skips the rest.
    if (magnitude_bits(x) <= as<BitsOf<F>>(bound)) [[likely]] {
      return x;
    }
  }
  const auto bits = as<BitsOf<F>>(x);
  const auto size = as_signed(bits & ~sign_bit<F>);
  const auto clamped = as<BitsOf<F>>(lesser(size, splat<n>(as_signed(as<BitsOf<F>>(bound)))));
  const auto not_a_number = as_signed(infinity_bits<F>) < size;
  return as<F>(
      select(not_a_number, splat<n>(as<BitsOf<F>>(fallback)), clamped | (bits & sign_bit<F>)));
}

/// Clamps `x` to [0, 1]. NaN gives `fallback`.
template <class V> UNDULA_DETAIL_INLINE V limit_to_unit(V x, Element<V> fallback = 0) noexcept {
  const auto bits = as_signed(as<BitsOf<Element<V>>>(limit(x, 1, fallback)));
  return as<Element<V>>(greater(bits, decltype(bits){}));
}

/// Converts a `float` to `double`. Subnormals become 0.
constexpr double widen(float x) noexcept {
  const std::uint64_t size = magnitude_bits(x);
  const std::uint64_t exponent_gap =
      is_finite(x) ? Binary64::bias - Binary32::bias
                   : Binary64::infinite_exponent - Binary32::infinite_exponent;
  const bool subnormal = size >> Binary32::fraction_bits == 0;
  const std::uint64_t bits =
      subnormal ? 0 : (size << Binary64::extra_bits) + (exponent_gap << Binary64::fraction_bits);
  return std::bit_cast<double>(bits | (is_negative(x) ? sign_bit<double> : 0));
}
constexpr double widen(double x) noexcept { return x; }

/// Gives `numerator` / 2^32 as a `float`, rounded down.
constexpr float float_from_q32(std::uint64_t numerator) noexcept {
  if (numerator == 0) return 0;
  const int zeros = std::countl_zero(numerator);
  const int leading_bit = 63 - zeros;
  const auto exponent = static_cast<std::uint32_t>(Binary32::bias + leading_bit - 32);
  const std::uint64_t after_leading_bit = numerator << zeros << 1;
  const auto fraction =
      static_cast<std::uint32_t>(after_leading_bit >> (64 - Binary32::fraction_bits));
  return std::bit_cast<float>(exponent << Binary32::fraction_bits | fraction);
}

/// Gives `mantissa` * 2^`exponent`, rounded toward 0. What is too small for a normal `double` is 0,
/// and what is too large stays finite.
constexpr double scaled_double(std::int64_t mantissa, int exponent) noexcept {
  const auto bits = static_cast<std::uint64_t>(mantissa);
  const std::uint64_t size = mantissa < 0 ? 0 - bits : bits;
  const int zeros = std::countl_zero(size);
  const int leading_bit = 63 - zeros;
  const int biased =
      lesser(Binary64::bias + leading_bit + exponent, Binary64::infinite_exponent - 1);
  if (size == 0 || biased < 1) return 0;
  const std::uint64_t after_leading_bit = size << zeros << 1;
  const std::uint64_t fraction = after_leading_bit >> (64 - Binary64::fraction_bits);
  return std::bit_cast<double>(static_cast<std::uint64_t>(biased) << Binary64::fraction_bits |
                               fraction | (mantissa < 0 ? sign_bit<double> : 0));
}

/// Rounds `x` to the nearest `C`, which is `float` or `double`. `x` must lie within `C`'s range.
template <class C> constexpr C narrow(double x) noexcept {
  if constexpr (sizeof(C) == sizeof(double)) {
    return x;
  } else {
    constexpr auto exponent_gap = std::uint64_t{Binary64::bias - Binary32::bias}
                                  << Binary32::fraction_bits;
    constexpr std::uint64_t half_step = std::uint64_t{1} << (Binary64::extra_bits - 1);
    const std::uint64_t rounded = (magnitude_bits(x) + half_step) >> Binary64::extra_bits;
    const std::uint64_t size = greater(rounded, exponent_gap);
    return std::bit_cast<float>(static_cast<std::uint32_t>(size - exponent_gap) |
                                (is_negative(x) ? sign_bit<float> : 0));
  }
}

/// Lanes of `double`, taken apart into their fields: |x| = mantissa * 2^(exponent - integer_bias).
template <class U> struct Unpacked {
  U mantissa; ///< 53 bits, with the leading 1
  U exponent; ///< with its bias
  U negative; ///< all ones or 0, so that (n ^ negative) - negative gives n the sign of x

  UNDULA_DETAIL_INLINE explicit Unpacked(U bits) noexcept
      : mantissa{(bits << (1 + Binary64::exponent_bits) >> (1 + Binary64::exponent_bits)) |
                 std::uint64_t{1} << Binary64::fraction_bits},
        exponent{bits << 1 >> (1 + Binary64::fraction_bits)}, negative{0 - (bits >> 63)} {}

  /// Gives x * 2^`shift` modulo 2^64, rounded toward 0.
  [[nodiscard]] UNDULA_DETAIL_INLINE U scaled(std::uint64_t shift) const noexcept {
    const U left = exponent + shift - Binary64::integer_bias;
    const U right = 0 - left;
    // Each shift counts only if it is by 0 to 63 places, which is where `places >> 6` is 0.
    const U size = select(as_signed(left >> 6) < 1, mantissa << (left & 63), U{}) |
                   select(as_signed(right >> 6) < 1, mantissa >> (right & 63), U{});
    return (size ^ negative) - negative;
  }
};

/// Converts lanes of `double` to fixed point: x * 2^`fraction_bits`, modulo 2^64. NaN and infinity
/// give 0.
template <class V>
UNDULA_DETAIL_INLINE_IF_ROOM auto fixed_point(V x, unsigned fraction_bits) noexcept {
  return Unpacked{as<std::uint64_t>(x)}.scaled(fraction_bits);
}

/// Gives a * b * 2^64, clamped to +-`bound`, for finite a and positive b.
UNDULA_DETAIL_INLINE std::int64_t scaled_product(double a, double b, std::int64_t bound) noexcept {
  const Unpacked x{as<std::uint64_t>(a)};
  const Unpacked y{as<std::uint64_t>(b)};
  // At the top of its word, a mantissa is a fraction in [1/2, 1), whose bias is 1 less.
  constexpr int to_top = Binary64::exponent_bits;
  const std::uint64_t product = multiply_high(x.mantissa << to_top, y.mantissa << to_top);
  const int right = 2 * (Binary64::bias - 1) - static_cast<int>(x.exponent + y.exponent);
  const auto most = static_cast<std::uint64_t>(bound);
  std::uint64_t size = 0;
  if (right < 0) {
    size = most;
  } else if (right < 64) {
    size = lesser(product >> right, most);
  }
  return as_signed((size ^ x.negative) - x.negative);
}

/// Gives a * b, for finite a and positive b, by integer arithmetic.
inline double product_by_bits(double a, double b) noexcept {
  const Unpacked x{as<std::uint64_t>(a)};
  const Unpacked y{as<std::uint64_t>(b)};
  // The mantissas move to the top of their words, less one bit that leaves room for the sign.
  constexpr int to_top = Binary64::exponent_bits;
  constexpr int dropped_bits = 64 - (to_top - 1) - to_top;
  const std::uint64_t size = multiply_high(x.mantissa << (to_top - 1), y.mantissa << to_top);
  const int exponent =
      static_cast<int>(x.exponent + y.exponent) - 2 * Binary64::integer_bias + dropped_bits;
  return scaled_double(as_signed((size ^ x.negative) - x.negative), exponent);
}

/// Interpolates from finite a to finite b, at `part` / `whole` of the distance, by integer
/// arithmetic.
inline double between_by_bits(double a, double b, std::int64_t part, std::int64_t whole) noexcept {
  const Unpacked x{as<std::uint64_t>(a)};
  const Unpacked y{as<std::uint64_t>(b)};
  // The larger end grows from 53 bits to 61, so that the difference still fits a signed word.
  constexpr int added_bits = 8;
  const int shift =
      Binary64::integer_bias + added_bits - static_cast<int>(greater(x.exponent, y.exponent));
  const std::int64_t from = as_signed(x.scaled(static_cast<std::uint64_t>(shift)));
  const std::int64_t to = as_signed(y.scaled(static_cast<std::uint64_t>(shift)));
  return scaled_double(from + (to - from) / whole * part, -shift);
}

} // namespace undula::detail
