#pragma once

#include <undula/sine/recursion.hpp>

namespace undula {

namespace detail {

template <class T> class GordonSmithStep {
public:
  Ellipse tune(double radians) noexcept {
    epsilon_ = nearest_sample<Coefficient<T>>(2 * std::sin(radians / 2));
    const double sine = static_cast<double>(epsilon_) / 2;
    return {2 * std::asin(sine), sine, std::sqrt(1 - sine * sine)};
  }

  void step(T& y, T& yq) const noexcept {
    yq = stored<T>(-times(epsilon_, y) + yq);
    y = stored<T>(times(epsilon_, yq) + y);
  }

private:
  Coefficient<T> epsilon_{};
};

} // namespace detail

/// A sine from two multiplies a sample that tunes finely at any pitch and is the quietest in short
/// words: the recursion to pick for low notes. Its second output is the cosine of half a sample
/// before. Dattorro 2002, Fig. 56; Nam 2005, case I.
template <Sample T, class Retune = retune::Compensated>
class GordonSmith : public detail::Recursion<T, detail::GordonSmithStep<T>, Retune> {
public:
  using GordonSmith::Recursion::Recursion;
};

} // namespace undula
