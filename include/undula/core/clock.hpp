#pragma once

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <utility>

#include <undula/core/inputs.hpp>
#include <undula/core/tuning.hpp>

namespace undula::detail {

/// A point within a step, from 1 to 2^32. 0 is no event.
using Moment = std::uint64_t;
inline constexpr Moment whole_step = Moment{1} << 32;

inline Moment to_moment(double fraction) noexcept {
  const double held = limit_to_unit(fraction);
  return magnitude_bits(held) == 0 ? 0 : greater(fixed_point(held, 32), Moment{1});
}

template <class C> C from_moment(Moment moment) noexcept {
  if constexpr (std::same_as<C, float>) {
    return float_from_q32(moment);
  } else {
    return static_cast<double>(moment) * 0x1p-32;
  }
}

/// A value for each sample of a chunk. Entry i + 1 is of sample i, and entry 0 is left for the
/// sample before the chunk.
class Column {
public:
  Phase& operator[](std::size_t i) noexcept { return values_[padding + i]; }
  const Phase& operator[](std::size_t i) const noexcept { return values_[padding + i]; }

private:
  static constexpr std::size_t padding = vector_alignment<Phase> / sizeof(Phase) - 1;
  alignas(vector_alignment<Phase>) std::array<Phase, padding + 1 + chunk_length> values_;
};

/// How the phase went through one chunk of inputs.
struct Trace {
  Column phase;     ///< with its offset
  Column increment; ///< of the step after the sample
  Column offset;    ///< only with a phase input
  Column restart;   ///< in the step after the sample; only if `restarts`
  bool restarts;
};

/// The phase register and all that moves it: frequency, offset and sync. A turn of the register
/// is one cycle unless a wavetable holds several. `Bits` narrows the register.
template <class T, int Bits = 64> class Clock {
  using C = Control<T>;

public:
  explicit Clock(double rate) noexcept { set_rate(rate); }

  void set_rate(double rate) noexcept {
    rate_ = checked_rate(rate, rate_);
    tuning_ = {rate_, cycles_};
    set_hz(hz_);
  }
  [[nodiscard]] double rate() const noexcept { return rate_; }

  void set_hz(double hz) noexcept {
    hz_ = finite_hz(hz);
    increment_ = tuning_(hz_);
  }
  [[nodiscard]] double hz() const noexcept {
    return to_cycles(increment_) / tuning_.turns_per_hz();
  }

  /// Tunes in turns a sample, to the register's last bit.
  void set_turns(double turns) noexcept {
    hz_ = limit(turns, 1.0) / tuning_.turns_per_hz();
    increment_ = tuning_.exactly(limit(turns, 1.0), 1);
  }

  /// Changes the cycles in a turn, keeping pitch and the phase within the cycle.
  void set_cycles(std::uint32_t cycles) noexcept {
    if (cycles == cycles_) return;
    phase_ = truncated<Bits>(phase_ * cycles_ / cycles);
    offset_ = offset_ * cycles_ / cycles;
    cycles_ = cycles;
    set_rate(rate_);
  }

  void reset(double cycles) noexcept { restart_at(rounded<Bits>(to_phase(cycles) / cycles_)); }
  void restart_at(Phase phase) noexcept {
    phase_ = phase;
    restart_ = restarted_ = 0;
    stepped_ = 0;
  }

  void set_offset(double cycles) noexcept { offset_ = offset_for(cycles); }
  void offset_by(Phase offset) noexcept { offset_ = offset; }
  void sync(double fraction) noexcept { restart_ = to_moment(fraction); }

  /// Where in the latest step the register wrapped or restarted.
  [[nodiscard]] Moment last_wrap() const noexcept {
    return restarted_ != 0 ? restarted_ : wrap_in(phase_ - stepped_, stepped_);
  }

  [[nodiscard]] Phase phase() const noexcept { return phase_ + offset_; }
  [[nodiscard]] Phase offset() const noexcept { return offset_; }
  [[nodiscard]] Phase increment() const noexcept { return increment_; }
  [[nodiscard]] Moment restart() const noexcept { return restart_; }

  /// Moves the register without taking a step.
  void shift(Phase distance) noexcept { phase_ += distance; }

  /// `count` steps, above 0. If a restart is pending it must be 1.
  UNDULA_DETAIL_INLINE void advance(std::size_t count = 1) noexcept {
    phase_ = stepped(phase_, count * increment_, restart_);
    stepped_ = increment_;
    restarted_ = restart_;
    restart_ = 0;
  }

  /// Takes `count` steps under the inputs, 1 to `chunk_length`.
  void run(const Controls<C>& in, std::size_t count, Trace& trace) noexcept {
    Phase* const phases = &trace.phase[1];
    Phase* const increments = &trace.increment[1];
    Phase* const offsets = &trace.offset[1];
    Moment* const restarts = &trace.restart[1];
    constexpr std::size_t n = is_fixed<T> ? 1 : native_lanes<double>;

    // Every input is read before anything is written, since `sync_out` may be one of them.
    if (in.frequency) {
      alignas(vector_alignment<C>) std::array<C, chunk_length> hz;
      sweep<is_fixed<T> ? 1 : native_lanes<C>>(count,
                                               [&, from = in.frequency](auto lanes, std::size_t i) {
                                                 store(&hz[i], finite_hz(load<lanes>(from + i)));
                                               });
      sweep<n>(count, [&, increments, tuning = tuning_](auto lanes, std::size_t i) {
        store(increments + i, tuning(to_double<T>(load<lanes>(&hz[i]))));
      });
      hz_ = to_double<T>(hz[count - 1]);
      increment_ = increments[count - 1];
    } else {
      sweep<n>(count, [&, increment = increment_](auto lanes, std::size_t i) {
        store(increments + i, splat<lanes>(increment));
      });
    }
    if (in.phase) {
      sweep<n>(count, [&](auto lanes, std::size_t i) {
        store(offsets + i, offset_for(to_double<T>(load<lanes>(in.phase + i))) + offset_);
      });
    }
    Phase phase = phase_;
    trace.restarts = in.sync || restart_ != 0;
    if (trace.restarts) {
      for (std::size_t i = 0; i < count; ++i) {
        const bool event = in.sync && magnitude_bits(in.sync[i]) != 0;
        restarts[i] = event ? to_moment(widen(in.sync[i])) : i == 0 ? restart_ : 0;
        phases[i] = phase;
        phase = stepped(phase, increments[i], restarts[i]);
      }
    } else {
      phase = accumulate<n>(phase, increments, count, phases);
    }
    phase_ = phase;
    stepped_ = increment_;
    restarted_ = trace.restarts ? restarts[count - 1] : 0;
    restart_ = 0;

    for (std::size_t i = 0; in.sync_out && i < count; ++i) {
      const bool restarts_here = trace.restarts && restarts[i] != 0;
      in.sync_out[i] =
          from_moment<C>(restarts_here ? restarts[i] : wrap_in(phases[i], increments[i]));
    }
    if (in.phase || offset_ != 0) {
      sweep<n>(count, [&](auto lanes, std::size_t i) {
        store(phases + i, load<lanes>(phases + i) +
                              (in.phase ? load<lanes>(offsets + i) : splat<lanes>(offset_)));
      });
    }
  }

private:
  template <class V> [[nodiscard]] UNDULA_DETAIL_INLINE auto offset_for(V cycles) const noexcept {
    if (cycles_ == 1) return fixed_point(cycles, 64);
    return as<Phase>(as_signed(fixed_point(cycles, 32)) / std::int64_t{cycles_}) << 32;
  }

  /// Writes the phase before each step, and gives the one after the last.
  template <std::size_t N>
  UNDULA_DETAIL_INLINE static Phase accumulate(Phase phase, const Phase* increments,
                                               std::size_t count, Phase* phases) noexcept {
    std::size_t i = 0;
    if constexpr (N > 4) { // fewer lanes lose to the plain loop
      auto before = splat<N>(phase);
      for (; i + N <= count; i += N) {
        const auto steps = load<N>(increments + i);
        const auto sums = running_sum(steps);
        store(phases + i, before - steps + sums);
        before += last_in_all(sums);
      }
      phase = before[0];
    }
    UNDULA_DETAIL_UNROLL_SOME
    for (; i < count; ++i) phases[i] = std::exchange(phase, phase + increments[i]);
    return phase;
  }

  static Phase stepped(Phase phase, Phase increment, Moment restart) noexcept {
    if (restart == 0) [[likely]] {
      return phase + increment;
    }
    const Phase left = multiply_high(speed_of(increment), (whole_step - restart) << 32);
    return truncated<Bits>(increment < half_cycle ? left : -left);
  }

  static Moment wrap_in(Phase from, Phase increment) noexcept {
    const Phase speed = speed_of(increment);
    const Phase room = increment < half_cycle ? ~from : from;
    if (room >= speed) [[likely]] {
      return 0;
    }
    const int excess = greater(32 - std::countl_zero(speed), 0);
    return clamp(((room + 1) >> excess << 32) / (speed >> excess), 1, whole_step);
  }

  Phase phase_ = 0;
  Phase increment_ = 0;
  Phase offset_ = 0;
  Moment restart_ = 0;   // pending, for the next step
  Phase stepped_ = 0;    // the latest step's increment
  Moment restarted_ = 0; // and its restart
  double hz_ = 0;        // as asked for, so that a later rate is not bound by this one's limit
  double rate_ = default_sample_rate;
  Tuning<T, Bits> tuning_;
  std::uint32_t cycles_ = 1;
};

} // namespace undula::detail
