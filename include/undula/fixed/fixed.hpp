#pragma once

#include <compare>
#include <concepts>
#include <cstdint>
#include <type_traits>

#include <undula/detail/float_bits.hpp>
#include <undula/detail/maths.hpp>
#include <undula/fixed/policies.hpp>

namespace undula {

namespace detail {

/// Whether a number that was rounded down must go up a step, given what was dropped from it.
template <class Rounding>
constexpr bool rounds_up(bool negative, bool half_dropped, bool any_dropped) noexcept {
  if (std::same_as<Rounding, rounding::Nearest>) return half_dropped;
  if (std::same_as<Rounding, rounding::Magnitude>) return negative && any_dropped;
  return false;
}

/// Converts `value` / 2^`Frac` to the format `To`, by that format's policies. This is the one place
/// where fixed point loses anything.
template <class To, int Frac, class Integer> constexpr To quantise(Integer value) noexcept {
  constexpr int right = greater(Frac - To::fraction_bits, 0);
  constexpr int left = greater(To::fraction_bits - Frac, 0);
  if constexpr (right > 0) {
    // The dropped bits move to the top of a word, where the one worth half a step is the sign.
    const auto dropped = static_cast<std::int64_t>(value) << (64 - right);
    const bool up =
        rounds_up<typename To::rounding_type>(value < Integer{0}, dropped < 0, dropped != 0);
    value = (value >> right) + Integer{up ? 1 : 0};
  }
  if constexpr (std::same_as<typename To::overflow_type, overflow::Saturate>) {
    if (value > Integer{To::highest().raw() >> left}) return To::highest();
    if (value < Integer{To::lowest().raw() >> left}) return To::lowest();
  }
  return To::from_raw(static_cast<std::int64_t>(value) << left);
}

} // namespace detail

/// A two's complement number of `Bits` bits, `Frac` of them after the point, that behaves like a
/// DSP chip's register. Pick it as a sample type on a chip without an FPU, or when every machine
/// must give the same bits. Every operation is defined and uses integers only: the exact result is
/// rounded, then saturated or wrapped. The operators take one format. To mix formats, or to
/// quantise a sum of products only once, use `Accumulator`. Dattorro 2002, Appendices 7 and 8.
///
///     const q23 gain{0.5};
///     const q23 quieter = gain * sample;
///     const std::int32_t word = quieter.raw();
///
/// It has `+`, `-`, `*`, their assignments and the comparisons; explicit conversions from and to
/// `double` and other formats; and `raw`, `from_raw`, `lowest` and `highest`. All are `constexpr`.
template <int Bits, int Frac, class Rounding = rounding::Truncate,
          class Overflow = overflow::Saturate>
class Fixed {
  static_assert(Bits >= 2 && Bits <= 32, "Fixed has 2 to 32 bits");
  static_assert(Frac >= 0 && Frac < Bits, "Fixed has 0 to Bits - 1 bits after the point");
  static_assert(detail::OneOf<Rounding, rounding::Truncate, rounding::Nearest, rounding::Magnitude>,
                "the third argument of Fixed is a type from undula::rounding");
  static_assert(detail::OneOf<Overflow, overflow::Saturate, overflow::Wrap>,
                "the fourth argument of Fixed is a type from undula::overflow");

public:
  using rounding_type = Rounding;
  using overflow_type = Overflow;
  static constexpr int bits = Bits;
  static constexpr int fraction_bits = Frac;

  constexpr Fixed() noexcept = default;

  /// Converts from `double` by the two policies, except that infinity always saturates and NaN is
  /// 0.
  constexpr explicit Fixed(double value) noexcept : Fixed{from_double(value)} {}

  /// Converts from another format, by this one's policies.
  template <int B, int F, class R, class O>
  constexpr explicit Fixed(Fixed<B, F, R, O> other) noexcept
      : Fixed{detail::quantise<Fixed, F>(std::int64_t{other.raw()})} {}

