#pragma once

#include <array>
#include <cstddef>

#include <undula/edge/blep_sums.hpp>
#include <undula/poly/rows.hpp>

namespace undula::detail {

/// The BLEP buffer of one waveform for all channels: a ring with a row for each of the `Taps`
/// frames to come. A frame of all channels is then one load. A residual has to be spread down a
/// column, which is slow, but it is needed only at an edge. The caller keeps the `head`, the coming
/// frame's place in the ring.
///
///                         channel 0  1  2  3
///     row head                    .  r  .  .    finished: it is taken out and cleared
///     row head + 1                .  r  .  .
///     row head + Taps / 2         n n+r n  n    the naive samples go in, `latency` frames ahead
///     row head + Taps - 1         .  r  .  .    an edge adds its residual r to all of one column
template <class R, std::size_t Length, std::size_t Taps> class BlepRing {
public:
  /// One channel's new residuals are first summed here, where vectors can add them. They begin at
  /// the place `head` and do not wrap, so there is room for two laps, and for a vector to overrun.
  struct alignas(vector_alignment<R>) Residuals : std::array<R, 2 * Taps + widest_lanes<R>> {
    UNDULA_DETAIL_INLINE void clear() noexcept {
      sweep<native_lanes<R>, 2 * Taps + widest_lanes<R>>(
          [this](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
            store(this->data() + i, Lanes<R, n>{});
            keep_as_written();
          });
    }
  };

  /// The row that lies so many `frames` after the `head`.
  static std::size_t after(std::size_t head, std::size_t frames) noexcept {
    return (head + frames) % Taps;
  }

  void clear() noexcept { rows_ = {}; }

  /// Adds the `naive` wave of the channels from `first` on, and takes out their finished sums.
  template <class V>
  UNDULA_DETAIL_INLINE V exchange(std::size_t head, std::size_t first, V naive) noexcept {
    add_to(&rows_[after(head, Taps / 2)][first], naive);
    R* const oldest = &rows_[head][first];
    const V finished = load<lane_count<V>>(oldest);
    store(oldest, V{});
    return finished;
  }

  /// Adds residuals to a channel. Their second lap is first folded onto their first.
  UNDULA_DETAIL_NOINLINE void add(std::size_t channel, Residuals& residuals) noexcept {
    sweep<native_lanes<R>, Taps>([&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      add_to(&residuals[i], load<n>(&residuals[Taps + i]));
    });
    through_memory(residuals);
    UNDULA_DETAIL_UNROLL
    for (std::size_t i = 0; i < Taps; ++i) rows_[i][channel] += residuals[i];
  }

  /// Replaces a channel's sums with those of a single oscillator's buffer.
  void assign(std::size_t head, std::size_t channel, BlepSums<R, Taps>& sums) noexcept {
    for (std::size_t i = 0; i < Taps; ++i) rows_[after(head, i)][channel] = sums[i];
  }

private:
  alignas(16) std::array<std::array<R, Length>, Taps> rows_{};
};

} // namespace undula::detail
