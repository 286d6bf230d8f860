#pragma once

#include <undula/sine/recursion.hpp>

namespace undula {

namespace detail {

template <class T> class DirectStep : public PlainForm {
public:
  using Factor = Coefficient<T>;
  static constexpr bool as_published = true;

  Ellipse tune(Angle w) noexcept {
    const double cosine = -gamma_.set(-2 * w.cosine()) / 2;
    const double sine = w.sine_beside(cosine);
    return {std::copysign(1 - cosine, sine), cosine, -sine};
  }

  [[nodiscard]] double radians() const noexcept { return std::acos(-gamma_.exact() / 2); }
  [[nodiscard]] Centre centre() const noexcept {
    return {1 / (2 + gamma_.exact()), 1 / (2 + gamma_.exact())};
  }

  template <class State> void step(State& y1, State& y2) const noexcept {
    const auto next = -times(gamma_, y1) - y2;
    y2 = y1;
    put(y1, next);
  }

private:
  Factor gamma_;
};

} // namespace detail

/// A sine from one multiply a sample: the cheapest recursion, and the noisiest without error
/// feedback. Low notes tune coarsely, since the coefficient is 2 cos(w). Its second output is the
/// sample before. Dattorro 2002, Fig. 54.
template <Sample T, class Retune = retune::Compensated, class Feedback = feedback::None>
class DirectForm : public detail::Recursion<T, detail::DirectStep<T>, Retune, Feedback> {
public:
  using DirectForm::Recursion::Recursion;
};

template <class T, class Retune, class Feedback>
inline constexpr bool detail::is_ours<DirectForm<T, Retune, Feedback>> = true;

} // namespace undula
