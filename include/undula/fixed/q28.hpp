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
  std::int64_t raw; // no initialiser, so that scratch buffers cost nothing

  Q28() noexcept = default;

  /// For constants and set-up. Rounds to the nearest step.
  constexpr explicit Q28(double value) noexcept
      : raw{static_cast<std::int64_t>(floor(value * 0x1p28 + 0.5))} {}
  constexpr explicit operator double() const noexcept { return static_cast<double>(raw) * 0x1p-28; }

  static constexpr Q28 from_raw(std::int64_t value) noexcept { return std::bit_cast<Q28>(value); }

  constexpr Q28 operator-() const noexcept { return from_raw(-raw); }
  constexpr Q28 operator+(Q28 other) const noexcept { return from_raw(raw + other.raw); }
  constexpr Q28 operator-(Q28 other) const noexcept { return from_raw(raw - other.raw); }

  /// For a product under 128 in magnitude. `scale` has no such limit.
  constexpr Q28 operator*(Q28 other) const noexcept {
    return from_raw((raw * other.raw + (1 << 27)) >> 28);
  }
  constexpr Q28& operator+=(Q28 other) noexcept { return *this = *this + other; }
  constexpr bool operator==(const Q28&) const noexcept = default;
  constexpr auto operator<=>(const Q28& other) const noexcept { return raw <=> other.raw; }
};

/// Any integer times a factor under 128 in magnitude.
constexpr std::int64_t scale(std::int64_t x, Q28 factor) noexcept {
  constexpr std::int64_t low = (1 << 28) - 1;
  return (x >> 28) * factor.raw + (Q28::from_raw(x & low) * factor).raw;
}

constexpr int significant_bits(std::int64_t x) noexcept {
  return 64 - std::countl_zero(static_cast<std::uint64_t>(magnitude(x)));
}

/// a / b, for b other than 0 and a quotient under 2^20 in magnitude.
constexpr Q28 divide(std::int64_t a, std::int64_t b) noexcept {
  const int left = lesser(62 - significant_bits(a), Q28::fraction_bits + 1);
  const std::int64_t twice =
      (left < 0 ? a >> 1 : a << left) / (b >> (Q28::fraction_bits + 1 - left));
  return Q28::from_raw((twice + (twice < 0 ? -1 : 1)) / 2);
}

} // namespace undula::detail
