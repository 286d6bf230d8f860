#pragma once

#include <array>
#include <cstddef>
#include <utility>

#include <undula/core/chunk.hpp>

namespace undula::detail {

/// A delay line of `Length` values. `next` runs it one value at a time, as a ring. `pass` runs it a
/// chunk at a time, in a buffer of the caller's:
///
///     the caller writes               [ count new values         ]
///     `pass` fills in     [ the past  ]
///     the caller reads    [ count delayed values     ]
///     `pass` keeps                                   [ next past ]
template <class V, std::size_t Length> class Delay {
public:
  /// The buffer has room for the past, then a chunk from index `Length` on, then a spare vector.
  using Buffer = LongColumn<V, Length + widest_lanes<V> - 1>;

  /// The values in the delay line. The oldest is first, unless `next` has been called since `pass`.
  std::array<V, Length>& past() noexcept { return past_; }

  /// The value that `next` will give.
  [[nodiscard]] V oldest() const noexcept { return past_[oldest_]; }

  /// Takes a value in, and gives the one from `Length` values before.
  UNDULA_DETAIL_INLINE V next(V value) noexcept {
    if constexpr (Length > 0) {
      std::swap(value, past_[oldest_]);
      oldest_ = (oldest_ + 1) % Length;
    }
    return value;
  }

  /// Delays the `count` new values that stand from index `Length` on. The delayed values are then
  /// the buffer's first `count`.
  template <std::size_t N = native_lanes<V>>
  UNDULA_DETAIL_INLINE void pass(Buffer& buffer, std::size_t count) noexcept {
    if (oldest_ != 0) [[unlikely]] {
      unwrap_ring(buffer);
    }
    sweep<N, Length>([&](auto n, std::size_t i)
                         UNDULA_DETAIL_INLINE_LAMBDA { store(&buffer[i], load<n>(&past_[i])); });
    sweep<N, Length>([&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      store(&past_[i], load<n>(&buffer[count + i]));
    });
  }

private:
  /// Turns the ring until its oldest value is first. It overwrites the start of `spare`.
  UNDULA_DETAIL_NOINLINE void unwrap_ring(Buffer& spare) noexcept {
    for (std::size_t i = 0; i != Length; ++i) spare[i] = next(V{});
    for (std::size_t i = 0; i != Length; ++i) past_[i] = spare[i];
    oldest_ = 0;
  }

  std::size_t oldest_ = 0;
  std::array<V, Length> past_{};
};

} // namespace undula::detail
