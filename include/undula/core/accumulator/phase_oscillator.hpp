#pragma once

#include <cstddef>

#include <undula/core/accumulator/phase_accumulator.hpp>
#include <undula/core/controls/playable.hpp>

namespace undula::detail {

/// An oscillator with a phase accumulator. It adds the calls for the rate and the phase to those of
/// `Playable`, and applies each setting to the accumulator. `Derived` gives `tick` and `render`.
template <class Derived, Sample T, unsigned Taken, int Bits = phase_bits, class W = Word<Real<T>>>
class PhaseOscillator : public Playable<Derived, T, Taken> {
  friend typename PhaseOscillator::Playable;
  friend Internals;

public:
  PhaseOscillator() noexcept : PhaseOscillator{default_sample_rate} {}
  explicit PhaseOscillator(double sample_rate) noexcept : accumulator_{sample_rate} {}

  /// Sets the sample rate, and keeps pitch and phase.
  void set_sample_rate(double hz) noexcept {
    accumulator_.set_rate(hz);
    this->reapply(Frequency{});
    derived().rate_changed();
  }
  [[nodiscard]] double sample_rate() const noexcept { return accumulator_.rate(); }

  /// The frequency that really plays, after rounding and limits.
  [[nodiscard]] double frequency() const noexcept {
    return accumulator_.hz_at(this->ramps_.rest(Frequency{}).from);
  }

  /// The phase of the sample that `next` will give, in [0, 1) and without any offset.
  [[nodiscard]] double phase() const noexcept {
    return to_fraction(accumulator_.phase * accumulator_.cycles());
  }

  /// Starts a new note at this phase. The settings stay.
  void reset(double phase_cycles = 0) noexcept {
    accumulator_.reset(phase_cycles);
    was_reset();
  }

  /// Adds to the phase of the samples that follow, as `.phase` does.
  void set_phase_offset(double cycles) noexcept requires((Taken & takes::phase) != 0) {
    accumulator_.offset = accumulator_.offset_for(cycles);
  }

  /// What `.sync_out` would hold for the latest sample.
  [[nodiscard]] Control<T> sync_out() const noexcept requires((Taken & takes::sync) != 0) {
    return from_sync_time<Control<T>>(accumulator_.last_wrap());
  }

  /// Resets a slave to where it has come since its master wrapped. `HardSync` calls this.
  friend void reset_after(Derived& slave, SinceWrap since) noexcept {
    PhaseOscillator& base = slave;
    base.accumulator_.reset_to(since.times(base.accumulator_.increment.value));
    base.was_reset();
  }

protected:
  using PhaseOscillator::Playable::derived;
  static constexpr unsigned taken = Taken;

  /// A class whose coefficients follow its settings hides this.
  static void changed() noexcept {}

  /// A class that has more to do for a new sample rate hides this.
  static void rate_changed() noexcept {}

  template <class S> UNDULA_DETAIL_INLINE void apply(S setting, const Ramp& ramp) noexcept {
    this->ramps_.end_line_after(setting, accumulator_.follow(setting, ramp));
    derived().changed();
  }

  /// Takes the accumulator through one step.
  UNDULA_DETAIL_INLINE void step_phase(SyncTime restart = no_restart) noexcept {
    accumulator_.template step<Taken>(restart);
  }

  /// Takes the accumulator through a chunk, which it first gives to `draw`.
  template <class In, class F>
  UNDULA_DETAIL_INLINE void run_phase(std::size_t count, const In& in, F draw) noexcept {
    accumulator_.template run<Taken>(count, in, draw);
  }

  PhaseAccumulator<T, W, Bits, (Taken & takes::whole_periods) != 0> accumulator_;

private:
  void was_reset() noexcept {
    this->start_afresh();
    derived().changed();
  }
};

} // namespace undula::detail
