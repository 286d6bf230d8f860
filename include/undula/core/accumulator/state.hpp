#pragma once

#include <undula/core/accumulator/increment_changes.hpp>
#include <undula/core/accumulator/parabola.hpp>
#include <undula/core/controls/integer_ramp.hpp>

namespace undula::detail {

/// How the phase came to a sample from the one before.
struct Advance {
  Phase increment;
  Phase acceleration; ///< the slope of the increment's ramp
  SyncTime restart;   ///< when in the step hard sync restarted the phase, if it did
  Phase cut;          ///< how much phase that restart took away
};

/// Where an oscillator stands at its coming sample.
struct AccumulatorState {
  Phase phase = 0;         ///< without the offset
  IntegerRamp increment{}; ///< for the step that follows the sample
  Phase offset = 0;        ///< from `set_phase_offset`
  Advance latest{};        ///< the step that arrived at the sample
  IntegerRamp width{full_knob / 2, 0};
  IntegerRamp position{};
  ChangeLog changes{}; ///< up to the latest step; kept only for hard sync

  /// The phase from this sample on, while no input moves it.
  [[nodiscard]] PhaseParabola parabola() const noexcept {
    return {alone(phase), increment.value, increment.slope};
  }
  [[nodiscard]] PhaseParabola parabola_with_offset() const noexcept {
    return {alone(phase) + offset, increment.value, increment.slope};
  }
};

/// A ramp is a parabola too, and so can give its words in lanes.
inline PhaseParabola as_parabola(const IntegerRamp& ramp) noexcept {
  return {ramp.value, ramp.slope, 0};
}

} // namespace undula::detail
