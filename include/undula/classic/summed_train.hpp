#pragma once

// What a lossless integrator holds when a band-limited impulse train has run into it for ever. An
// oscillator that knows this can start, or change its pitch, with no transient.
//
// At a speed of s cycles a sample, the train and its running sums, without their mean, are
//
//     pulses(p) = 1 + 2 * sum of cos(2 pi k p)
//     once(p)   = s * sum of sin(2 pi k p) / sin(pi k s)
//     twice(p)  = -s^2 / 2 * sum of cos(2 pi k p) / sin^2(pi k s)
//
// over the harmonics k under Nyquist. Only the first has a closed form, and a low note has
// thousands of harmonics. So the other two are found in one of three ways, each of which takes a
// bounded time:
//
// - A high note has few harmonics, and they are summed term by term.
// - Far from the pulse, the sum is a polynomial in p, less a small ripple for the missing
// harmonics.
// - Near the pulse, it starts from that value a few samples away, and integrates the train from
// there.

#include <array>
#include <cstddef>

#include <undula/impulse/series.hpp>

namespace undula::detail {

/// An impulse train at one speed, which is its frequency in cycles a sample, and its first two
/// running sums, as functions of the phase p in cycles. `V` is `double`, or lanes of it with a
/// speed in each.
template <class V = double> class SummedTrain {
public:
  /// Under this speed the band would have more than `most_partials`, so the sums are those of this
  /// speed.
  static constexpr double slowest = 0.5 / most_partials;

  SummedTrain() noexcept : SummedTrain{V{}} {}
  UNDULA_DETAIL_INLINE explicit SummedTrain(V cycles_a_sample) noexcept
      : speed_{greater(magnitude(cycles_a_sample), in_all_lanes(slowest))}, period_{1 / speed_} {
    const auto band = Partials<V>::below_nyquist(speed_, speed_, most_partials);
    full_ = band.full;
    weight_ = band.weight;

    // Only long bands use the cosecants, and their angles stay under 0.32 cycle. The limit keeps a
    // short band from dividing by the sine of half a cycle.
    constexpr double largest_angle = 0.4;
    for (std::size_t j = 0; j < cosecants_.size(); ++j) {
      const V angle = (full_ + static_cast<double>(j + 1)) * speed_ * 0.5;
      cosecants_[j] = 1 / sin_of_cycles(lesser(angle, in_all_lanes(largest_angle)));
    }
  }

  /// The train itself: Stilson and Smith 1996, Eq. 3, with the top harmonic fading.
  [[nodiscard]] UNDULA_DETAIL_INLINE V pulses(V p) const noexcept {
    constexpr double least_angle = 1e-30; // It avoids 0/0, and the quotient there equals its limit.
    const V half = greater(magnitude(wrapped(p)) * 0.5, in_all_lanes(least_angle));
    const V angle = (full_ + full_ + 1) * half;
    return (sin_of_cycles(angle) * (1 - weight_) + sin_of_cycles(angle + half + half) * weight_) /
           sin_of_cycles(half);
  }

  /// The first running sum, a falling saw: nearly 1/2 - p.
  [[nodiscard]] UNDULA_DETAIL_INLINE V once(V p) const noexcept {
    return speed_ * sum<1>(wrapped(p));
  }

  /// The second running sum, a parabola: nearly -(p^2 - p + 1/6) / 2.
  [[nodiscard]] UNDULA_DETAIL_INLINE V twice(V p) const noexcept {
    return speed_ * speed_ * sum<2>(wrapped(p));
  }

private:
  /// A band with no more full harmonics than this is short, and is summed term by term. Any longer
  /// one has over 32 samples in a cycle, which leaves room to get far from the pulse on both sides.
  static constexpr double most_harmonics_summed = 16;

  /// The ripple is expanded in this many terms. Each is smaller than the last by about the distance
  /// from the pulse in samples, so the expansion is used only from `far_samples` on.
  static constexpr std::size_t ripple_terms = 4;
  static constexpr double far_samples = 8;

  UNDULA_DETAIL_INLINE static V in_all_lanes(double x) noexcept { return splat<lane_count<V>>(x); }
  UNDULA_DETAIL_INLINE static double largest_lane(V x) noexcept {
    return reduce(x, [](auto a, auto b) UNDULA_DETAIL_INLINE_LAMBDA { return greater(a, b); });
  }

  /// A point on the unit circle. Adding two of them adds their angles.
  struct UnitVector {
    V sine;
    V cosine;

    UNDULA_DETAIL_INLINE static UnitVector of(V cycles) noexcept {
      return {sin_of_cycles(cycles), sin_of_cycles(cycles + 0.25)};
    }
    UNDULA_DETAIL_INLINE UnitVector operator+(UnitVector by) const noexcept {
      return {sine * by.cosine + cosine * by.sine, cosine * by.cosine - sine * by.sine};
    }
  };

  /// Gives running sum number `Order`, before its scaling by the speed. The code behind it is long,
  /// and so is compiled only once for each vector width.
  template <int Order> [[nodiscard]] UNDULA_DETAIL_INLINE V sum(V p) const noexcept {
    with_lanes<double, lane_count<V>>(
        [](auto /*lanes*/, const SummedTrain* train, V* at)
            UNDULA_DETAIL_INLINE_LAMBDA { *at = train->template by_either_method<Order>(*at); },
        this, &p);
    return p;
  }

  /// Picks the method for each lane, and skips one that no lane needs.
  template <int Order> [[nodiscard]] UNDULA_DETAIL_INLINE V by_either_method(V p) const noexcept {
    const auto is_long = most_harmonics_summed < full_;
    const bool any_long = largest_lane(full_) > most_harmonics_summed;
    const V of_long = any_long ? from_closed_form<Order>(p) : V{};
    const bool all_long = -largest_lane(-full_) > most_harmonics_summed;
    return all_long ? of_long : select(is_long, of_long, term_by_term<Order>(p));
  }

  /// Sums a short band. The angles of each harmonic are those of the one before, rotated.
  template <int Order> [[nodiscard]] UNDULA_DETAIL_INLINE V term_by_term(V p) const noexcept {
    const UnitVector phase_step = UnitVector::of(p);
    const UnitVector speed_step = UnitVector::of(speed_ * 0.5);
    UnitVector phase = phase_step;
    UnitVector speed = speed_step;
    V total{};
    for (int k = 0; k <= static_cast<int>(lesser(largest_lane(full_), most_harmonics_summed));
         ++k) {
      const V weight = select(k < full_, in_all_lanes(1), select(full_ < k, V{}, weight_));
      const V cosecant = 1 / greater(speed.sine, in_all_lanes(slowest));
      total += weight * cosecant * (Order == 1 ? phase.sine : phase.cosine * cosecant * -0.5);
      phase = phase + phase_step;
      speed = speed + speed_step;
    }
    return total;
  }

  /// Sums a long band. Near the pulse it starts a whole number of samples further out, and
  /// integrates the train back in. A lane with a short band starts at half a cycle, which is
  /// harmless, and takes no steps.
  template <int Order> [[nodiscard]] UNDULA_DETAIL_INLINE V from_closed_form(V p) const noexcept {
    const V steps =
        select(most_harmonics_summed < full_,
               whole_part(greater((far_samples + 1) - magnitude(p) * period_, V{})), V{});
    const V sign = select(p < 0.0, in_all_lanes(-1), in_all_lanes(1));
    const V stride = sign * speed_;
    const V start = select(most_harmonics_summed < full_, p + stride * steps, in_all_lanes(0.5));
    V total = far_from_pulse<Order>(start);
    const auto longest = static_cast<int>(largest_lane(steps));
    if (longest == 0) return total;

    // The first sum lies between the samples of the second.
    constexpr double stagger = Order == 2 ? 0.5 : 0;
    V first = Order == 2 ? far_from_pulse<1>(start + stride * stagger) : total;
    for (int j = longest; j > 0; --j) {
      const V direction = select(steps < j, V{}, sign); // 0 in a lane that needs fewer steps
      first = first - direction * (pulses(p + stride * (j - 0.5 + stagger)) - 1);
      total = Order == 2 ? total - direction * first : first;
    }
    return total;
  }

  /// Gives the sum over all harmonics, which is a polynomial, less the tail that lies past the
  /// band. With z = exp(2 pi j p), amplitudes c, and the tail starting at harmonic K, summation by
  /// parts gives
  ///
  ///     tail = the sum over m of (the m-th difference of c at K) * z^(K + m) / (1 - z)^(m + 1)
  ///
  /// whose terms fall fast away from the pulse, where z is not near 1.
  template <int Order> [[nodiscard]] UNDULA_DETAIL_INLINE V far_from_pulse(V p) const noexcept {
    const auto wave = [](UnitVector turn) UNDULA_DETAIL_INLINE_LAMBDA {
      return Order == 1 ? turn.sine : turn.cosine;
    };
    std::array<V, ripple_terms> differences = cosecants_; // at first, the amplitudes themselves
    for (V& each : differences) each = Order == 1 ? each : each * each * -0.5;
    const V cycle = select(p < 0.0, p + 1, p);
    const UnitVector half = UnitVector::of(p * 0.5);
    const UnitVector top = UnitVector::of((full_ + 1) * p);

    // The fading harmonic belongs to the tail, so what plays of it is added back to the polynomial.
    V total = weight_ * wave(top) * differences[0] +
              (Order == 1 ? (0.5 - cycle) * period_
                          : 1.0 / 12 - (cycle * cycle - cycle + 1.0 / 6) * period_ * period_ * 0.5);

    // 1 / (1 - z) has this magnitude, and an angle of a quarter cycle less half of p.
    const V magnitude_step = 0.5 / half.sine;
    V size = magnitude_step;
    UnitVector angle = top + UnitVector{half.cosine, half.sine};
    UNDULA_DETAIL_UNROLL
    for (std::size_t m = 0; m < ripple_terms; ++m) {
      total = total - differences[0] * size * wave(angle);
      for (std::size_t i = 0; i + m < ripple_terms - 1; ++i) {
        differences[i] = differences[i + 1] - differences[i];
      }
      size = size * magnitude_step;
      angle = angle + UnitVector{half.cosine, -half.sine};
    }
    return total;
  }

  V speed_;
  V period_;                                // in samples
  V full_{};                                // the number of harmonics before the one that fades
  V weight_{};                              // the weight of the one that fades
  std::array<V, ripple_terms> cosecants_{}; // 1 / sin(pi k speed), from that harmonic up
};

} // namespace undula::detail
