#pragma once

#include <bit>
#include <compare>
#include <cstdint>

#include <undula/detail/maths.hpp>

namespace undula::detail {

/// The number in which oscillators with a `Fixed` sample type do their inner work: 28 bits after
/// the point in a 64-bit word. It lets one statement of an algorithm serve `float` and `Fixed`.
struct Q28 {
  static constexpr int fraction_bits = 28;
  std::int64_t raw; // It has no initialiser, so that scratch buffers cost nothing.

  Q28() noexcept = default;

  /// Rounds to the nearest step. This uses floating point, and so is for constants and setters
  /// only.
  constexpr explicit Q28(double value) noexcept
      : raw{static_cast<std::int64_t>(floor(value * 0x1p28 + 0.5))} {}
  constexpr explicit operator double() const noexcept { return static_cast<double>(raw) * 0x1p-28; }

  static constexpr Q28 from_raw(std::int64_t value) noexcept { return std::bit_cast<Q28>(value); }

  constexpr Q28 operator-() const noexcept { return from_raw(-raw); }
  constexpr Q28 operator+(Q28 other) const noexcept { return from_raw(raw + other.raw); }
  constexpr Q28 operator-(Q28 other) const noexcept { return from_raw(raw - other.raw); }

  /// Multiplies, and rounds to the nearest step. The product must be under 128 in magnitude, since
  /// 56 of its 63 bits lie after the point. `scale` has no such limit.
  constexpr Q28 operator*(Q28 other) const noexcept {
    constexpr int half_step = 1 << (fraction_bits - 1);
    return from_raw((raw * other.raw + half_step) >> fraction_bits);
  }
  constexpr Q28& operator+=(Q28 other) noexcept { return *this = *this + other; }
  constexpr bool operator==(const Q28&) const noexcept = default;
  constexpr auto operator<=>(const Q28& other) const noexcept { return raw <=> other.raw; }
};

/// Multiplies any integer by a factor under 128 in magnitude. The upper and lower parts of `x` are
/// multiplied apart, so that no product is much larger than the result.
constexpr std::int64_t scale(std::int64_t x, Q28 factor) noexcept {
  constexpr std::int64_t low_bits = (1 << Q28::fraction_bits) - 1;
  return (x >> Q28::fraction_bits) * factor.raw + (Q28::from_raw(x & low_bits) * factor).raw;
}

/// The number of bits that the magnitude of `x` takes.
constexpr int significant_bits(std::int64_t x) noexcept {
  return 64 - std::countl_zero(static_cast<std::uint64_t>(magnitude(x)));
}

/// Gives a / b, rounded to the nearest step. b must not be 0, and the quotient must be under 2^20
/// in magnitude.
constexpr Q28 divide(std::int64_t a, std::int64_t b) noexcept {
  // The quotient needs one more bit than it keeps, to round by. The dividend moves up as far toward
  // that as 62 bits allow, and the divisor moves down by the rest.
  constexpr int quotient_bits = Q28::fraction_bits + 1;
  const int left = lesser(62 - significant_bits(a), quotient_bits);
  const std::int64_t dividend = left < 0 ? a >> 1 : a << left;
  const std::int64_t divisor = b >> (quotient_bits - left);
  const std::int64_t twice = dividend / divisor;
  return Q28::from_raw((twice + (twice < 0 ? -1 : 1)) / 2);
}

} // namespace undula::detail
