#pragma once

#include <undula/sine/recursion.hpp>

namespace undula {

namespace detail {

template <class T> class ModifiedCoupledStep {
public:
  Ellipse tune(double radians) noexcept {
    const double highest = std::atan(2.0);
    epsilon_ = nearest_sample<Coefficient<T>>(std::tan(clamp(radians, -highest, highest)));
    return {std::atan(static_cast<double>(epsilon_))};
  }

  void step(T& y, T& yq) const noexcept {
    const T next_yq = saturate(stored<T>(-times(epsilon_, y) + yq));
    y = saturate(stored<T>(times(epsilon_, yq) + y));
    yq = next_yq;
  }

private:
  static T saturate(T x) noexcept {
    constexpr T low = nearest_sample<T>(-1);
    constexpr T high = nearest_sample<T>(1);
    return clamp(x, low, high);
  }

  Coefficient<T> epsilon_{};
};

} // namespace detail

/// The coupled form with its cosines set to 1: an LFO in quadrature that always reaches full
/// scale. It grows until it clips, in floating point too, so it is pure only at low frequencies.
/// It stops at 17.6% of the rate, where its coefficient is 2. Dattorro 2002, Fig. 55(b).
template <Sample T, class Retune = retune::Compensated>
class ModifiedCoupledForm : public detail::Recursion<T, detail::ModifiedCoupledStep<T>, Retune> {
public:
  using ModifiedCoupledForm::Recursion::Recursion;
};

} // namespace undula
