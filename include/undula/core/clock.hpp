#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>

#include <undula/core/inputs.hpp>
#include <undula/core/step_set.hpp>
#include <undula/core/trace.hpp>
#include <undula/core/tuning.hpp>

namespace undula::detail {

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

  UNDULA_DETAIL_INLINE void set_hz(double hz) noexcept {
    hz_ = finite_hz(hz);
    increment_ = tuning_(hz_);
  }
  [[nodiscard]] double hz() const noexcept {
    return to_cycles(increment_) / tuning_.turns_per_hz();
  }

  [[nodiscard]] const Tuning<T, Bits>& tuning() const noexcept { return tuning_; }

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
  [[nodiscard]] Phase bare_phase() const noexcept { return phase_; } ///< without its offset
  [[nodiscard]] std::uint32_t cycles() const noexcept { return cycles_; }
  [[nodiscard]] Phase offset() const noexcept { return offset_; }
  [[nodiscard]] Phase increment() const noexcept { return increment_; }
  [[nodiscard]] Moment restart() const noexcept { return restart_; }

  /// Moves the register without taking a step.
  void shift(Phase distance) noexcept { phase_ += distance; }

  /// One step.
  UNDULA_DETAIL_INLINE void advance() noexcept {
    phase_ = stepped(phase_, increment_, restart_);
    stepped_ = increment_;
    restarted_ = restart_;
    restart_ = 0;
  }

  /// `count` steps, above 0, where no restart is pending.
  UNDULA_DETAIL_INLINE void advance_steadily(std::size_t count) noexcept {
    arrive(phase_ + count * increment_, increment_);
  }

  /// Stands at `phase`, as after a plain step of `increment`.
  UNDULA_DETAIL_INLINE void arrive(Phase phase, Phase increment) noexcept {
    phase_ = phase;
    stepped_ = increment;
    restarted_ = 0;
  }

  /// Whether a chunk under these inputs is as steady as one without. If so, this writes its
  /// `sync_out`, and leaves the steps to be taken.
  UNDULA_DETAIL_INLINE bool stays_steady(const Controls<C>& in, std::size_t count) const noexcept {
    if (in.moves() || restart_ != 0) return false;
    constexpr std::size_t lanes = native_lanes<Real<T>>;
    if (in.sync && !is_silent<lanes>(in.sync, count)) return false;
    if (C* const wraps = in.sync_out) {
      clear<lanes>(wraps, count);
      for_steady_crossings(phase_, 0, increment_, count, [&](std::size_t i, Phase /*past*/) {
        wraps[i] = from_moment<C>(wrap_in(phase_ + i * increment_, increment_));
      });
    }
    return true;
  }

  /// Takes `count` steps under the inputs, 1 to `chunk_length`.
  void run(const Controls<C>& in, std::size_t count, Trace& trace) noexcept {
    with_widest_lanes<Real<T>>([&, count](auto n) UNDULA_DETAIL_INLINE_LAMBDA {
      constexpr std::size_t wide = phase_lanes<C, n>;
      // Every input is read before anything is written, since `sync_out` may be one of them.
      read_frequency<n, wide>(in.frequency, count, trace);
      read_phase<wide>(in.phase, count, trace);
      read_sync<n>(in.sync, count, trace);
      take_steps<wide>(count, trace);
      if (in.sync_out) write_wraps<n>(in.sync_out, count, trace);
      if (trace.offset_moves || offset_ != 0) {
        for (std::size_t i = 0; i < count; i += wide) {
          add_to(&trace.phase[i], in.phase ? load<wide>(&trace.offsets[i]) : splat<wide>(offset_));
        }
      }
    });
  }

private:
  template <class V> [[nodiscard]] UNDULA_DETAIL_INLINE auto offset_for(V cycles) const noexcept {
    if (cycles_ == 1) return fixed_point(cycles, 64);
    return as<Phase>(as_signed(fixed_point(cycles, 32)) / std::int64_t{cycles_}) << 32;
  }

  template <std::size_t N>
  UNDULA_DETAIL_INLINE static bool is_silent(const C* input, std::size_t count) noexcept {
    Lanes<BitsOf<C>, N> whole{};
    BitsOf<C> rest = 0;
    sweep<N>(count, [&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      const auto bits = as<BitsOf<C>>(load<n>(input + i));
      if constexpr (n == N) {
        whole = whole | bits;
      } else {
        rest |= bits;
      }
    });
    return (sign_bits(-as_signed(whole & ~sign_bit<C>)) | (rest & ~sign_bit<C>)) == 0;
  }

