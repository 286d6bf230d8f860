#pragma once

#include <cstdint>
#include <type_traits>

#include <undula/detail/wide_integer.hpp>
#include <undula/fixed/fixed.hpp>

namespace undula {

/// A DSP chip's accumulator, for products of an `A` and a `B`. Products and sums are exact, so a
/// result is quantised once, where it is stored:
///
///     const q23 y = (product(gamma, y1) - y2).to<q23>();
///
/// Its guard bits hold 256 products of any size; beyond them it wraps.
/// Dattorro 2002, Appendix 7.
template <class A, class B = A> class Accumulator {
  static_assert(detail::is_fixed<A> && detail::is_fixed<B>, "Accumulator takes two Fixed types");

public:
  static constexpr int guard_bits = 8;
  static constexpr int bits = A::bits + B::bits + guard_bits;
  static constexpr int fraction_bits = A::fraction_bits + B::fraction_bits;

  constexpr Accumulator() noexcept = default;

  /// The exact product.
  constexpr Accumulator(A a, B b) noexcept : sum_{std::int64_t{a.raw()} * b.raw()} {}

  /// A number of any format that fits, its point moved into line.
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

  static constexpr Accumulator wrapped(Integer sum) noexcept {
    constexpr int spare = 8 * static_cast<int>(sizeof(Integer)) - bits;
    Accumulator result;
    result.sum_ = sum << (spare / 2) << (spare - spare / 2) >> (spare / 2) >> (spare - spare / 2);
    return result;
  }

  Integer sum_{};
};

/// The exact, double-width product of two `Fixed` numbers of any formats.
template <class A, class B>
requires detail::is_fixed<A> && detail::is_fixed<B>
constexpr Accumulator<A, B> product(A a, B b) noexcept { return {a, b}; }

} // namespace undula
