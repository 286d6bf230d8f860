#pragma once

// Blocks are played in chunks, which bounds the stack.

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>

#include <undula/detail/shuffles.hpp>

namespace undula::detail {

inline constexpr std::size_t chunk_length = vector_bytes > 0 ? 64 : 16;

/// A value for each sample of a chunk, and `More`. Loops run on to the end of their last vector.
template <class V, std::size_t More = 0>
struct alignas(vector_alignment<V>) Column : std::array<V, chunk_length + More> {};

/// Calls `work(part)` for each chunk of `out`.
template <class T, class F>
UNDULA_DETAIL_INLINE void for_chunks(std::span<T> out, F work) noexcept {
  for (std::size_t done = 0; done < out.size(); done += chunk_length) {
    work(out.subspan(done, lesser(chunk_length, out.size() - done)));
  }
}

/// Repeats the last of `count` values to the end of its vector.
template <class V> UNDULA_DETAIL_INLINE void pad(V* values, std::size_t count) noexcept {
  constexpr std::size_t lanes = widest_lanes<float>;
  for (std::size_t i = count; i % lanes != 0; ++i) values[i] = values[count - 1];
}

/// Some of the steps of a chunk, a bit for each. Vectors find the few steps in which something
/// happens, and plain code then visits only those.
using Steps = std::conditional_t<(chunk_length > 32), std::uint64_t, std::uint32_t>;

inline constexpr Steps all_steps = ~Steps{0};

/// For a `count` from 1 to `chunk_length`.
constexpr Steps first_steps(std::size_t count) noexcept {
  return all_steps >> (8 * sizeof(Steps) - count);
}

constexpr std::size_t first_of(Steps steps) noexcept {
  return static_cast<std::size_t>(std::countr_zero(steps));
}

/// The steps from `first` on whose lanes are negative.
template <class V> UNDULA_DETAIL_INLINE Steps steps_where(V signs, std::size_t first) noexcept {
  return Steps{sign_bits(as_signed(signs))} << first;
}

} // namespace undula::detail
