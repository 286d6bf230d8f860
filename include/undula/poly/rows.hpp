#pragma once

// `PolyVco` keeps each of its quantities as a *row*, with one value for each channel, so that a
// vector holds several channels at one instant. A row is padded to whole vectors with *spare
// lanes*. A caller's *frame* also has one value for each channel, but is not padded.

#include <array>
#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <limits>

#include <undula/core/chunk.hpp>
#include <undula/core/real.hpp>

namespace undula::detail {

/// Some of the channels, a bit for each.
using ChannelSet = std::uint64_t;

constexpr ChannelSet channel_bit(std::size_t channel) noexcept { return ChannelSet{1} << channel; }

/// The set of the first `count` channels, from 1 to 64.
constexpr ChannelSet first_channels(std::size_t count) noexcept {
  return ~ChannelSet{0} >> (std::numeric_limits<ChannelSet>::digits - count);
}

/// Whether a set of channels, or of waves, has the member of this `number`.
template <std::unsigned_integral Set>
UNDULA_DETAIL_INLINE constexpr bool contains(Set set, std::size_t number) noexcept {
  return (set >> number & 1) != 0;
}

/// The lanes that are not spare, in the vector of `N` channels from `first` on.
template <std::size_t N, std::size_t Channels>
UNDULA_DETAIL_INLINE constexpr ChannelSet lanes_in_use(std::size_t first) noexcept {
  return first_channels(Channels % N == 0 ? N : lesser(N, Channels - first));
}

/// The length of a row: the channels, rounded up to whole vectors. It does not depend on the
/// vectors that the compiler's flags allow, and so neither does an object's layout.
template <class T> constexpr std::size_t row_length(std::size_t channels) noexcept {
  constexpr std::size_t fewest_lanes = 4; // the narrowest vector of `float`
  if (is_fixed<T>) return channels;       // fixed point plays one channel at a time
  if (channels <= most_lanes) return greater(std::bit_ceil(channels), fewest_lanes);
  return (channels + most_lanes - 1) / most_lanes * most_lanes;
}

/// Reads `N` channels, from `first` on, of a caller's frame. Lanes beyond the last channel are 0.
template <std::size_t N, std::size_t Channels, class V>
UNDULA_DETAIL_INLINE Lanes<V, N> load_channels(const V* frame, std::size_t first) noexcept {
  if constexpr (Channels % N != 0) {
    if (first + N > Channels) {
      return generate<N>([&](std::size_t i) { return i < Channels % N ? frame[first + i] : V{}; });
    }
  }
  return load<N>(frame + first);
}

/// Writes lanes into a caller's frame from channel `first` on, and nothing beyond the last channel.
template <std::size_t Channels, class V>
UNDULA_DETAIL_INLINE void store_channels(Element<V>* frame, std::size_t first, V lanes) noexcept {
  constexpr std::size_t n = lane_count<V>;
  if constexpr (Channels % n != 0) {
    if (first + n > Channels) {
      store_first(Channels % n, frame + first, lanes);
      return;
    }
  }
  store(frame + first, lanes);
}

/// Calls `visit(channel)` for each channel of a set.
template <class F> UNDULA_DETAIL_INLINE void for_each_channel(ChannelSet set, F visit) noexcept {
  for (; set != 0; set &= set - 1) visit(static_cast<std::size_t>(std::countr_zero(set)));
}

/// The latest rows of one quantity, at least `Depth` of them. They are indexed by the number of
/// their frame, and a new row overwrites the oldest.
template <class V, std::size_t Length, std::size_t Depth> class RecentRows {
public:
  using Row = std::array<V, Length>;

  Row& operator[](std::size_t frame) noexcept { return rows_[frame % rows_.size()]; }
  const Row& operator[](std::size_t frame) const noexcept { return rows_[frame % rows_.size()]; }

  /// Gives a channel a past in which it always had this value.
  void fill_channel(std::size_t channel, V value) noexcept {
    for (Row& row : rows_) row[channel] = value;
  }

private:
  alignas(16) std::array<Row, std::bit_ceil(Depth)> rows_{};
};

} // namespace undula::detail
