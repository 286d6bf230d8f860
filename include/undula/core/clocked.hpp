#pragma once

#include <cstddef>
#include <span>

#include <undula/core/clock.hpp>
#include <undula/core/playable.hpp>

namespace undula::detail {

/// The calls of every oscillator that has a phase register, beside those of `Playable`. A class
/// whose coefficients follow its settings hides `changed()`, and one that starts afresh hides
/// `restarted()`.
template <class Derived, Sample T, unsigned Taken, int Bits = 64>
class Clocked : public Playable<Derived, T, Taken> {
  friend typename Clocked::Playable;
  friend Internals;

public:
  Clocked() noexcept : Clocked{default_sample_rate} {}
  explicit Clocked(double sample_rate) noexcept : clock_{sample_rate} {}

  /// Keeps pitch and phase.
  void set_sample_rate(double hz) noexcept {
    clock_.set_rate(hz);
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
  using Clocked::Playable::derived;

  UNDULA_DETAIL_INLINE void use_frequency(double hz) noexcept {
    clock_.set_hz(hz);
    derived().changed();
  }
  static void changed() noexcept {}
  void rate_changed() noexcept { derived().changed(); }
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
  friend typename Base::Playable;
  friend Internals;

public:
  using Base::Base;
  static constexpr int latency = 0;

protected:
  using Base::clock_;
  using Base::derived;

  template <class V> UNDULA_DETAIL_INLINE static auto to_samples(V x) noexcept {
    constexpr int shift = level_shift(Derived::level);
    return to_sample<T, shift>(x);
  }

  T tick() noexcept {
    const T sample = to_samples(derived().shape()(top<Word<R>>(clock_.phase())));
    clock_.advance();
    return sample;
  }

  UNDULA_DETAIL_INLINE void render(std::span<T> out) noexcept {
    if (out.size() == 1) return void(out[0] = derived().tick());
    with_widest_lanes<R>([](auto n, Shaped* self, std::span<T> all)
                             UNDULA_DETAIL_INLINE_LAMBDA { self->template render_in<n>(all); },
                         this, out);
  }

  void modulate(std::span<T> out, const Controls<Control<T>>& in) noexcept {
    if (clock_.stays_steady(in, out.size())) return derived().render(out);
    render_traced(out, in);
  }

  void render_traced(std::span<T> out, const Controls<Control<T>>& in) noexcept {
    Trace trace;
    clock_.run(in, out.size(), trace);
    derived().with_reader(trace, in, out.size(), [&](auto read) {
      with_widest_lanes<R>([&](auto lanes) UNDULA_DETAIL_INLINE_LAMBDA {
        sweep<lanes>(out.size(), [&trace, read, to = out.data()](
                                     auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
          store(to + i, to_samples(read(load_tops<Word<R>, n>(&trace.phase[i]), i)));
        });
      });
    });
  }

  /// Calls `use(read)`, where `read(phase, i)` is the shape as it is from sample i of a chunk on.
  /// A class whose shape moves with its inputs hides this.
  template <class F>
  void with_reader(const Trace& /*trace*/, const Controls<Control<T>>& /*in*/,
                   std::size_t /*count*/, F use) noexcept {
    use([shape = derived().shape()](auto phase, std::size_t /*i*/)
            UNDULA_DETAIL_INLINE_LAMBDA { return shape(phase); });
  }

private:
  template <std::size_t N> UNDULA_DETAIL_INLINE void render_in(std::span<T> out) noexcept {
    if (!out.empty() && clock_.restart() != 0) [[unlikely]] {
      out[0] = derived().tick();
      out = out.subspan(1);
    }
    if (out.empty()) return;
    sweep_steady<R, N>(
        clock_.phase(), clock_.increment(), out.size(),
        [to = out.data(), shape = derived().shape()](auto phase, std::size_t i)
            UNDULA_DETAIL_INLINE_LAMBDA { store(to + i, to_samples(shape(phase))); });
    clock_.advance_steadily(out.size());
  }
};

} // namespace undula::detail
