#pragma once

// The two ways in which `HardSync` restarts a slave, as two classes with the same calls. A chunk
// that is passed to either ends at the master's wrap, which is the `restart` of its inputs.

#include <cstddef>
#include <span>
#include <type_traits>
#include <utility>

#include <undula/ensemble/members/playing.hpp>
#include <undula/ensemble/members/settings.hpp>
#include <undula/ensemble/sync/restart_fader.hpp>
#include <undula/sine/sine.hpp>
#include <undula/wavetable/morphing_wavetable.hpp>
#include <undula/wavetable/wavetable.hpp>

namespace undula::detail {

/// A slave that restarts itself on its `.sync` input, as the `Blep` waveforms do cleanly.
template <class Osc> class WiredSlave {
  using T = typename Osc::sample_type;

public:
  static constexpr int latency = Osc::latency;
  static constexpr double level = Osc::level;
  static constexpr std::size_t longest_chunk = long_chunk_length;

  template <class... Arguments>
  explicit WiredSlave(double sample_rate, Arguments&&... arguments) noexcept
      : oscillator_{sample_rate, std::forward<Arguments>(arguments)...} {}

  Osc& oscillator() noexcept { return oscillator_; }

  void reset(SinceWrap since) noexcept { reset_slave(oscillator_, since); }

  template <class Table> void set_table(Table& table) noexcept { oscillator_.set_table(table); }

  T next(SyncTime restart) noexcept { return play_sample(oscillator_, restart); }

  template <class In> void play(std::span<T> out, In in) noexcept {
    play_chunk(oscillator_, in, out);
  }

private:
  Osc oscillator_;
};

/// A slave whose phase runs freely, while a `RestartFader` makes its restarts.
template <class Osc> class FadedSlave {
  using T = typename Osc::sample_type;

  /// A restart can jump from one peak to the other, and the ringing of that step needs room.
  static constexpr double ringing_peak = 2;

public:
  static constexpr int latency = RestartFader<T>::latency;
  static constexpr double level = lesser(Osc::level, level_for<T>(ringing_peak));

  /// The fader's scratch arrays are short.
  static constexpr std::size_t longest_chunk = chunk_length;

  template <class... Arguments>
  explicit FadedSlave(double sample_rate, Arguments&&... arguments) noexcept
      : oscillator_{sample_rate, std::forward<Arguments>(arguments)...} {}

  Osc& oscillator() noexcept { return oscillator_; }

  void reset(SinceWrap since) noexcept {
    reset_slave(oscillator_, since);
    fader_.reset();
  }

  template <class Table> void set_table(Table& table) noexcept {
    const auto before = Internals::accumulator(oscillator_);
    oscillator_.set_table(table);
    const auto& after = Internals::accumulator(oscillator_);
    if (after.cycles() != before.cycles()) fader_.rescale(before, after);
  }

  T next(SyncTime restart) noexcept {
    T sample{};
    play({&sample, 1}, NoInputs{restart});
    return sample;
  }

  template <class In> void play(std::span<T> out, In in) noexcept {
    const SyncTime restart = std::exchange(in.restart, no_restart);
    Internals::run_phase(oscillator_, out.size(), in,
                         [&](std::size_t done, const auto& chunk) { fade(chunk, &out[done]); });
    if (restart != no_restart) fader_.restart(restart, Internals::accumulator(oscillator_));
  }

private:
  template <class Chunk> void fade(const Chunk& chunk, T* out) noexcept {
    with_widest_lanes<Real<T>>([&](auto n) UNDULA_DETAIL_INLINE_LAMBDA {
      fader_.template run<n, level_shift(level)>(oscillator_, chunk, out);
    });
  }

  Osc oscillator_;
  RestartFader<T> fader_;
};

/// Whether a class is a function of the phase that would alias on its own `.sync`, or has none.
template <class Osc> inline constexpr bool needs_fader = false;
template <class T> inline constexpr bool needs_fader<Sine<T>> = true;
template <class T> inline constexpr bool needs_fader<MorphingWavetable<T>> = true;
template <class T, class L, class A> inline constexpr bool needs_fader<Wavetable<T, L, A>> = true;

template <class Osc>
using SlaveOf = std::conditional_t<needs_fader<Osc>, FadedSlave<Osc>, WiredSlave<Osc>>;

} // namespace undula::detail
