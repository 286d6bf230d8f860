#pragma once

#include <undula/sine/recursion.hpp>

namespace undula {

namespace detail {

template <class T> class CoupledStep {
public:
  Ellipse tune(double radians) noexcept {
    cosine_ = nearest_sample<UnitCoefficient<T>>(std::cos(radians));
    epsilon_ = nearest_sample<UnitCoefficient<T>>(std::sin(radians));
    return {std::atan2(static_cast<double>(epsilon_), static_cast<double>(cosine_))};
  }

  void step(T& y, T& yq) const noexcept {
    const T next_yq = stored<T>(times(cosine_, yq) - times(epsilon_, y));
    y = stored<T>(times(epsilon_, yq) + times(cosine_, y));
    yq = next_yq;
  }

private:
  UnitCoefficient<T> cosine_{};
  UnitCoefficient<T> epsilon_{};
};

} // namespace detail

/// A rotation, from four multiplies a sample. It tunes finely and its second output is the exact
/// cosine, but rounded coefficients make it grow or decay: `theory::recursion` tells how fast.
/// Dattorro 2002, Fig. 55(a).
template <Sample T, class Retune = retune::Compensated>
class CoupledForm : public detail::Recursion<T, detail::CoupledStep<T>, Retune> {
public:
  using CoupledForm::Recursion::Recursion;
};

} // namespace undula