  constexpr explicit operator double() const noexcept { return raw_ * detail::power_of_two(-Frac); }

  /// The register's contents: the value times 2^Frac.
  [[nodiscard]] constexpr std::int32_t raw() const noexcept { return raw_; }

  /// Makes the number whose register holds the lowest `Bits` bits of `raw`.
  static constexpr Fixed from_raw(std::int64_t raw) noexcept {
    Fixed result;
    result.raw_ = static_cast<Storage>(raw << (64 - Bits) >> (64 - Bits));
    return result;
  }

  /// `lowest` and `highest` are the two ends of the range.
  static constexpr Fixed lowest() noexcept { return from_raw(std::int64_t{1} << (Bits - 1)); }
  static constexpr Fixed highest() noexcept { return from_raw(~std::int64_t{lowest().raw_}); }

  constexpr Fixed operator-() const noexcept { return fit(-wide()); }
  constexpr Fixed operator+(Fixed other) const noexcept { return fit(wide() + other.raw_); }
  constexpr Fixed operator-(Fixed other) const noexcept { return fit(wide() - other.raw_); }
  constexpr Fixed operator*(Fixed other) const noexcept {
    return detail::quantise<Fixed, 2 * Frac>(wide() * other.raw_);
  }
  constexpr Fixed& operator+=(Fixed other) noexcept { return *this = *this + other; }
  constexpr Fixed& operator-=(Fixed other) noexcept { return *this = *this - other; }
  constexpr Fixed& operator*=(Fixed other) noexcept { return *this = *this * other; }
  constexpr auto operator<=>(const Fixed&) const noexcept = default;

private:
  using Storage = std::conditional_t<(Bits > 16), std::int32_t, std::int16_t>;

  [[nodiscard]] constexpr std::int64_t wide() const noexcept { return raw_; }

  /// Saturates or wraps a result that already has this format's point.
  static constexpr Fixed fit(std::int64_t raw) noexcept {
    return detail::quantise<Fixed, Frac>(raw);
  }

  static constexpr Fixed from_double(double value) noexcept {
    constexpr double beyond_every_format = 0x1p31;
    constexpr double always_whole = 0x1p52; // A `double` has no fraction from here up,
    constexpr double low_word_zero = always_whole * 0x1p32; // and from here its low 32 bits are 0.
    constexpr bool saturates = std::same_as<Overflow, overflow::Saturate>;

    if (detail::is_nan(value)) return {};
    const bool at_an_end =
        !detail::is_finite(value) || (saturates && detail::magnitude(value) > beyond_every_format);
    if (at_an_end) return detail::is_negative(value) ? lowest() : highest();
    if (detail::magnitude(value) >= low_word_zero) return {};

    const double steps = value * detail::power_of_two(Frac);
    double whole = detail::floor(steps);
    const bool up = detail::rounds_up<Rounding>(value < 0, steps >= whole + 0.5, steps != whole);
    const bool large = detail::magnitude(whole) >= always_whole;
    if (large && !saturates) { // Only the low 32 bits count, and they fit an integer.
      whole -= 0x1p32 * detail::floor(whole * 0x1p-32);
    }
    return fit(static_cast<std::int64_t>(whole) + (up && !large ? 1 : 0));
  }

  Storage raw_ = 0;
};

using q15 = Fixed<16, 15>; ///< [-1, 1) in 16 bits
using q22 = Fixed<24, 22>; ///< [-2, 2) in 24 bits
using q23 = Fixed<24, 23>; ///< [-1, 1) in 24 bits
using q31 = Fixed<32, 31>; ///< [-1, 1) in 32 bits

namespace detail {
template <class T> inline constexpr bool is_fixed = false;
template <int B, int F, class R, class O> inline constexpr bool is_fixed<Fixed<B, F, R, O>> = true;
} // namespace detail

} // namespace undula
