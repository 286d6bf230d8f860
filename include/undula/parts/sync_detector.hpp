#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>

#include <undula/core/controls/inputs.hpp>
#include <undula/detail/shuffles.hpp>
#include <undula/parts/zero_crossing.hpp>

namespace undula {

/// Turns audio into sync events: one for each rising zero crossing, in the form that `.sync` takes.
/// Pick it when the master is only a signal, as at a module's sync jack. An oscillator of this
/// library gives exact events by itself, through `.sync_out`.
///
///     SyncDetector<float> detector;
///     detector.process(audio, events);
///     slave.process(out, {.sync = events});
///
/// A crossing is a sample above 0 after one that is not, so a gate that rises from exactly 0
/// triggers once. There is no hysteresis: noise that crosses 0 again triggers again. NaN and
/// subnormal samples count as 0. docs/own-oscillator.md has the figures for each kind of input.
template <Sample T> class SyncDetector {
  /// As in every input: `double` for `double`, and `float` for any other sample type.
  using Event = detail::Control<T>;

public:
  using sample_type = T;

  /// In samples. An event at n is a crossing in the step that follows sample n - `latency`.
  static constexpr int latency = detail::crossing_window / 2;

  /// Takes one sample. Gives 0, or the point in (0, 1] of a step at which the audio rose through 0.
  UNDULA_DETAIL_INLINE Event next(T sample) noexcept {
    ring_[oldest_] = sample;
    oldest_ = (oldest_ + 1) % unsigned{window_length};
    const bool rises = above_zero(recent(before + 1)) > above_zero(recent(before));
    if (!rises) return 0;
    std::array<T, window_length> window;
    for (std::size_t i = 0; i < window_length; ++i) window[i] = recent(i);
    return time_crossing(window.data());
  }

  /// Writes the event for each sample. The two spans are equally long, and may be the same one. If
  /// their lengths differ, there is an assertion; with `NDEBUG`, audio that is missing counts as 0
  /// and what is left over is not read.
  void process(std::span<const T> audio, std::span<Event> events) noexcept {
    assert(audio.size() == events.size() && "audio and events differ in length");
    const std::size_t given = detail::lesser(audio.size(), events.size());
    for (std::size_t done = 0; done < given; done += longest_chunk) {
      const std::size_t count = detail::lesser(longest_chunk, given - done);
      process_chunk(audio.subspan(done, count), events.subspan(done, count));
    }
    for (Event& event : events.subspan(given)) event = next(T{});
  }

  /// Forgets the past, which is then silence. So audio that starts above 0 triggers at once.
  void reset() noexcept { ring_ = {}; }

private:
  static constexpr std::size_t before = detail::before_crossing;
  static constexpr std::size_t window_length = detail::crossing_window;

  /// A bit for each sample of a chunk.
  using Mask = std::uint64_t;
  static constexpr std::size_t longest_chunk = std::numeric_limits<Mask>::digits;

  /// One of the latest samples, counted from the oldest.
  [[nodiscard]] T recent(std::size_t i) const noexcept {
    return ring_[(oldest_ + i) % window_length];
  }

  /// Sets bit i where lane i is above 0. In floating point, that is where its bits lie from those
  /// of the smallest normal number to those of infinity: neither difference is then negative.
  template <class V> UNDULA_DETAIL_INLINE static Mask above_zero(V samples) noexcept {
    if constexpr (detail::is_fixed<T>) {
      return samples.raw() > 0 ? 1 : 0;
    } else {
      constexpr auto smallest = detail::magnitude_bits(std::numeric_limits<T>::min());
      const auto bits = detail::as<detail::BitsOf<T>>(samples);
      const auto outside = (bits - smallest) | (detail::infinity_bits<T> - bits);
      return detail::sign_bits(detail::as_signed(~outside));
    }
  }

  /// Vectors mark the samples above 0, and only the steps that rise are then looked at.
  void process_chunk(std::span<const T> audio, std::span<Event> events) noexcept {
    // The chunk follows the ring's samples, so the window that ends with audio[n] is at windows +
    // n.
    std::array<T, window_length + longest_chunk> samples;
    const T* const windows = &samples[1];
    for (std::size_t i = 0; i < window_length; ++i) samples[i] = recent(i);
    std::copy(audio.begin(), audio.end(), &samples[window_length]);
    std::copy_n(&samples[audio.size()], window_length, ring_.begin());
    oldest_ = 0;

    Mask ends_above = 0;
    detail::sweep<detail::native_lanes<T>>(
        audio.size(), [&](auto lanes, std::size_t n) UNDULA_DETAIL_INLINE_LAMBDA {
          ends_above |= above_zero(detail::load<lanes>(windows + n + before + 1)) << n;
        });
    const Mask starts_above = ends_above << 1 | above_zero(windows[before]);

    std::fill(events.begin(), events.end(), Event{});
    for (Mask rises = ends_above & ~starts_above; rises != 0; rises &= rises - 1) {
      const auto n = static_cast<std::size_t>(std::countr_zero(rises));
      events[n] = time_crossing(windows + n);
    }
  }

  /// An event of 0 would mean none, so a crossing right at a sample gets the earliest other time.
  UNDULA_DETAIL_NOINLINE static Event time_crossing(const T* window) noexcept {
    const std::span<const T, window_length> samples{window, window_length};
    const detail::Q28 time = detail::time_zero_crossing(detail::normalised(samples));
    const std::int64_t steps = detail::greater(time.raw, std::int64_t{1});
    return detail::narrow<Event>(detail::scaled_double(steps, -detail::Q28::fraction_bits));
  }

  std::array<T, window_length> ring_{}; // the latest samples
  unsigned oldest_ = 0;                 // where the oldest of them is
};

} // namespace undula
