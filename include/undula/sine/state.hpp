#pragma once

// The states of the recursive sinusoids. A state is either a plain sample or, with error feedback,
// a sample and its rounding error. Each function here is written for both.

#include <cmath>
#include <concepts>
#include <type_traits>

#include <undula/core/real.hpp>
#include <undula/sine/coefficient.hpp>

namespace undula {

/// What a recursion does with the bits that storing a sum drops. Dattorro 2002, 7.1.
namespace feedback {

/// The dropped bits are lost.
struct None {};

/// The dropped bits join the next sums, by adds alone. That shapes the noise with zeros that nearly
/// cancel the poles.
/// A `double` has no wider sum, and so nothing to feed back.
struct Error {};

} // namespace feedback

namespace detail {

/// Rounds a sum into a state. Recursions run at full scale, so they saturate whatever `T` would do.
template <Sample T, class Sum> void store_sum(T& state, Sum sum) noexcept {
  if constexpr (is_fixed<T>) {
    state = T::from_raw(sum.template to<Saturating<T>>().raw());
  } else {
    state = static_cast<T>(sum);
  }
}

/// A state with error feedback: a sample, and the error of rounding it. The error goes into each
/// later sum wherever the sample does, but times the whole number nearest to the coefficient, which
/// takes no multiplier. What saturation drops is carried too, up to four steps, unless
/// `ForgetsSaturation`. A peak of 1, which a format of [-1, 1) cannot hold, then costs no phase.
template <class T, class K, bool ForgetsSaturation> struct StateWithError {
  using Sum = std::conditional_t<is_fixed<T>, Accumulator<typename K::Word, T>, double>;
  T value{};
  Sum dropped{};

  [[nodiscard]] Sum stored() const noexcept { return static_cast<Sum>(value); }
  friend Sum operator+(Sum sum, const StateWithError& x) noexcept {
    return sum + x.stored() + x.dropped;
  }
  friend Sum operator-(Sum sum, const StateWithError& x) noexcept {
    return sum - x.stored() - x.dropped;
  }

  friend Sum times(K k, const StateWithError& x) noexcept {
    using W = typename K::Word;
    constexpr W half = nearest_sample<W>(0.5);
    constexpr W one_and_a_half = nearest_sample<W>(1.5);
    const W size = magnitude(k.word);
    Sum fed{}; // the error times 0, 1 or 2
    if (size >= one_and_a_half) {
      fed = x.dropped + x.dropped;
    } else if (size >= half) {
      fed = x.dropped;
    }
    if constexpr (is_fixed<T>) {
      return product(k.word, x.value) + (k.word < W{} ? -fed : fed);
    } else {
      return k.exact() * x.stored() + (k.word < W{} ? -fed : fed);
    }
  }

  friend void store_sum(StateWithError& state, Sum sum) noexcept {
    store_sum(state.value, sum);
    state.dropped = sum - state.stored();
    if constexpr (is_fixed<T>) {
      const bool saturated = state.value == T::highest() || state.value == T::lowest();
      if (!saturated) return;

      // A few steps cover a peak that just misses the format. Carrying more would undo the
      // saturation, and let the level grow unseen.
      const Sum step = product(nearest_sample<typename K::Word>(1), T::from_raw(1));
      const Sum most = ForgetsSaturation ? Sum{} : step + step + step + step;
      state.dropped = clamp(state.dropped, -most, most);
    }
  }
};

/// Gives the sample that a state holds.
template <Sample T> T sample_of(T state) noexcept { return state; }
template <class T, class K, bool F> T sample_of(const StateWithError<T, K, F>& state) noexcept {
  return state.value;
}

/// Gives a state's value, with any error that it carries.
template <Sample T> double exact_value(T state) noexcept { return static_cast<double>(state); }
template <class T, class K, bool F>
double exact_value(const StateWithError<T, K, F>& state) noexcept {
  if constexpr (is_fixed<T>) {
    return exact_value(state.value) + exact_value(state.dropped.template to<q31>());
  } else {
    return exact_value(state.value) + state.dropped;
  }
}

/// Sets a state as near to `value` as it can be.
template <Sample T> void assign(T& state, double value) noexcept {
  state = nearest_sample<T>(value);
}
template <class T, class K, bool F>
void assign(StateWithError<T, K, F>& state, double value) noexcept {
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
