#pragma once

#include <array>
#include <cmath>
#include <cstddef>

#include <undula/impulse/series.hpp>

namespace undula::detail {

/// The steady running sums of the train 2 * sum of cos(2 pi k p), sampled at a given speed: what a
/// lossless integrator holds. They take a bounded time, however many harmonics there are.
class SummedTrain {
public:
  /// Slower than this the band is cut short, and the sums are those of this speed.
  static constexpr double slowest = 0.5 / most_partials;

  SummedTrain() noexcept : SummedTrain{0} {}
  explicit SummedTrain(double cycles_a_sample) noexcept
      : speed_{greater(magnitude(cycles_a_sample), slowest)}, band_{Band::below_nyquist(speed_,
                                                                                        speed_)} {
    for (std::size_t j = 0; j < cosecants_.size() && is_long(); ++j) {
      cosecants_[j] = 1 / sin_cycles(static_cast<double>(band_.full + 1 + j) * speed_ / 2);
    }
  }

  /// speed * sum of sin(2 pi k p) / sin(pi k speed): nearly 1/2 - p.
  [[nodiscard]] double once(Phase phase) const noexcept { return speed_ * sums(phase, false)[0]; }

  /// -speed^2 / 2 * sum of cos(2 pi k p) / sin^2(pi k speed): nearly -(p^2 - p + 1/6) / 2.
  [[nodiscard]] double twice(Phase phase) const noexcept {
    return speed_ * speed_ * sums(phase, true)[1];
  }

private:
  using Pair = std::array<double, 2>;

  [[nodiscard]] bool is_long() const noexcept { return band_.full > 16; }

  /// The first sum at p, or, for `second`, the second at p. Within 8 samples of the pulse they are
  /// carried in from outside by the train itself.
  [[nodiscard]] Pair sums(Phase phase, bool second) const noexcept {
    const double p = to_cycles(phase);
    if (!is_long()) return term_by_term(p);
    const int steps = static_cast<int>(greater(9 - magnitude(p) / speed_, 0.0));
    if (steps == 0) return far_from_pulse(p);

    const double sign = p < 0 ? -1 : 1;
    const auto out = [&](double samples) { return p + sign * speed_ * samples; };
    const double stagger = second ? 0.5 : 0; // the first sum lies between the samples of the second
    const SincSeries<double> train{band_, 1};
    Pair sum{far_from_pulse(out(steps + stagger))[0], second ? far_from_pulse(out(steps))[1] : 0};
    for (int j = steps; j > 0; --j) {
      sum[0] -= sign * (train(to_phase(out(j - 0.5 + stagger))) - 1);
      sum[1] -= sign * sum[0];
    }
    return sum;
  }

  [[nodiscard]] Pair term_by_term(double p) const noexcept {
    Pair sum{};
    for (std::uint32_t k = 1; k <= band_.full + 1; ++k) {
      const double cosecant = 1 / sin_cycles(k * speed_ / 2);
      const double weight = k > band_.full ? band_.weight : 1;
      sum[0] += weight * sin_cycles(k * p) * cosecant;
      sum[1] -= weight * cos_cycles(k * p) * cosecant * cosecant / 2;
    }
    return sum;
  }

  /// The endless series, which is a polynomial, less its tail. Summing the tail by parts gives
  /// terms that fall fast away from the pulse.
  [[nodiscard]] Pair far_from_pulse(double p) const noexcept {
    const double cycle = p - floor(p);
    const double top = (band_.full + 1) * p;
    std::array<double, 4> first = cosecants_;
    std::array<double, 4> second{};
    for (std::size_t j = 0; j < second.size(); ++j) second[j] = -first[j] * first[j] / 2;
    Pair sum{band_.weight * sin_cycles(top) * first[0] + (0.5 - cycle) / speed_,
             band_.weight * cos_cycles(top) * second[0] + 1.0 / 12 -
                 (cycle * cycle - cycle + 1.0 / 6) / (2 * speed_ * speed_)};

    const double spread = 1 / (2 * sin_cycles(p / 2));
    double size = spread;
    for (std::size_t j = 0; j < first.size(); ++j, size *= spread) {
      const double angle =
          top + (static_cast<double>(j) - 1) * p / 2 + static_cast<double>(j + 1) / 4;
      sum[0] -= first[0] * size * sin_cycles(angle);
      sum[1] -= second[0] * size * cos_cycles(angle);
      for (std::size_t i = 0; i + j + 1 < first.size(); ++i) {
        first[i] = first[i + 1] - first[i];
        second[i] = second[i + 1] - second[i];
      }
    }
    return sum;
  }

  double speed_;
  Band band_;
  std::array<double, 4> cosecants_{}; // from the fading harmonic up
};

} // namespace undula::detail
