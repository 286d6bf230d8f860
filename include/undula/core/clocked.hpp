#pragma once

#include <cstddef>
#include <span>
#include <type_traits>

#include <undula/core/clock.hpp>
#include <undula/core/playable.hpp>

namespace undula::detail {

/// How far a slave has come since its master wrapped.
struct SinceWrap {
  double cycles;        ///< if it runs at just its ratio
  bool timed;           ///< unless the master all but stands still
  std::int64_t samples; ///< with 32 bits after the point

  /// The phase that an increment gathers in that time.
  [[nodiscard]] Phase times(Phase increment) const noexcept {
    const Phase part = multiply_high(speed_of(increment), as<Phase>(samples) << 32);
    return increment * as<Phase>(samples >> 32) + (increment < half_cycle ? part : 0 - part);
  }
};

/// The calls of every oscillator that has a phase register, beside those of `Playable`. A class
/// whose coefficients follow its settings hides `changed()`, and one that starts afresh hides
/// `restarted()`. `W` is the part of the phase that it reads.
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
    retune();
    derived().rate_changed();
  }
  [[nodiscard]] double sample_rate() const noexcept { return clock_.rate(); }

  /// What really plays.
  [[nodiscard]] double frequency() const noexcept { return clock_.hz(); }

  /// In [0, 1), of the sample that `next` will give, as `reset` takes it: without any offset.
  [[nodiscard]] double phase() const noexcept {
    return to_fraction(clock_.bare_phase() * clock_.cycles());
  }

  void reset(double phase_cycles = 0) noexcept {
    clock_.reset(phase_cycles);
    start_afresh();
  }

  /// Adds to the phase of the samples that follow, as `.phase` does.
  void set_phase_offset(double cycles) noexcept requires((Taken & takes::phase) != 0) {
    clock_.set_offset(cycles);
    derived().changed();
  }

  /// Restarts the phase at this point, in (0, 1], of the step after the next sample, as `.sync`
  /// does. 0 is no event.
  void sync(double fraction) noexcept requires((Taken & takes::sync) != 0) {
    clock_.sync(to_moment(fraction));
    derived().changed();
  }

  /// What `.sync_out` would hold for the latest sample.
  [[nodiscard]] Control<T> sync_out() const noexcept requires((Taken & takes::sync) != 0) {
    return from_moment<Control<T>>(clock_.last_wrap());
  }

  /// Resets a slave to where it has come since its master wrapped.
  friend void reset_after(Derived& slave, SinceWrap since) noexcept {
    auto& clock = static_cast<Clocked&>(slave).clock_;
    clock.reset_to(since.times(clock.increment()));
    static_cast<Clocked&>(slave).start_afresh();
  }

protected:
  using Clocked::Playable::derived;
  static constexpr bool takes_width = (Taken & (takes::width | takes::width_setter)) != 0;
  static constexpr bool takes_position = (Taken & takes::position) != 0;

  static void changed() noexcept {}
  void rate_changed() noexcept { derived().changed(); }
  static void restarted() noexcept {}

  UNDULA_DETAIL_INLINE void use_frequency(const Ramp& hz) noexcept {
    clock_.tune(hz);
    derived().changed();
  }
  void use_width(const Ramp& width) noexcept {
    width_.follow(width);
    derived().changed();
  }
  void use_position(const Ramp& position) noexcept { position_.follow(position); }

  /// After the clock's units have changed.
  void retune() noexcept {
    const Ramp hz = this->frequency_ramp();
    clock_.tune(Derived::glides ? hz : Ramp::held(hz.from));
  }

  /// A chunk ends where a ramp does.
  [[nodiscard]] UNDULA_DETAIL_INLINE std::size_t reach(std::size_t count) const noexcept {
    if constexpr (takes_width) count = lesser(count, width_.ahead().length);
    if constexpr (takes_position) count = lesser(count, position_.ahead().length);
    return lesser(count, clock_.increments().length);
  }

  /// Ends the ramps that these inputs replace, and stands at their first values.
  template <class In> void start_inputs([[maybe_unused]] const In& in) noexcept {
    if constexpr (In::present) {
      if (in.frequency) clock_.tune(Ramp::held(in.frequency[0]));
      if constexpr (takes_width) {
        if (in.width) width_.follow(Ramp::held(to_double<T>(in.width[0])));
      }
      if constexpr (takes_position) {
        if (in.position) position_.follow(Ramp::held(to_double<T>(in.position[0])));
      }
      derived().changed();
    }
  }

  /// Takes the clock through a chunk, and calls `use(track)`.
  template <class In, class F>
  UNDULA_DETAIL_INLINE void with_track(std::size_t count, const In& in, F use) noexcept {
    Track<W> track{count};
    if constexpr (takes_width) track.width = {width_.take(count), nullptr};
    if constexpr (takes_position) track.position = {position_.take(count), nullptr};
    if constexpr (In::present) {
      Trace trace;
      Column<W> widths, positions;
      if constexpr (takes_width) {
        if (in.width) track.width = width_.read(in.width, count, widths.data());
      }
      if constexpr (takes_position) {
        if (in.position) track.position = position_.read(in.position, count, positions.data());
      }
      clock_.run(track, in, in.frequency || in.phase || in.width ? &trace : nullptr);
      if constexpr ((Taken & takes::sync_out) != 0) {
        if (in.sync_out) write_wraps(track, in.sync_out);
      }
      use(track);
    } else {
      clock_.run(track, in);
      use(track);
    }
  }

  struct Absent {};

  Clock<T, Bits> clock_;
  std::conditional_t<takes_width, KnobRegister<T, W, 50>, Absent> width_;
  std::conditional_t<takes_position, KnobRegister<T, W, 0>, Absent> position_;

private:
  void start_afresh() noexcept {
    derived().restarted();
    derived().changed();
  }

  UNDULA_DETAIL_APART static void write_wraps(const Track<W>& track, Control<T>* to) noexcept {
    Column<Moment> moments;
    wraps_of(track, moments.data()).write(to, track.count);
  }
};

} // namespace undula::detail
