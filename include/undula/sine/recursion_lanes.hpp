#pragma once

#include <array>
#include <cstddef>

#include <undula/core/chunk.hpp>
#include <undula/core/real.hpp>

namespace undula::detail {

/// Gordon-Smith recursions side by side, one in each lane. Dattorro 2002, Fig. 56.
template <class R, std::size_t Capacity> struct RecursionLanes {
  struct alignas(16) Row : std::array<R, (Capacity + most_lanes - 1) / most_lanes * most_lanes> {};

  Row all_y{};
  Row all_yq{};
  Row all_epsilon{};
  std::array<Row, 2> all_gains{}; ///< for even and odd samples
  std::array<Row, 2> all_slopes{};

  /// Rounding makes each level wander. The recursion keeps y^2 + yq^2 - epsilon y yq, and one step
  /// of Newton's method brings that back to its value at level 1.
  void restore_levels(std::size_t used) noexcept {
    sweep<native_lanes<R>>(used, [this](auto n, std::size_t i) {
      const auto y = load<n>(&all_y[i]);
      const auto yq = load<n>(&all_yq[i]);
      const auto epsilon = load<n>(&all_epsilon[i]);
      const auto unit = -epsilon * epsilon * constant<R>(0.25) + constant<R>(1);
      const auto lack = ratio(unit - (y * y + yq * yq - epsilon * y * yq), unit + unit);
      store(&all_y[i], y + y * lack);
      store(&all_yq[i], yq + yq * lack);
    });
  }

  /// Adds a chunk of those that are `used` to `out`, from sample `time` on. If they are `Ramping`,
  /// their gains have moved for `done` samples.
  template <std::size_t N, bool Ramping>
  UNDULA_DETAIL_INLINE void add_all(std::size_t used, R* out, std::size_t count, std::size_t time,
                                    std::size_t done) noexcept {
    Column<R, (N - 1) * chunk_length> sums;
    for (std::size_t n = 0; n < count; ++n) store(&sums[n * N], Lanes<R, N>{});
    std::size_t first = 0;
    const auto add_groups = [&](auto vectors) UNDULA_DETAIL_INLINE_LAMBDA {
      constexpr std::size_t group = decltype(vectors)::value * N;
      if constexpr (group - N < Capacity) {
        for (; first + group - N < used; first += group)
          add<N, Ramping, group / N>(first, sums.data(), count, time, done);
      }
    };
    if constexpr (N > 1) {
      add_groups(Count<in_flight<N>>{});
      add_groups(Count<in_flight<N> / 2>{});
    }
    add_groups(Count<2>{});
    add_groups(Count<1>{});
    for (std::size_t n = 0; n < count; ++n) out[n] += sum(load<N>(&sums[n * N]));
  }

private:
  // One recursion waits on itself for two multiplies a sample; six keep the multipliers busy.
  // AVX-512 has the registers for eight.
  template <std::size_t N> static constexpr std::size_t in_flight = N * sizeof(R) == 64 ? 8 : 6;

  /// Adds `count` samples of `Vectors` vectors of partials, each lane to its own sum.
  template <std::size_t N, bool Ramping, std::size_t Vectors>
  UNDULA_DETAIL_INLINE void add(std::size_t first, R* sums, std::size_t count, std::size_t time,
                                std::size_t done) noexcept {
    // Copies, since the object itself may lie across the boundaries of vectors.
    using Group = std::array<Lanes<R, N>, Vectors>;
    Group y, yq, epsilon;
    alignas(vector_alignment<R>) std::array<Group, 2> gains, slopes;
    UNDULA_DETAIL_UNROLL
    for (std::size_t v = 0; v < Vectors; ++v) {
      const auto of = [&](const Row& column)
                          UNDULA_DETAIL_INLINE_LAMBDA { return load<N>(&column[first + v * N]); };
      y[v] = of(all_y), yq[v] = of(all_yq), epsilon[v] = of(all_epsilon);
      gains[0][v] = of(all_gains[0]), gains[1][v] = of(all_gains[1]);
      if (Ramping) slopes[0][v] = of(all_slopes[0]), slopes[1][v] = of(all_slopes[1]);
    }
    for (std::size_t n = 0; n < count; ++n) {
      const std::size_t parity = (time + n) % 2;
      auto sum = load<N>(sums + n * N);
      UNDULA_DETAIL_UNROLL
      for (std::size_t v = 0; v < Vectors; ++v) {
        auto gain = gains[parity][v];
        if constexpr (Ramping) {
          gain += slopes[parity][v] * to_real<R, 0>(static_cast<std::int64_t>(done + n + 1));
        }
        sum += gain * y[v];
        yq[v] = yq[v] - epsilon[v] * y[v];
        y[v] = y[v] + epsilon[v] * yq[v];
      }
      store(sums + n * N, sum);
    }
    UNDULA_DETAIL_UNROLL
    for (std::size_t v = 0; v < Vectors; ++v) {
      store(&all_y[first + v * N], y[v]);
      store(&all_yq[first + v * N], yq[v]);
    }
  }
};

} // namespace undula::detail