  template <std::size_t N>
  UNDULA_DETAIL_INLINE static void clear(C* to, std::size_t count) noexcept {
    sweep<N>(count, [to](auto n, std::size_t i)
                        UNDULA_DETAIL_INLINE_LAMBDA { store(to + i, Lanes<C, n>{}); });
  }

  template <std::size_t N, std::size_t Wide>
  UNDULA_DETAIL_INLINE void read_frequency(const C* input, std::size_t count,
                                           Trace& trace) noexcept {
    Phase* const increments = trace.increment.data();
    if (input) {
      alignas(vector_alignment<C>) std::array<C, chunk_length> hz;
      sweep<N>(count, [&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
        store(&hz[i], finite_hz(load<n>(input + i)));
      });
      sweep<Wide>(count, [&, tuning = tuning_](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
        store(increments + i, tuning(to_double<T>(load<n>(&hz[i]))));
      });
      hz_ = to_double<T>(hz[count - 1]);
      increment_ = tuning_(hz_);
    } else {
      const auto increment = splat<Wide>(increment_);
      for (std::size_t i = 0; i < count; i += Wide) store(increments + i, increment);
    }
    pad<Wide>(trace.increment, count);
  }

  template <std::size_t N>
  UNDULA_DETAIL_INLINE void read_phase(const C* input, std::size_t count,
                                       Trace& trace) const noexcept {
    trace.fixed_offset = offset_;
    trace.offset_moves = input != nullptr;
    if (!input) return;
    sweep<N>(count, [&, offset = offset_](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      store(&trace.offsets[i], offset_for(to_double<T>(load<n>(input + i))) + offset);
    });
    pad<N>(trace.offsets, count);
  }

  template <std::size_t N>
  UNDULA_DETAIL_INLINE void read_sync(const C* input, std::size_t count, Trace& trace) noexcept {
    trace.restarts = {};
    const StepSet events = input ? events_in<N>(input, count) : StepSet{};
    const auto restart = [&](std::size_t i, Moment moment) {
      trace.moments[i] = moment;
      if (moment != 0) trace.restarts.add(i);
    };
    if (!events.has(0)) restart(0, restart_);
    events.each(count, [&](std::size_t i) { restart(i, to_moment(widen(input[i]))); });
    restart_ = 0;
  }

  /// Sums the increments, from one restart to the next.
  template <std::size_t N>
  UNDULA_DETAIL_INLINE void take_steps(std::size_t count, Trace& trace) noexcept {
    Phase phase = phase_;
    std::size_t done = 0;
    trace.restarts.each(count, [&](std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      accumulate<N>(phase, &trace.increment[done], i + 1 - done, &trace.phase[done]);
      phase = stepped(0, trace.increment[i], trace.moments[i]);
      done = i + 1;
    });
    phase_ = accumulate<N>(phase, &trace.increment[done], count - done, &trace.phase[done]);
    stepped_ = increment_;
    restarted_ = trace.restart(count - 1);
    pad<N>(trace.phase, count);
    trace.phase[count] = phase_;
  }

  template <std::size_t N>
  UNDULA_DETAIL_INLINE static void write_wraps(C* to, std::size_t count,
                                               const Trace& trace) noexcept {
    using W = Word<Real<T>>;
    StepSet wraps =
        StepSet::where<N>(count, [&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
          return wrap_signs(load_tops<W, n>(&trace.phase[i]), load_tops<W, n>(&trace.phase[i + 1]),
                            load_tops<W, n>(&trace.increment[i]));
        });
    wraps.add(trace.restarts);
    clear<N>(to, count);
    wraps.each(count, [&](std::size_t i) {
      to[i] = from_moment<C>(trace.restarts.has(i) ? trace.moments[i]
                                                   : wrap_in(trace.phase[i], trace.increment[i]));
    });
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

  // The three phases stand apart, or g++ loads two at once and stalls on a setter's store.
  Phase phase_ = 0;
  double hz_ = 0; // as asked for, so that a later rate is not bound by this one's limit
  Phase increment_ = 0;
  double rate_ = default_sample_rate;
  Phase offset_ = 0;
  Moment restart_ = 0;   // pending, for the next step
  Phase stepped_ = 0;    // the latest step's increment
  Moment restarted_ = 0; // and its restart
  Tuning<T, Bits> tuning_;
  std::uint32_t cycles_ = 1;
};

} // namespace undula::detail
