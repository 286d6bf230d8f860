#pragma once

#include <array>
#include <cstddef>

#include <undula/core/chunk.hpp>
#include <undula/core/real.hpp>

namespace undula::detail {

/// The engine of `SineBank`: Gordon-Smith recursions side by side, one in each vector lane. The
/// names are those of gordon_smith.hpp. Dattorro 2002, Fig. 56.
template <class R, std::size_t Capacity> struct RecursionLanes {
  /// One value for each partial, padded to a whole number of the widest vectors.
  struct alignas(16) Row : std::array<R, (Capacity + most_lanes - 1) / most_lanes * most_lanes> {};

  Row all_y{};
  Row all_yq{};
  Row all_epsilon{};

  // Even and odd samples have a row each, since a mirrored partial changes sign between them.
  std::array<Row, 2> all_gains{};
  std::array<Row, 2> all_slopes{}; ///< the change of each gain a sample, during a ramp

  /// Brings each recursion back to level 1, from which rounding makes it wander. A recursion
  /// conserves the energy y^2 + yq^2 - epsilon y yq, which is 1 - epsilon^2 / 4 at that level. The
  /// error is tiny, so one step of Newton's method serves for the square root.
  void restore_levels(std::size_t used) noexcept {
    sweep<native_lanes<R>>(used, [this](auto n, std::size_t i) {
      const auto y = load<n>(&all_y[i]);
      const auto yq = load<n>(&all_yq[i]);
      const auto epsilon = load<n>(&all_epsilon[i]);
      const auto unit_energy = -epsilon * epsilon * constant<R>(0.25) + constant<R>(1);
      const auto energy = y * y + yq * yq - epsilon * y * yq;
      const auto correction = ratio(unit_energy - energy, unit_energy + unit_energy);
      store(&all_y[i], y + y * correction);
      store(&all_yq[i], yq + yq * correction);
    });
  }

  /// Adds `count` samples of the first `used` partials to `out`. `time` is the number of the first
  /// sample. If the gains are `Ramping`, they have already moved for `ramp_done` samples.
  template <std::size_t N, bool Ramping>
  UNDULA_DETAIL_INLINE void add_all(std::size_t used, R* out, std::size_t count, std::size_t time,
                                    std::size_t ramp_done) noexcept {
    // Each sample has a vector of sums, whose lanes are added up only once, at the end.
    Column<R, (N - 1) * chunk_length> sums;
    for (std::size_t n = 0; n < count; ++n) store(&sums[n * N], Lanes<R, N>{});

    // The partials are taken in groups of several vectors, the largest groups first.
    std::size_t first = 0;
    const auto add_groups = [&](auto vectors) UNDULA_DETAIL_INLINE_LAMBDA {
      constexpr std::size_t group = decltype(vectors)::value * N;
      if constexpr (group - N < Capacity) {
        while (first + group - N < used) { // The group's last vector holds a partial in use.
          add_group<N, Ramping, group / N>(first, sums.data(), count, time, ramp_done);
          first += group;
        }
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
  /// The vectors in the largest group. One recursion waits on itself for two multiplies a sample,
  /// and six keep the multipliers busy. AVX-512 has the registers for eight.
  template <std::size_t N> static constexpr std::size_t in_flight = N * sizeof(R) == 64 ? 8 : 6;

  /// Adds `count` samples of `Vectors` vectors of partials, each lane to its own sum.
  template <std::size_t N, bool Ramping, std::size_t Vectors>
  UNDULA_DETAIL_INLINE void add_group(std::size_t first, R* sums, std::size_t count,
                                      std::size_t time, std::size_t ramp_done) noexcept {
    // The loop works on aligned copies, since the rows themselves may straddle cache lines.
    using Group = std::array<Lanes<R, N>, Vectors>;
    Group y;
    Group yq;
    Group epsilon;
    alignas(vector_alignment<R>) std::array<Group, 2> gains;
    alignas(vector_alignment<R>) std::array<Group, 2> slopes;
    UNDULA_DETAIL_UNROLL
    for (std::size_t v = 0; v < Vectors; ++v) {
      const auto vector_of = [&](const Row& row) UNDULA_DETAIL_INLINE_LAMBDA {
        return load<N>(&row[first + v * N]);
      };
      y[v] = vector_of(all_y);
      yq[v] = vector_of(all_yq);
      epsilon[v] = vector_of(all_epsilon);
      gains[0][v] = vector_of(all_gains[0]);
      gains[1][v] = vector_of(all_gains[1]);
      if (Ramping) {
        slopes[0][v] = vector_of(all_slopes[0]);
        slopes[1][v] = vector_of(all_slopes[1]);
      }
    }
    for (std::size_t n = 0; n < count; ++n) {
      const std::size_t parity = (time + n) % 2;
      auto sum = load<N>(sums + n * N);
      UNDULA_DETAIL_UNROLL
      for (std::size_t v = 0; v < Vectors; ++v) {
        auto gain = gains[parity][v];
        if constexpr (Ramping) {
          gain += slopes[parity][v] * to_real<R, 0>(static_cast<std::int64_t>(ramp_done + n + 1));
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
