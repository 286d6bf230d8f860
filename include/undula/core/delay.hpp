#pragma once

#include <array>
#include <cstddef>

#include <undula/core/inputs.hpp>

namespace undula::detail {

/// A delay of `Length` values, a chunk at a time.
template <class V, std::size_t Length> class Delay {
public:
  /// Room for a chunk from `Length` on, with the past before it and a vector to spare.
  struct alignas(vector_alignment<V>) Buffer : std::array<V, Length + chunk_length + most_lanes> {};

  void fill(V value) noexcept { past_.fill(value); }

  /// Puts the past before `count` new values. The buffer's first `count` are then the delayed ones.
  UNDULA_DETAIL_INLINE void pass(Buffer& buffer, std::size_t count) noexcept {
    sweep<native_lanes<V>, Length>([&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      store(&buffer[i], load<n>(&past_[i]));
    });
    sweep<native_lanes<V>, Length>([&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      store(&past_[i], load<n>(&buffer[count + i]));
    });
  }

private:
  std::array<V, Length> past_{};
};

} // namespace undula::detail
