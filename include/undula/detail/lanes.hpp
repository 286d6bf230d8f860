#pragma once

// Vector lanes on the compiler's vector extensions. One lane is the plain scalar, so an algorithm
// written over `Lanes<T, N>` is at once the block loop, its tail, `next()` and the fallback.

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>
#include <utility>

#if defined(__has_builtin) && !defined(UNDULA_NO_SIMD) && !defined(UNDULA_DETAIL_VECTOR_BYTES)
#if __has_builtin(__builtin_shufflevector) && __has_builtin(__builtin_convertvector)
#if defined(__AVX512F__)
#define UNDULA_DETAIL_VECTOR_BYTES 64
#elif defined(__AVX2__)
#define UNDULA_DETAIL_VECTOR_BYTES 32
#elif defined(__SSE2__) || (defined(__aarch64__) && defined(__AARCH64EL__))
#define UNDULA_DETAIL_VECTOR_BYTES 16
#endif
#endif
#endif

// In a large program g++ stops inlining, and the hot loops then cost three times as much.
// Our sanitizer build goes without the hints, and so compiles in half the time.
#if defined(UNDULA_DETAIL_VECTOR_BYTES) && defined(__OPTIMIZE__) && !defined(UNDULA_DETAIL_NO_HINTS)
#define UNDULA_DETAIL_INLINE __attribute__((always_inline)) inline
#define UNDULA_DETAIL_INLINE_LAMBDA __attribute__((always_inline))
#define UNDULA_DETAIL_APART __attribute__((noinline))
#define UNDULA_DETAIL_UNROLL _Pragma("GCC unroll 16")
#define UNDULA_DETAIL_UNROLL_SOME _Pragma("GCC unroll 4")
#else
#define UNDULA_DETAIL_INLINE inline
#define UNDULA_DETAIL_INLINE_LAMBDA
#define UNDULA_DETAIL_APART
#define UNDULA_DETAIL_UNROLL
#define UNDULA_DETAIL_UNROLL_SOME
#endif

