#pragma once

// The pitch and level of the recursive sines, after Dattorro 2002, Figs. 54 to 58, and Nam 2005,
// Eqs. 12 to 14.

#include <cmath>
#include <vector>

#include <undula/core/concepts.hpp>
#include <undula/detail/maths.hpp>

namespace undula::theory {

enum class Form {
  direct,
  coupled,
  modified_coupled,
  gordon_smith,
  waveguide,
  elliptical,
  elliptical_case_ii
};

/// What a recursion does once its coefficients are rounded, short of saturating.
struct Recursion {
  double hz;     ///< its true frequency
  double growth; ///< the factor on its level each sample: the radius of its poles

  /// The peak of each node for an output of 1. The output is first, and the second output next.
  /// - `direct`: y1, y2, gamma y1
  /// - `coupled`: y, yq, the products by the sine, those by the cosine
  /// - `modified_coupled` and `gordon_smith`: y, yq, the products
  /// - `waveguide`: y1, y2, their sum, its product
  /// - `elliptical`, in both cases: X, Y, the products
  std::vector<double> node_peaks;
};

/// Predicts a form in the sample type `T`, at a frequency that the form can reach.
template <Sample T> Recursion recursion(Form form, double hz, double sample_rate) {
  // A coefficient has 24 bits or the signal's, and stands for `span` either side of 0.
  const auto rounded = [](double value, double span) {
    if constexpr (detail::is_fixed<T>) {
      constexpr int least_bits = 24;
      constexpr double finest_step = 0x1p-30; // a coefficient of up to 2 has to fit in 32 bits
      const double words_step = std::ldexp(span, 1 - detail::greater(T::bits, least_bits));
      const double step = detail::greater(words_step, finest_step);
      return detail::floor(value / step + 0.5) * step;
    } else {
      return static_cast<double>(static_cast<T>(value));
    }
  };
  const double wanted = 2 * detail::pi * std::abs(hz) / sample_rate;
  const double to_hz = std::copysign(sample_rate / (2 * detail::pi), hz);

  if (form == Form::coupled) {
    const double cosine = rounded(std::cos(wanted), 1);
    const double sine = rounded(std::sin(wanted), 1);
    return {
        std::atan2(sine, cosine) * to_hz, std::hypot(sine, cosine), {1, 1, sine, std::abs(cosine)}};
  }
  if (form == Form::modified_coupled) {
    const double epsilon = rounded(std::tan(wanted), 2);
    return {std::atan(epsilon) * to_hz, std::hypot(1, epsilon), {1, 1, epsilon}};
  }
  if (form == Form::gordon_smith) {
    const double epsilon = rounded(2 * std::sin(wanted / 2), 2);
    return {2 * std::asin(epsilon / 2) * to_hz, 1, {1, 1, epsilon}};
  }
  // The other forms are tuned by k = cos(w). The direct form stores it as -2k.
  const double k =
      form == Form::direct ? -rounded(-2 * std::cos(wanted), 2) / 2 : rounded(std::cos(wanted), 1);
  const double w = std::acos(k);
  const double size = std::abs(k);
  switch (form) {
  case Form::direct: return {w * to_hz, 1, {1, 1, 2 * size}};
  case Form::waveguide:
    return {w * to_hz, 1, {1, std::tan(w / 2), 1 / std::cos(w / 2), size / std::cos(w / 2)}};
  case Form::elliptical: return {w * to_hz, 1, {1, std::sin(w), size}};
  case Form::elliptical_case_ii:
  case Form::coupled:
  case Form::modified_coupled:
  case Form::gordon_smith: break; // those three forms have returned above
  }
  return {w * to_hz, 1, {1, 1 / std::sin(w), size / std::sin(w)}};
}

/// The level of a unit sine after an uncompensated change between two positive frequencies, made
/// when the next sample is at `phase_cycles`.
inline double level_after_retune(Form form, double from_hz, double to_hz, double phase_cycles,
                                 double sample_rate) noexcept {
  const double from = 2 * detail::pi * from_hz / sample_rate;
  const double to = 2 * detail::pi * to_hz / sample_rate;
  const double phase = 2 * detail::pi * phase_cycles;
  const double sine = std::sin(phase);
  const double cosine = std::cos(phase);
  switch (form) {
  case Form::direct:
    return std::hypot(sine, (sine * std::cos(to) - std::sin(phase - from)) / std::sin(to));
  case Form::gordon_smith:
    return std::hypot(sine,
                      (std::cos(phase - from / 2) - sine * std::sin(to / 2)) / std::cos(to / 2));
  case Form::waveguide: return std::hypot(sine, cosine * std::tan(from / 2) / std::tan(to / 2));
  case Form::elliptical: return std::hypot(sine, cosine * std::sin(from) / std::sin(to));
  case Form::elliptical_case_ii: return std::hypot(sine, cosine * std::sin(to) / std::sin(from));
  case Form::coupled:
  case Form::modified_coupled: break;
  }
  return 1; // the coupled forms run on a circle at any pitch, so their level stays
}

} // namespace undula::theory
