#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <limits>

#include <undula/core/accumulator/history.hpp>
#include <undula/core/accumulator/phase_accumulator.hpp>

namespace undula::detail {

/// A phase accumulator that makes no sound. It runs `Ahead` samples before an ensemble's output,
/// and remembers its phase through them, so that it can tell where that output stands.
template <class T, std::size_t Ahead> class Master : public PhaseAccumulator<T> {
  using Accumulator = PhaseAccumulator<T>;

public:
  using Accumulator::Accumulator;

  /// The phase so many `samples` before the coming one, from 0 to `Ahead`.
  [[nodiscard]] Phase ago(std::size_t samples) const noexcept {
    return samples == 0 ? this->phase : history_.ago(samples);
  }

  /// Goes on by one sample.
  UNDULA_DETAIL_INLINE void step(SyncTime restart = no_restart) noexcept {
    history_.add(this->phase);
    Accumulator::template step<takes::sync>(restart);
  }

  /// Calls `visit(chunk)` for `count` samples, and then goes on past them. Of the inputs, only the
  /// frequency and the restart move a master.
  template <class In, class F>
  UNDULA_DETAIL_INLINE void run(std::size_t count, const In& in, F visit) noexcept {
    In own_inputs{in.restart};
    if constexpr (In::present) own_inputs.frequency = in.frequency;
    Accumulator::template run<takes::sync>(count, own_inputs,
                                           [&](const auto& chunk) UNDULA_DETAIL_INLINE_LAMBDA {
                                             history_.add(chunk);
                                             visit(chunk);
                                           });
  }

  /// Drops the bits of a wrap's time that a `.sync` input could not hold. A slave that gets the
  /// time through that input then restarts just as one that gets it directly.
  static SyncTime trimmed_to_input(SyncTime time) noexcept {
    const int bits = std::numeric_limits<SyncTime>::digits - std::countl_zero(time);
    const int excess_bits = bits - std::numeric_limits<Control<T>>::digits;
    return excess_bits > 0 ? time >> excess_bits << excess_bits : time;
  }

  /// How far a slave at this `ratio` has come since the latest wrap, had the pitch always been what
  /// it is. The answer is for `latency` samples before the coming one.
  [[nodiscard]] SinceWrap since_wrap(double ratio, int latency) const noexcept {
    const bool forward = is_forward(this->increment.value);
    const Phase speed = speed_of(this->increment.value);
    const Phase distance = forward ? this->phase : 0 - this->phase;

    const Phase slave_distance =
        times_ratio(distance, ratio) - static_cast<Phase>(latency) * times_ratio(speed, ratio);
    const Phase slave_phase = forward ? slave_distance : 0 - slave_distance;
    const double cycles = scaled_double(as_signed(slave_phase), -phase_bits);
    if (speed < slowest_timed_speed) return {cycles, false, 0};

    const std::int64_t delay = std::int64_t{latency} << SinceWrap::sample_bits;
    return {cycles, true, time_to_cover(distance, speed) - delay};
  }

private:
  /// At this speed a cycle takes 2^30 samples. `SinceWrap::samples` could overflow at a lower one.
  static constexpr Phase slowest_timed_speed = Phase{1} << (phase_bits - 30);

  /// A distance times a ratio, without its whole cycles.
  static Phase times_ratio(Phase distance, double ratio) noexcept {
    constexpr int point = phase_bits / 2;
    return multiply_high(distance, fixed_point(ratio, point)) << (phase_bits - point);
  }

  /// `distance / speed` on the scale of `SinceWrap::samples`, by long division.
  static std::int64_t time_to_cover(Phase distance, Phase speed) noexcept {
    std::uint64_t quotient = distance / speed;
    std::uint64_t remainder = distance % speed;
    for (int bit = 0; bit < SinceWrap::sample_bits; ++bit) {
      quotient = 2 * quotient + 2 * remainder / speed;
      remainder = 2 * remainder % speed;
    }
    return as_signed(quotient);
  }

  PhaseHistory<greater<std::size_t>(Ahead, 1)> history_;
};

} // namespace undula::detail
