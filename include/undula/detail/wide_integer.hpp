#pragma once

#include <compare>
#include <cstdint>

namespace undula::detail {

/// The upper half of the 128-bit product.
constexpr std::uint64_t multiply_high(std::uint64_t a, std::uint64_t b) noexcept {
  constexpr std::uint64_t low = 0xFFFF'FFFF;
  const std::uint64_t first = (a >> 32) * (b & low) + ((a & low) * (b & low) >> 32);
  const std::uint64_t second = (a & low) * (b >> 32) + (first & low);
  return (a >> 32) * (b >> 32) + (first >> 32) + (second >> 32);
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
    return {high_ + other.high_ + (low < low_ ? 1 : 0), low};
  }
  constexpr WideInteger operator-() const noexcept {
    return WideInteger{~high_, ~low_} + WideInteger{1};
  }
  constexpr WideInteger operator<<(int places) const noexcept {
    return {high_ << places | static_cast<std::int64_t>(low_ >> 1 >> (63 - places)),
            low_ << places};
  }
  constexpr WideInteger operator>>(int places) const noexcept {
    return {high_ >> places, low_ >> places | static_cast<std::uint64_t>(high_)
                                                  << 1 << (63 - places)};
  }
  constexpr auto operator<=>(const WideInteger&) const noexcept = default;

private:
  constexpr WideInteger(std::int64_t high, std::uint64_t low) noexcept : high_{high}, low_{low} {}

  std::int64_t high_ = 0;
  std::uint64_t low_ = 0;
};

} // namespace undula::detail
