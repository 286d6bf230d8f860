#pragma once

#include <cstddef>
#include <cstdint>

#include <undula/core/accumulator/input_reader.hpp>
#include <undula/core/accumulator/tuning.hpp>
#include <undula/core/accumulator/wraps.hpp>

namespace undula::detail {

/// The phase accumulator: an `AccumulatorState`, and all that moves it.
///
/// One *turn* of the accumulator is one cycle of the sound, unless a wavetable holds several. `W`
/// is the phase word that the oscillator reads. `Bits` narrows the accumulator itself, as in
/// Hartmann's machine. `RoundsUp` is for its `Tuning`.
///
/// The calls that advance it take the oscillator's `Taken` inputs as a template argument, and leave
/// alone whatever that oscillator does not have.
template <class T, class W = Word<Real<T>>, int Bits = phase_bits, bool RoundsUp = false>
class PhaseAccumulator : public AccumulatorState {
  using R = Real<T>;

public:
  explicit PhaseAccumulator(double rate) noexcept { set_rate(rate); }

  // Tuning.

  /// Sets the sample rate. The frequency must be applied again after this and `set_cycles`.
  void set_rate(double rate) noexcept {
    rate_ = checked_rate(rate, rate_);
    tuning_ = {rate_, cycles_};
  }
  [[nodiscard]] double rate() const noexcept { return rate_; }

  /// Changes the cycles in a turn, and keeps the phase within the cycle.
  void set_cycles(std::uint32_t cycles) noexcept {
    phase = truncated<Bits>(phase * cycles_ / cycles);
    offset = offset * cycles_ / cycles;
    cycles_ = cycles;
    set_rate(rate_);
  }
  [[nodiscard]] std::uint32_t cycles() const noexcept { return cycles_; }

  [[nodiscard]] const Tuning<T, Bits, RoundsUp>& tuning() const noexcept { return tuning_; }

  /// The turns a sample that really play when the frequency is `hz`.
  [[nodiscard]] UNDULA_DETAIL_NOINLINE double turns_at(double hz) const noexcept {
    return to_cycles(increment.slope == 0 ? increment.value : tuning_(hz));
  }
  [[nodiscard]] double hz_at(double hz) const noexcept {
    return turns_at(hz) / tuning_.turns_per_hz();
  }

  // Settings.

  /// Starts a setting on a ramp. Gives the samples for which it can go straight, or 0 if it is
  /// held.
  UNDULA_DETAIL_INLINE std::size_t follow(Frequency /*setting*/, const Ramp& hz) noexcept {
    return increment.follow<T>(hz, tuning_);
  }
  std::size_t follow(Width /*setting*/, const Ramp& ramp) noexcept {
    return width.follow<T>(ramp, KnobScale<Width, T, W>{});
  }
  std::size_t follow(Position /*setting*/, const Ramp& ramp) noexcept {
    return position.follow<T>(ramp, KnobScale<Position, T, W>{});
  }

  void reset(double cycles) noexcept { reset_to(to_phase(cycles) / cycles_); }

  void reset_to(Phase start) noexcept {
    phase = rounded<Bits>(start);
    latest = {};
    changes.clear();
  }

  /// Converts a phase offset, or lanes of them, from cycles to accumulator units.
  template <class V> [[nodiscard]] UNDULA_DETAIL_INLINE auto offset_for(V cycles) const noexcept {
    if (cycles_ == 1) return fixed_point(cycles, phase_bits);
    // Whole cycles count where a turn has several, so half of the bits stay above the point.
    constexpr int point = phase_bits / 2;
    return as<Phase>(as_signed(fixed_point(cycles, point)) / std::int64_t{cycles_}) << point;
  }

  // Hard sync.

  /// When in the latest step the phase wrapped or restarted, if it did.
  [[nodiscard]] SyncTime last_wrap() const noexcept {
    if (latest.restart != no_restart) return latest.restart;
    const Phase from = phase - latest.increment;
    if (!wraps(from, latest.increment)) return no_restart;
    return time_wrap<R>(from, latest.increment, latest.acceleration, &changes);
  }

  /// Where the phase would now stand, had it restarted at this `time` of the latest step.
  [[nodiscard]] Phase phase_since(SyncTime time) const noexcept {
    return phase_since_restart<R>(time, latest.increment, latest.acceleration, changes);
  }

  // Advancing.

  /// Goes on by one sample, with a `restart` in that step or none.
  template <unsigned Taken> UNDULA_DETAIL_INLINE void step(SyncTime restart) noexcept {
    if constexpr (may_be_synced<Taken>) {
      changes.note(latest.increment, increment.value, increment.slope);
    }
    advance_over<Taken>(RampedChunk<W>{{*this, 1}}, restart);
  }

