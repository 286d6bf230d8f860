#pragma once

#include <undula/sine/recursion.hpp>

namespace undula {

/// The two lattices of `Elliptical`. Nam 2005.
namespace lattice {

/// The second state is sin(w) times the cosine, so that no node passes 1.
struct CaseIII {};

/// The second state is minus the cosine over sin(w), and so needs headroom. A frequency at which it
/// would not fit the format plays as the nearest that does: in `q23`, only a quarter of the rate,
/// or 0.
struct CaseII {};

} // namespace lattice

namespace detail {

/// Nam's lattice, with k = cos w. These are his Eqs. 4a and 4b, for case III, in which x is the
/// output. Case II (3a and 3b) is the same with y as the output.
///
///     x[n + 1] = k * x[n] + y[n]
///     y[n + 1] = k * x[n + 1] - x[n]
template <class T, bool IsCaseIII> class EllipticalStep : public FormDefaults {
public:
  using Factor = UnitCoefficient<T>;

  Ellipse tune(Angle w) noexcept {
    constexpr bool always_fits = IsCaseIII || !is_fixed<T>;
    const double k = k_.set(always_fits ? w.cosine() : nearest_cosine_that_fits(w));
    const double sine = w.sine_matching(k);
    const bool stands_still = k == 1; // The sine is then 0, and must not divide.
    return {.tuning = std::copysign(1 - k, sine),
            .by_sine = 0,
            .by_cosine = IsCaseIII || stands_still ? sine : -1 / sine};
  }

  [[nodiscard]] double radians() const noexcept { return std::acos(k_.exact()); }
  [[nodiscard]] Centre centre() const noexcept {
    const double x = 1 / (1 - k_.exact());
    return {IsCaseIII ? x : 0, IsCaseIII ? 0 : x};
  }

  template <class State> void step(State& output, State& second) const noexcept {
    State& x = IsCaseIII ? output : second;
    State& y = IsCaseIII ? second : output;
    const State before = x;
    store_sum(x, times(k_, x) + y);
    store_sum(y, times(k_, x) - before);
  }

private:
  /// Gives the cosine of the nearest angle that case II can play: one at which 1 / sin w fits the
  /// format, or else 0 Hz.
  static double nearest_cosine_that_fits(Angle w) noexcept {
    const double lowest = std::asin(1 / node_limit<T>(1));
    const double size = pi * magnitude(w.half_turns);
    return size < lowest / 2 ? 1 : std::cos(clamp(size, lowest, pi - lowest));
  }

  Factor k_;
};

} // namespace detail

/// A recursive sine from two multiplies a sample, with no node above 1. Pick it for high notes in
/// fixed point, where it needs no headroom. Low notes tune coarsely, since the coefficient is
/// cos(w), and in short words they need `feedback::Error`: see `theory::lowest_frequency`. Retuning
/// scales the second state by the amplitude coefficient of Eq. 15. Nam 2005.
///
///     Elliptical<q23> tone{48000.0};
///     tone.set_frequency(5000.0);
///     tone.process(block);
///
/// Its calls are those of every recursion, and recursion.hpp describes them:
/// - `set_frequency`, `frequency`, `set_sample_rate`, `sample_rate`, `reset` and `phase`;
/// - `next`, `process` and `second_output`;
/// - in floating point only, `ramp_frequency` and the input `.frequency`.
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
