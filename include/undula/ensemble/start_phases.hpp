#pragma once

#include <cstddef>

#include <undula/core/phase.hpp>
#include <undula/core/seed.hpp>
#include <undula/detail/wide_integer.hpp>

namespace undula::detail {

/// Where the voices of a stack start.
struct StartPhases {
  Seed seed;
  double spread = 1; ///< the share of the seed's phases that counts
  Phase common = 0;

  /// In cycles. A single voice has no phase of its own.
  [[nodiscard]] double of(std::size_t voice, std::size_t count) const noexcept {
    const Phase own = count > 1 ? seed_word(seed, voice) : 0;
    return to_cycles((spread < 1 ? multiply_high(own, to_phase(spread)) : own) + common);
  }
};

} // namespace undula::detail
