#pragma once

#include <undula/sine/recursion.hpp>

namespace undula {

namespace detail {

/// Two integrators in a loop, with epsilon = 2 sin(w / 2). The second takes the first one's new
/// value, which keeps the poles on the unit circle however epsilon is rounded:
///
///     yq[n + 1] = yq[n] - epsilon * y[n]
///     y[n + 1]  = y[n] + epsilon * yq[n + 1]
template <class T> class GordonSmithStep : public FormDefaults {
public:
  using Factor = Coefficient<T>;

  Ellipse tune(Angle w) noexcept {
    const double half_sine = epsilon_.set(2 * w.half_sine) / 2;
    return {.tuning = half_sine,
            .by_sine = half_sine,
            .by_cosine = std::sqrt(1 - half_sine * half_sine)};
  }

  [[nodiscard]] double radians() const noexcept { return 2 * std::asin(epsilon_.exact() / 2); }
  [[nodiscard]] Centre centre() const noexcept {
    return {1 / epsilon_.exact(), -1 / epsilon_.exact()};
  }

  template <class State> void step(State& y, State& yq) const noexcept {
    store_sum(yq, -times(epsilon_, y) + yq);
    store_sum(y, times(epsilon_, yq) + y);
  }

private:
  Factor epsilon_;
};

} // namespace detail

/// A recursive sine from two multiplies a sample, also known as the magic circle. Pick it first
/// among the recursions: it tunes finely at any pitch, and is the quietest in short words. Its
/// second output is not quite in quadrature, but is the cosine of half a sample before. Dattorro
/// 2002, Fig. 56; Nam 2005, case I.
///
///     GordonSmith<q23> lfo{48000.0};
///     lfo.set_frequency(0.5);
///     lfo.process(block);
///
/// Its calls are those of every recursion, and recursion.hpp describes them:
/// - `set_frequency`, `frequency`, `set_sample_rate`, `sample_rate`, `reset` and `phase`;
/// - `next`, `process` and `second_output`;
/// - in floating point only, `ramp_frequency` and the input `.frequency`.
template <Sample T, class Retune = retune::Compensated, class Feedback = feedback::None>
class GordonSmith : public detail::Recursion<T, detail::GordonSmithStep<T>, Retune, Feedback> {
public:
  using GordonSmith::Recursion::Recursion;
};

template <class T, class Retune, class Feedback>
inline constexpr bool detail::is_ours<GordonSmith<T, Retune, Feedback>> = true;

} // namespace undula
