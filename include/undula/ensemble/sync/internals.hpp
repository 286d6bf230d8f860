#pragma once

#include <cstddef>

#include <undula/core/accumulator/shaped.hpp>

namespace undula::detail {

/// A `Shaped` oscillator is a phase and a function of that phase. `RestartFader` needs the two
/// apart, and reaches them through this friend.
struct Internals {
  template <class Osc> static auto& accumulator(Osc& oscillator) noexcept {
    return oscillator.accumulator_;
  }

  /// Takes the phase through `length` samples without playing them, and calls `visit(done, chunk)`
  /// for each chunk.
  template <class Osc, class In, class F>
  static void run_phase(Osc& oscillator, std::size_t length, In in, F visit) noexcept {
    oscillator.for_each_chunk(length, in, [&](std::size_t done, std::size_t count, const In& now) {
      oscillator.run_phase(count, now, [&](const auto& chunk) { visit(done, chunk); });
    });
  }

  /// The function of the phase as it is through a chunk, for vectors of `N`.
  template <std::size_t N, class Osc, class Chunk>
  UNDULA_DETAIL_INLINE static auto shape_over(Osc& oscillator, const Chunk& chunk) noexcept {
    return oscillator.template shape_over<N>(chunk);
  }
};

} // namespace undula::detail
