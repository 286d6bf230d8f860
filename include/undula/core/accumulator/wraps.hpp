#pragma once

// Both ends of a hard sync: when a master wraps, and where a restart at that time puts a slave.
// Under FM both follow the bend of the step. On straight lines the two errors would make the
// slave's period jitter.

#include <bit>
#include <cstddef>
#include <cstdint>

#include <undula/core/accumulator/chunks.hpp>
#include <undula/core/accumulator/step_polynomial.hpp>

namespace undula::detail {

constexpr bool wraps(Phase from, Phase increment) noexcept {
  return wrap_bit(from, increment) >= half_cycle;
}

/// When a step from the phase `from` wraps, if it is a straight line. It must wrap.
inline SyncTime time_straight_wrap(Phase from, Phase increment) noexcept {
  const Phase speed = speed_of(increment);
  const Phase distance = (is_forward(increment) ? ~from : from) + 1;

  // Low bits are dropped until the distance can be scaled up to a `SyncTime` without overflow.
  const int excess_bits = greater(sync_time_bits - std::countl_zero(speed), 0);
  const SyncTime time = (distance >> excess_bits << sync_time_bits) / (speed >> excess_bits);
  return clamp(time, 1, end_of_step);
}

/// When a step from the phase `from` wraps, which it must. The `log` goes up to that step; it may
/// be null if nothing has changed lately.
template <class R>
UNDULA_DETAIL_RARE SyncTime time_wrap(Phase from, Phase increment, Phase acceleration,
                                      const ChangeLog* log) noexcept {
  StepPolynomial<R> step{{increment_to_delta(increment), increment_to_delta(acceleration)}};
  if (log) step.bend(log->smooth_changes());
  if (acceleration == 0 && !step.is_bent()) return time_straight_wrap(from, increment);
  const PhaseDelta past = increment_to_delta(from + increment);
  return ago_to_sync_time(step.time_of(past, is_forward(increment), one_sample, SampleTime{}));
}

/// When the step that follows sample i of a chunk wraps, which it must.
template <class R, class Chunk>
UNDULA_DETAIL_RARE SyncTime time_wrap_after(const Chunk& chunk, std::size_t i) noexcept {
  const Phase acceleration = chunk.start.increment.slope;

  // In a ramped chunk only the first step can bring a change, which is recent for one more.
  if (Chunk::is_ramped && i >= 2) {
    return time_wrap<R>(chunk.phase(i), chunk.increment(i), acceleration, nullptr);
  }
  ChangeLog log = chunk.start.changes;
  log_changes_up_to(chunk, i, log);
  return time_wrap<R>(chunk.phase(i), chunk.increment(i), acceleration, &log);
}

/// Calls `visit(i, time)` if the phase wraps in the step that follows sample i of a chunk.
template <class R, class Chunk, class F>
UNDULA_DETAIL_INLINE void visit_wrap(const Chunk& chunk, std::size_t i, F visit) noexcept {
  if (wraps(chunk.phase(i), chunk.increment(i))) visit(i, time_wrap_after<R>(chunk, i));
}

/// Calls `visit(i, time)` for each sample of a chunk after which the phase wraps.
template <class R, class W, class F>
UNDULA_DETAIL_INLINE void for_each_wrap(const RampedChunk<W>& chunk, F visit) noexcept {
  const Phase first = chunk.increment(0);
  const Phase last = chunk.increment(chunk.count - 1);
  const bool goes_one_way = is_forward(first) == is_forward(last);
  const Phase fastest = greater(speed_of(first), speed_of(last)) + 1;
  for (std::size_t i = 0; i < chunk.count; ++i) {
    if (goes_one_way) {
      // The phase cannot wrap sooner than it would at its fastest.
      const Phase room = is_forward(first) ? ~chunk.phase(i) : chunk.phase(i);
      const Phase clear_steps = room / fastest;
      if (clear_steps >= chunk.count - i) return;
      i += static_cast<std::size_t>(clear_steps);
    }
    visit_wrap<R>(chunk, i, visit);
  }
}

template <class R, class W, class F>
UNDULA_DETAIL_INLINE void for_each_wrap(const ModulatedChunk<W>& chunk, F visit) noexcept {
  for (std::size_t i = 0; i < chunk.count; ++i) visit_wrap<R>(chunk, i, visit);
}

/// Writes a chunk's `.sync_out`: its wraps, and the `restart` that may follow its last sample.
template <class R, class Chunk, class C>
UNDULA_DETAIL_NOINLINE void write_sync_out(const Chunk& chunk, SyncTime restart, C* to) noexcept {
  sweep<native_lanes<C>>(chunk.count,
                         [to](auto n, std::size_t i) { store(to + i, Lanes<C, n>{}); });
  for_each_wrap<R>(chunk, [to](std::size_t i, SyncTime wrap) { to[i] = from_sync_time<C>(wrap); });
  if (restart != no_restart) to[chunk.count - 1] = from_sync_time<C>(restart);
}

/// How far an increment goes in a `fraction` of a step, which has 64 bits after the point.
UNDULA_DETAIL_INLINE Phase part_of_step(Phase increment, std::uint64_t fraction) noexcept {
  const Phase distance = multiply_high(speed_of(increment), fraction);
  return is_forward(increment) ? distance : 0 - distance;
}

/// The phase at the end of a step in which it restarts from 0: the distance that the step's
/// parabola covers after the `restart`.
UNDULA_DETAIL_RARE inline Phase phase_since_restart(SyncTime restart, Phase increment,
                                                    Phase acceleration) noexcept {
  const SyncTime ago = end_of_step - restart;
  const Phase on_line = part_of_step(increment, ago << (phase_bits - sync_time_bits));

  // A parabola adds its acceleration times u (1 - u) / 2.
  constexpr int bow_shift = 2 * sync_time_bits - Q28::fraction_bits + 1;
  const Q28 bow = Q28::from_raw(as_signed(ago * restart >> bow_shift));
  return on_line + as<Phase>(scale(as_signed(acceleration), bow));
}

/// The distance after a `restart` on the curve through a modulated step. The `log` goes up to that
/// step.
template <class R>
UNDULA_DETAIL_RARE Phase phase_since_restart(SyncTime restart, Phase increment, Phase acceleration,
                                             const ChangeLog& log) noexcept {
  const Phase distance = phase_since_restart(restart, increment, acceleration);
  const IncrementChanges<PhaseDelta> changes = log.smooth_changes();
  if (!changes.any_recent()) return distance;
  StepPolynomial<R> step{StepParabola<R>{}};
  step.bend(changes);
  return distance - delta_to_phase(step.bend_at(sync_time_to_ago(restart)));
}

/// How far a slave has come since its master last wrapped. `HardSync` starts a note from it.
struct SinceWrap {
  static constexpr int sample_bits = 32; ///< after the point, in `samples`

  double cycles;        ///< the slave's phase, if it runs at just its ratio
  bool timed;           ///< whether `samples` is known: not if the master all but stands still
  std::int64_t samples; ///< the time since the wrap

  /// The phase that an increment gathers in that time.
  [[nodiscard]] Phase times(Phase increment) const noexcept {
    const auto whole_samples = as<std::uint64_t>(samples >> sample_bits);
    const auto fraction = as<std::uint64_t>(samples) << (phase_bits - sample_bits);
    return increment * whole_samples + part_of_step(increment, fraction);
  }
};

} // namespace undula::detail
