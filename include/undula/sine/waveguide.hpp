#pragma once

#include <undula/sine/recursion.hpp>

namespace undula {

namespace detail {

/// A lossless waveguide with one scattering junction, and k = cos w:
///
///     junction  = k * (y1[n] + y2[n])
///     y1[n + 1] = junction + y2[n]
///     y2[n + 1] = junction - y1[n]
template <class T> class WaveguideStep : public FormDefaults {
public:
  using Factor = UnitCoefficient<T>;

  Ellipse tune(Angle w) noexcept {
    // The second state peaks at tan(w / 2), which must fit the format. In floating point, the limit
    // of 2^12 keeps k at 2^-23 above -1, so that a `float` cannot round it to a division by 0
    // below.
    constexpr double largest_tangent = node_limit<T>(4096);
    constexpr double square = largest_tangent * largest_tangent;
    constexpr double lowest_cosine = (1 - square) / (1 + square);
    const double k = k_.set(greater(w.cosine(), lowest_cosine));
    const double tangent = w.sine_matching(k) / (1 + k);
    return {.tuning = tangent, .by_sine = 0, .by_cosine = tangent};
  }

  [[nodiscard]] double radians() const noexcept { return std::acos(k_.exact()); }
  [[nodiscard]] Centre centre() const noexcept { return {1 / (1 - k_.exact()), 0}; }

  template <class State> void step(State& y1, State& y2) const noexcept {
    const auto shared = junction(y1, y2);
    const auto next_y1 = shared + y2;
    store_sum(y2, shared - y1);
    store_sum(y1, next_y1);
  }

private:
  /// Gives k * (y1 + y2). The sum of two `Fixed` states may need 33 bits, which no `Fixed` has, so
  /// there it is formed after the multiplier, with the same result.
  template <class State>
  [[nodiscard]] auto junction(const State& y1, const State& y2) const noexcept {
    if constexpr (std::floating_point<State>) {
      return times(k_, y1 + y2);
    } else {
      return times(k_, y1) + times(k_, y2);
    }
  }

  Factor k_;
};

} // namespace detail

/// A recursive sine from one multiply a sample. Pick it when you also need quadrature at that
/// price: its second output is tan(w / 2) times the cosine. Retuning scales that state by the
/// amplitude coefficient G. The frequency stops where the state fills its format, at a quarter of
/// the rate in `q23`, and low notes tune coarsely. Smith and Cook, from Dattorro 2002, Fig. 58.
///
///     Waveguide<float> tone{48000.0};
///     tone.set_frequency(440.0);
///     tone.process(block);
///
/// Its calls are those of every recursion, and recursion.hpp describes them:
/// - `set_frequency`, `frequency`, `set_sample_rate`, `sample_rate`, `reset` and `phase`;
/// - `next`, `process` and `second_output`;
/// - in floating point only, `ramp_frequency` and the input `.frequency`.
template <Sample T, class Retune = retune::Compensated, class Feedback = feedback::None>
class Waveguide : public detail::Recursion<T, detail::WaveguideStep<T>, Retune, Feedback> {
public:
  using Waveguide::Recursion::Recursion;
};

template <class T, class Retune, class Feedback>
inline constexpr bool detail::is_ours<Waveguide<T, Retune, Feedback>> = true;

} // namespace undula
