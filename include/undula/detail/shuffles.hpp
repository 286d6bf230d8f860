#pragma once

// What moves values from lane to lane.

#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>

#include <undula/detail/lanes.hpp>

namespace undula::detail {

/// `Count` lanes picked from `a` followed by `b`: lane i is number `Pick{}(i)` of them.
template <std::size_t Count, class Pick, Vector V>
UNDULA_DETAIL_INLINE auto shuffle([[maybe_unused]] V a, [[maybe_unused]] V b,
                                  Pick /*pick*/) noexcept {
#ifdef UNDULA_DETAIL_VECTOR_BYTES
  return [&]<std::size_t... I>(std::index_sequence<I...>) {
    return __builtin_shufflevector(a, b, Pick{}(I)...);
  }
  (std::make_index_sequence<Count>{});
#endif
}

/// Lanes of two words in the order 0 1 4 5 ... and 2 3 6 7 ..., as two vectors of 64-bit pairs,
/// come apart by `unzip` without crossing a 128-bit boundary. This is the lane of pair `i`.
constexpr std::size_t zipped_lane(std::size_t i) noexcept { return i / 2 * 4 + i % 2; }

/// The lower (0) or upper (1) word of every pair.
template <std::size_t Word, Vector V> UNDULA_DETAIL_INLINE V unzip(V a, V b) noexcept {
  // As floats it is one instruction on x86, and as integers three.
  return as<Element<V>>(shuffle<lane_count<V>>(as<float>(a), as<float>(b), [](std::size_t i) {
    return i / 4 * 4 + i % 2 * 2 + Word + (i & 2) / 2 * lane_count<V>;
  }));
}

template <Vector V> UNDULA_DETAIL_INLINE V last_in_all(V lanes) noexcept {
  return shuffle<lane_count<V>>(lanes, lanes, [](std::size_t /*i*/) { return lane_count<V> - 1; });
}

/// `later` moved up by `Places` lanes, with the last of `earlier` coming in.
template <std::size_t Places, Vector V>
UNDULA_DETAIL_INLINE V delayed(V earlier, V later) noexcept {
  return shuffle<lane_count<V>>(earlier, later,
                                [](std::size_t i) { return lane_count<V> + i - Places; });
}

/// The same with zeros coming in.
template <std::size_t Places, Vector V> UNDULA_DETAIL_INLINE V delayed(V lanes) noexcept {
  V zeros{};
#if defined(UNDULA_DETAIL_VECTOR_BYTES) && defined(__AVX512F__) && defined(__clang__)
  __asm__("" : "+v"(zeros)); // or clang picks vexpand, which on AMD waits for its destination
#endif
  return delayed<Places>(zeros, lanes);
}

/// Whether the count may be a variable: only AVX-512 does that in one instruction.
template <class T> inline constexpr bool delays = native_lanes<T> * sizeof(T) == 64;

template <Vector V>
UNDULA_DETAIL_INLINE V delayed([[maybe_unused]] V earlier, [[maybe_unused]] V later,
                               [[maybe_unused]] std::size_t count) noexcept {
#if defined(UNDULA_DETAIL_VECTOR_BYTES) && defined(__AVX512F__)
  using I = std::conditional_t<sizeof(Element<V>) == 4, int, long long>;
  const auto from = generate<lane_count<V>>([](std::size_t i) { return static_cast<I>(i); }) +
                    static_cast<I>(lane_count<V> - count);
#ifndef __clang__
  return __builtin_shuffle(earlier, later, from);
#else
  if constexpr (sizeof(I) == 4) {
    return __builtin_ia32_vpermi2varps512(earlier, from, later);
  } else {
    return __builtin_ia32_vpermi2varpd512(earlier, from, later);
  }
#endif
#endif
}

/// Each lane plus all the lanes before it.
template <std::size_t Reach = 1, class V> UNDULA_DETAIL_INLINE V running_sum(V lanes) noexcept {
  if constexpr (Reach >= lane_count<V>) {
    return lanes;
  } else {
    return running_sum<2 * Reach>(lanes + delayed<Reach>(lanes));
  }
}

/// Combines all lanes into one, halves first.
template <class V, class F> UNDULA_DETAIL_INLINE Element<V> reduce(V lanes, F combine) noexcept {
  constexpr std::size_t half = lane_count<V> / 2;
  if constexpr (half == 0) {
    return lanes;
  } else if constexpr (half == 1) {
    return combine(lanes[0], lanes[1]);
  } else {
    return reduce(combine(shuffle<half>(lanes, lanes, [](std::size_t i) { return i; }),
                          shuffle<half>(lanes, lanes, [](std::size_t i) { return i + half; })),
                  combine);
  }
}

template <class V> UNDULA_DETAIL_INLINE Element<V> sum(V lanes) noexcept {
  return reduce(lanes, [](auto a, auto b) { return a + b; });
}

/// Bit i is set where lane i of signed integers is negative.
template <class V> UNDULA_DETAIL_INLINE std::uint32_t sign_bits(V lanes) noexcept {
#if defined(UNDULA_DETAIL_VECTOR_BYTES) && defined(__SSE2__)
  if constexpr (sizeof(Element<V>) == 4 && sizeof(V) == 16) {
    return static_cast<std::uint32_t>(__builtin_ia32_movmskps(as<float>(lanes)));
  }
#ifdef __AVX2__
  if constexpr (sizeof(Element<V>) == 4 && sizeof(V) == 32) {
    return static_cast<std::uint32_t>(__builtin_ia32_movmskps256(as<float>(lanes)));
  }
#endif
#ifdef __AVX512DQ__
  if constexpr (sizeof(Element<V>) == 4 && sizeof(V) == 64) {
    return __builtin_ia32_cvtd2mask512(as<int>(lanes));
  }
#endif
#endif
  const V bits = generate<lane_count<V>>([](std::size_t i) { return Element<V>{1} << i; });
  return static_cast<std::uint32_t>(sum(lanes < 0 ? bits : V{}));
}

} // namespace undula::detail
