#pragma once

#include <cstddef>
#include <span>

#include <undula/core/clock.hpp>
#include <undula/core/concepts.hpp>

namespace undula::detail {

/// The calls of every oscillator that has a phase register. A class whose coefficients follow its
/// settings hides `changed()`, and one that starts afresh hides `restarted()`.
template <class Derived, Sample T, unsigned Taken, int Bits = 64> class Clocked {
public:
  using sample_type = T;
  using Inputs = detail::Inputs<Control<T>, Taken>;

  Clocked() noexcept : Clocked{default_sample_rate} {}
  explicit Clocked(double sample_rate) noexcept : clock_{sample_rate} {}

  /// Keeps pitch and phase.
  void set_sample_rate(double hz) noexcept {
    clock_.set_rate(hz);
    derived().changed();
  }
  [[nodiscard]] double sample_rate() const noexcept { return clock_.rate(); }

  /// Within +- half the sample rate. Negative runs backwards.
  void set_frequency(double hz) noexcept {
    clock_.set_hz(hz);
    derived().changed();
  }

  /// What really plays.
  [[nodiscard]] double frequency() const noexcept { return clock_.hz(); }

  void reset(double phase_cycles = 0) noexcept {
    clock_.reset(phase_cycles);
    derived().restarted();
    derived().changed();
  }

  /// Adds to the phase of the samples that follow, as `.phase` does.
  void set_phase_offset(double cycles) noexcept requires((Taken & takes::phase) != 0) {
    clock_.set_offset(cycles);
    derived().changed();
  }

  /// Restarts the phase at this point, in (0, 1], of the step after the next sample, as `.sync`
  /// does. 0 is no event.
  void sync(double fraction) noexcept requires((Taken & takes::sync) != 0) {
    clock_.sync(fraction);
    derived().changed();
  }

  /// What `.sync_out` would hold for the latest sample.
  [[nodiscard]] Control<T> sync_out() const noexcept requires((Taken & takes::sync) != 0) {
    return from_moment<Control<T>>(clock_.last_wrap());
  }

protected:
  Derived& derived() noexcept { return static_cast<Derived&>(*this); }
  static void changed() noexcept {}
  static void restarted() noexcept {}

  Clock<T, Bits> clock_;
};

/// An oscillator whose sample depends on the phase alone. `Derived::shape()` gives a function from
/// lanes of phase words to lanes of `Real<T>`.
template <class Derived, Sample T, unsigned Taken = takes::motion, int Bits = 64>
class Shaped : public Clocked<Derived, T, Taken, Bits> {
  using Base = Clocked<Derived, T, Taken, Bits>;
  using R = Real<T>;
  friend Base;

public:
  using Base::Base;
  using typename Base::Inputs;
  static constexpr int latency = 0;

  T next() noexcept {
    const T sample = to_samples(derived().shape()(top<Word<R>>(clock_.phase())));
    clock_.advance();
    return sample;
  }

  void process(std::span<T> out) noexcept {
    if (!out.empty() && clock_.restart() != 0) {
      out[0] = next();
      out = out.subspan(1);
    }
    if (out.empty()) return;
    sweep_ramp<R>(clock_.phase(), clock_.increment(), out.size(),
                  [to = out.data(), shape = derived().shape()](auto phase, std::size_t i) {
                    store(to + i, to_samples(shape(phase)));
                  });
    clock_.advance(out.size());
  }

  void process(std::span<T> out, const Inputs& inputs) noexcept {
    if constexpr (Derived::follows_settings) {
      process_by_setters(derived(), out, inputs);
    } else {
      Controls controls{inputs, out.size()};
      if (controls.empty()) return process(out);
      for_chunks(out, [&](std::span<T> part) {
        derived().render(part, controls);
        controls.skip(part.size());
      });
    }
  }

protected:
  using Base::clock_;
  using Base::derived;

  template <class V> UNDULA_DETAIL_INLINE static auto to_samples(V x) noexcept {
    constexpr int shift = level_shift(Derived::level);
    return to_sample<T, shift>(x);
  }

  /// Whether the shape changes with frequency, so that inputs must go through the setters.
  static constexpr bool follows_settings = false;

  /// One chunk under inputs. A class with inputs of its own hides this.
  void render(std::span<T> out, const Controls<Control<T>>& controls) noexcept {
    Trace trace;
    clock_.run(controls, out.size(), trace);
    sweep<native_lanes<R>>(out.size(), [&, shape = derived().shape()](auto lanes, std::size_t i) {
      store(out.data() + i, to_samples(shape(load_tops<Word<R>, lanes>(&trace.phase[i + 1]))));
    });
  }
};

} // namespace undula::detail
