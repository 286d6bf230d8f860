#pragma once

#include <undula/sine/recursion.hpp>

namespace undula {

namespace detail {

/// The coupled form with its cosines set to 1, and epsilon = tan w. Its poles lie outside the unit
/// circle, so it grows until the clipping stops it.
///
///     yq[n + 1] = clip(yq[n] - epsilon * y[n])
///     y[n + 1]  = clip(y[n] + epsilon * yq[n])
template <class T> class ModifiedCoupledStep : public FormDefaults {
public:
  using Factor = Coefficient<T>;
  static constexpr bool clips = true;
  static constexpr bool needs_sine = true;

  Ellipse tune(Angle w) noexcept {
    constexpr double largest = 2; // the end of a coefficient's range
    const double sine = w.sine();
    const double cosine = w.cosine();
    const bool in_range = magnitude(sine) < largest * cosine;
    return {.tuning = epsilon_.set(in_range ? sine / cosine : std::copysign(largest, sine))};
  }

  /// Estimates the frequency, which clipping lowers. In each quarter cycle the states spiral
  /// outward until one clips, an angle theta before its peak. The other then moves in a straight
  /// line, over a distance of tan theta.
  [[nodiscard]] double radians() const noexcept {
    const double epsilon = magnitude(epsilon_.exact());
    const double w = std::atan(epsilon);
    const double growth = std::log1p(epsilon * epsilon) / (2 * w); // in nepers a radian

    // The spiral starts at radius 1 and clips at 1 / cos theta. Newton's method solves
    // growth * (pi / 2 - theta) = -log cos theta, from its solution for a small theta.
    constexpr int newton_steps = 6;
    double theta = lesser(std::sqrt(pi * growth), 1.0);
    for (int i = 0; i < newton_steps; ++i) {
      theta -= (growth * (theta - pi / 2) - std::log(std::cos(theta))) / (growth + std::tan(theta));
    }
    const double quarter_cycle_samples = (pi / 2 - theta) / w + std::tan(theta) / epsilon;
    return pi / 2 / quarter_cycle_samples;
  }

  /// Clipping on both sides leaves no offset.
  [[nodiscard]] static Centre centre() noexcept { return {}; }

  void step(T& y, T& yq) const noexcept {
    const auto next_yq = -times(epsilon_, y) + yq;
    store_sum(y, times(epsilon_, yq) + y);
    store_sum(yq, next_yq);
    y = saturate(y);
    yq = saturate(yq);
  }

private:
  static T saturate(T x) noexcept {
    constexpr T low = nearest_sample<T>(-1);
    constexpr T high = nearest_sample<T>(1);
    return clamp(x, low, high);
  }

  Factor epsilon_;
};

} // namespace detail

/// A recursive sine and cosine from two multiplies a sample. Pick it for a quadrature LFO that must
/// always reach full scale. It grows until it clips, in floating point too, so it is pure only at
/// low frequencies, and it plays flat: `frequency()` tells how much. It stops at 17.6% of the
/// sample rate, where its coefficient is 2. Dattorro 2002, Fig. 55(b).
///
///     ModifiedCoupledForm<q23> lfo{48000.0};
///     lfo.set_frequency(2.0);
///     const q23 cosine = lfo.second_output();
///     const q23 sine = lfo.next();
///
/// Its calls are those of every recursion, and recursion.hpp describes them:
/// - `set_frequency`, `frequency`, `set_sample_rate`, `sample_rate`, `reset` and `phase`;
/// - `next`, `process` and `second_output`;
/// - in floating point only, `ramp_frequency` and the input `.frequency`.
template <Sample T, class Retune = retune::Compensated>
class ModifiedCoupledForm : public detail::Recursion<T, detail::ModifiedCoupledStep<T>, Retune> {
public:
  using ModifiedCoupledForm::Recursion::Recursion;
};

template <class T, class Retune>
inline constexpr bool detail::is_ours<ModifiedCoupledForm<T, Retune>> = true;

} // namespace undula
