#pragma once

#include <concepts>
#include <limits>

#include <undula/core/accumulator/shaped.hpp>

namespace undula {

/// The bare phase, which rises from 0 up to, but never to, 1. Pick it for a ramp LFO, to drive a
/// waveshaper of your own, or as the master of a hard sync. It is not band-limited; for sound, pick
/// `Saw`.
///
///     Phasor<float> master{48000.0};
///     master.set_frequency(110.0);
///     master.process(block, {.sync_out = events});
///
/// It inherits all its calls, from `PhaseOscillator` and `Playable`:
/// - `set_frequency`, `ramp_frequency`, `frequency`, `set_sample_rate` and `sample_rate`;
/// - `reset`, `phase`, `set_phase_offset`, `sync` and `sync_out`;
/// - `next`, and `process` with the inputs `.frequency`, `.phase`, `.sync` and `.sync_out`.
template <Sample T>
class Phasor
    : public detail::Shaped<Phasor<T>, T, detail::takes::motion | detail::takes::whole_periods> {
  using Base = typename Phasor::Shaped;
  friend Base;

public:
  using Base::Base;
  static constexpr double level = 1;

private:
  /// The increment is rounded up, so a period that ends on a sample ends a little past 0. Only a
  /// `double` is fine enough to show that. It plays 0 for any phase under this one, which is the
  /// step of the other types' phase word.
  static constexpr double least_phase = 0x1p-32;

  /// The output keeps only as many bits of the phase as a sample holds exactly, so that nothing
  /// rounds up to 1.
  static constexpr int kept_bits() noexcept {
    if constexpr (std::floating_point<T>) {
      return std::numeric_limits<T>::digits;
    } else {
      return detail::greater(detail::lesser(T::fraction_bits, detail::Q28::fraction_bits), 1);
    }
  }

  static auto shape() noexcept {
    return []<class W>(W phase) UNDULA_DETAIL_INLINE_LAMBDA {
      constexpr int kept = kept_bits();
      const W top_bits = phase >> (detail::word_bits<W> - kept);
      const auto cycles = detail::to_real<detail::Real<T>, kept>(detail::as_signed(top_bits));
      if constexpr (std::same_as<T, double>) {
        return detail::select(cycles < least_phase, decltype(cycles){}, cycles);
      } else {
        return cycles;
      }
    };
  }
};

template <class T> inline constexpr bool detail::is_ours<Phasor<T>> = true;

} // namespace undula
