#pragma once

// A caller's block may be of any length. It is played in *chunks* of a bounded length, so that
// scratch arrays fit on the stack.

#include <array>
#include <cstddef>
#include <span>

#include <undula/detail/shuffles.hpp>

namespace undula::detail {

/// A target without vectors is a board, and gives up some speed in rare cases for smaller code.
inline constexpr bool is_board = vector_bytes == 0;

/// The most samples in a chunk under audio-rate inputs: as many as a word has bits, one for each
/// step. A board has a small stack, and gets shorter chunks.
inline constexpr std::size_t chunk_length = vector_bytes > 0 ? 64 : 16;

/// The most samples in a chunk of a held or ramped note. Hosts play blocks of 64 to 512, and each
/// chunk has a fixed cost.
inline constexpr std::size_t long_chunk_length = vector_bytes > 0 ? 256 : chunk_length;

/// A scratch array with a value for each sample of a chunk, and `More` values beyond. Its length is
/// a whole number of vectors, so a loop may run on to the end of its last vector.
template <class V, std::size_t More = 0>
struct alignas(vector_alignment<V>) Column : std::array<V, chunk_length + More> {};

/// A scratch array for a long chunk.
template <class V, std::size_t More = 0>
using LongColumn = Column<V, long_chunk_length - chunk_length + More>;

/// Calls `work(part)` for each chunk of `out`.
template <class T, class F>
UNDULA_DETAIL_INLINE void for_chunks(std::span<T> out, F work) noexcept {
  for (std::size_t done = 0; done < out.size(); done += chunk_length) {
    work(out.subspan(done, lesser(chunk_length, out.size() - done)));
  }
}

/// Stores only the first `count` lanes of a vector, which ends a block of any length.
template <class V>
UNDULA_DETAIL_INLINE void store_first(std::size_t count, Element<V>* to, V lanes) noexcept {
  std::array<Element<V>, lane_count<V>> all;
  store(all.data(), lanes);
  for (std::size_t i = 0; i < count; ++i) {
    to[i] = all[i];
    keep_as_written();
  }
}

/// Repeats the last of `count` values to the end of its vector, so that the spare lanes hold a
/// value that is safe to compute with.
template <class V> UNDULA_DETAIL_INLINE void pad(V* values, std::size_t count) noexcept {
  constexpr std::size_t lanes = widest_lanes<float>;
  for (std::size_t i = count; i % lanes != 0; ++i) values[i] = values[count - 1];
}

} // namespace undula::detail
