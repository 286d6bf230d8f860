#pragma once

// Operations across the lanes of a vector: shuffles, shifts, sums and sign masks.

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

/// Picks `Count` lanes from `a` followed by `b`. Lane i of the result is number `Pick{}(i)` of
/// them.
template <std::size_t Count, class Pick, Vector V>
UNDULA_DETAIL_INLINE auto shuffle(V a, V b, Pick /*pick*/) noexcept {
  return shuffle<Pick>(a, b, std::make_index_sequence<Count>{});
}

/// `unzip` works within 128-bit blocks, since crossing them is slow on x86. For its result to be in
/// order, its first vector must hold the pairs for lanes 0 1 4 5 ..., and its second those for
/// lanes 2 3 6 7 ... This function gives the lane in which pair `i` of the first vector ends up.
constexpr std::size_t zipped_lane(std::size_t i) noexcept { return i / 2 * 4 + i % 2; }

/// Takes the lower (`Word` 0) or upper (1) 32 bits of every 64-bit pair in `a` and `b`.
template <std::size_t Word, Vector V> UNDULA_DETAIL_INLINE V unzip(V a, V b) noexcept {
  // This shuffle is one x86 instruction on floats, and three on integers.
  return as<Element<V>>(shuffle<lane_count<V>>(as<float>(a), as<float>(b), [](std::size_t i) {
    const std::size_t block = i / 4 * 4;
    const std::size_t pair = i % 2 * 2;
    const std::size_t source = (i & 2) / 2 * lane_count<V>; // the start of `a` or of `b`
    return source + block + pair + Word;
  }));
}

/// Copies the last lane to every lane.
template <Vector V> UNDULA_DETAIL_INLINE V last_in_all(V lanes) noexcept {
  return shuffle<lane_count<V>>(lanes, lanes, [](std::size_t /*i*/) { return lane_count<V> - 1; });
}

/// Delays a signal by `Places` samples: `later` moves up, and the last lanes of `earlier` come in.
template <std::size_t Places, class V>
UNDULA_DETAIL_INLINE V delayed(V earlier, [[maybe_unused]] V later) noexcept {
  if constexpr (Vector<V>) {
    return shuffle<lane_count<V>>(earlier, later,
                                  [](std::size_t i) { return lane_count<V> + i - Places; });
  } else {
    return earlier;
  }
}

/// Delays a signal by `Places` samples, with zeros coming in.
template <std::size_t Places, Vector V> UNDULA_DETAIL_INLINE V delayed(V lanes) noexcept {
  V zeros{};
#ifdef __clang__
  // If clang sees the zeros it picks vexpand, which on AMD waits for its destination register.
  if constexpr (sizeof(V) == 64) through_memory(zeros);
#endif
  return delayed<Places>(zeros, lanes);
}

/// Gives the prefix sum: each lane plus all the lanes before it.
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

/// Adds up all lanes.
template <class V> UNDULA_DETAIL_INLINE Element<V> sum(V lanes) noexcept {
  return reduce(lanes, [](auto a, auto b) UNDULA_DETAIL_INLINE_LAMBDA { return a + b; });
}

// On x86, `sign_bits` is one instruction. The general version follows these overloads.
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

/// Gathers the signs of lanes of integers: bit i is set where lane i is negative.
template <class V> UNDULA_DETAIL_INLINE std::uint32_t sign_bits(const V& lanes) noexcept {
  if constexpr (!Vector<V>) return lanes < 0;
  const V bits = generate<lane_count<V>>([](std::size_t i) { return Element<V>{1} << i; });
  return static_cast<std::uint32_t>(sum(select(lanes < 0, bits, V{})));
}

} // namespace undula::detail
