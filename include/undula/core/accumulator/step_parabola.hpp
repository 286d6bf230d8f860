#pragma once

// Where the phase of a held or ramped note is between two samples, and when it passes a given
// place. With u the time back from the end of the step, from 0 to 1, the phase stands at
//
//     from_end(u) = -travel u - acceleration u (1 - u) / 2
//
// from where the step ends.

#include <bit>
#include <cmath>
#include <cstdint>

#include <undula/core/scales.hpp>

namespace undula::detail {

/// How a phase or a width moves at one instant, in cycles a sample, a sample squared and cubed.
struct Derivatives {
  PhaseDelta speed;
  PhaseDelta acceleration;
  PhaseDelta jerk;

  Derivatives operator-(const Derivatives& other) const noexcept {
    return {speed - other.speed, acceleration - other.acceleration, jerk - other.jerk};
  }
};

/// A distance times a factor, such as a time.
UNDULA_DETAIL_INLINE_IF_ROOM PhaseDelta delta_times(PhaseDelta delta, Q28 factor) noexcept {
  return scale(delta, factor);
}

/// The time in which a straight line covers `part` of a step's `travel`. Signs are ignored.
inline SampleTime time_on_line(PhaseDelta part, PhaseDelta travel) noexcept {
  // Both are scaled to 32 significant bits, so that the product with the reciprocal fits in 64.
  constexpr int dropped_bits = 32;
  const PhaseDelta speed = greater<PhaseDelta>(magnitude(travel), 1);
  const int spare_bits = std::countl_zero(as<std::uint64_t>(speed));
  const auto scaled = [spare_bits](PhaseDelta x) {
    return as<std::uint64_t>(x) << spare_bits >> dropped_bits;
  };
  constexpr int reciprocal_bits = 63;
  const std::uint64_t reciprocal = (std::uint64_t{1} << reciprocal_bits) / scaled(speed);
  const std::uint64_t product = scaled(lesser(magnitude(part), speed)) * reciprocal;
  return SampleTime::from_raw(as_signed(product >> (reciprocal_bits - SampleTime::fraction_bits)));
}

/// One step of a parabola. `R` is the type that the oscillator computes in.
template <class R> struct StepParabola {
  PhaseDelta travel;       ///< how far the phase goes in the whole step
  PhaseDelta acceleration; ///< by how much more it goes in the next

  /// Whether the phase keeps well clear of a halt within the step, as `time_of` needs.
  [[nodiscard]] bool keeps_moving() const noexcept {
    return magnitude(travel) >= magnitude(acceleration);
  }

  [[nodiscard]] UNDULA_DETAIL_INLINE PhaseDelta from_end_at(SampleTime ago) const noexcept {
    const PhaseDelta on_line = delta_times(-travel, ago);
    if (acceleration == 0) return on_line;
    return on_line - delta_times(acceleration / 2, ago * (one_sample - ago));
  }

  [[nodiscard]] UNDULA_DETAIL_INLINE Derivatives derivatives_at(SampleTime ago) const noexcept {
    if (acceleration == 0) return {travel, 0, 0};
    return {travel + delta_times(acceleration, half_sample - ago), acceleration, 0};
  }

  /// How long ago the phase passed a place, if the step ends `past` it by this distance. That has
  /// the sign of the travel.
  [[nodiscard]] UNDULA_DETAIL_INLINE SampleTime time_of(PhaseDelta past) const noexcept {
    if constexpr (avoids_double<R>) {
      return time_by_iteration(past, travel, acceleration);
    } else {
      return time_by_formula(past);
    }
  }

private:
  /// The quadratic formula, in the form that loses no digits as the acceleration nears 0: the time
  /// is the distance over the mean of the speeds at its two ends.
  [[nodiscard]] UNDULA_DETAIL_INLINE SampleTime time_by_formula(PhaseDelta past) const noexcept {
    const auto distance = static_cast<double>(magnitude(past));
    auto mean_speed = static_cast<double>(greater<PhaseDelta>(magnitude(travel), 1));
    if (acceleration != 0) {
      const auto gain = static_cast<double>(travel < 0 ? -acceleration : acceleration);
      const double speed_now = mean_speed + gain / 2;
      const double speed_then =
          std::sqrt(greater(speed_now * speed_now - 2 * gain * distance, 0.0));
      mean_speed = (speed_now + speed_then) / 2;
    }
    const double ago = lesser(distance / mean_speed, 1.0);
    constexpr double one = power_of_two(SampleTime::fraction_bits);
    return SampleTime::from_raw(static_cast<std::int64_t>(ago * one));
  }

  /// Solves the same equation in integers, which have no square root. It starts from the time on a
  /// straight line, and corrects that for the parabola's bow until it settles. Each round at least
  /// halves the error, and for a ramp of any musical speed two or three are enough.
  UNDULA_DETAIL_RARE static SampleTime time_by_iteration(PhaseDelta past, PhaseDelta whole,
                                                         PhaseDelta gain) noexcept {
    const SampleTime on_line = time_on_line(past, whole);
    if (gain == 0) return on_line;
    const Q28 bow = ratio(Q28::from_raw(gain / 2), Q28::from_raw(whole));
    SampleTime ago = on_line;
    for (int round = 0; round < SampleTime::fraction_bits; ++round) {
      const SampleTime better = on_line - bow * (ago * (one_sample - ago));
      if (better == ago) break;
      ago = better;
    }
    return ago;
  }
};

} // namespace undula::detail
