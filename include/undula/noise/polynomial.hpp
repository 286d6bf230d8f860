#pragma once

#include <cstdint>

namespace undula::detail {

constexpr std::uint64_t low_ones(int count) noexcept { return ~std::uint64_t{0} >> (64 - count); }

/// Arithmetic over GF(2) modulo a generator's polynomial: x^length, plus x^i for each tap i.
/// Multiplying by x is one shift of the register.
struct Polynomial {
  int length;
  std::uint64_t taps;

  [[nodiscard]] constexpr std::uint64_t times_x(std::uint64_t a) const noexcept {
    return (a << 1 & low_ones(length)) ^ (a >> (length - 1) != 0 ? taps : 0);
  }

  [[nodiscard]] constexpr std::uint64_t x_to_the(std::uint64_t exponent) const noexcept {
    std::uint64_t power = 1;
    for (int bit = 63; bit >= 0; --bit) {
      if (exponent >> bit == 0) continue;
      std::uint64_t square = 0;
      for (int i = length - 1; i >= 0; --i) square = times_x(square) ^ (power >> i & 1) * power;
      power = (exponent >> bit & 1) != 0 ? times_x(square) : square;
    }
    return power;
  }

  /// Whether x has the order M = 2^length - 1: x^M is 1, and x^(M / q) is not, for each prime q in
  /// M. Dattorro's test (8.2) has only the first half.
  [[nodiscard]] constexpr bool is_primitive() const noexcept {
    const std::uint64_t period = low_ones(length);
    if (x_to_the(period) != 1) return false;
    if (length == 61) return true; // a prime, and the only one too large to show by division

    // A prime that first divides 2^d - 1 at this d is 1 more than a multiple of d.
    std::uint64_t rest = period;
    for (int d = 2; d <= length; ++d) {
      if (length % d != 0) continue;
      std::uint64_t fresh = gcd(rest, low_ones(d));
      const auto stride = static_cast<std::uint64_t>(d % 2 == 0 ? d : 2 * d);
      for (std::uint64_t q = stride + 1; fresh > 1; q += stride) {
        if (q * q > fresh) q = fresh;
        if (fresh % q != 0) continue;
        if (x_to_the(period / q) == 1) return false;
        while (fresh % q == 0) fresh /= q;
        while (rest % q == 0) rest /= q;
      }
    }
    return true;
  }

private:
  static constexpr std::uint64_t gcd(std::uint64_t a, std::uint64_t b) noexcept {
    return b == 0 ? a : gcd(b, a % b);
  }
};

} // namespace undula::detail
