#pragma once

// A vector of the compiler's extensions, inside a struct. A bare one that is wider than the flags
// allow cannot pass between functions without a warning, and asks for an aligned stack, which
// MinGW does not give.

#include <undula/detail/compiler.hpp>

#include <cstddef>
#include <cstdint>
#include <type_traits>

namespace undula::detail {

template <class T, std::size_t N> struct Pack;

/// Builds a pack from `N` values, or from one value for every lane.
template <class T, std::size_t N, class... Values>
UNDULA_DETAIL_INLINE Pack<T, N> pack_of(Values... values) noexcept;

#ifdef UNDULA_DETAIL_VECTOR_BYTES

/// `N` lanes of `T`. `Native` is the vector in a register, and `Stored` the same vector in an array
/// of `T`, where it may have any alignment.
template <class T, std::size_t N> struct Pack {
  // NOLINTNEXTLINE(modernize-use-using): g++ drops the attribute from a dependent alias.
  typedef T Native
      __attribute__((vector_size(N * sizeof(T)), aligned(N * sizeof(T) < 16 ? sizeof(T) : 16)));
  // NOLINTNEXTLINE(modernize-use-using)
  typedef T Stored __attribute__((vector_size(N * sizeof(T)), aligned(sizeof(T)), may_alias));
  Native native;

  UNDULA_DETAIL_INLINE T operator[](std::size_t lane) const noexcept { return native[lane]; }
  UNDULA_DETAIL_INLINE Pack operator-() const noexcept { return {-native}; }
  UNDULA_DETAIL_INLINE Pack operator~() const noexcept { return {~native}; }
};

/// The result of a comparison: all ones in each lane where it holds, and 0 in the others.
template <class T, std::size_t N>
using Mask = Pack<std::conditional_t<sizeof(T) == 4, std::int32_t, std::int64_t>, N>;

// Each operator works lane by lane, on two packs or on a pack and a scalar in either order.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define UNDULA_DETAIL_OPERATOR(Result, op)                                                         \
  template <class T, std::size_t N>                                                                \
  UNDULA_DETAIL_INLINE Result<T, N> operator op(Pack<T, N> a, Pack<T, N> b) noexcept {             \
    return {__builtin_bit_cast(typename Result<T, N>::Native, a.native op b.native)};              \
  }                                                                                                \
  template <class T, std::size_t N, class S>                                                       \
  UNDULA_DETAIL_INLINE Result<T, N> operator op(Pack<T, N> a, S b) noexcept {                      \
    return {__builtin_bit_cast(typename Result<T, N>::Native, a.native op static_cast<T>(b))};     \
  }                                                                                                \
  template <class T, std::size_t N, class S>                                                       \
  UNDULA_DETAIL_INLINE Result<T, N> operator op(S a, Pack<T, N> b) noexcept {                      \
    return {__builtin_bit_cast(typename Result<T, N>::Native, static_cast<T>(a) op b.native)};     \
  }
// NOLINTEND(bugprone-macro-parentheses)

UNDULA_DETAIL_OPERATOR(Pack, +)
UNDULA_DETAIL_OPERATOR(Pack, -)
UNDULA_DETAIL_OPERATOR(Pack, *)
UNDULA_DETAIL_OPERATOR(Pack, /)
UNDULA_DETAIL_OPERATOR(Pack, &)
UNDULA_DETAIL_OPERATOR(Pack, |)
UNDULA_DETAIL_OPERATOR(Pack, ^)
UNDULA_DETAIL_OPERATOR(Pack, <<)
UNDULA_DETAIL_OPERATOR(Pack, >>)
UNDULA_DETAIL_OPERATOR(Mask, <)
#undef UNDULA_DETAIL_OPERATOR

template <class T, std::size_t N, class X>
UNDULA_DETAIL_INLINE Pack<T, N>& operator+=(Pack<T, N>& a, X b) noexcept {
  a = a + b;
  return a;
}

/// Takes each lane from `a` where the mask is set, and from `b` where it is not.
template <class M, class T, std::size_t N>
UNDULA_DETAIL_INLINE Pack<T, N> select(Pack<M, N> where, Pack<T, N> a, Pack<T, N> b) noexcept {
  if constexpr (sizeof(M) == 8 && N == 2) { // SSE2 cannot compare such a mask with 0
    const auto a_bits = __builtin_bit_cast(Pack<M, N>, a);
    const auto b_bits = __builtin_bit_cast(Pack<M, N>, b);
    return __builtin_bit_cast(Pack<T, N>, (a_bits & where) | (b_bits & ~where));
  } else {
    return {where.native ? a.native : b.native};
  }
}

template <class T, std::size_t N>
UNDULA_DETAIL_INLINE Pack<T, N> lesser(Pack<T, N> a, Pack<T, N> b) noexcept {
  const auto x = a.native;
  const auto y = b.native;
  return {y < x ? y : x};
}

template <class T, std::size_t N>
UNDULA_DETAIL_INLINE Pack<T, N> greater(Pack<T, N> a, Pack<T, N> b) noexcept {
  const auto x = a.native;
  const auto y = b.native;
  return {x < y ? y : x};
}

template <class T, std::size_t N, class... Values>
UNDULA_DETAIL_INLINE Pack<T, N> pack_of(Values... values) noexcept {
  using Native = typename Pack<T, N>::Native;
  Native lanes;
  if constexpr (sizeof...(values) == 1) {
    lanes = (values - ... - Native{}); // A scalar less a vector of zeros fills every lane.
  } else {
    lanes = Native{values...};
  }
#if defined(UNDULA_DETAIL_DISPATCH) && !defined(__clang__)
  // In a function whose instruction set has no register this wide, g++ builds a vector lane by
  // lane, and keeps that slow code after inlining. Subtracting a zero that it cannot yet see puts
  // off the choice until this code is inside the AVX function that calls it.
  if constexpr (sizeof lanes > UNDULA_DETAIL_VECTOR_BYTES) {
    const int unknown = __builtin_cpu_supports("avx2");
    lanes -= Native{1} * static_cast<T>(__builtin_constant_p(unknown));
  }
#endif
  return {lanes};
}

#endif

} // namespace undula::detail
