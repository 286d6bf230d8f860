#pragma once

#include <undula/sine/recursion.hpp>

namespace undula {

/// The two lattices of `Elliptical`. Nam 2005.
namespace lattice {

/// The second state is sin(w) times the cosine, so that no node passes 1.
struct CaseIII {};

/// It is minus the cosine over sin(w), and so needs headroom. A frequency at which it would not fit
/// the format plays as the nearest that does: in `q23`, only a quarter of the rate, or 0.
struct CaseII {};

} // namespace lattice

namespace detail {

template <class T, bool Third> class EllipticalStep {
public:
  Ellipse tune(double radians) noexcept {
    const double lowest = Third ? 0 : std::asin(1 / node_limit<T>(0x1p60));
    const double size = magnitude(radians);
    k_ = nearest_sample<UnitCoefficient<T>>(
        size < lowest / 2 ? 1 : std::cos(clamp(size, lowest, pi - lowest)));
    const double played = angle_of(k_, radians);
    return {played, 0, Third || played == 0 ? std::sin(played) : -1 / std::sin(played)};
  }

  /// Eqs. 4a and 4b. Case II (3a and 3b) is the same with its states exchanged.
  void step(T& output, T& second) const noexcept {
    T& x = Third ? output : second;
    T& y = Third ? second : output;
    const T next_x = stored<T>(times(k_, x) + y);
    y = stored<T>(times(k_, next_x) - x);
    x = next_x;
  }

private:
  UnitCoefficient<T> k_{};
};

} // namespace detail

/// A sine from two multiplies a sample, with no node above 1, so that fixed point reaches every
/// pitch. Retuning scales its second state by the amplitude coefficient of Eq. 15. Low notes tune
/// coarsely, since the coefficient is cos(w); `frequency()` tells the true pitch. Nam 2005.
template <Sample T, class Retune = retune::Compensated, class Lattice = lattice::CaseIII>
class Elliptical
    : public detail::Recursion<
          T, detail::EllipticalStep<T, std::same_as<Lattice, lattice::CaseIII>>, Retune> {
  static_assert(detail::OneOf<Lattice, lattice::CaseIII, lattice::CaseII>,
                "the third argument of Elliptical is a type from undula::lattice");

public:
  using Elliptical::Recursion::Recursion;
};

} // namespace undula
