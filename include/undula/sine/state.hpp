#pragma once

// The arithmetic of the recursions: coefficients, products, and the states in which sums are
// stored.

#include <cmath>
#include <concepts>
#include <type_traits>

#include <undula/core/real.hpp>
#include <undula/fixed/accumulator.hpp>

namespace undula {

/// What a recursion does with the bits that storing a sum drops. Dattorro 2002, 7.1.
namespace feedback {

/// They are lost.
struct None {};

/// They join the next sums, by adds alone, with zeros that nearly cancel the poles.
/// A `double` has no wider sum, and so nothing to feed back.
struct Error {};

} // namespace feedback

namespace detail {

#if defined(FP_FAST_FMA) || defined(__FMA__) || defined(__aarch64__)
template <class T> inline constexpr bool has_fused_multiply = true;
#elif defined(FP_FAST_FMAF)
template <class T> inline constexpr bool has_fused_multiply = std::same_as<T, float>;
#else
template <class T> inline constexpr bool has_fused_multiply = false;
#endif

/// A coefficient in [-2, 2) with the word length of the signal, but at least 24 bits. `Finer` adds
/// a bit for those that stay within +-1, which then have q23's steps and can still be 1.
template <class T, int Finer> struct CoefficientWord { using type = T; };
template <int B, int F, class R, class O, int Finer>
struct CoefficientWord<Fixed<B, F, R, O>, Finer> {
  static constexpr int bits = lesser(greater(B, 24) + Finer, 32);
  using type = Fixed<bits, bits - 2>;
};

template <class T, int Finer = 0> struct Coefficient {
  using Word = typename CoefficientWord<T, Finer>::type;
  Word word{};

  /// Rounds `value`, and gives what became of it.
  UNDULA_DETAIL_INLINE double set(double value) noexcept {
    word = nearest_sample<Word>(value);
    return exact();
  }
  [[nodiscard]] double exact() const noexcept { return static_cast<double>(word); }
};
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

/// A product that a sum may follow before anything is rounded.
template <class T, int Finer> auto times(Coefficient<T, Finer> k, T x) noexcept {
  if constexpr (is_fixed<T>) {
    return product(k.word, x);
  } else {
    return FloatProduct<T>{k.word, x};
  }
}

/// Stores a sum. Recursions run at full scale, so they saturate whatever `T` would do.
template <Sample T, class Sum> void put(T& state, Sum sum) noexcept {
  if constexpr (is_fixed<T>) {
    state = T::from_raw(sum.template to<Saturating<T>>().raw());
  } else {
    state = static_cast<T>(sum);
  }
}

/// A state with error feedback: it carries what storing it dropped. That goes into each later sum
/// as the state does, but times the whole number nearest to the coefficient.
/// What saturation drops is carried too, up to four steps, unless it `Forgets`: a peak of 1 then
/// costs no phase.
template <class T, class K, bool Forgets> struct Carrying {
  using Sum = std::conditional_t<is_fixed<T>, Accumulator<typename K::Word, T>, double>;
  T value{};
  Sum dropped{};

  [[nodiscard]] Sum stored() const noexcept { return static_cast<Sum>(value); }
  friend Sum operator+(Sum sum, const Carrying& x) noexcept { return sum + x.stored() + x.dropped; }
  friend Sum operator-(Sum sum, const Carrying& x) noexcept { return sum - x.stored() - x.dropped; }

  friend Sum times(K k, const Carrying& x) noexcept {
    using W = typename K::Word;
    constexpr W half = nearest_sample<W>(0.5), one_and_a_half = nearest_sample<W>(1.5);
    const W size = magnitude(k.word);
    const Sum fed = size < half ? Sum{} : size < one_and_a_half ? x.dropped : x.dropped + x.dropped;
    if constexpr (is_fixed<T>) {
      return product(k.word, x.value) + (k.word < W{} ? -fed : fed);
    } else {
      return k.exact() * x.stored() + (k.word < W{} ? -fed : fed);
    }
  }

  friend void put(Carrying& state, Sum sum) noexcept {
    put(state.value, sum);
    state.dropped = sum - state.stored();
    if constexpr (is_fixed<T>) {
      if (state.value != T::highest() && state.value != T::lowest()) return;
      const Sum step = product(nearest_sample<typename K::Word>(1), T::from_raw(1));
      const Sum most = Forgets ? Sum{} : step + step + step + step;
      state.dropped = clamp(state.dropped, -most, most);
    }
  }
};

template <Sample T> T sample_of(T state) noexcept { return state; }
template <class T, class K, bool F> T sample_of(const Carrying<T, K, F>& state) noexcept {
  return state.value;
}

template <Sample T> double exact_value(T state) noexcept { return static_cast<double>(state); }
template <class T, class K, bool F> double exact_value(const Carrying<T, K, F>& state) noexcept {
  if constexpr (is_fixed<T>) {
    return exact_value(state.value) + exact_value(state.dropped.template to<q31>());
  } else {
    return exact_value(state.value) + state.dropped;
  }
}

/// As near to `value` as the state can be.
template <Sample T> void assign(T& state, double value) noexcept {
  state = nearest_sample<T>(value);
}
template <class T, class K, bool F> void assign(Carrying<T, K, F>& state, double value) noexcept {
  assign(state.value, value);
  const double rest = value - exact_value(state.value);
  if constexpr (is_fixed<T>) {
    const double steps = clamp(rest * power_of_two(T::fraction_bits), -1.0, 1.0);
    state.dropped = product(nearest_sample<typename K::Word>(steps), T::from_raw(1));
  } else {
    state.dropped = rest;
  }
}

} // namespace detail
} // namespace undula
