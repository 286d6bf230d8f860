#pragma once

// Vector lanes on the compiler's vector extensions. One lane is the plain scalar, so an algorithm
// written over `Lanes<T, N>` is at once the block loop, its tail, `next()` and the fallback.

#include <undula/detail/pack.hpp>

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>

namespace undula::detail {

#ifdef UNDULA_DETAIL_VECTOR_BYTES
inline constexpr std::size_t vector_bytes = UNDULA_DETAIL_VECTOR_BYTES;
#else
inline constexpr std::size_t vector_bytes = 0;
#endif

/// `N` values of `T` that are computed on together. One lane is a plain `T`.
template <class T, std::size_t N> using Lanes = std::conditional_t<N == 1, T, Pack<T, N>>;

/// The most lanes that any vector has. Object layouts use this in place of the real count, so that
/// compiler flags cannot change them.
inline constexpr std::size_t most_lanes = 16;

/// How many of `T` fill the widest vector that a loop may use, which is AVX-512's 64 bytes. A
/// scratch array needs that much room to spare.
template <class T>
inline constexpr std::size_t widest_lanes = vector_bytes > 0 && std::is_arithmetic_v<T>
                                                ? 64 / sizeof(T)
                                                : 1;

/// The alignment of scratch arrays on the stack: a cache line, since a store across two lines costs
/// double. An oscillator's members never use it, because a host may align them to only 16 bytes.
template <class T>
inline constexpr std::size_t vector_alignment = widest_lanes<T> > 1 ? 64 : alignof(T);

/// How many of `T` fill a register of those that the compiler's flags allow.
template <class T>
inline constexpr std::size_t native_lanes = vector_bytes > 0 && std::is_arithmetic_v<T>
                                                ? vector_bytes / sizeof(T)
                                                : 1;

template <class V> struct ElementOf { using type = V; };
template <class T, std::size_t N> struct ElementOf<Pack<T, N>> { using type = T; };

/// The type of one lane of `V`.
template <class V> using Element = typename ElementOf<std::remove_const_t<V>>::type;
template <class V> inline constexpr std::size_t lane_count = sizeof(V) / sizeof(Element<V>);

template <class V>
concept Vector = lane_count<V>
!= 1;

/// Lanes of `T`, as many as `V` has.
template <class T, class V> using Like = Lanes<T, lane_count<V>>;

/// Reads `N` values from memory of any alignment. It avoids memcpy, which g++ 12 can fold to zeros
/// when AVX-512 reads a constant table, and a packed struct, whose member keeps its alignment in
/// Microsoft's ABI.
template <std::size_t N, class T> UNDULA_DETAIL_INLINE Lanes<T, N> load(const T* from) noexcept {
  if constexpr (N > 1) {
    return {*reinterpret_cast<const typename Pack<T, N>::Stored*>(from)};
  } else {
    return *from;
  }
}

/// Writes all lanes to memory of any alignment.
template <class V> UNDULA_DETAIL_INLINE void store(Element<V>* to, V lanes) noexcept {
  if constexpr (Vector<V>) {
    *reinterpret_cast<typename V::Stored*>(to) = lanes.native;
  } else {
    *to = lanes;
  }
}

/// Adds the lanes to the values in memory.
template <class V> UNDULA_DETAIL_INLINE void add_to(Element<V>* sums, V lanes) noexcept {
  store(sums, load<lane_count<V>>(sums) + lanes);
}

template <class F, std::size_t... Lane>
UNDULA_DETAIL_INLINE auto generate(F make, std::index_sequence<Lane...> /*lanes*/) noexcept {
  if constexpr (sizeof...(Lane) == 1) {
    return make(std::size_t{0});
  } else {
    return pack_of<decltype(make(std::size_t{})), sizeof...(Lane)>(make(Lane)...);
  }
}

/// Builds `N` lanes, of which lane i is `make(i)`.
template <std::size_t N, class F> UNDULA_DETAIL_INLINE auto generate(F make) noexcept {
  return generate(make, std::make_index_sequence<N>{});
}

/// Gives the lanes 0, 1, 2 and so on.
template <class T, std::size_t N> UNDULA_DETAIL_INLINE Lanes<T, N> lane_numbers() noexcept {
  return generate<N>([](std::size_t i) { return static_cast<T>(i); });
}

/// Copies `value` to every lane. A value that is already a vector passes through.
template <std::size_t N, class T> UNDULA_DETAIL_INLINE auto splat(T value) noexcept {
  if constexpr (N == 1 || Vector<T>) {
    return value;
  } else {
    return pack_of<T, N>(value);
  }
}

/// Reads one lane.
template <class V> UNDULA_DETAIL_INLINE Element<V> lane(V lanes, std::size_t index) noexcept {
  if constexpr (Vector<V>) {
    return lanes[index];
  } else {
    return lanes;
  }
}

/// Reinterprets the bits of `lanes` as lanes of `T`, as `std::bit_cast` does.
template <class T, class V>
// NOLINTNEXTLINE(bugprone-sizeof-expression): a type may be read as itself
UNDULA_DETAIL_INLINE Lanes<T, sizeof(V) / sizeof(T)> as(V lanes) noexcept {
#ifdef UNDULA_DETAIL_VECTOR_BYTES
  if constexpr (Vector<V>) {
    return {__builtin_bit_cast(typename Pack<T, sizeof(V) / sizeof(T)>::Native, lanes.native)};
  } else
#endif
  {
    return std::bit_cast<T>(lanes);
  }
}

/// Makes the compiler store `object` and load it again. It would otherwise take a vector apart in
/// registers, which is slower.
template <class T> UNDULA_DETAIL_INLINE void through_memory([[maybe_unused]] T& object) noexcept {
#ifdef UNDULA_DETAIL_VECTOR_BYTES
  __asm__("" : "+m"(object));
#endif
}

/// Converts lanes of `int64_t` to `double`, which x86 does only one at a time before AVX-512. Each
/// half becomes the mantissa of a power of two, and their sum rounds once, just as a cast does.
template <class V> UNDULA_DETAIL_INLINE auto doubles_from_halves(V whole) noexcept {
  // The last bit of 2^84 is worth 2^32, and that of 2^52 is worth 1. Flipping the upper half's sign
  // bit adds 2^63, which makes that half unsigned.
  constexpr std::uint64_t bits_of_2p84_and_sign = 0x4530'0000'8000'0000;
  constexpr std::uint64_t bits_of_2p52 = 0x4330'0000'0000'0000;
  constexpr double all_offsets = 0x1p84 + 0x1p63 + 0x1p52;
  const auto bits = as<std::uint64_t>(whole);
  auto high = as<double>(bits >> 32 ^ bits_of_2p84_and_sign) - all_offsets;
  through_memory(high); // Without this, -ffast-math would add in another order.
  return high + as<double>((bits & 0xFFFF'FFFF) | bits_of_2p52);
}

/// Converts every lane to `T`, as `static_cast` does.
template <class T, class V> UNDULA_DETAIL_INLINE Like<T, V> convert(V lanes) noexcept {
#ifdef UNDULA_DETAIL_VECTOR_BYTES
  if constexpr (Vector<V> && std::is_floating_point_v<Element<V>> &&
                sizeof(T) > sizeof(Element<V>)) {
    // g++ 12 takes four instructions over the built-in, and one over this.
    return generate<lane_count<V>>([&](std::size_t i) { return static_cast<T>(lanes[i]); });
#if defined(__SSE2__) && !defined(__AVX512DQ__)
  } else if constexpr (Vector<V> && sizeof(V) < 64 && std::is_same_v<Element<V>, std::int64_t> &&
                       std::is_same_v<T, double>) {
    return doubles_from_halves(lanes);
#endif
  } else if constexpr (Vector<V>) {
    return {__builtin_convertvector(lanes.native, typename Like<T, V>::Native)};
  } else
#endif
  {
    return static_cast<T>(lanes);
  }
}

/// Reinterprets lanes of unsigned integers as two's complement.
template <class V> UNDULA_DETAIL_INLINE auto as_signed(V lanes) noexcept {
  return as<std::make_signed_t<Element<V>>>(lanes);
}

/// Gives `where ? a : b`. pack.hpp has the same for vectors, lane by lane.
template <class V> UNDULA_DETAIL_INLINE constexpr V select(bool where, V a, V b) noexcept {
  return where ? a : b;
}

/// `lesser` and `greater` are the minimum and maximum, under names that nobody's macros replace.
template <class V> UNDULA_DETAIL_INLINE constexpr V lesser(V a, V b) noexcept {
  return b < a ? b : a;
}

template <class V> UNDULA_DETAIL_INLINE constexpr V greater(V a, V b) noexcept {
  return a < b ? b : a;
}

template <class V> UNDULA_DETAIL_INLINE V clamp(V x, Element<V> low, Element<V> high) noexcept {
  return lesser(greater(x, splat<lane_count<V>>(low)), splat<lane_count<V>>(high));
}

/// Takes the first `count` lanes from `first`, and the others from `rest`.
template <class V> UNDULA_DETAIL_INLINE V splice(std::size_t count, V first, V rest) noexcept {
  if constexpr (Vector<V>) {
    using Index = std::conditional_t<sizeof(Element<V>) == 4, std::int32_t, double>;
    return select(lane_numbers<Index, lane_count<V>>() < static_cast<std::int32_t>(count), first,
                  rest);
  } else {
    return count > 0 ? first : rest;
  }
}

/// Keeps the compiler from turning a short loop into a call of memcpy, or into vectors that would
/// stall on the stores before them.
UNDULA_DETAIL_INLINE void keep_as_written() noexcept {
#ifdef UNDULA_DETAIL_HINTS
  __asm__ volatile("");
#endif
}

/// Keeps g++ from loading `value` and its neighbour in memory as one vector. That load would stall
/// on the two separate stores that wrote them a sample earlier.
template <class T> UNDULA_DETAIL_INLINE T alone(T value) noexcept {
#if defined(UNDULA_DETAIL_HINTS) && defined(UNDULA_DETAIL_VECTOR_BYTES) && !defined(__clang__)
  if constexpr (std::is_integral_v<T>) __asm__("" : "+r"(value));
#endif
  return value;
}

/// A number as a type, by which a generic lambda learns its lane count at compile time.
template <std::size_t N> using Count = std::integral_constant<std::size_t, N>;

/// Calls `body(Count<n>, index)` over [0, count): whole vectors of `N`, then single lanes.
template <std::size_t N, class F>
UNDULA_DETAIL_INLINE void sweep(std::size_t count, F body) noexcept {
  const std::size_t whole = N > 1 ? count - count % N : 0;
  if constexpr (N > 1) {
    for (std::size_t i = 0; i < whole; i += N) {
      body(Count<N>{}, i);
      keep_as_written();
    }
  }
  for (std::size_t i = whole; i < count; ++i) {
    body(Count<1>{}, i);
    if (N > 1) keep_as_written();
  }
}

/// Writes `count` values, which `make(index)` gives a whole vector at a time. The last
/// vector may overlap the one before.
template <std::size_t N, class T, class F>
UNDULA_DETAIL_INLINE void write_out(T* to, std::size_t count, F make) noexcept {
  const std::size_t whole = count - count % N;
  for (std::size_t i = 0; i != whole; i += N) {
    store(to + i, Lanes<T, N>{make(i)});
    keep_as_written();
  }
  if (whole == count) return;

  std::array<T, N> few;
  store(count < N ? few.data() : to + count - N, Lanes<T, N>{make(greater(count, N) - N)});
  for (std::size_t i = 0; count < N && i < count; ++i) {
    to[i] = few[i];
    keep_as_written();
  }
}

/// Calls `body(Count<n>, index)` over [Begin, End), a range that the compiler knows: whole vectors
/// of `N`, then ever narrower ones.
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
