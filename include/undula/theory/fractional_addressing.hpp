#pragma once

// The spurs of a table that is read at a fractional increment, after Hartmann 1987. With an
// increment of I + gamma / M, the error of the address repeats every M samples. Each harmonic so
// gets M - 1 spurs, which the paper calls satellites. A "structure factor" is a satellite's size.

#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <optional>
#include <span>
#include <vector>

#include <undula/theory/line.hpp>
#include <undula/wavetable/lookups.hpp>

namespace undula::theory {

/// A table of `length` samples and `cycles` cycles, read at the increment I + gamma / M.
struct Addressing {
  std::int64_t length = 2048;
  std::int64_t cycles = 1;
  std::int64_t whole = 0;       ///< I
  std::int64_t numerator = 1;   ///< gamma
  std::int64_t denominator = 2; ///< M
  double sample_rate = 48000;

  [[nodiscard]] double increment() const noexcept {
    return static_cast<double>(whole) +
           static_cast<double>(numerator) / static_cast<double>(denominator);
  }
};

/// The structure factor of Eq. 25, for satellite `p` on the right (`side` 1) or the left (-1).
inline std::complex<double> structure_factor(double cycles_over_length, std::int64_t gamma,
                                             std::int64_t m, std::int64_t p, int side) noexcept {
  std::complex<double> sum;
  const auto size = static_cast<double>(m);
  for (std::int64_t mu = 0; mu < m; ++mu) {
    const double lag = side * cycles_over_length * static_cast<double>(gamma * mu % m);
    sum += detail::turn(-(static_cast<double>(p * mu % m) + lag) / size) / size;
  }
  return sum;
}

/// The size of the structure factor when gamma is 1. Eq. 26.
inline double structure_factor(double cycles_over_length, std::int64_t m, std::int64_t p,
                               int side) noexcept {
  const auto size = static_cast<double>(m);
  const double below =
      size * std::sin(detail::pi * (cycles_over_length + side * static_cast<double>(p)) / size);
  constexpr double rounding = 1e-15; // a sine this small is 0, and the quotient's limit is 1
  if (detail::magnitude(below) < rounding * size) return 1;
  return std::abs(std::sin(detail::pi * cycles_over_length) / below);
}

} // namespace undula::theory

namespace undula::detail {

/// Satellite p' of Eq. 36 with its phase, for any lookup. `x` is the harmonic's cycles over the
/// table's length. Linear interpolation is truncation done twice, so its factor is the square.
/// Lagrange's cubic is a B-spline of four truncations, plus a part of the linear one.
template <class Lookup> Complex satellite(double x, std::int64_t m, std::int64_t p) noexcept {
  const auto size = static_cast<double>(m);
  const double f = (x + static_cast<double>(p)) / size;
  const double power = std::pow(theory::structure_factor(x, m, p, 1), 2);
  if constexpr (std::same_as<Lookup, lookup::Linear>) {
    return power;
  } else if constexpr (std::same_as<Lookup, lookup::Cubic>) {
    return power * (power * (1 - std::pow(std::sin(pi * f), 2) * 2 / 3) +
                    std::pow(std::sin(pi * x), 2) * 2 / 3);
  } else if constexpr (std::same_as<Lookup, lookup::Sinc>) {
    return (p + std::llround(x)) % m == 0 ? 1 : 0;
  } else {
    const Complex truncated = power == 1 ? 1 : (1.0 - turn(-x)) / (1.0 - turn(-f)) / size;
    // Rounding is truncation of an address that is half a sample ahead.
    return std::same_as<Lookup, lookup::Round> ? truncated * turn(floor(size / 2) * f) : truncated;
  }
}

/// The levels of a sine's spurs over the sine, for any gamma.
template <class Lookup> std::vector<double> spur_ratios(double length, std::int64_t m) {
  std::vector<double> ratios;
  const double sine = std::abs(satellite<Lookup>(1 / length, m, 0));
  for (std::int64_t p = 1; p < m; ++p) {
    ratios.push_back(std::abs(satellite<Lookup>(1 / length, m, p)) / sine);
  }
  return ratios;
}

/// The amplitudes of a table that holds only its fundamental.
inline constexpr std::array<double, 1> pure_sine{1};

} // namespace undula::detail

