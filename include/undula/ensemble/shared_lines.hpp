#pragma once

// Steady `Blep` voices summed onto one line a channel, which spares each its own line and its mix.

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include <undula/classic/saw.hpp>
#include <undula/classic/square.hpp>
#include <undula/classic/triangle.hpp>

namespace undula::detail {

template <class Osc> inline constexpr bool shares_lines = false;
template <template <class, class> class Wave, std::floating_point T, class K>
inline constexpr bool shares_lines<Wave<T, method::Blep<K>>> =
    OneOf<Wave<T, method::Blep<K>>, Saw<T, method::Blep<K>>, Square<T, method::Blep<K>>,
          Triangle<T, method::Blep<K>>>;

/// Stands for a pointer to sums: what is added goes to each channel, times its gain.
template <class T, std::size_t Channels> struct Panned {
  T* left;
  T* right;
  T left_gain;
  T right_gain;

  UNDULA_DETAIL_INLINE Panned operator+(std::size_t i) const noexcept {
    return {left + i, right + i, left_gain, right_gain};
  }
  template <class V> UNDULA_DETAIL_INLINE friend void add_to(Panned sums, V lanes) noexcept {
    add_to(sums.left, lanes * sums.left_gain);
    if constexpr (Channels == 2) add_to(sums.right, lanes * sums.right_gain);
  }
};

/// For other voices it plays nothing.
template <class Osc> class SharedLines {
public:
  static void disband(std::span<Osc> /*voices*/) noexcept {}
};

/// While they share, the voices' own lines are out of date. After a steady chunk as long as a line,
/// each can work its own out again, so sharing can end at any time without a trace.
template <class Osc>
requires shares_lines<Osc>
class SharedLines<Osc> {
  using T = typename Osc::sample_type;
  static constexpr auto span = 2 * static_cast<std::size_t>(Osc::latency);

public:
  using Gains = std::array<T, 2>; ///< left and right; or mono

  /// Plays a chunk if every voice is steady. It is mono without a `right`.
  bool play(std::span<Osc> voices, const Gains* gains, std::span<T> left, T* right) noexcept {
    bool steady =
        left.size() >= span && left.size() % (most_lanes * sizeof(float) / sizeof(T)) == 0;
    // Where most voices have an edge in a long chunk, they are faster by themselves.
    steady &= left.size() <= 2 * span ||
              speed_of(voices[0].clock_.increment()) < half_cycle / chunk_length;
    for (const Osc& voice : voices) {
      steady &= voice.runs_steadily(chunk_length) && voice.past_.is_steady() && !voice.ramping() &&
                !voice.is_upright();
    }
    const std::size_t channels = right ? 2 : 1;
    if (!steady || channels != channels_) disband(voices);
    if (!steady) return false;
    if (channels_ == 0) band(voices, gains, channels);
    with_widest_lanes<T>([=, this](auto n) UNDULA_DETAIL_INLINE_LAMBDA {
      right ? this->template sum<n, 2>(voices, gains, {left.data(), right}, left.size())
            : this->template sum<n, 1>(voices, gains, {left.data(), nullptr}, left.size());
    });
    return true;
  }

  /// Before the voices play by themselves, or their gains change.
  void disband(std::span<Osc> voices) noexcept {
    if (std::exchange(channels_, 0) == 0) return;
    for (Osc& voice : voices) voice.restore_line();
  }

private:
  UNDULA_DETAIL_APART void band(std::span<Osc> voices, const Gains* gains,
                                std::size_t channels) noexcept {
    channels_ = channels;
    lines_ = {};
    for (std::size_t v = 0; v < voices.size(); ++v) {
      auto& own = voices[v].line_;
      for (std::size_t c = 0; c < channels; ++c) {
        for (std::size_t i = 0; i < span; ++i) lines_[c][i] += gains[v][c] * own[i];
      }
    }
  }

  template <std::size_t N, std::size_t Channels>
  UNDULA_DETAIL_INLINE void sum(std::span<Osc> voices, const Gains* gains, std::array<T*, 2> out,
                                std::size_t count) noexcept {
    std::array<ChunkSums<T, span>, Channels> sums;
    for (std::size_t c = 0; c < Channels; ++c) {
      copy<N>(lines_[c].data(), sums[c].data(), span);
      sweep<N>(count, [&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
        store(&sums[c][span + i], Lanes<T, n>{});
      });
    }

    // Without an edge a voice is a straight line, and so is the sum of all such voices.
    std::array<T, Channels> first{}, last{};
    std::uint64_t busy = 0;
    for (std::size_t v = 0; v < voices.size(); ++v) {
      const bool quiet = voices[v].is_quiet(count);
      busy |= std::uint64_t{!quiet} << v;
      const T from = voices[v].base_after(0) * quiet, to = voices[v].base_after(count - 1) * quiet;
      UNDULA_DETAIL_UNROLL
      for (std::size_t c = 0; c < Channels; ++c)
        first[c] += gains[v][c] * from, last[c] += gains[v][c] * to;
    }
    for (std::size_t c = 0; c < Channels; ++c) {
      const T slope = (last[c] - first[c]) / static_cast<T>(count - 1);
      auto place = generate<N>([](std::size_t i) { return static_cast<T>(i); });
      for (std::size_t i = 0; i < count; i += N, place += static_cast<T>(N)) {
        add_to(&sums[c][span / 2 + i], place * slope + first[c]);
      }
    }
    for (; busy != 0; busy &= busy - 1) {
      const auto v = static_cast<std::size_t>(std::countr_zero(busy));
      voices[v].template add_steady<N>(
          Panned<T, Channels>{sums.front().data(), sums.back().data(), gains[v][0], gains[v][1]},
          count);
    }
    for (Osc& voice : voices) voice.end_steady(count);

    for (std::size_t c = 0; c < Channels; ++c) {
      copy<N>(sums[c].data(), out[c], count);
      copy<N>(&sums[c][count], lines_[c].data(), span);
    }
  }

  std::array<std::array<T, span>, 2> lines_{};
  std::size_t channels_ = 0; // none while they do not share
};

} // namespace undula::detail
