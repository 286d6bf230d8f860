#pragma once

#include <array>
#include <cstddef>
#include <utility>

#include <undula/core/chunk.hpp>

namespace undula::detail {

/// A delay of `Length` values, one at a time or a chunk at a time.
template <class V, std::size_t Length> class Delay {
public:
  /// Room for a chunk from `Length` on, with the past before it and a vector to spare.
  using Buffer = LongColumn<V, Length + widest_lanes<V> - 1>;

  /// The oldest first, unless `next` has been called since `pass`.
  std::array<V, Length>& past() noexcept { return past_; }

  /// What `next` will give.
  [[nodiscard]] V oldest() const noexcept { return past_[oldest_]; }

  UNDULA_DETAIL_INLINE V next(V value) noexcept {
    if constexpr (Length > 0) {
      std::swap(value, past_[oldest_]);
      oldest_ = (oldest_ + 1) % Length;
    }
    return value;
  }

  /// Puts the past before `count` new values. The buffer's first `count` are then the delayed ones.
  template <std::size_t N = native_lanes<V>>
  UNDULA_DETAIL_INLINE void pass(Buffer& buffer, std::size_t count) noexcept {
    if (oldest_ != 0) [[unlikely]] {
      straighten(buffer);
    }
    sweep<N, Length>([&](auto n, std::size_t i)
                         UNDULA_DETAIL_INLINE_LAMBDA { store(&buffer[i], load<n>(&past_[i])); });
    sweep<N, Length>([&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      store(&past_[i], load<n>(&buffer[count + i]));
    });
  }

private:
  UNDULA_DETAIL_NOINLINE void straighten(Buffer& spare) noexcept {
    for (std::size_t i = 0; i != Length; ++i) spare[i] = next(V{});
    for (std::size_t i = 0; i != Length; ++i) past_[i] = spare[i];
    oldest_ = 0;
  }

  std::size_t oldest_ = 0;
  std::array<V, Length> past_{};
};

} // namespace undula::detail
