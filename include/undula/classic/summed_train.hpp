#pragma once

#include <array>
#include <cstddef>

#include <undula/impulse/series.hpp>

namespace undula::detail {

/// The train 1 + 2 * sum of cos(2 pi k p), sampled at a given speed, and its steady running sums
/// without their mean: what a lossless integrator holds. They take a bounded time, however many
/// harmonics there are. `V` is `double`, or lanes of it with a speed in each.
template <class V = double> class SummedTrain {
public:
  /// Slower than this the band is cut short, and the sums are those of this speed.
  static constexpr double slowest = 0.5 / most_partials;

  SummedTrain() noexcept : SummedTrain{V{}} {}
  UNDULA_DETAIL_INLINE explicit SummedTrain(V cycles_a_sample) noexcept
      : speed_{greater(magnitude(cycles_a_sample), all(slowest))}, per_speed_{1 / speed_} {
    const auto band = Partials<V>::below_nyquist(speed_, speed_, most_partials);
    full_ = band.full, weight_ = band.weight;
    for (std::size_t j = 0; j < cosecants_.size(); ++j) {
      const V angle = (full_ + static_cast<double>(j + 1)) * speed_ * 0.5;
      cosecants_[j] = 1 / sin_of_cycles(lesser(angle, all(0.4))); // no long band comes so far
    }
  }

  /// Stilson and Smith 1996, Eq. 3, with the top harmonic fading.
  [[nodiscard]] UNDULA_DETAIL_INLINE V pulses(V p) const noexcept {
    const V half = greater(magnitude(wrapped(p)) * 0.5, all(1e-30));
    const V angle = (full_ + full_ + 1) * half;
    return (sin_of_cycles(angle) * (1 - weight_) + sin_of_cycles(angle + half + half) * weight_) /
           sin_of_cycles(half);
  }

  /// speed * sum of sin(2 pi k p) / sin(pi k speed): nearly 1/2 - p.
  [[nodiscard]] UNDULA_DETAIL_INLINE V once(V p) const noexcept {
    return speed_ * sum<1>(wrapped(p));
  }

  /// -speed^2 / 2 * sum of cos(2 pi k p) / sin^2(pi k speed): nearly -(p^2 - p + 1/6) / 2.
  [[nodiscard]] UNDULA_DETAIL_INLINE V twice(V p) const noexcept {
    return speed_ * speed_ * sum<2>(wrapped(p));
  }

private:
  static constexpr double longest_short = 16; // harmonics

  UNDULA_DETAIL_INLINE static V all(double x) noexcept { return splat<lane_count<V>>(x); }
  UNDULA_DETAIL_INLINE static double most(V x) noexcept {
    return reduce(x, [](auto a, auto b) UNDULA_DETAIL_INLINE_LAMBDA { return greater(a, b); });
  }

  /// A point on the unit circle, which can be turned by another.
  struct Turn {
    V sine, cosine;

    UNDULA_DETAIL_INLINE static Turn of(V cycles) noexcept {
      return {sin_of_cycles(cycles), sin_of_cycles(cycles + 0.25)};
    }
    UNDULA_DETAIL_INLINE Turn operator+(Turn by) const noexcept {
      return {sine * by.cosine + cosine * by.sine, cosine * by.cosine - sine * by.sine};
    }
  };

  /// It is long, and so compiled once for each width.
  template <int Order> [[nodiscard]] UNDULA_DETAIL_INLINE V sum(V p) const noexcept {
    with_lanes<double, lane_count<V>>(
        [](auto /*lanes*/, const SummedTrain* train, V* at)
            UNDULA_DETAIL_INLINE_LAMBDA { *at = train->template long_or_short<Order>(*at); },
        this, &p);
    return p;
  }

  template <int Order> [[nodiscard]] UNDULA_DETAIL_INLINE V long_or_short(V p) const noexcept {
    const auto is_long = longest_short < full_;
    const V of_long = most(full_) > longest_short ? carried_in<Order>(p) : V{};
    return -most(-full_) > longest_short ? of_long
                                         : select(is_long, of_long, term_by_term<Order>(p));
  }

  template <int Order> [[nodiscard]] UNDULA_DETAIL_INLINE V term_by_term(V p) const noexcept {
    const Turn by_phase = Turn::of(p), by_speed = Turn::of(speed_ * 0.5);
    Turn phase = by_phase, speed = by_speed;
    V total{};
    for (int k = 0; k <= static_cast<int>(lesser(most(full_), longest_short)); ++k) {
      const V weight = select(k < full_, all(1), select(full_ < k, V{}, weight_));
      const V cosecant = 1 / greater(speed.sine, all(slowest));
      total += weight * cosecant * (Order == 1 ? phase.sine : phase.cosine * cosecant * -0.5);
      phase = phase + by_phase, speed = speed + by_speed;
    }
    return total;
  }

  /// Within 8 samples of the pulse, a sum is carried in from outside by the train itself.
  template <int Order> [[nodiscard]] UNDULA_DETAIL_INLINE V carried_in(V p) const noexcept {
    const V steps =
        select(longest_short < full_, whole_part(greater(9 - magnitude(p) * per_speed_, V{})), V{});
    const V sign = select(p < 0.0, all(-1), all(1));
    const V stride = sign * speed_;
    const V start = select(longest_short < full_, p + stride * steps, all(0.5));
    V total = far_from_pulse<Order>(start);
    const auto longest = static_cast<int>(most(steps));
    if (longest == 0) return total;

    // The first sum lies between the samples of the second.
    constexpr double stagger = Order == 2 ? 0.5 : 0;
    V first = Order == 2 ? far_from_pulse<1>(start + stride * stagger) : total;
    for (int j = longest; j > 0; --j) {
      const V way = select(steps < j, V{}, sign);
      first = first - way * (pulses(p + stride * (j - 0.5 + stagger)) - 1);
      total = Order == 2 ? total - way * first : first;
    }
    return total;
  }

  /// The endless series, which is a polynomial, less its tail. Summing the tail by parts gives
  /// terms that fall fast away from the pulse.
  template <int Order> [[nodiscard]] UNDULA_DETAIL_INLINE V far_from_pulse(V p) const noexcept {
    const auto wave = [](Turn turn) UNDULA_DETAIL_INLINE_LAMBDA {
      return Order == 1 ? turn.sine : turn.cosine;
    };
    std::array<V, 4> tail = cosecants_;
    for (V& each : tail) each = Order == 1 ? each : each * each * -0.5;
    const V cycle = select(p < 0.0, p + 1, p);
    const Turn half = Turn::of(p * 0.5), top = Turn::of((full_ + 1) * p);
    V total =
        weight_ * wave(top) * tail[0] +
        (Order == 1 ? (0.5 - cycle) * per_speed_
                    : 1.0 / 12 - (cycle * cycle - cycle + 1.0 / 6) * per_speed_ * per_speed_ * 0.5);

    const V spread = 0.5 / half.sine;
    V size = spread;
    Turn angle = top + Turn{half.cosine, half.sine}; // a quarter cycle, less half of p
    UNDULA_DETAIL_UNROLL
    for (std::size_t j = 0; j < 4; ++j) {
      total = total - tail[0] * size * wave(angle);
      for (std::size_t i = 0; i + j < 3; ++i) tail[i] = tail[i + 1] - tail[i];
      size = size * spread, angle = angle + Turn{half.cosine, -half.sine};
    }
    return total;
  }

  V speed_;
  V per_speed_;
  V full_{}; // harmonics, before the one that fades
  V weight_{};
  std::array<V, 4> cosecants_{}; // from that one up
};

} // namespace undula::detail
