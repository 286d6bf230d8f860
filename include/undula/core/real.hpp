#pragma once

// The arithmetic behind a sample type, and the few operations in which floating and fixed point
// differ. Everything above this header is written once for both.
//
// `T` is a sample type, and `R` is the type in which its oscillators compute. Most functions take
// *lanes*: either one number, or a vector of numbers that are worked on side by side.

#include <cmath>
#include <concepts>
#include <cstdint>
#include <type_traits>

#include <undula/core/concepts.hpp>
#include <undula/detail/float_bits.hpp>
#include <undula/detail/maths.hpp>
#include <undula/fixed/q28.hpp>

namespace undula::detail {

/// The type in which an oscillator of sample type `T` computes.
template <class T> using Real = std::conditional_t<is_fixed<T>, Q28, T>;

/// The type of a phase word: as many of a phase's top bits as `R` can make use of.
template <class R>
using Word = std::conditional_t<std::same_as<R, double>, std::uint64_t, std::uint32_t>;

/// The number of bits in a word, or in each of lanes of words.
template <class W> inline constexpr int word_bits = 8 * static_cast<int>(sizeof(Element<W>));

/// Converts a constant at compile time, since fixed-point code must not meet a `double` at run
/// time.
template <class R> consteval R constant(double value) { return static_cast<R>(value); }

/// Divides by 2^`bits`, which must be at least 2, and rounds to the nearest integer.
UNDULA_DETAIL_INLINE constexpr std::int64_t shift_right_rounded(std::int64_t x, int bits) noexcept {
  const std::int64_t halves = x >> (bits - 1);
  return (halves + 1) >> 1;
}

/// Converts lanes of signed integers, which have `Point` bits after the point, to `R`.
template <class R, int Point, class I> UNDULA_DETAIL_INLINE Like<R, I> to_real(I x) noexcept {
  if constexpr (std::floating_point<R>) {
    return convert<R>(x) * constant<R>(power_of_two(-Point));
  } else if constexpr (Point > Q28::fraction_bits) {
    return Q28::from_raw(shift_right_rounded(x, Point - Q28::fraction_bits));
  } else {
    return Q28::from_raw(std::int64_t{x} << (Q28::fraction_bits - Point));
  }
}

/// Whether an oscillator of sample type `T` keeps off `double` arithmetic while it plays. It then
/// handles the few `double`s that it needs, such as the ends of a ramp, by integer operations on
/// their bits. Fixed point always does so, and `float` does where `double` is done in software.
#ifdef UNDULA_DETAIL_SOFT_DOUBLE
template <class T> inline constexpr bool avoids_double = !std::same_as<T, double>;
#else
template <class T> inline constexpr bool avoids_double = !std::floating_point<T>;
#endif

/// Converts lanes of an audio-rate input to `double`.
template <class T, class V> UNDULA_DETAIL_INLINE auto to_double(V x) noexcept {
  if constexpr (avoids_double<T>) {
    return widen(x);
  } else {
    return convert<double>(x);
  }
}

/// Multiplies lanes of a finite setting by a positive ratio.
template <class T, class V> UNDULA_DETAIL_INLINE V times(V setting, double ratio) noexcept {
  if constexpr (avoids_double<T>) {
    return product_by_bits(setting, ratio);
  } else {
    return setting * ratio;
  }
}

/// Divides lanes of signed integers, and gives a / b with its fraction.
template <class R, class I> UNDULA_DETAIL_INLINE Like<R, I> quotient(I a, I b) noexcept {
  if constexpr (std::floating_point<R>) {
    return convert<R>(a) / convert<R>(b);
  } else {
    return divide(a, b);
  }
}

/// Gives a / b for lanes of `Real`. `Q28` has no operator for it.
template <class V> UNDULA_DETAIL_INLINE V ratio(V a, V b) noexcept { return a / b; }
UNDULA_DETAIL_NOINLINE inline Q28 ratio(Q28 a, Q28 b) noexcept { return divide(a.raw, b.raw); }

/// Gives a * b, where `a` may be far outside the range of a signal.
template <class V> UNDULA_DETAIL_INLINE V wide_times(V a, V b) noexcept { return a * b; }
inline Q28 wide_times(Q28 a, Q28 b) noexcept { return Q28::from_raw(scale(a.raw, b)); }

/// A gain of any size under 2^20, which keeps its full precision in fixed point as well.
template <class R> class Gain {
public:
  Gain() noexcept = default;
  explicit Gain(double value) noexcept
      : value_{magnitude(value) < smallest ? R{} : static_cast<R>(value)} {}
  template <class V> UNDULA_DETAIL_INLINE V operator()(V x) const noexcept { return x * value_; }

private:
  /// A smaller gain counts as 0. The product of two such gains would be near the subnormal
  /// `float`s, which begin at 1e-38 and are slow on many CPUs.
  static constexpr double smallest = 1e-18;

  R value_{};
};

/// The fixed-point gain is a mantissa of magnitude 1 to 2, and a shift.
template <> class Gain<Q28> {
public:
  Gain() noexcept = default;
  explicit Gain(double value) noexcept {
    int exponent = 0;
    mantissa_ = Q28{2 * std::frexp(value, &exponent)};
    right_shift_ = lesser(1 - exponent, longest_shift);
  }
  Q28 operator()(Q28 x) const noexcept {
    if (right_shift_ <= 0) return wide_times(Q28::from_raw(x.raw << -right_shift_), mantissa_);
    return Q28::from_raw(shift_right_rounded(scale(x.raw, mantissa_), right_shift_));
  }

private:
  /// A shift must be shorter than the 64-bit word, and this one already leaves nothing of a signal.
  static constexpr int longest_shift = 62;

  Q28 mantissa_{};
  int right_shift_ = 0; // A negative shift goes left.
};

/// Finds a class's `level`: the largest power of two, up to 1, that makes its `peak` fit in `T`.
template <class T> constexpr double level_for(double peak) noexcept {
  double level = 1;
  if constexpr (is_fixed<T>) {
    const double full_scale = power_of_two(T::bits - 1 - T::fraction_bits);
    while (peak * level > full_scale) level /= 2;
  }
  return level;
}

/// Gives the right shift that applies a level: n, for a level of 2^-n.
constexpr int level_shift(double level) noexcept {
  return level < 1 ? 1 + level_shift(2 * level) : 0;
}

/// The `Fixed` type that is like `T`, but saturates whatever `T`'s own overflow policy is.
template <class T> using Saturating = Fixed<T::bits, T::fraction_bits, typename T::rounding_type>;

/// Converts lanes of `Real` to samples. A `Fixed` sample is scaled by 2^-`Shift`, is rounded by its
/// own policy, and always saturates.
template <class T, int Shift = 0, class V> UNDULA_DETAIL_INLINE auto to_sample(V x) noexcept {
  if constexpr (is_fixed<T>) {
    return T::from_raw(quantise<Saturating<T>, Q28::fraction_bits + Shift>(x.raw).raw());
  } else {
    return convert<T>(x);
  }
}

/// Converts lanes of samples to `Real`.
template <class V> UNDULA_DETAIL_INLINE auto from_sample(V x) noexcept {
  if constexpr (is_fixed<V>) {
    return to_real<Q28, V::fraction_bits>(x.raw());
  } else {
    return x;
  }
}

/// Gives the sample nearest to `value`, whatever the policies of `T`. Tables and starting states
/// are made with it.
template <class T> constexpr T nearest_sample(double value) noexcept {
  if constexpr (is_fixed<T>) {
    return T::from_raw(Fixed<T::bits, T::fraction_bits, rounding::Nearest>{value}.raw());
  } else {
    return static_cast<T>(value);
  }
}

} // namespace undula::detail
