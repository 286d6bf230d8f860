#pragma once

#include <cstddef>

#include <undula/core/phase.hpp>
#include <undula/core/seed.hpp>
#include <undula/detail/wide_integer.hpp>

namespace undula::detail {

/// Where the voices of a unison start: each at a random phase of its own, plus a common one.
struct StartPhases {
  Seed seed;
  double spread = 1; ///< scales the random phases, from 0 to 1
  Phase common = 0;

  /// The start of one voice among `count`, in cycles. A single voice gets no random phase, so that
  /// it plays as the plain oscillator does.
  [[nodiscard]] double of(std::size_t voice, std::size_t count) const noexcept {
    const Phase drawn = count > 1 ? seed_word(seed, voice) : 0;
    const Phase scaled = spread < 1 ? multiply_high(drawn, to_phase(spread)) : drawn;
    return to_cycles(scaled + common);
  }
};

} // namespace undula::detail
