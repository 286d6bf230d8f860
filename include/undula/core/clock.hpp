#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

#include <undula/core/curve.hpp>
#include <undula/core/track.hpp>
#include <undula/core/tuning.hpp>

namespace undula::detail {

/// Whether a step from the phase `from` ends in another cycle.
constexpr bool wraps_in(Phase from, Phase increment) noexcept {
  return ((from ^ (from + increment)) & (from ^ increment)) >= half_cycle;
}

/// Where in a step from the phase `from` it wraps, if it does.
inline Moment wrap_in(Phase from, Phase increment, Phase acceleration) noexcept {
  if (!wraps_in(from, increment)) return 0;
  const bool forward = increment < half_cycle;
  const Phase speed = speed_of(increment);
  const Phase room = forward ? ~from : from;
  if (acceleration != 0) {
    const Curve curve{distance_of(increment), distance_of(acceleration)};
    const Time ago = curve.time_of(distance_of(from + increment), forward, one_sample, Time{});
    return greater(whole_step - as<Moment>(ago.raw << 4), Moment{1});
  }
  const int excess = greater(32 - std::countl_zero(speed), 0);
  return clamp(((room + 1) >> excess << 32) / (speed >> excess), 1, whole_step);
}

/// The phase at the end of a step in which it restarts.
inline Phase since_restart(Moment restart, Phase increment, Phase acceleration) noexcept {
  const Phase ago = (whole_step - restart) << 32;
  const Phase straight = multiply_high(speed_of(increment), ago);
  const auto bow = static_cast<std::int64_t>((ago >> 32) * restart >> 37); // u (1 - u) / 2
  return (increment < half_cycle ? straight : 0 - straight) +
         as<Phase>(scale(as_signed(acceleration), Q28::from_raw(bow)));
}

/// The phase register and all that moves it: frequency and its ramp, offset and sync. A turn of the
/// register is one cycle unless a wavetable holds several. `Bits` narrows the register.
template <class T, int Bits = 64> class Clock {
public:
  explicit Clock(double rate) noexcept { set_rate(rate); }

  /// After this and `set_cycles`, tune it again.
  void set_rate(double rate) noexcept {
    rate_ = checked_rate(rate, rate_);
    tuning_ = {rate_, cycles_};
  }
  [[nodiscard]] double rate() const noexcept { return rate_; }

  /// Changes the cycles in a turn, keeping the phase within the cycle.
  void set_cycles(std::uint32_t cycles) noexcept {
    phase_ = truncated<Bits>(phase_ * cycles_ / cycles);
    offset_ = offset_ * cycles_ / cycles;
    cycles_ = cycles;
    set_rate(rate_);
  }
  [[nodiscard]] std::uint32_t cycles() const noexcept { return cycles_; }

  UNDULA_DETAIL_INLINE void tune(const Ramp& hz) noexcept { tuning_.tune(increment_, hz); }
  [[nodiscard]] Phase increment_for(double hz) const noexcept { return tuning_(hz); }
  [[nodiscard]] Phase latest_increment() const noexcept { return increment_.value(); }
  [[nodiscard]] double hz() const noexcept {
    return to_cycles(latest_increment()) / tuning_.turns_per_hz();
  }

  /// Tunes in turns a sample, to the register's last bit.
  void set_turns(double turns) noexcept { increment_.hold(as_signed(tuning_.exactly(turns, 1))); }

  void reset(double cycles) noexcept { reset_to(to_phase(cycles) / cycles_); }
  void reset_to(Phase phase) noexcept {
    phase_ = rounded<Bits>(phase);
    latest_ = {};
    restart_ = 0;
  }

  void set_offset(double cycles) noexcept { offset_ = offset_for(cycles); }
  void sync(Moment moment) noexcept { restart_ = moment; }

  /// Moves the register without taking a step.
  void shift(Phase distance) noexcept { phase_ += distance; }

  // Of the coming sample.
  [[nodiscard]] Phase phase() const noexcept { return phase_ + offset_; }
  [[nodiscard]] Phase bare_phase() const noexcept { return phase_; } ///< without its offset
  [[nodiscard]] Phase offset() const noexcept { return offset_; }
  [[nodiscard]] const Segment& increments() const noexcept { return increment_.ahead(); }
  [[nodiscard]] Phase increment() const noexcept { return increments().first; }
  [[nodiscard]] Moment restart() const noexcept { return restart_; }
  [[nodiscard]] UNDULA_DETAIL_INLINE Move entry() const noexcept { return entry_at(offset_); }

  /// Where in the latest step the register wrapped or restarted.
  [[nodiscard]] Moment last_wrap() const noexcept {
    if (latest_.restart != 0) return latest_.restart;
    return wrap_in(phase_ - latest_.motion, latest_.motion, latest_.acceleration);
  }

  /// The offset that the coming sample has under these inputs.
  template <class In>
  [[nodiscard]] Phase offset_under([[maybe_unused]] const In& in) const noexcept {
    if constexpr (In::present) {
      if (in.phase) return offset_ + offset_for(to_double<T>(in.phase[0]));
    }
    return offset_;
  }

  /// Goes on by `count` steps at the coming increment, as if it had long played so at this offset.
  void run_ahead(std::size_t count, Phase offset) noexcept {
    phase_ += count * increment();
    latest_ = {increment(), 0, 0, 0};
    latest_offset_ = offset;
  }

  /// One step.
  UNDULA_DETAIL_INLINE void advance() noexcept {
    const Segment step = increment_.take(1);
    latest_ = {step.first, step.slope, 0, 0};
    latest_offset_ = offset_;
    phase_ += step.first;
    if (restart_ != 0) [[unlikely]] {
      latest_.restart = std::exchange(restart_, 0);
      latest_.cut =
          phase_ - truncated<Bits>(since_restart(latest_.restart, step.first, step.slope));
      phase_ -= latest_.cut;
    }
  }

  /// The steps of a chunk, no more than its `increments` have. It is a glide, unless there is a
  /// `trace` to fill from the inputs.
  template <class W, class In>
  UNDULA_DETAIL_INLINE void run(Track<W>& track, const In& in,
                                [[maybe_unused]] Trace* trace = nullptr) noexcept {
    const std::size_t last = track.count - 1;
    if constexpr (In::present) {
      if (in.frequency) increment_.hold(0); // it ends a ramp
    }
    const Segment increments = increment_.take(track.count);
    track.glide = {phase_, increments.first, increments.slope};
    track.held_offset = offset_;
    track.trace = nullptr;
    if constexpr (In::present) {
      if (trace) fill(*trace, track.glide, track.count, in), track.trace = trace;
    }
    track.entry = entry_at(track.offset(0));
    track.restarts = 0;
    latest_ = {track.increment(last), increments.slope, 0, 0};
    latest_offset_ = track.offset(last);
    phase_ = track.free_phase(track.count);
    if ((in.restarts.steps | restart_) != 0) cut(track, in.restarts);
  }

private:
  [[nodiscard]] UNDULA_DETAIL_INLINE Move entry_at(Phase offset) const noexcept {
    return {latest_.motion + offset - latest_offset_, latest_.acceleration, latest_.restart,
            latest_.cut};
  }

  template <class V> [[nodiscard]] UNDULA_DETAIL_INLINE auto offset_for(V cycles) const noexcept {
    if (cycles_ == 1) return fixed_point(cycles, 64);
    return as<Phase>(as_signed(fixed_point(cycles, 32)) / std::int64_t{cycles_}) << 32;
  }

  template <class W> UNDULA_DETAIL_APART void cut(Track<W>& track, Restarts given) noexcept {
    const Moment pending = std::exchange(restart_, 0);
    track.restarts = (given.steps & first_steps(track.count)) | (pending != 0 ? 1U : 0U);
    if (track.restarts == 0) return;
    std::size_t i = 0;
    for (Steps each = track.restarts; each != 0; each &= each - 1) {
      i = first_of(each);
      track.moments[i] = given.steps >> i & 1 ? given.moments[i] : pending;
      track.cuts[i] = track.free_phase(i + 1) -
                      truncated<Bits>(since_restart(track.moments[i], track.increment(i),
                                                    track.glide.acceleration));
    }
    phase_ -= track.cuts[i];
    if (i + 1 < track.count) return;
    latest_.restart = track.moments[i];
    latest_.cut = track.bare_phase(i) + latest_.motion - phase_;
  }

  void fill(Trace& trace, Glide glide, std::size_t count,
            const ChunkInputs<Control<T>>& in) noexcept {
    trace.offset_moves = in.phase != nullptr;
    using Lane = std::conditional_t<is_fixed<T>, Real<T>, double>;
    with_widest_lanes<Lane>([&, count, tuning = tuning_](auto lanes) UNDULA_DETAIL_INLINE_LAMBDA {
      sweep<lanes>(in.frequency ? count : 0,
                   [&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
                     store(&trace.increment[i], tuning(load<n>(in.frequency + i)));
                   });
      sweep<lanes>(in.phase ? count : 0, [&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
        store(&trace.offset[i], offset_for(to_double<T>(load<n>(in.phase + i))) + offset_);
      });
      if (in.frequency) return;
      sweep_glide<Phase, lanes>({glide.increment, glide.acceleration, 0}, count,
                                [&](auto each, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
                                  store(&trace.increment[i], each);
                                });
    });
    pad(trace.increment.data(), count);
    if (in.phase) pad(trace.offset.data(), count);
    if (in.frequency) increment_.hold(as_signed(trace.increment[count - 1]));

    Phase phase = glide.phase;
    UNDULA_DETAIL_UNROLL_SOME
    for (std::size_t i = 0; i < count; ++i)
      trace.phase[i] = std::exchange(phase, phase + trace.increment[i]);
    pad(trace.phase.data(), count);
    trace.phase[count] = phase;
  }

  Phase phase_ = 0;
  Move latest_{}; // without any offset
  Phase latest_offset_ = 0;
  RampedRegister increment_;
  Phase offset_ = 0;
  Moment restart_ = 0; // pending, for the next step
  Tuning<T, Bits> tuning_;
  double rate_ = default_sample_rate;
  std::uint32_t cycles_ = 1;
};

/// Where the bare phase of a track wraps or restarts, with the moments written to `moments`.
template <class W> Restarts wraps_of(const Track<W>& track, Moment* moments) noexcept {
  Restarts wraps{track.restarts, moments};
  const Phase acceleration = track.glide.acceleration, last = track.increment(track.count - 1);
  track.for_runs([&](std::size_t i, std::size_t end, Phase cut) UNDULA_DETAIL_INLINE_LAMBDA {
    Phase phase = track.free_phase(i) - cut, increment = track.increment(i);
    if (!track.trace &&
        (increment ^ last) < half_cycle) { // it cannot wrap sooner than at its fastest
      const Phase room = increment < half_cycle ? ~phase : phase;
      i += static_cast<std::size_t>(
          lesser<Phase>(room / (greater(speed_of(increment), speed_of(last)) + 1), end - i));
      phase = track.glide.phase_at(i) - cut, increment = track.glide.increment_at(i);
    }
    for (; i < end; ++i, phase += increment, increment += acceleration) {
      if (track.trace) increment = track.trace->increment[i];
      if (!wraps_in(phase, increment)) continue;
      moments[i] = wrap_in(phase, increment, acceleration);
      wraps.steps |= Steps{1} << i;
    }
    if (track.restarts >> (end - 1) & 1) moments[end - 1] = track.moments[end - 1];
  });
  return wraps;
}

} // namespace undula::detail
