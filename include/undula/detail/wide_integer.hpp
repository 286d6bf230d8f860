#pragma once

// Integer arithmetic of 128 bits, for compilers and 32-bit targets that have no such type.

#include <compare>
#include <cstdint>

namespace undula::detail {

/// Gives the upper half of the 128-bit product, by long multiplication in 32-bit digits.
constexpr std::uint64_t multiply_high(std::uint64_t a, std::uint64_t b) noexcept {
  constexpr std::uint64_t low_half = 0xFFFF'FFFF;
  const std::uint64_t a_high = a >> 32;
  const std::uint64_t a_low = a & low_half;
  const std::uint64_t b_high = b >> 32;
  const std::uint64_t b_low = b & low_half;
  const std::uint64_t first_cross = a_high * b_low + (a_low * b_low >> 32);
  const std::uint64_t second_cross = a_low * b_high + (first_cross & low_half);
  return a_high * b_high + (first_cross >> 32) + (second_cross >> 32);
}

/// A two's complement integer of 128 bits, with only what an accumulator needs. Shifts are by
/// 0 to 63 places.
class WideInteger {
public:
  constexpr WideInteger() noexcept = default;
  constexpr explicit WideInteger(std::int64_t value) noexcept
      : high_{value >> 63}, low_{static_cast<std::uint64_t>(value)} {}

  constexpr explicit operator std::int64_t() const noexcept {
    return static_cast<std::int64_t>(low_);
  }

  constexpr WideInteger operator+(WideInteger other) const noexcept {
    const std::uint64_t low = low_ + other.low_;
    const int carry = low < low_ ? 1 : 0;
    return {high_ + other.high_ + carry, low};
  }
  constexpr WideInteger operator-() const noexcept {
    return WideInteger{~high_, ~low_} + WideInteger{1};
  }

  // The bits that cross between the halves move by 64 - places. That takes two shifts, because one
  // shift by 64 is undefined.
  constexpr WideInteger operator<<(int places) const noexcept {
    const auto crossing = static_cast<std::int64_t>(low_ >> 1 >> (63 - places));
    return {high_ << places | crossing, low_ << places};
  }
  constexpr WideInteger operator>>(int places) const noexcept {
    const std::uint64_t crossing = static_cast<std::uint64_t>(high_) << 1 << (63 - places);
    return {high_ >> places, low_ >> places | crossing};
  }
  constexpr auto operator<=>(const WideInteger&) const noexcept = default;

private:
  constexpr WideInteger(std::int64_t high, std::uint64_t low) noexcept : high_{high}, low_{low} {}

  std::int64_t high_ = 0;
  std::uint64_t low_ = 0;
};

} // namespace undula::detail
