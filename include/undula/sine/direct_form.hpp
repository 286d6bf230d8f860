#pragma once

#include <undula/sine/recursion.hpp>

namespace undula {

namespace detail {

/// A two-pole resonator without damping, with gamma = -2 cos w:
///
///     y[n] = -gamma * y[n - 1] - y[n - 2]
template <class T> class DirectStep : public FormDefaults {
public:
  using Factor = Coefficient<T>;
  static constexpr bool dattorro_feedback = true;

  Ellipse tune(Angle w) noexcept {
    const double cosine = -gamma_.set(-2 * w.cosine()) / 2;
    const double sine = w.sine_matching(cosine);
    return {.tuning = std::copysign(1 - cosine, sine), .by_sine = cosine, .by_cosine = -sine};
  }

  [[nodiscard]] double radians() const noexcept { return std::acos(-gamma_.exact() / 2); }
  [[nodiscard]] Centre centre() const noexcept {
    return {1 / (2 + gamma_.exact()), 1 / (2 + gamma_.exact())};
  }

  template <class State> void step(State& y1, State& y2) const noexcept {
    const auto next = -times(gamma_, y1) - y2;
    y2 = y1;
    store_sum(y1, next);
  }

private:
  Factor gamma_;
};

} // namespace detail

/// A recursive sine from one multiply a sample. Pick it when every operation counts: it is the
/// cheapest recursion, but noisy without `feedback::Error`. Low notes tune coarsely, since the
/// coefficient is 2 cos(w). Its second output is the sample before. Dattorro 2002, Fig. 54.
///
///     DirectForm<q23, retune::Compensated, feedback::Error> tone{48000.0};
///     tone.set_frequency(1000.0);
///     tone.process(block);
///
/// Its calls are those of every recursion, and recursion.hpp describes them:
/// - `set_frequency`, `frequency`, `set_sample_rate`, `sample_rate`, `reset` and `phase`;
/// - `next`, `process` and `second_output`;
/// - in floating point only, `ramp_frequency` and the input `.frequency`.
template <Sample T, class Retune = retune::Compensated, class Feedback = feedback::None>
class DirectForm : public detail::Recursion<T, detail::DirectStep<T>, Retune, Feedback> {
public:
  using DirectForm::Recursion::Recursion;
};

template <class T, class Retune, class Feedback>
inline constexpr bool detail::is_ours<DirectForm<T, Retune, Feedback>> = true;

} // namespace undula
