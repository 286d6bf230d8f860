#pragma once

#include <undula/core/accumulator/shaped.hpp>
#include <undula/core/sinusoid.hpp>

namespace undula {

/// A sine computed as a polynomial of a phase accumulator. Pick it unless you have a reason not to:
/// it never drifts, takes every modulation, and is within about 147 dB of pure in `float` and
/// `q23`. A restart by `.sync` is not band-limited; one by `HardSync` is.
///
///     Sine<float> sine{48000.0};
///     sine.set_frequency(440.0);
///     sine.process(block);
///
/// It inherits all its calls, from `PhaseOscillator` and `Playable`:
/// - `set_frequency`, `ramp_frequency`, `frequency`, `set_sample_rate` and `sample_rate`;
/// - `reset`, `phase`, `set_phase_offset`, `sync` and `sync_out`;
/// - `next`, and `process` with the inputs `.frequency`, `.phase`, `.sync` and `.sync_out`.
template <Sample T> class Sine : public detail::Shaped<Sine<T>, T> {
  using Base = detail::Shaped<Sine, T>;
  friend Base;

public:
  using Base::Base;
  static constexpr double level = 1;

private:
  static auto shape() noexcept {
    return [](auto phase)
               UNDULA_DETAIL_INLINE_LAMBDA { return detail::sine<detail::Real<T>>(phase); };
  }
};

template <class T> inline constexpr bool detail::is_ours<Sine<T>> = true;

} // namespace undula