  /// Calls `use(chunk)` for `count` samples under these inputs, and then goes on past them. The
  /// chunk is a `ModulatedChunk` if an input moves the phase, and a `RampedChunk` if none does.
  template <unsigned Taken, class In, class F>
  UNDULA_DETAIL_INLINE void run(std::size_t count, const In& in, F use) noexcept {
    if constexpr (In::present) {
      if (in.frequency || in.phase) {
        run_modulated<Taken>(count, in, use);
        return;
      }
    }
    run_ramped<Taken>(count, in, use);
  }

  template <unsigned Taken, class In, class F>
  UNDULA_DETAIL_INLINE void run_ramped(std::size_t count, const In& in, F use) noexcept {
    RampedChunk<W> chunk{{*this, count}};
    if constexpr (In::present) {
      KnobReader<T, W, Taken> knobs;
      knobs.read(in, *this, chunk);
      if (has_sync<Taken> && in.sync_out) write_sync_out<R>(chunk, in.restart, in.sync_out);
      use(chunk);
      finish<Taken>(chunk, in.restart);
    } else {
      use(chunk);
      // In a chunk that `use` has not seen, the compiler still knows that there are no inputs.
      finish<Taken>(RampedChunk<W>{{*this, count}}, in.restart);
    }
  }

  template <unsigned Taken, class F>
  UNDULA_DETAIL_INLINE void run_modulated(std::size_t count, const ChunkInputs<Control<T>>& in,
                                          F use) noexcept {
    ModulatedChunk<W> chunk{{*this, count}};
    KnobReader<T, W, Taken> knobs;
    PhaseReader<T, W, Taken> phases;
    knobs.read(in, *this, chunk);
    phases.read(in, *this, chunk);
    if (has_sync<Taken> && in.sync_out) write_sync_out<R>(chunk, in.restart, in.sync_out);
    use(chunk);
    finish<Taken>(chunk, in.restart);
  }

private:
  template <unsigned Taken> static constexpr bool has_sync = (Taken & takes::sync) != 0;

  /// `MorphingWavetable` takes no `.sync`, but `HardSync` restarts it all the same.
  template <unsigned Taken>
  static constexpr bool may_be_synced = (Taken & (takes::sync | takes::phase)) != 0;

  template <unsigned Taken, class Chunk>
  UNDULA_DETAIL_INLINE void finish(const Chunk& chunk, SyncTime restart) noexcept {
    if constexpr (may_be_synced<Taken>) {
      // A ramped chunk can bring a change only in its first step.
      const bool forgets_all = Chunk::is_ramped && chunk.count > remembered_changes;
      if (forgets_all) {
        changes.clear();
      } else {
        log_changes_up_to(chunk, chunk.count - 1, changes);
      }
    }
    advance_over<Taken>(chunk, restart);
  }

  template <unsigned Taken, class Chunk>
  UNDULA_DETAIL_INLINE void advance_over(const Chunk& chunk, SyncTime restart) noexcept {
    const std::size_t last = chunk.count - 1;
    const Phase acceleration = alone(increment.slope);
    const bool is_held = Chunk::is_ramped && last > 0 && acceleration == 0;
    if (is_held) {
      phase += chunk.count * increment.value;
      latest = {increment.value, 0, no_restart, 0};
    } else {
      const Phase last_increment = alone(chunk.increment(last));
      phase = alone(chunk.phase(last)) + last_increment;
      increment.value = last_increment + acceleration;
      latest = {last_increment, acceleration, no_restart, 0};
    }

    if constexpr ((Taken & takes::width) != 0) {
      width.value = as<std::uint64_t>(chunk.width().at(last)) + width.slope;
    }
    if constexpr ((Taken & takes::position) != 0) {
      position.value = as<std::uint64_t>(chunk.position().at(last)) + position.slope;
    }
    if (has_sync<Taken> && restart != no_restart) [[unlikely]] {
      restart_at<(Taken & takes::clean_restarts) != 0>(restart);
    }
  }

  /// A restart that is not band-limited gains nothing from being timed `OnCurve`.
  template <bool OnCurve> UNDULA_DETAIL_NOINLINE void restart_at(SyncTime time) noexcept {
    const Phase after = OnCurve ? phase_since(time)
                                : phase_since_restart(time, latest.increment, latest.acceleration);
    latest.restart = time;
    latest.cut = phase - truncated<Bits>(after);
    phase -= latest.cut;
  }

  Tuning<T, Bits, RoundsUp> tuning_;
  double rate_ = default_sample_rate;
  std::uint32_t cycles_ = 1;
};

} // namespace undula::detail
