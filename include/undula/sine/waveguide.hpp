#pragma once

#include <undula/sine/recursion.hpp>

namespace undula {

namespace detail {

template <class T> class WaveguideStep : public PlainForm {
public:
  using Factor = UnitCoefficient<T>;

  Ellipse tune(Angle w) noexcept {
    constexpr double square = node_limit<T>(4096) * node_limit<T>(4096); // of tan(w / 2), at most
    const double k = k_.set(greater(w.cosine(), (1 - square) / (1 + square)));
    const double tangent = w.sine_beside(k) / (1 + k);
    return {tangent, 0, tangent};
  }

  [[nodiscard]] double radians() const noexcept { return std::acos(k_.exact()); }
  [[nodiscard]] Centre centre() const noexcept { return {1 / (1 - k_.exact()), 0}; }

  template <class State> void step(State& y1, State& y2) const noexcept {
    const auto shared = junction(y1, y2);
    const auto next_y1 = shared + y2;
    put(y2, shared - y1);
    put(y1, next_y1);
  }

private:
  /// k * (y1 + y2). No `Fixed` is wider than 32 bits, so there the same sum is formed after the
  /// multiplier.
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

/// A sine from one multiply a sample, with its second output, tan(w / 2) times the cosine, in
/// quadrature. Retuning scales that state by the amplitude coefficient G. The frequency stops where
/// the state fills its format: a quarter of the rate in `q23`. Low notes tune coarsely.
/// Smith and Cook, from Dattorro 2002, Fig. 58.
template <Sample T, class Retune = retune::Compensated, class Feedback = feedback::None>
class Waveguide : public detail::Recursion<T, detail::WaveguideStep<T>, Retune, Feedback> {
public:
  using Waveguide::Recursion::Recursion;
};

template <class T, class Retune, class Feedback>
inline constexpr bool detail::is_ours<Waveguide<T, Retune, Feedback>> = true;

} // namespace undula
