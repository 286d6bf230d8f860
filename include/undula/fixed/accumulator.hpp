#pragma once

#include <cstdint>
#include <type_traits>

#include <undula/detail/wide_integer.hpp>
#include <undula/fixed/fixed.hpp>

namespace undula {

/// A DSP chip's accumulator, for products of an `A` and a `B`. Pick it to mix `Fixed` formats, or
/// for a sum of products: both are exact in it, so the result is quantised only once, where it is
/// stored. Its guard bits hold 256 products of any size; beyond them it wraps. Dattorro 2002,
/// Appendix 7.
///
///     auto sum = product(gamma, y1);
///     sum -= y2;
///     const q23 y = sum.to<q23>();
///
/// It has `+`, `-`, `+=`, `-=`, the comparisons and `to`, all of them `constexpr`.
template <class A, class B = A> class Accumulator {
  static_assert(detail::is_fixed<A> && detail::is_fixed<B>, "Accumulator takes two Fixed types");

public:
  static constexpr int guard_bits = 8;
  static constexpr int bits = A::bits + B::bits + guard_bits;
  static constexpr int fraction_bits = A::fraction_bits + B::fraction_bits;

  constexpr Accumulator() noexcept = default;

  /// Starts with the exact product of `a` and `b`.
  constexpr Accumulator(A a, B b) noexcept : sum_{std::int64_t{a.raw()} * b.raw()} {}

  /// Starts with a number of any format that fits, and moves its point into line.
  template <int Bits, int Frac, class R, class O>
  constexpr Accumulator(Fixed<Bits, Frac, R, O> x) noexcept // NOLINT(google-explicit-constructor)
      : sum_{Integer{x.raw()} << (fraction_bits - Frac)} {
    static_assert(Frac <= fraction_bits && Bits - Frac <= bits - fraction_bits,
                  "this format does not fit the accumulator");
  }

  constexpr Accumulator operator-() const noexcept { return wrapped(-sum_); }
  constexpr Accumulator operator+(Accumulator x) const noexcept { return wrapped(sum_ + x.sum_); }
  constexpr Accumulator operator-(Accumulator x) const noexcept { return *this + -x; }
  constexpr Accumulator& operator+=(Accumulator x) noexcept { return *this = *this + x; }
  constexpr Accumulator& operator-=(Accumulator x) noexcept { return *this = *this - x; }
  constexpr auto operator<=>(const Accumulator&) const noexcept = default;

  /// Stores the sum in any `Fixed` format, by that format's policies.
  template <class T> [[nodiscard]] constexpr T to() const noexcept {
    return detail::quantise<T, fraction_bits>(sum_);
  }

private:
  using Integer = std::conditional_t<(bits < 64), std::int64_t, detail::WideInteger>;

  /// Keeps the low `bits` bits of a sum, and extends their sign.
  static constexpr Accumulator wrapped(Integer sum) noexcept {
    // `WideInteger` shifts by 63 places at most, so each shift is made in two parts.
    constexpr int spare = 8 * static_cast<int>(sizeof(Integer)) - bits;
    constexpr int first = spare / 2;
    constexpr int second = spare - first;
    const Integer at_top = sum << first << second;
    Accumulator result;
    result.sum_ = at_top >> first >> second;
    return result;
  }

  Integer sum_{};
};

/// The exact, double-width product of two `Fixed` numbers of any formats.
template <class A, class B>
requires detail::is_fixed<A> && detail::is_fixed<B>
constexpr Accumulator<A, B> product(A a, B b) noexcept { return {a, b}; }

} // namespace undula
