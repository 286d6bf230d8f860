#pragma once

#include <undula/sine/recursion.hpp>

namespace undula {

namespace detail {

/// A rotation of the point (yq, y) by w each sample, with epsilon = sin w:
///
///     yq[n + 1] = cos w * yq[n] - epsilon * y[n]
///     y[n + 1]  = epsilon * yq[n] + cos w * y[n]
template <class T> class CoupledStep : public FormDefaults {
public:
  using Factor = UnitCoefficient<T>;
  static constexpr bool needs_sine = true;

  Ellipse tune(Angle w) noexcept {
    const double cosine = cosine_.set(w.cosine());
    const double sine = epsilon_.set(w.sine());
    // The sine alone is the same for w and pi - w. The second factor tells them apart, and is never
    // 0.
    return {.tuning = sine * (3 - cosine)};
  }

  [[nodiscard]] double radians() const noexcept {
    return std::atan2(epsilon_.exact(), cosine_.exact());
  }

  [[nodiscard]] Centre centre() const noexcept {
    const double a = 1 - cosine_.exact();
    const double b = epsilon_.exact();
    return {(a + b) / (a * a + b * b), (a - b) / (a * a + b * b)};
  }

  void step(T& y, T& yq) const noexcept {
    const auto next_yq = times(cosine_, yq) - times(epsilon_, y);
    store_sum(y, times(epsilon_, yq) + times(cosine_, y));
    store_sum(yq, next_yq);
  }

private:
  Factor cosine_;
  Factor epsilon_;
};

} // namespace detail

/// A recursive sine and cosine, from a rotation of four multiplies a sample. Pick it for exact
/// quadrature over a short time. It tunes finely, but its rounded coefficients make it grow or
/// decay: `theory::recursion` tells how fast. Dattorro 2002, Fig. 55(a).
///
///     CoupledForm<float> rotor{48000.0};
///     rotor.set_frequency(440.0);
///     const float cosine = rotor.second_output();
///     const float sine = rotor.next();
///
/// Its calls are those of every recursion, and recursion.hpp describes them:
/// - `set_frequency`, `frequency`, `set_sample_rate`, `sample_rate`, `reset` and `phase`;
/// - `next`, `process` and `second_output`;
/// - in floating point only, `ramp_frequency` and the input `.frequency`.
template <Sample T, class Retune = retune::Compensated>
class CoupledForm : public detail::Recursion<T, detail::CoupledStep<T>, Retune> {
public:
  using CoupledForm::Recursion::Recursion;
};

template <class T, class Retune>
inline constexpr bool detail::is_ours<CoupledForm<T, Retune>> = true;

} // namespace undula
