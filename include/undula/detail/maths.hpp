#pragma once

// Mathematical functions that the standard library does not offer as constexpr in C++20.

#include <array>
#include <cstddef>
#include <cstdint>
#include <numbers>

#include <undula/detail/lanes.hpp>

namespace undula::detail {

inline constexpr double pi = std::numbers::pi;

/// The absolute value, under a name that nobody's macro replaces.
template <class V> UNDULA_DETAIL_INLINE constexpr V magnitude(V x) noexcept {
  return greater(x, static_cast<V>(-x));
}

/// Gives 2^`exponent`, for exponents from -1022 to 1023, by writing a `double`'s exponent field.
constexpr double power_of_two(int exponent) noexcept {
  return std::bit_cast<double>(static_cast<std::uint64_t>(1023 + exponent) << 52);
}

constexpr double floor(double x) noexcept {
  constexpr double always_whole = 0x1p52; // From here up, a `double` has no bits after the point.
  if (magnitude(x) >= always_whole) return x;
  const auto whole = static_cast<double>(static_cast<std::int64_t>(x));
  return whole > x ? whole - 1 : whole;
}

/// Evaluates a polynomial by Horner's rule. The coefficients come lowest power first.
template <class V, class C, std::size_t Terms>
UNDULA_DETAIL_INLINE constexpr V horner(const std::array<C, Terms>& coefficients, V x) noexcept {
  V result = x * coefficients[Terms - 1] + coefficients[Terms - 2];
  UNDULA_DETAIL_UNROLL
  for (std::size_t i = Terms - 2; i > 0; --i) result = result * x + coefficients[i - 1];
  return result;
}

/// Taylor's series of sin(pi x / 2) / x in powers of x squared: exact in `double` for |x| <= 1.
inline constexpr auto quarter_sine_series = [] {
  std::array<double, 11> series{pi / 2};
  for (std::size_t i = 1; i < series.size(); ++i) {
    series[i] = -series[i - 1] * (pi * pi / 4) / static_cast<double>(2 * i * (2 * i + 1));
  }
  return series;
}();

/// Gives sin(2 pi cycles), by folding the angle into the quarter cycles on either side of 0.
constexpr double sin_cycles(double cycles) noexcept {
  const double quarters = 4 * (cycles - floor(cycles + 0.25));
  const double x = quarters > 1 ? 2 - quarters : quarters;
  return x * horner(quarter_sine_series, x * x);
}

constexpr double cos_cycles(double cycles) noexcept { return sin_cycles(cycles + 0.25); }

/// The normalised sinc function, sin(pi x) / (pi x).
constexpr double sinc(double x) noexcept { return x == 0 ? 1 : sin_cycles(x / 2) / (pi * x); }

/// The modified Bessel function I0(x), by its power series. It takes x squared, which spares
/// Kaiser's window a square root.
constexpr double bessel_i0_of_square(double square) noexcept {
  constexpr double negligible = 1e-17; // A term this much smaller is under the sum's last bit.
  double total = 1;
  double term = 1;
  for (int k = 1; term > negligible * total; ++k) {
    term *= square / (4 * k * k);
    total += term;
  }
  return total;
}

} // namespace undula::detail
