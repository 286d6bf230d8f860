#pragma once

// The coefficients of the recursive sinusoids, and their products with a state.

#include <cmath>
#include <concepts>

#include <undula/core/real.hpp>
#include <undula/fixed/accumulator.hpp>

namespace undula::detail {

/// Whether the target has a fused multiply-add for `T` in hardware.
#if defined(FP_FAST_FMA) || defined(__FMA__) || defined(__aarch64__)
template <class T> inline constexpr bool has_fused_multiply = true;
#elif defined(FP_FAST_FMAF)
template <class T> inline constexpr bool has_fused_multiply = std::same_as<T, float>;
#else
template <class T> inline constexpr bool has_fused_multiply = false;
#endif

/// The number format of a coefficient. In fixed point it spans [-2, 2) with the word length of the
/// signal, but with at least 24 bits, so that a 16-bit oscillator still plays in tune.
template <class T, int ExtraBits> struct CoefficientWord { using type = T; };
template <int B, int F, class R, class O, int ExtraBits>
struct CoefficientWord<Fixed<B, F, R, O>, ExtraBits> {
  static constexpr int bits = lesser(greater(B, 24) + ExtraBits, 32);
  using type = Fixed<bits, bits - 2>;
};

/// A coefficient, rounded to the format that goes with the sample type `T`.
template <class T, int ExtraBits = 0> struct Coefficient {
  using Word = typename CoefficientWord<T, ExtraBits>::type;
  Word word{};

  /// Rounds `value` to the format, and gives the rounded value.
  UNDULA_DETAIL_INLINE double set(double value) noexcept {
    word = nearest_sample<Word>(value);
    return exact();
  }
  [[nodiscard]] double exact() const noexcept { return static_cast<double>(word); }
};

/// A coefficient that stays within +-1. One more bit gives it the steps of `q23`, and it can still
/// be exactly 1.
template <class T> using UnitCoefficient = Coefficient<T, 1>;

/// A product in floating point, fused with its sum wherever the CPU can do that. Left to itself, a
/// compiler fuses in one loop and not in the next, and a recursion grows that into another stream.
template <class T> struct FloatProduct {
  T k;
  T x;

  FloatProduct operator-() const noexcept { return {-k, x}; }
  T operator+(T y) const noexcept { return has_fused_multiply<T> ? std::fma(k, x, y) : k * x + y; }
  T operator-(T y) const noexcept { return *this + -y; }
  T operator+(FloatProduct other) const noexcept { return *this + other.k * other.x; }
  T operator-(FloatProduct other) const noexcept { return *this + -other; }
};

/// Multiplies a state by a coefficient. More terms can be added to the result before it is rounded.
template <class T, int ExtraBits> auto times(Coefficient<T, ExtraBits> k, T x) noexcept {
  if constexpr (is_fixed<T>) {
    return product(k.word, x);
  } else {
    return FloatProduct<T>{k.word, x};
  }
}

} // namespace undula::detail
