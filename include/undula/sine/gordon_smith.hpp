#pragma once

#include <undula/sine/recursion.hpp>

namespace undula {

namespace detail {

template <class T> class GordonSmithStep : public PlainForm {
public:
  using Factor = Coefficient<T>;

  Ellipse tune(Angle w) noexcept {
    const double sine = epsilon_.set(2 * w.half_sine) / 2;
    return {sine, sine, std::sqrt(1 - sine * sine)};
  }

  [[nodiscard]] double radians() const noexcept { return 2 * std::asin(epsilon_.exact() / 2); }
  [[nodiscard]] Centre centre() const noexcept {
    return {1 / epsilon_.exact(), -1 / epsilon_.exact()};
  }

  template <class State> void step(State& y, State& yq) const noexcept {
    put(yq, -times(epsilon_, y) + yq);
    put(y, times(epsilon_, yq) + y);
  }

private:
  Factor epsilon_;
};

} // namespace detail

/// A sine from two multiplies a sample that tunes finely at any pitch and is the quietest in short
/// words: the recursion to pick for low notes. Its second output is the cosine of half a sample
/// before. Dattorro 2002, Fig. 56; Nam 2005, case I.
template <Sample T, class Retune = retune::Compensated, class Feedback = feedback::None>
class GordonSmith : public detail::Recursion<T, detail::GordonSmithStep<T>, Retune, Feedback> {
public:
  using GordonSmith::Recursion::Recursion;
};

template <class T, class Retune, class Feedback>
inline constexpr bool detail::is_ours<GordonSmith<T, Retune, Feedback>> = true;

} // namespace undula
