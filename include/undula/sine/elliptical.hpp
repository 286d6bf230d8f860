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

template <class T, bool Third> class EllipticalStep : public PlainForm {
public:
  using Factor = UnitCoefficient<T>;

  Ellipse tune(Angle w) noexcept {
    const double k = k_.set(Third || !is_fixed<T> ? w.cosine() : cramped(w));
    const double sine = w.sine_beside(k);
    return {std::copysign(1 - k, sine), 0, Third || k == 1 ? sine : -1 / sine};
  }

  [[nodiscard]] double radians() const noexcept { return std::acos(k_.exact()); }
  [[nodiscard]] Centre centre() const noexcept {
    const double x = 1 / (1 - k_.exact());
    return {Third ? x : 0, Third ? 0 : x};
  }

  /// Eqs. 4a and 4b. Case II (3a and 3b) is the same with its states exchanged.
  template <class State> void step(State& output, State& second) const noexcept {
    State& x = Third ? output : second;
    State& y = Third ? second : output;
    const State before = x;
    put(x, times(k_, x) + y);
    put(y, times(k_, x) - before);
  }

private:
  /// The cosine of the nearest angle at which 1 / sin w fits the format, or of 0.
  static double cramped(Angle w) noexcept {
    const double lowest = std::asin(1 / node_limit<T>(1));
    const double size = pi * magnitude(w.half_turns);
    return size < lowest / 2 ? 1 : std::cos(clamp(size, lowest, pi - lowest));
  }

  Factor k_;
};

} // namespace detail

/// A sine from two multiplies a sample, with no node above 1, so that fixed point needs no
/// headroom. Retuning scales its second state by the amplitude coefficient of Eq. 15. Low notes
/// tune coarsely, since the coefficient is cos(w); `frequency()` tells the true pitch. In short
/// words they need `feedback::Error`: see `theory::lowest_frequency`. Nam 2005.
template <Sample T, class Retune = retune::Compensated, class Lattice = lattice::CaseIII,
          class Feedback = feedback::None>
class Elliptical
    : public detail::Recursion<
          T, detail::EllipticalStep<T, std::same_as<Lattice, lattice::CaseIII>>, Retune, Feedback> {
  static_assert(detail::OneOf<Lattice, lattice::CaseIII, lattice::CaseII>,
                "the third argument of Elliptical is a type from undula::lattice");

public:
  using Elliptical::Recursion::Recursion;
};

template <class T, class Retune, class Lattice, class Feedback>
inline constexpr bool detail::is_ours<Elliptical<T, Retune, Lattice, Feedback>> = true;

} // namespace undula
