#pragma once

// The algebra behind a shift register: how to skip ahead, and how to tell that its period is
// maximal.

#include <cstdint>

namespace undula::detail {

/// Gives a mask of the lowest `count` bits, for a count from 1 to 64.
constexpr std::uint64_t low_ones(int count) noexcept { return ~std::uint64_t{0} >> (64 - count); }

/// Arithmetic over GF(2) modulo a generator's polynomial: x^length, plus x^i for each tap i.
/// A word stands for a polynomial, with bit i as the coefficient of x^i. Multiplying by x is one
/// shift of the register.
struct Polynomial {
  int length;
  std::uint64_t taps;

  [[nodiscard]] constexpr std::uint64_t times_x(std::uint64_t a) const noexcept {
    const bool overflows = a >> (length - 1) != 0;
    return (a << 1 & low_ones(length)) ^ (overflows ? taps : 0);
  }

  /// Raises x to a power, by squaring and multiplying.
  [[nodiscard]] constexpr std::uint64_t x_to_the(std::uint64_t exponent) const noexcept {
    std::uint64_t power = 1;
    for (int bit = 63; bit >= 0; --bit) {
      if (exponent >> bit == 0) continue; // a leading zero
      std::uint64_t square = 0;
      for (int i = length - 1; i >= 0; --i) {
        const std::uint64_t coefficient = power >> i & 1;
        square = times_x(square) ^ coefficient * power;
      }
      power = (exponent >> bit & 1) != 0 ? times_x(square) : square;
    }
    return power;
  }

  /// Whether x has the order M = 2^length - 1: x^M is 1, and x^(M / q) is not, for each prime q in
  /// M. Dattorro's test (8.2) has only the first half.
  [[nodiscard]] constexpr bool is_primitive() const noexcept {
    const std::uint64_t period = low_ones(length);
    if (x_to_the(period) != 1) return false;

    // 2^61 - 1 is a prime, and the only factor of any period that is too large for trial division.
    constexpr int mersenne_length = 61;
    if (length == mersenne_length) return true;

    // The period's primes are found for each divisor d of the length in turn. A prime that first
    // divides 2^d - 1 at this d is odd, and 1 more than a multiple of d, so few need to be tried.
    std::uint64_t unfactored = period;
    for (int d = 2; d <= length; ++d) {
      if (length % d != 0) continue;
      std::uint64_t new_factors = gcd(unfactored, low_ones(d));
      const auto stride = static_cast<std::uint64_t>(d % 2 == 0 ? d : 2 * d);
      for (std::uint64_t q = stride + 1; new_factors > 1; q += stride) {
        if (q * q > new_factors) q = new_factors; // What remains is itself a prime.
        if (new_factors % q != 0) continue;
        if (x_to_the(period / q) == 1) return false;
        while (new_factors % q == 0) new_factors /= q;
        while (unfactored % q == 0) unfactored /= q;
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
