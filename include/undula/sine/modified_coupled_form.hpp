#pragma once

#include <undula/sine/recursion.hpp>

namespace undula {

namespace detail {

template <class T> class ModifiedCoupledStep : public PlainForm {
public:
  using Factor = Coefficient<T>;
  static constexpr bool clips = true;
  static constexpr bool needs_sine = true;

  Ellipse tune(Angle w) noexcept {
    const double sine = w.sine(), cosine = w.cosine();
    return {epsilon_.set(magnitude(sine) < 2 * cosine ? sine / cosine : std::copysign(2.0, sine))};
  }

  /// Clipping slows it. In each quarter cycle it spirals outward until one state clips, an angle
  /// theta before that state's peak. The other then moves in a straight line, over tan theta.
  [[nodiscard]] double radians() const noexcept {
    const double epsilon = magnitude(epsilon_.exact());
    const double w = std::atan(epsilon);
    const double growth = std::log1p(epsilon * epsilon) / (2 * w); // a radian
    double theta = lesser(std::sqrt(pi * growth), 1.0);
    for (int round = 0; round < 6; ++round) { // Newton's method: the radius is 1 / cos theta
      theta -= (growth * (theta - pi / 2) - std::log(std::cos(theta))) / (growth + std::tan(theta));
    }
    return pi / 2 / ((pi / 2 - theta) / w + std::tan(theta) / epsilon);
  }

  [[nodiscard]] static Centre centre() noexcept { return {}; } // clipping holds it there

  void step(T& y, T& yq) const noexcept {
    const auto next_yq = -times(epsilon_, y) + yq;
    put(y, times(epsilon_, yq) + y);
    put(yq, next_yq);
    y = saturate(y), yq = saturate(yq);
  }

private:
  static T saturate(T x) noexcept {
    constexpr T low = nearest_sample<T>(-1);
    constexpr T high = nearest_sample<T>(1);
    return clamp(x, low, high);
  }

  Factor epsilon_;
};

} // namespace detail

/// The coupled form with its cosines set to 1: an LFO in quadrature that always reaches full
/// scale. It grows until it clips, in floating point too, so it is pure only at low frequencies,
/// and plays flat: `frequency()` tells how much. Its coefficient stops at 2. Dattorro 2002, Fig.
/// 55(b).
template <Sample T, class Retune = retune::Compensated>
class ModifiedCoupledForm : public detail::Recursion<T, detail::ModifiedCoupledStep<T>, Retune> {
public:
  using ModifiedCoupledForm::Recursion::Recursion;
};

template <class T, class Retune>
inline constexpr bool detail::is_ours<ModifiedCoupledForm<T, Retune>> = true;

} // namespace undula
