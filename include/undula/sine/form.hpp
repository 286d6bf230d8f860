#pragma once

// What a recursive sinusoid's form tells `Recursion` about itself.
//
// Every form has two states. One is the output, sin p, where p is the phase. The other is a
// sinusoid of the same frequency, and so a mix of sin p and cos p:
//
//     second = by_sine * sin p + by_cosine * cos p
//
// The pair therefore runs round an ellipse, whose shape depends on the form and on the frequency.
// Given that ellipse, the phase and level can be read from the states, and written back to them.

#include <cmath>

#include <undula/core/sinusoid.hpp>

namespace undula::detail {

/// The largest magnitude that a node of the filter may reach. In `Fixed` it is the format's range.
template <class T> constexpr double node_limit(double for_floating_point) noexcept {
  if constexpr (is_fixed<T>) {
    return -static_cast<double>(T::lowest());
  } else {
    return for_floating_point;
  }
}

/// The frequency w in radians a sample, or lanes of frequencies. It is kept as the sine and cosine
/// of w / 2, which stay precise at low frequencies, where cos w is nearly 1.
template <class V> struct Angles {
  V half_turns;                                       ///< w / pi, from -1 to 1
  V half_sine = half_turns * sine_over_x(half_turns); ///< sin(w / 2)
  V half_cosine = (1 - magnitude(half_turns)) * sine_over_x(1 - magnitude(half_turns));

  [[nodiscard]] double sine() const noexcept { return 2 * half_sine * half_cosine; }
  [[nodiscard]] double cosine() const noexcept { return 1 - 2 * half_sine * half_sine; }

  /// Gives the sine of the angle that a rounded cosine really stands for, with the sign of w.
  [[nodiscard]] double sine_matching(double cosine) const noexcept {
    return std::copysign(std::sqrt((1 - cosine) * (1 + cosine)), half_turns);
  }
};
using Angle = Angles<double>;

/// The orbit of a form's two states at one frequency, as in the equation above.
struct Ellipse {
  /// Any number that differs from one rounded frequency to the next. It has the sign of w, and is 0
  /// only when the form stands still.
  double tuning = 0;
  double by_sine = 0;
  double by_cosine = 1;
};

/// The DC offset of each state when every stored sum has an error of +1: the gain at DC from the
/// rounding error to that state.
struct Centre {
  double output = 0;
  double second = 0;
};

/// The traits that a form has unless it declares its own. A form also has these members:
///
///     Factor                  the type of its coefficients
///     tune(angle)             rounds the coefficients, and gives the `Ellipse` that results
///     radians()               the frequency that the rounded coefficients play
///     centre()                its `Centre`
///     step(output, second)    its difference equations
struct FormDefaults {
  /// Whether the form clips its states, and so holds its own level.
  static constexpr bool clips = false;

  /// Whether its error feedback follows Dattorro's bit for bit. His starts with no error, and
  /// forgets the error of a sum that saturated.
  static constexpr bool dattorro_feedback = false;

  /// Whether `tune` calls `Angle::sine`, and so needs the cosine of w / 2 worked out.
  static constexpr bool needs_sine = false;
};

} // namespace undula::detail
