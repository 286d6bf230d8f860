#pragma once

// Floating-point numbers read by their bits. Integer arithmetic survives -ffast-math, needs no
// FPU, and gives the same answer on every CPU.

#include <bit>
#include <cstdint>
#include <type_traits>

#include <undula/detail/lanes.hpp>
#include <undula/detail/wide_integer.hpp>

namespace undula::detail {

template <class F> using BitsOf = std::conditional_t<sizeof(F) == 4, std::uint32_t, std::uint64_t>;
template <class F> inline constexpr BitsOf<F> sign_bit = BitsOf<F>{1} << (8 * sizeof(F) - 1);
template <class F>
inline constexpr auto infinity_bits = static_cast<BitsOf<F>>(sizeof(F) == 4 ? 0xFFULL << 23
                                                                            : 0x7FFULL << 52);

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

/// `x` held within +-`bound`; NaN gives `fallback`.
template <class V>
UNDULA_DETAIL_INLINE V limit(V x, Element<V> bound, Element<V> fallback = 0) noexcept {
  using F = Element<V>;
  constexpr std::size_t n = lane_count<V>;
  if constexpr (n == 1) { // a branch keeps the rest out of a setter's way
    if (magnitude_bits(x) <= as<BitsOf<F>>(bound)) [[likely]] {
      return x;
    }
  }
  const auto bits = as<BitsOf<F>>(x);
  const auto size = as_signed(bits & ~sign_bit<F>);
  const auto held = as<BitsOf<F>>(lesser(size, splat<n>(as_signed(as<BitsOf<F>>(bound)))));
  return as<F>(select(as_signed(infinity_bits<F>) < size, splat<n>(as<BitsOf<F>>(fallback)),
                      held | (bits & sign_bit<F>)));
}

/// `x` held within [0, 1]; NaN gives `fallback`.
template <class V> UNDULA_DETAIL_INLINE V limit_to_unit(V x, Element<V> fallback = 0) noexcept {
  const auto bits = as_signed(as<BitsOf<Element<V>>>(limit(x, 1, fallback)));
  return as<Element<V>>(greater(bits, decltype(bits){}));
}

/// `double{x}`, with subnormals as 0.
constexpr double widen(float x) noexcept {
  const std::uint64_t size = magnitude_bits(x);
  const std::uint64_t exponent_gap = is_finite(x) ? 1023 - 127 : 2047 - 255;
  const std::uint64_t bits = size >> 23 == 0 ? 0 : (size << 29) + (exponent_gap << 52);
  return std::bit_cast<double>(bits | (is_negative(x) ? sign_bit<double> : 0));
}
constexpr double widen(double x) noexcept { return x; }

/// `numerator` / 2^32 as a `float`, rounded down.
constexpr float float_from_q32(std::uint64_t numerator) noexcept {
  if (numerator == 0) return 0;
  const int zeros = std::countl_zero(numerator);
  const auto exponent = static_cast<std::uint32_t>(127 + 31 - zeros);
  return std::bit_cast<float>(exponent << 23 |
                              static_cast<std::uint32_t>(numerator << zeros << 1 >> 41));
}

/// `mantissa` * 2^`exponent`, rounded toward 0. What is too small for a normal `double` is 0.
constexpr double scaled_double(std::int64_t mantissa, int exponent) noexcept {
  const auto bits = static_cast<std::uint64_t>(mantissa);
  const std::uint64_t size = mantissa < 0 ? 0 - bits : bits;
  const int zeros = std::countl_zero(size);
  const int biased = lesser(1023 + 63 - zeros + exponent, 2046);
  if (size == 0 || biased < 1) return 0;
  return std::bit_cast<double>(static_cast<std::uint64_t>(biased) << 52 | size << zeros << 1 >> 12 |
                               (mantissa < 0 ? sign_bit<double> : 0));
}

/// The nearest `C` to a finite `x` within its range.
template <class C> constexpr C narrow(double x) noexcept {
  if constexpr (sizeof(C) == sizeof(double)) {
    return x;
  } else {
    constexpr std::uint64_t exponent_gap = (1023ULL - 127) << 23;
    const std::uint64_t size = greater((magnitude_bits(x) + (1 << 28)) >> 29, exponent_gap);
    return std::bit_cast<float>(static_cast<std::uint32_t>(size - exponent_gap) |
                                (is_negative(x) ? sign_bit<float> : 0));
  }
}

/// The bits of lanes of `double`, taken apart: |x| = mantissa * 2^(exponent - 1075).
template <class U> struct Unpacked {
  U mantissa;
  U exponent;
  U negative; ///< all ones or 0

  UNDULA_DETAIL_INLINE explicit Unpacked(U bits) noexcept
      : mantissa{(bits << 12 >> 12) | std::uint64_t{1} << 52}, exponent{bits << 1 >> 53},
        negative{0 - (bits >> 63)} {}

  /// x * 2^`shift` modulo 2^64, rounded toward 0.
  [[nodiscard]] UNDULA_DETAIL_INLINE U scaled(std::uint64_t shift) const noexcept {
    const U left = exponent + shift - 1075;
    const U right = 0 - left;
    const U size = select(as_signed(left >> 6) < 1, mantissa << (left & 63), U{}) |
                   select(as_signed(right >> 6) < 1, mantissa >> (right & 63), U{});
    return (size ^ negative) - negative;
  }
};

/// Lanes of `double` times 2^`fraction_bits`, modulo 2^64. NaN and infinity give 0.
template <class V> UNDULA_DETAIL_INLINE auto fixed_point(V x, unsigned fraction_bits) noexcept {
  return Unpacked{as<std::uint64_t>(x)}.scaled(fraction_bits);
}

/// a * b * 2^64, held within +-`bound`, for finite a and positive b.
UNDULA_DETAIL_INLINE std::int64_t scaled_product(double a, double b, std::int64_t bound) noexcept {
  const Unpacked x{as<std::uint64_t>(a)};
  const Unpacked y{as<std::uint64_t>(b)};
  const std::uint64_t product = multiply_high(x.mantissa << 11, y.mantissa << 11);
  const int right = 2 * 1022 - static_cast<int>(x.exponent + y.exponent);
  const auto most = static_cast<std::uint64_t>(bound);
  const std::uint64_t size = right < 0 ? most : right > 63 ? 0 : lesser(product >> right, most);
  return as_signed((size ^ x.negative) - x.negative);
}

/// a * b, for finite a and positive b.
inline double product_by_bits(double a, double b) noexcept {
  const Unpacked x{as<std::uint64_t>(a)};
  const Unpacked y{as<std::uint64_t>(b)};
  const std::uint64_t size = multiply_high(x.mantissa << 10, y.mantissa << 11);
  return scaled_double(as_signed((size ^ x.negative) - x.negative),
                       static_cast<int>(x.exponent + y.exponent) - 2 * 1075 + 43);
}

/// The point `part` / `whole` of the way from finite a to finite b.
inline double between_by_bits(double a, double b, std::int64_t part, std::int64_t whole) noexcept {
  const Unpacked x{as<std::uint64_t>(a)};
  const Unpacked y{as<std::uint64_t>(b)};
  const int shift = 1075 + 8 - static_cast<int>(greater(x.exponent, y.exponent)); // to 61 bits
  const std::int64_t from = as_signed(x.scaled(static_cast<std::uint64_t>(shift)));
  const std::int64_t to = as_signed(y.scaled(static_cast<std::uint64_t>(shift)));
  return scaled_double(from + (to - from) / whole * part, -shift);
}

} // namespace undula::detail