namespace undula::detail {

template <class T, std::size_t N> struct LanesOf;
template <class T> struct LanesOf<T, 1> { using type = T; };

#ifdef UNDULA_DETAIL_VECTOR_BYTES
inline constexpr std::size_t vector_bytes = UNDULA_DETAIL_VECTOR_BYTES;
template <class T, std::size_t N> struct LanesOf {
  // NOLINTNEXTLINE(modernize-use-using): g++ drops the attribute from a dependent alias.
  typedef T type __attribute__((vector_size(N * sizeof(T))));
};
#else
inline constexpr std::size_t vector_bytes = 0;
#endif

template <class T, std::size_t N> using Lanes = typename LanesOf<T, N>::type;

/// Object layouts use this in place of the real count, so that compiler flags cannot change them.
inline constexpr std::size_t most_lanes = 16;

/// For arrays that vectors work on, whatever the flags. A store across this boundary costs two.
template <class T>
inline constexpr std::size_t vector_alignment = std::is_arithmetic_v<T> ? 64 : alignof(T);

/// How many of `T` fill a register.
template <class T>
inline constexpr std::size_t native_lanes = vector_bytes > 0 && std::is_arithmetic_v<T>
                                                ? vector_bytes / sizeof(T)
                                                : 1;

template <class V>
concept Vector = requires(V v) {
  v[0];
};

template <class V> struct ElementOf { using type = V; };
template <Vector V> struct ElementOf<V> {
  using type = std::remove_cvref_t<decltype(std::declval<V>()[0])>;
};
template <class V> using Element = typename ElementOf<V>::type;
template <class V> inline constexpr std::size_t lane_count = sizeof(V) / sizeof(Element<V>);

/// As many lanes as `V` has, of `T`.
template <class T, class V> using Like = Lanes<T, lane_count<V>>;

template <std::size_t N, class T> UNDULA_DETAIL_INLINE Lanes<T, N> load(const T* from) noexcept {
#ifdef UNDULA_DETAIL_VECTOR_BYTES
  if constexpr (N > 1) {
    // Not by memcpy: for AVX-512, g++ 12 can fold that to zeros when it reads a constant table.
    struct __attribute__((packed, may_alias)) Unaligned {
      Lanes<T, N> lanes;
    };
    return reinterpret_cast<const Unaligned*>(from)->lanes;
  } else
#endif
  {
    return *from;
  }
}

template <class V> UNDULA_DETAIL_INLINE void store(Element<V>* to, V lanes) noexcept {
  if constexpr (Vector<V>) {
    std::memcpy(to, &lanes, sizeof lanes);
  } else {
    *to = lanes;
  }
}

/// Lane i is `make(i)`.
template <std::size_t N, class F> UNDULA_DETAIL_INLINE auto generate(F make) noexcept {
  return [&]<std::size_t... I>(std::index_sequence<I...>) {
    return Lanes<decltype(make(std::size_t{})), N>{make(I)...};
  }
  (std::make_index_sequence<N>{});
}

/// `value` in every lane. Lanes pass through.
template <std::size_t N, class T>
requires(!Vector<T>) UNDULA_DETAIL_INLINE auto splat(T value) noexcept {
  if constexpr (N == 1) {
    return value;
  } else {
    return value - Lanes<T, N>{};
  }
}

template <std::size_t N, Vector V> UNDULA_DETAIL_INLINE V splat(V lanes) noexcept { return lanes; }

template <class V> UNDULA_DETAIL_INLINE Element<V> lane(V lanes, std::size_t index) noexcept {
  if constexpr (Vector<V>) {
    return lanes[index];
  } else {
    return lanes;
  }
}

/// `static_cast` in every lane.
template <class T, class V> UNDULA_DETAIL_INLINE Like<T, V> convert(V lanes) noexcept {
#ifdef UNDULA_DETAIL_VECTOR_BYTES
  if constexpr (Vector<V> && std::is_floating_point_v<Element<V>> &&
                sizeof(T) > sizeof(Element<V>)) {
    // g++ 12 takes four instructions over the built-in, and one over this.
    return generate<lane_count<V>>([&](std::size_t i) { return static_cast<T>(lanes[i]); });
  } else if constexpr (Vector<V>) {
    return __builtin_convertvector(lanes, Like<T, V>);
  } else
#endif
  {
    return static_cast<T>(lanes);
  }
}

/// The same bits, read as lanes of `T`.
template <class T, class V> UNDULA_DETAIL_INLINE Like<T, V> as(V lanes) noexcept {
  return std::bit_cast<Like<T, V>>(lanes);
}

template <class V> UNDULA_DETAIL_INLINE auto as_signed(V lanes) noexcept {
  return as<std::make_signed_t<Element<V>>>(lanes);
}

template <class V> UNDULA_DETAIL_INLINE constexpr V lesser(V a, V b) noexcept {
  return b < a ? b : a;
}

template <class V> UNDULA_DETAIL_INLINE constexpr V greater(V a, V b) noexcept {
  return a < b ? b : a;
}

template <class V> UNDULA_DETAIL_INLINE V clamp(V x, Element<V> low, Element<V> high) noexcept {
  return lesser(greater(x, splat<lane_count<V>>(low)), splat<lane_count<V>>(high));
}

/// Makes the compiler load again what it has stored, where it would take a vector apart instead,
/// which is slower.
template <class T> UNDULA_DETAIL_INLINE void through_memory([[maybe_unused]] T& object) noexcept {
#ifdef UNDULA_DETAIL_VECTOR_BYTES
  __asm__("" : "+m"(object));
#endif
}

template <std::size_t N> using Count = std::integral_constant<std::size_t, N>;

/// Calls `body(Count<n>, index)` over [0, count): whole vectors of `N`, then single lanes.
template <std::size_t N, class F>
UNDULA_DETAIL_INLINE void sweep(std::size_t count, F body) noexcept {
  const std::size_t whole = N > 1 ? count - count % N : 0;
  if constexpr (N > 1) {
    for (std::size_t i = 0; i < whole; i += N) body(Count<N>{}, i);
  }
  for (std::size_t i = whole; i < count; ++i) body(Count<1>{}, i);
}

/// The same over a count that the compiler knows, in ever narrower vectors.
template <std::size_t N, std::size_t End, std::size_t Begin = 0, class F>
UNDULA_DETAIL_INLINE void sweep(F body) noexcept {
  constexpr std::size_t whole = End - (End - Begin) % N;
  if constexpr (whole > Begin) {
    UNDULA_DETAIL_UNROLL
    for (std::size_t i = Begin; i < whole; i += N) body(Count<N>{}, i);
  }
  if constexpr (whole < End) sweep<N / 2, End, whole>(body);
}

} // namespace undula::detail
