#pragma once

// What moves values from lane to lane.

#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>

#include <undula/detail/lanes.hpp>

namespace undula::detail {

template <class Pick, Vector V, std::size_t... Lane>
UNDULA_DETAIL_INLINE auto shuffle(V a, V b, std::index_sequence<Lane...> /*lanes*/) noexcept {
  using Result = Pack<Element<V>, sizeof...(Lane)>;
#if defined(UNDULA_DETAIL_VECTOR_BYTES) && (defined(__clang__) || __GNUC__ >= 12)
  return Result{__builtin_shufflevector(a.native, b.native, Pick{}(Lane)...)};
#else
  if constexpr (sizeof(Result) == sizeof(V)) {
    using Picks = typename decltype(a < b)::Native;
    return Result{__builtin_shuffle(a.native, b.native, Picks{Pick{}(Lane)...})};
  } else {
    return generate<sizeof...(Lane)>([&](std::size_t i) {
      return (Pick{}(i) < lane_count<V> ? a : b)[Pick{}(i) % lane_count<V>];
    });
  }
#endif
}

/// `Count` lanes picked from `a` followed by `b`: lane i is number `Pick{}(i)` of them.
template <std::size_t Count, class Pick, Vector V>
UNDULA_DETAIL_INLINE auto shuffle(V a, V b, Pick /*pick*/) noexcept {
  return shuffle<Pick>(a, b, std::make_index_sequence<Count>{});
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
template <std::size_t Places, class V>
UNDULA_DETAIL_INLINE V delayed(V earlier, [[maybe_unused]] V later) noexcept {
  if constexpr (Vector<V>) {
    return shuffle<lane_count<V>>(earlier, later,
                                  [](std::size_t i) { return lane_count<V> + i - Places; });
  } else {
    return earlier;
  }
}

/// The same with zeros coming in.
template <std::size_t Places, Vector V> UNDULA_DETAIL_INLINE V delayed(V lanes) noexcept {
  V zeros{};
#ifdef __clang__
  // Or clang picks vexpand, which on AMD waits for its destination.
  if constexpr (sizeof(V) == 64) through_memory(zeros);
#endif
  return delayed<Places>(zeros, lanes);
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
  return reduce(lanes, [](auto a, auto b) UNDULA_DETAIL_INLINE_LAMBDA { return a + b; });
}

#if defined(UNDULA_DETAIL_VECTOR_BYTES) && defined(__SSE2__)
inline std::uint32_t sign_bits(const Pack<std::int32_t, 4>& lanes) noexcept {
  return static_cast<std::uint32_t>(__builtin_ia32_movmskps(as<float>(lanes).native));
}
inline std::uint32_t sign_bits(const Pack<std::int64_t, 2>& lanes) noexcept {
  return static_cast<std::uint32_t>(__builtin_ia32_movmskpd(as<double>(lanes).native));
}
#if defined(UNDULA_DETAIL_DISPATCH) || defined(__AVX2__)
UNDULA_DETAIL_AVX2 inline std::uint32_t sign_bits(const Pack<std::int64_t, 4>& lanes) noexcept {
  return static_cast<std::uint32_t>(__builtin_ia32_movmskpd256(as<double>(lanes).native));
}
UNDULA_DETAIL_AVX2 inline std::uint32_t sign_bits(const Pack<std::int32_t, 8>& lanes) noexcept {
  return static_cast<std::uint32_t>(__builtin_ia32_movmskps256(as<float>(lanes).native));
}
#endif
#if defined(UNDULA_DETAIL_DISPATCH) || defined(__AVX512DQ__)
UNDULA_DETAIL_AVX512 inline std::uint32_t sign_bits(const Pack<std::int32_t, 16>& lanes) noexcept {
  return __builtin_ia32_cvtd2mask512(lanes.native);
}
#endif
#endif

/// Bit i is set where lane i of signed integers is negative.
template <class V> UNDULA_DETAIL_INLINE std::uint32_t sign_bits(const V& lanes) noexcept {
  if constexpr (!Vector<V>) return lanes < 0;
  const V bits = generate<lane_count<V>>([](std::size_t i) { return Element<V>{1} << i; });
  return static_cast<std::uint32_t>(sum(select(lanes < 0, bits, V{})));
}

} // namespace undula::detail
