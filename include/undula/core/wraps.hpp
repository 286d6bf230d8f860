#pragma once

// Both ends of a hard sync: when a master wraps, and where that puts a slave.

#include <bit>
#include <cstddef>
#include <cstdint>

#include <undula/core/curve.hpp>
#include <undula/core/track.hpp>

namespace undula::detail {

/// When a step from the phase `from` wraps, which it must.
template <class R>
UNDULA_DETAIL_NOINLINE Moment time_wrap(Phase from, Phase increment, Phase acceleration) noexcept {
  if (acceleration != 0) {
    const Curve<R> curve{distance_of(increment), distance_of(acceleration)};
    const Time ago =
        curve.time_of(distance_of(from + increment), increment < half_cycle, one_sample, Time{});
    return greater(whole_step - as<Moment>(ago.raw << 4), Moment{1});
  }
  const Phase speed = speed_of(increment), room = increment < half_cycle ? ~from : from;
  const int excess = greater(32 - std::countl_zero(speed), 0);
  return clamp(((room + 1) >> excess << 32) / (speed >> excess), 1, whole_step);
}

/// The same, or 0 if it does not.
template <class R> Moment wrap_in(Phase from, Phase increment, Phase acceleration) noexcept {
  const bool wraps = ((from ^ (from + increment)) & (from ^ increment)) >= half_cycle;
  return wraps ? time_wrap<R>(from, increment, acceleration) : 0;
}

/// Calls `visit(i, moment)` for each sample of a track after which its register wraps.
template <class R, class W, class F>
UNDULA_DETAIL_INLINE void for_wraps(const Track<W>& track, F visit) noexcept {
  const Phase first = track.increment(0), last = track.increment(track.count - 1);
  const bool one_way = !track.phases && (first ^ last) < half_cycle;
  const Phase fastest = greater(speed_of(first), speed_of(last)) + 1;
  for (std::size_t i = 0; i < track.count; ++i) {
    if (one_way) { // it cannot wrap sooner than at its fastest
      const Phase steps = (first < half_cycle ? ~track.phase(i) : track.phase(i)) / fastest;
      if (steps >= track.count - i) return;
      i += static_cast<std::size_t>(steps);
    }
    const Moment moment =
        wrap_in<R>(track.phase(i), track.increment(i), track.start.increment.slope);
    if (moment != 0) visit(i, moment);
  }
}

/// The way of a `fraction` of a step, which has 64 bits after the point, in either direction.
UNDULA_DETAIL_INLINE Phase part_of_step(Phase increment, Phase fraction) noexcept {
  const Phase way = multiply_high(speed_of(increment), fraction);
  return increment < half_cycle ? way : 0 - way;
}

/// The phase at the end of a step in which it restarts.
inline Phase since_restart(Moment restart, const Move& step) noexcept {
  const Phase ago = (whole_step - restart) << 32;
  const auto bow = static_cast<std::int64_t>((ago >> 32) * restart >> 37); // u (1 - u) / 2
  return part_of_step(step.increment, ago) +
         as<Phase>(scale(as_signed(step.acceleration), Q28::from_raw(bow)));
}

/// How far a slave has come since its master wrapped.
struct SinceWrap {
  double cycles;        ///< if it runs at just its ratio
  bool timed;           ///< unless the master all but stands still
  std::int64_t samples; ///< with 32 bits after the point

  /// The phase that an increment gathers in that time.
  [[nodiscard]] Phase times(Phase increment) const noexcept {
    return increment * as<Phase>(samples >> 32) + part_of_step(increment, as<Phase>(samples) << 32);
  }
};

} // namespace undula::detail
