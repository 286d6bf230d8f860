#pragma once

// The phase accumulators of all channels, side by side. It tunes, wraps and restarts them with the
// single oscillators' own functions, and so to the same bits.

#include <array>
#include <cstddef>

#include <undula/core/accumulator/tuning.hpp>
#include <undula/core/accumulator/wraps.hpp>
#include <undula/core/controls/inputs.hpp>
#include <undula/core/controls/settings.hpp>
#include <undula/edge/modulated/step.hpp>
#include <undula/poly/rows.hpp>

namespace undula::detail {

/// Frames are numbered, and `now()` is the coming one. The increment of a frame is that of the step
/// which arrives at it. The vector loops are handed that number, so that it stays in a register.
/// The phases run `Latency` frames ahead of the output.
template <class T, std::size_t Channels, std::size_t Latency> class ChannelPhases {
  using R = Real<T>;
  using W = Word<R>;
  using C = Control<T>;
  using WidthScale = KnobScale<Width, T, W>;

public:
  static constexpr std::size_t length = row_length<T>(Channels);

  explicit ChannelPhases(double rate) noexcept {
    set_rate(rate);
    held_widths_.fill(WidthScale::words(Width::unset));
  }

  // The settings.

  void set_rate(double rate) noexcept {
    rate_ = checked_rate(rate, rate_);
    tuning_ = {rate_, 1};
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
    store(&widths_[now][first], widths);
  }

  // Starting a note.

  /// Puts a channel's output at this phase. It stands there until `run_ahead`.
  void reset(std::size_t channel, Phase phase) noexcept {
    phases_.fill_channel(channel, phase);
    fresh_ |= ChannelSet{1} << channel;
    restarted_ &= ~(ChannelSet{1} << channel);
  }

  /// The channels that have not run ahead since their reset.
  [[nodiscard]] ChannelSet fresh() const noexcept { return fresh_; }

  /// Takes a channel that was reset ahead of its output, with a past in which nothing changed.
  void run_ahead(std::size_t channel) noexcept {
    fresh_ &= ~(ChannelSet{1} << channel);
    const Phase increment = held_increments_[channel];
    Phase phase = heard_phase(channel);
    for (std::size_t ago = Latency; ago > 0; --ago) {
      phases_[now_ - ago][channel] = phase;
      phase += increment;
    }
    phases_[now_][channel] = phase;
    words_[now_][channel] = top<W>(phase);
    words_[now_ - 1][channel] = top<W>(phase - increment);
    increments_.fill_channel(channel, increment);
    increment_words_.fill_channel(channel, top<W>(increment));
    widths_.fill_channel(channel, held_widths_[channel]);
  }

  /// The phase of the frame that will be heard next.
  [[nodiscard]] Phase heard_phase(std::size_t channel) const noexcept {
    return phases_[now_ - Latency][channel];
  }

  // Lanes of words in a recent `frame`, for the channels from `first` on.

  [[nodiscard]] std::size_t now() const noexcept { return now_; }

  template <std::size_t N>
  [[nodiscard]] UNDULA_DETAIL_INLINE auto phases(std::size_t frame,
                                                 std::size_t first) const noexcept {
    return load<N>(&words_[frame][first]);
  }
  template <std::size_t N>
  [[nodiscard]] UNDULA_DETAIL_INLINE auto increments(std::size_t frame,
                                                     std::size_t first) const noexcept {
    return load<N>(&increment_words_[frame][first]);
  }
  template <std::size_t N>
  [[nodiscard]] UNDULA_DETAIL_INLINE auto widths(std::size_t frame,
                                                 std::size_t first) const noexcept {
    return load<N>(&widths_[frame][first]);
  }

  // One channel's latest step.

  /// The channels that restarted in it.
  [[nodiscard]] ChannelSet restarted() const noexcept { return restarted_; }

  /// Whether its increment or its width differs from that of the step before.
  [[nodiscard]] bool has_changed(std::size_t channel) const noexcept {
    return increments_[now_][channel] != increments_[now_ - 1][channel] ||
           widths_[now_][channel] != widths_[now_ - 1][channel];
  }

  /// The step in the modulated route's form. The width is left out unless it is needed.
  template <bool HasWidth>
  [[nodiscard]] UNDULA_DETAIL_INLINE Step step(std::size_t channel) const noexcept {
    const auto increment = [&](std::size_t ago) { return increments_[now_ - ago][channel]; };
    const bool restarts = (restarted_ >> channel & 1) != 0;
    Step step;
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

    WidthStep width{};
    if constexpr (HasWidth) {
      UNDULA_DETAIL_UNROLL
      for (std::size_t k = 1; k <= remembered_frames; ++k) {
        width.widen(word_to_knob(widths_[now_ + k - remembered_frames][channel]), 0);
      }
    }
    static_cast<WidthStep&>(step) = width;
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
    write_tops<N>(&words_[next][first], N, [&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      const auto moved = load<n>(&phases_[now][first + i]) + load<n>(&held_increments_[first + i]);
      store(&phases_[next][first + i], moved);
      return moved;
    });
  }

  /// Makes that the coming frame, once all the channels have advanced.
  void end_frame() noexcept {
    ++now_;
    restarted_ = 0;
  }

  /// Restarts a channel at this `time` of its latest step.
  void restart(std::size_t channel, SyncTime time) noexcept {
    Phase& phase = phases_[now_][channel];
    const Phase after = phase_since_restart<R>(time, increments_[now_][channel], 0, log(channel));
    restarted_ |= ChannelSet{1} << channel;
    restarts_[channel] = time;
    cuts_[channel] = phase - after;
    phase = after;
    words_[now_][channel] = top<W>(after);
  }

  /// When in its latest step a channel wrapped or restarted, if it did.
  [[nodiscard]] SyncTime last_wrap(std::size_t channel) const noexcept {
    if ((restarted_ >> channel & 1) != 0) return restarts_[channel];
    const Phase from = phases_[now_ - 1][channel];
    const Phase increment = increments_[now_][channel];
    if (!wraps(from, increment)) return no_restart;
    const ChangeLog changes = log(channel);
    return time_wrap<R>(from, increment, 0, &changes);
  }

private:
  /// The modulated route looks at the latest seven samples.
  static constexpr std::size_t remembered_frames = remembered_changes + 2;

  [[nodiscard]] ChangeLog log(std::size_t channel) const noexcept {
    ChangeLog changes;
    for (std::size_t ago = remembered_changes; ago > 0; --ago) {
      changes.note(increments_[now_ - ago][channel], increments_[now_ - ago + 1][channel], 0);
    }
    return changes;
  }

  // These fill 64 bytes, and so does a row of sixteen words. So in an object that happens to start
  // on a cache line, no vector straddles two.
  std::size_t now_ = 0;
  ChannelSet fresh_ = ~ChannelSet{0} >> (word_bits<ChannelSet> - static_cast<int>(Channels));
  ChannelSet restarted_ = 0;
  Tuning<T, phase_bits> tuning_;
  double rate_ = default_sample_rate;

  alignas(16) std::array<double, length> hz_{}; // kept for a change of rate
  std::array<Phase, length> held_increments_{};
  std::array<W, length> held_widths_{};

  RecentRows<W, length, 2> words_;
  RecentRows<W, length, remembered_frames> increment_words_;
  RecentRows<W, length, remembered_frames> widths_;
  RecentRows<Phase, length, remembered_frames> increments_;
  RecentRows<Phase, length, Latency + 1> phases_;

  std::array<SyncTime, length> restarts_{}; // these two are read only where `restarted_` says
  std::array<Phase, length> cuts_{};
};

} // namespace undula::detail