namespace undula::theory {

/// A denominator so large that no figure moves by 0.001 dB beyond it: any ordinary frequency.
inline constexpr std::int64_t any_increment = 1024;

/// Every line of a table's output, the wanted ones included. The table holds these harmonics, as
/// `Table::from_harmonics` takes them; their spurs add by superposition (II C). With a length or
/// denominator under 1 there are no lines.
template <class Lookup>
std::vector<Line> spurs(const Addressing& table,
                        std::span<const double> amplitudes = detail::pure_sine,
                        std::span<const double> phases = {}) {
  if (table.length < 1 || table.denominator < 1) return {};
  const std::int64_t common = std::gcd(table.numerator, table.denominator);
  const std::int64_t gamma = table.numerator / common;
  const std::int64_t m = table.denominator / common;
  const std::int64_t period = table.length * m;
  detail::Folder folder;
  for (std::size_t k = 0; k < amplitudes.size(); ++k) {
    if (amplitudes[k] == 0) continue;
    const std::int64_t cycles = table.cycles * static_cast<std::int64_t>(k + 1);
    const double x = static_cast<double>(cycles) / static_cast<double>(table.length);
    const double phase = k < phases.size() ? phases[k] : 0;
    const detail::Complex sine = amplitudes[k] * detail::turn(phase - 0.25);
    for (std::int64_t p = 0; p < m; ++p) {
      // Eqs. 23 and 36 give the satellite's frequency, here in whole cycles of the period L M.
      const std::int64_t bin = cycles * (table.whole * m + gamma) + gamma * p % m * table.length;
      folder.add(static_cast<double>(bin % period) / static_cast<double>(period),
                 sine * detail::satellite<Lookup>(x, m, p), p == 0);
    }
  }
  return folder.lines(table.sample_rate);
}

/// The largest spur of a sine, with `length` samples to its cycle. Table I.
template <class Lookup> double largest_spur_db(double length, std::int64_t m = any_increment) {
  double largest = 0;
  for (const double ratio : detail::spur_ratios<Lookup>(length, m)) {
    largest = detail::greater(largest, ratio);
  }
  return to_db(largest);
}

/// The power of all the spurs of such a sine, over that of the sine. Eq. 38, without the
/// approximation.
template <class Lookup> double total_distortion_db(double length, std::int64_t m = any_increment) {
  double power = 0;
  for (const double ratio : detail::spur_ratios<Lookup>(length, m)) power += ratio * ratio;
  return to_db(std::sqrt(power));
}

/// Q(M) of Eq. 39 and Table II. The sum of Eq. 38 has the closed form (M^2 - 1) / 3.
inline double q_db(std::int64_t m) noexcept {
  return to_db(detail::pi * std::sqrt((1 - std::pow(static_cast<double>(m), -2)) / 3));
}

/// The total distortion of truncating or rounding, by the rule of thumb of Eq. 41.
inline double rough_distortion_db(double length) noexcept { return 5 - to_db(length); }

/// The gain of a converter that holds each sample for the part `duty` of its time. Eq. 7.
inline double form_factor(double hz, double sample_rate, double duty = 1) noexcept {
  return std::abs(detail::sinc(duty * hz / sample_rate));
}

/// The step between frequencies, for an address register of `bits` that spans the table. Eq. 4.
inline double frequency_resolution(double sample_rate, int bits, double cycles = 1) noexcept {
  return std::ldexp(sample_rate * cycles, -bits);
}

/// The increment at which a table's highest harmonic reaches Nyquist. Stilson and Smith 1996, 3.2.
inline double largest_alias_free_increment(double length, double highest_harmonic) noexcept {
  return length / (2 * highest_harmonic);
}

/// The shortest table of a sine whose total distortion is `target_db` or less at any increment,
/// if 2^24 samples can meet it. The noise of the sample type comes on top.
template <class Lookup> std::optional<std::size_t> shortest_table(double target_db) {
  const auto meets = [&](std::size_t length) {
    return total_distortion_db<Lookup>(static_cast<double>(length)) <= target_db;
  };
  std::size_t too_short = 2;
  std::size_t enough = std::size_t{1} << 24;
  if (!meets(enough)) return std::nullopt;
  while (enough - too_short > 1) {
    const std::size_t middle = std::midpoint(too_short, enough);
    if (meets(middle)) {
      enough = middle;
    } else {
      too_short = middle;
    }
  }
  return enough;
}

} // namespace undula::theory
