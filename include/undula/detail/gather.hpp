#pragma once

// Table reads in lanes. Plain loads beat the gather instructions of most CPUs.

#include <array>
#include <cstddef>
#include <cstring>

#include <undula/detail/shuffles.hpp>

namespace undula::detail {

/// A vector of table indices, stored to memory so that they can be read one by one.
template <class I> struct Indices {
  alignas(sizeof(I)) std::array<Element<I>, lane_count<I>> at;

  UNDULA_DETAIL_INLINE explicit Indices(I lanes) noexcept {
    store(at.data(), lanes);
    if constexpr (Vector<I>) through_memory(at);
  }
};

/// Reads `from[index]` in every lane.
template <class T, class I>
UNDULA_DETAIL_INLINE Like<T, I> gather(const T* from, const Indices<I>& index) noexcept {
  return generate<lane_count<I>>([&](std::size_t i) { return from[index.at[i]]; });
}

/// Reads `from[index]` and `from[index + 1]` in every lane. Neighbouring floats take one load.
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
        double pair; // It only carries two floats. An integer would pass through a scalar register.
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

/// Reads four neighbouring values at every fourth index, and puts those runs end to end.
template <std::size_t N, class T, class Index>
UNDULA_DETAIL_INLINE Lanes<T, N> join_fours(const T* from, const Index* index) noexcept {
  if constexpr (N == 4) {
    return load<4>(from + *index);
  } else {
    return shuffle<N>(join_fours<N / 2>(from, index), join_fours<N / 2>(from, index + N / 2),
                      [](std::size_t i) { return i; });
  }
}

/// Four neighbouring table entries for each lane, in the table's order.
template <class V> struct Fours { V a, b, c, d; };

/// Transposes the four vectors `row(0)` to `row(3)`, as `join_fours` gives them, in blocks of 4
/// x 4. Each lane then has its own four entries.
template <class Row> UNDULA_DETAIL_INLINE auto transpose(Row row) noexcept {
  const auto row0 = row(Count<0>{});
  const auto row1 = row(Count<1>{});
  const auto row2 = row(Count<2>{});
  const auto row3 = row(Count<3>{});
  const auto even01 = unzip<0>(row0, row1);
  const auto odd01 = unzip<1>(row0, row1);
  const auto even23 = unzip<0>(row2, row3);
  const auto odd23 = unzip<1>(row2, row3);
  return Fours<decltype(unzip<0>(row0, row1))>{unzip<0>(even01, even23), unzip<0>(odd01, odd23),
                                               unzip<1>(even01, even23), unzip<1>(odd01, odd23)};
}

/// Reads `from[index]` to `from[index + 3]` in every lane. Four neighbouring floats take one load.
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

/// Reads the same four entries from two tables, and crossfades them by `mix(first, second,
/// amount)`. Mixing before the transposition saves one of the two.
template <class T, class I, class S, class F>
UNDULA_DETAIL_INLINE Fours<Like<T, I>>
gather_fours(const T* first, const T* second, const Indices<I>& index, S amount, F mix) noexcept {
  if constexpr (constexpr std::size_t n = lane_count<I>; n > 1 && sizeof(T) == 4) {
    return transpose([&]<std::size_t K>(Count<K>) UNDULA_DETAIL_INLINE_LAMBDA {
      S row_amount = amount;
      if constexpr (Vector<S>) { // Each of a lane's four entries needs that lane's amount.
        row_amount = shuffle<n>(amount, amount, [](std::size_t i) { return i / 4 * 4 + K; });
      }
      return mix(join_fours<n>(first, &index.at[K]), join_fours<n>(second, &index.at[K]),
                 row_amount);
    });
  } else {
    const auto x = gather_fours(first, index);
    const auto y = gather_fours(second, index);
    return {mix(x.a, y.a, amount), mix(x.b, y.b, amount), mix(x.c, y.c, amount),
            mix(x.d, y.d, amount)};
  }
}

} // namespace undula::detail
