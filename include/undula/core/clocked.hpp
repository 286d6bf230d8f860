#pragma once

#include <cstddef>

#include <undula/core/clock.hpp>
#include <undula/core/playable.hpp>

namespace undula::detail {

/// The calls of every oscillator that has a phase register, beside those of `Playable`. A class
/// whose coefficients follow its settings hides `changed()`, and one that has more to do for a new
/// rate hides `rate_changed()`.
template <class Derived, Sample T, unsigned Taken, int Bits = 64, class W = Word<Real<T>>>
class Clocked : public Playable<Derived, T, Taken> {
  friend typename Clocked::Playable;
  friend Internals;

public:
  Clocked() noexcept : Clocked{default_sample_rate} {}
  explicit Clocked(double sample_rate) noexcept : clock_{sample_rate} {}

  /// Keeps pitch and phase.
  void set_sample_rate(double hz) noexcept {
    clock_.set_rate(hz);
    this->hand_again(Frequency{});
    derived().rate_changed();
  }
  [[nodiscard]] double sample_rate() const noexcept { return clock_.rate(); }

  /// What really plays.
  [[nodiscard]] double frequency() const noexcept {
    return clock_.hz_at(this->ramps_.rest(Frequency{}).from);
  }

  /// In [0, 1), of the sample that `next` will give, as `reset` takes it: without any offset.
  [[nodiscard]] double phase() const noexcept {
    return to_fraction(clock_.phase * clock_.cycles());
  }

  void reset(double phase_cycles = 0) noexcept {
    clock_.reset(phase_cycles);
    was_reset();
  }

  /// Adds to the phase of the samples that follow, as `.phase` does.
  void set_phase_offset(double cycles) noexcept requires((Taken & takes::phase) != 0) {
    clock_.offset = clock_.offset_for(cycles);
  }

  /// What `.sync_out` would hold for the latest sample.
  [[nodiscard]] Control<T> sync_out() const noexcept requires((Taken & takes::sync) != 0) {
    return from_moment<Control<T>>(clock_.last_wrap());
  }

  /// Resets a slave to where it has come since its master wrapped.
  friend void reset_after(Derived& slave, SinceWrap since) noexcept {
    auto& clock = static_cast<Clocked&>(slave).clock_;
    clock.reset_to(since.times(clock.increment.value));
    static_cast<Clocked&>(slave).was_reset();
  }

protected:
  using Clocked::Playable::derived;

  static void changed() noexcept {}
  static void rate_changed() noexcept {}

  template <class S> UNDULA_DETAIL_INLINE void use(S setting, const Ramp& ramp) noexcept {
    this->ramps_.set_due(setting, clock_.follow(setting, ramp));
    derived().changed();
  }

  /// Takes the clock through one step; or through a chunk, whose track it gives to `draw`.
  UNDULA_DETAIL_INLINE void step_clock(Moment restart = 0) noexcept {
    clock_.template step<Taken>(restart);
  }
  template <class In, class F>
  UNDULA_DETAIL_INLINE void run_clock(std::size_t count, const In& in, F draw) noexcept {
    clock_.template run<Taken>(count, in, draw);
  }

  Clock<T, W, Bits, (Taken & takes::whole_periods) != 0> clock_;

private:
  void was_reset() noexcept {
    this->start_afresh();
    derived().changed();
  }
};

} // namespace undula::detail
