#pragma once

// Table reads in lanes. Plain loads beat the gather instructions of most CPUs.

#include <array>
#include <cstddef>
#include <cstring>

#include <undula/detail/shuffles.hpp>

namespace undula::detail {

/// Lanes of indices, ready to be used one by one.
template <class I> struct Indices {
  alignas(sizeof(I)) std::array<Element<I>, lane_count<I>> at;

  UNDULA_DETAIL_INLINE explicit Indices(I lanes) noexcept {
    store(at.data(), lanes);
    if constexpr (Vector<I>) through_memory(at);
  }
};

/// The lanes `from[index]`.
template <class T, class I>
UNDULA_DETAIL_INLINE Like<T, I> gather(const T* from, const Indices<I>& index) noexcept {
  return generate<lane_count<I>>([&](std::size_t i) { return from[index.at[i]]; });
}

/// The lanes `from[index]` and `from[index + 1]`. Neighbouring floats take one load.
template <class T, class I>
UNDULA_DETAIL_INLINE auto gather_pairs(const T* from, const Indices<I>& index) noexcept {
  using V = Like<T, I>;
  struct Pairs {
    V first;
    V second;
  };
  if constexpr (Vector<I> && sizeof(T) == 4) {
    const auto pairs = [&](std::size_t skip) {
      return as<T>(generate<lane_count<I> / 2>([&](std::size_t i) {
        double pair; // only a container: integers would go through general registers
        std::memcpy(&pair, from + index.at[zipped_lane(i) + skip], sizeof pair);
        return pair;
      }));
    };
    const V a = pairs(0);
    const V b = pairs(2);
    return Pairs{unzip<0>(a, b), unzip<1>(a, b)};
  } else {
    return Pairs{gather(from, index), gather(from + 1, index)};
  }
}

/// Four values from every fourth index, side by side.
template <std::size_t N, class T, class Index>
UNDULA_DETAIL_INLINE Lanes<T, N> join_fours(const T* from, const Index* index) noexcept {
  if constexpr (N == 4) {
    return load<4>(from + *index);
  } else {
    return shuffle<N>(join_fours<N / 2>(from, index), join_fours<N / 2>(from, index + N / 2),
                      [](std::size_t i) { return i; });
  }
}

template <class V> struct Fours { V a, b, c, d; };

/// From rows of `join_fours` to lanes.
template <class Row> UNDULA_DETAIL_INLINE auto transpose(Row row) noexcept {
  const auto r0 = row(Count<0>{}), r1 = row(Count<1>{}), r2 = row(Count<2>{}), r3 = row(Count<3>{});
  const auto even01 = unzip<0>(r0, r1), odd01 = unzip<1>(r0, r1);
  const auto even23 = unzip<0>(r2, r3), odd23 = unzip<1>(r2, r3);
  return Fours<decltype(unzip<0>(r0, r1))>{unzip<0>(even01, even23), unzip<0>(odd01, odd23),
                                           unzip<1>(even01, even23), unzip<1>(odd01, odd23)};
}

/// The lanes `from[index]` to `from[index + 3]`. Four neighbouring floats take one load.
template <class T, class I>
UNDULA_DETAIL_INLINE Fours<Like<T, I>> gather_fours(const T* from,
                                                    const Indices<I>& index) noexcept {
  if constexpr (Vector<I> && sizeof(T) == 4) {
    return transpose([&](auto k) UNDULA_DETAIL_INLINE_LAMBDA {
      return join_fours<lane_count<I>>(from, &index.at[k]);
    });
  } else {
    return {gather(from, index), gather(from + 1, index), gather(from + 2, index),
            gather(from + 3, index)};
  }
}

/// `mix(first, second, share)` of two such gathers. Mixing the rows saves one transposition.
template <class T, class I, class S, class F>
UNDULA_DETAIL_INLINE Fours<Like<T, I>>
gather_fours(const T* first, const T* second, const Indices<I>& index, S share, F mix) noexcept {
  if constexpr (constexpr std::size_t n = lane_count<I>; n > 1 && sizeof(T) == 4) {
    return transpose([&]<std::size_t K>(Count<K>) UNDULA_DETAIL_INLINE_LAMBDA {
      S spread = share;
      if constexpr (Vector<S>)
        spread = shuffle<n>(share, share, [](std::size_t i) { return i / 4 * 4 + K; });
      return mix(join_fours<n>(first, &index.at[K]), join_fours<n>(second, &index.at[K]), spread);
    });
  } else {
    const auto x = gather_fours(first, index), y = gather_fours(second, index);
    return {mix(x.a, y.a, share), mix(x.b, y.b, share), mix(x.c, y.c, share), mix(x.d, y.d, share)};
  }
}

} // namespace undula::detail
