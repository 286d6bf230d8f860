#pragma once

#include <bit>

#include <undula/core/clock.hpp>
#include <undula/impulse/kernel_table.hpp>
#include <undula/impulse/outline.hpp>

namespace undula::detail {

/// The way from one sample to the next. Phase and width move in straight lines along it.
struct Step {
  Phase from;
  Phase to;
  Phase motion; ///< `to - from`, but for a restart
  Width from_width;
  Width to_width;
  Moment restart;
};

/// What the next step needs to know of the sample that it leaves.
struct Departure {
  Phase phase = 0;
  Phase drive = 0; ///< the increment less the offset
  Width width = 0;
  Moment restart = 0;

  [[nodiscard]] Step to(Phase next_phase, Phase next_offset, Width next_width) const noexcept {
    return {phase, next_phase, drive + next_offset, width, next_width, restart};
  }
};

/// How far `phase` has gone beyond `edge`, in the direction of `motion`.
constexpr Phase beyond(Phase phase, Phase edge, Phase motion) noexcept {
  return motion < half_cycle ? phase - edge : ~(phase - edge);
}

/// Turns a distance under one step into the time that it takes. Integers find an edge's place in
/// the table while the vector unit is still busy with the waveform.
class Stopwatch {
public:
  UNDULA_DETAIL_INLINE explicit Stopwatch(Phase speed) noexcept
      : spare_{std::countl_zero(speed)}, reciprocal_{half_cycle / (speed << spare_ >> 32)} {}

  UNDULA_DETAIL_INLINE Time operator()(Phase distance) const noexcept {
    return Time::from_raw(
        as_signed((distance << spare_ >> 32) * reciprocal_ >> (63 - Time::fraction_bits)));
  }

private:
  int spare_;
  Phase reciprocal_;
};

} // namespace undula::detail
