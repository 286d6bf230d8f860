#pragma once

// The phase accumulators of all channels, side by side. It tunes, wraps and restarts them with the
// single oscillators' own functions, and so to the same bits.
//
// A phase and an increment have 64 bits. The vector loops read only their *words*: their top bits,
// as many as a sample has, so that words and samples fill the same lanes. The closer look at an
// edge reads all 64 bits, of the latest few frames.

#include <array>
#include <cstddef>

#include <undula/core/accumulator/tuning.hpp>
#include <undula/core/accumulator/wraps.hpp>
#include <undula/core/controls/inputs.hpp>
#include <undula/core/controls/settings.hpp>
#include <undula/edge/modulated/step.hpp>
#include <undula/poly/rows.hpp>

namespace undula::detail {

/// Frames are numbered, and `now()` is the number of the coming one. The vector loops are handed it
/// as an argument, so that it stays in a register. The increment of a frame is that of the step
/// which arrives at it, and the *latest step* is the one that arrives at `now()`.
///
/// A residual begins before its edge, so the phases run `Latency` frames ahead of what is heard.
template <class T, std::size_t Channels, std::size_t Latency> class ChannelPhases {
  using R = Real<T>;
  using W = Word<R>;
  using C = Control<T>;
  using WidthScale = KnobScale<Width, T, W>;

public:
  static constexpr std::size_t length = row_length<T>(Channels); ///< of a row

  explicit ChannelPhases(double rate) noexcept {
    set_rate(rate);
    held_widths_.fill(WidthScale::words(Width::unset));
  }

  // The settings.

  void set_rate(double rate) noexcept {
    rate_ = checked_rate(rate, rate_);
    tuning_ = {rate_, /*cycles_a_turn=*/1};
    for (std::size_t channel = 0; channel < Channels; ++channel) {
      set_frequency(channel, hz_[channel]);
    }
  }
  [[nodiscard]] double rate() const noexcept { return rate_; }

  void set_frequency(std::size_t channel, double hz) noexcept {
    hz_[channel] = finite_hz(hz);
    held_increments_[channel] = tuning_(hz_[channel]);
  }
  [[nodiscard]] double frequency(std::size_t channel) const noexcept {
    return to_cycles(held_increments_[channel]) / tuning_.turns_per_hz();
  }

  void set_width(std::size_t channel, double width) noexcept {
    held_widths_[channel] = WidthScale::words(width);
  }

  /// Takes `N` channels of one frame of `.frequency`, as the setter would.
  template <std::size_t N>
  UNDULA_DETAIL_INLINE void read_frequencies(const C* frame, std::size_t first) noexcept {
    alignas(sizeof(C) * N) std::array<C, N> finite;
    store(finite.data(), finite_hz(load_channels<N, Channels>(frame, first)));
    sweep<phase_lanes<W, N>, N>([&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      const auto hz = to_double<T>(load<n>(&finite[i]));
      store(&hz_[first + i], hz);
      store(&held_increments_[first + i], tuning_(hz));
    });
  }

  /// Gives `N` channels their widths for the coming frame: those of a `frame` of `.width`, or the
  /// held ones if that is null.
  template <std::size_t N>
  UNDULA_DETAIL_INLINE void take_widths(const C* frame, std::size_t now,
                                        std::size_t first) noexcept {
    Lanes<W, N> widths;
    if (frame) {
      widths = WidthScale::words(load_channels<N, Channels>(frame, first));
      store(&held_widths_[first], widths);
    } else {
      widths = load<N>(&held_widths_[first]);
    }
    store(&width_words_[now][first], widths);
  }

  // Starting a note.

  /// Puts a channel's output at this phase. It stands there until `run_ahead`, since the note's
  /// frequency and width may yet be set, or come with its first frame.
  void reset(std::size_t channel, Phase phase) noexcept {
    phases_.fill_channel(channel, phase);
    fresh_ |= channel_bit(channel);
    restarted_ &= ~channel_bit(channel);
  }

  /// The channels that have not run ahead since their reset.
  [[nodiscard]] ChannelSet fresh() const noexcept { return fresh_; }

  /// Takes a channel that was reset ahead of its output, with a past in which nothing changed.
  void run_ahead(std::size_t channel) noexcept {
    fresh_ &= ~channel_bit(channel);
    const Phase increment = held_increments_[channel];
    Phase phase = heard_phase(channel);
    for (std::size_t ago = Latency; ago > 0; --ago) {
      phases_[now_ - ago][channel] = phase;
      phase += increment;
    }
    phases_[now_][channel] = phase;
    phase_words_[now_][channel] = top<W>(phase);
    phase_words_[now_ - 1][channel] = top<W>(phase - increment);
    increments_.fill_channel(channel, increment);
    increment_words_.fill_channel(channel, top<W>(increment));
    width_words_.fill_channel(channel, held_widths_[channel]);
  }

  /// The phase of the frame that will be heard next.
  [[nodiscard]] Phase heard_phase(std::size_t channel) const noexcept {
    return phases_[now_ - Latency][channel];
  }

  // Lanes of words in a recent `frame`, for the channels from `first` on.

  [[nodiscard]] std::size_t now() const noexcept { return now_; }

  template <std::size_t N>
  [[nodiscard]] UNDULA_DETAIL_INLINE auto phase_words(std::size_t frame,
                                                      std::size_t first) const noexcept {
    return load<N>(&phase_words_[frame][first]);
  }
  template <std::size_t N>
  [[nodiscard]] UNDULA_DETAIL_INLINE auto increment_words(std::size_t frame,
                                                          std::size_t first) const noexcept {
    return load<N>(&increment_words_[frame][first]);
  }
  template <std::size_t N>
  [[nodiscard]] UNDULA_DETAIL_INLINE auto width_words(std::size_t frame,
                                                      std::size_t first) const noexcept {
    return load<N>(&width_words_[frame][first]);
  }

  // One channel's latest step. `PolyVco` has no ramps, so every acceleration and slope here is 0.

  /// The channels that hard sync restarted in their latest step.
  [[nodiscard]] ChannelSet restarted() const noexcept { return restarted_; }

  /// Whether a channel's increment has just changed, or its width moves or has just stopped.
  [[nodiscard]] bool has_changed(std::size_t channel) const noexcept {
    return increments_[now_][channel] != increments_[now_ - 1][channel] ||
           width_words_[now_][channel] != width_words_[now_ - 1][channel] ||
           width_words_[now_ - 1][channel] != width_words_[now_ - 2][channel];
  }

  /// The step in the modulated route's form. The width is left out unless it is needed.
  template <bool HasWidth>
  [[nodiscard]] UNDULA_DETAIL_INLINE StepRecord latest_step(std::size_t channel) const noexcept {
    const auto increment = [&](std::size_t ago) { return increments_[now_ - ago][channel]; };
    const bool restarts = contains(restarted_, channel);
    StepRecord step;
    step.to = phases_[now_][channel];
    step.motion = increment(0);
    step.motion_before = increment(1);
    step.acceleration = 0;
    step.restart = restarts ? restarts_[channel] : no_restart;
    step.cut = restarts ? cuts_[channel] : 0;
    UNDULA_DETAIL_UNROLL
    for (std::size_t ago = 0; ago < remembered_changes; ++ago) {
      step.changes.ago[ago] = change_between(increment(ago + 1), increment(ago), 0);
    }

    static_cast<WidthStep&>(step) = HasWidth ? latest_width_step(channel) : WidthStep{};
    return step;
  }

  // Going on to the next frame.

  /// Works out the next frame of `N` channels. Those channels' past is not read after this.
  template <std::size_t N>
  UNDULA_DETAIL_INLINE void advance(std::size_t now, std::size_t first) noexcept {
    const std::size_t next = now + 1;
    write_tops<N>(&increment_words_[next][first], N,
                  [&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
                    const auto increments = load<n>(&held_increments_[first + i]);
                    store(&increments_[next][first + i], increments);
                    return increments;
                  });
    write_tops<N>(&phase_words_[next][first], N,
                  [&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
                    const auto moved =
                        load<n>(&phases_[now][first + i]) + load<n>(&held_increments_[first + i]);
                    store(&phases_[next][first + i], moved);
                    return moved;
                  });
  }

  /// Makes the next frame the coming one, once all the channels have advanced.
  void end_frame() noexcept {
    ++now_;
    restarted_ = 0;
  }

  /// Restarts a channel at this `time` of its latest step.
  void restart(std::size_t channel, SyncTime time) noexcept {
    Phase& phase = phases_[now_][channel];
    const Phase after =
        phase_since_restart<R>(time, increments_[now_][channel], 0, change_log(channel));
    restarted_ |= channel_bit(channel);
    restarts_[channel] = time;
    cuts_[channel] = phase - after;
    phase = after;
    phase_words_[now_][channel] = top<W>(after);
  }

  /// When in its latest step a channel wrapped or restarted, if it did.
  [[nodiscard]] SyncTime last_wrap(std::size_t channel) const noexcept {
    if (contains(restarted_, channel)) return restarts_[channel];
    const Phase from = phases_[now_ - 1][channel];
    const Phase increment = increments_[now_][channel];
    if (!wraps(from, increment)) return no_restart;
    const ChangeLog changes = change_log(channel);
    return time_wrap<R>(from, increment, 0, &changes);
  }

private:
  /// The modulated route looks at the latest seven samples.
  static constexpr std::size_t remembered_frames = remembered_changes + 2;

  [[nodiscard]] UNDULA_DETAIL_INLINE WidthStep
  latest_width_step(std::size_t channel) const noexcept {
    const auto width = [&](std::size_t ago) UNDULA_DETAIL_INLINE_LAMBDA {
      return word_to_knob(width_words_[now_ - ago][channel]);
    };
    // There are no ramps here, so all of a widening is off the ramp.
    const auto widening = [&](std::size_t ago) UNDULA_DETAIL_INLINE_LAMBDA {
      return without_rounding(knob_to_delta(width(ago) - width(ago + 1)));
    };
    WidthStep step{width(1), width(0), {width(2), width(3)}, widening(0), {}};
    UNDULA_DETAIL_UNROLL
    for (std::size_t ago = 0; ago < remembered_changes; ++ago) {
      step.width_changes.ago[ago] = widening(ago) - widening(ago + 1);
    }
    return step;
  }

  /// How a channel's increment changed in the steps up to its latest.
  [[nodiscard]] ChangeLog change_log(std::size_t channel) const noexcept {
    ChangeLog changes;
    for (std::size_t ago = remembered_changes; ago > 0; --ago) {
      changes.note(increments_[now_ - ago][channel], increments_[now_ - ago + 1][channel], 0);
    }
    return changes;
  }

  // These five fill 64 bytes, and so does a row of sixteen words. So in an object that starts
  // on a cache line, no vector straddles two.
  std::size_t now_ = 0;
  ChannelSet fresh_ = first_channels(Channels);
  ChannelSet restarted_ = 0;
  Tuning<T, phase_bits> tuning_;
  double rate_ = default_sample_rate;

  // The settings, which are held until a setter or an input changes them.
  alignas(16) std::array<double, length> hz_{}; // kept for a change of rate
  std::array<Phase, length> held_increments_{};
  std::array<W, length> held_widths_{};

  RecentRows<W, length, 2> phase_words_;
  RecentRows<W, length, remembered_frames> increment_words_;
  RecentRows<W, length, remembered_frames> width_words_;
  RecentRows<Phase, length, remembered_frames> increments_;
  RecentRows<Phase, length, Latency + 1> phases_;

  // When each channel of `restarted_` restarted, and how much phase that took away.
  std::array<SyncTime, length> restarts_{};
  std::array<Phase, length> cuts_{};
};

} // namespace undula::detail
