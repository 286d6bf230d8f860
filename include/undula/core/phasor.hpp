#pragma once

#include <concepts>
#include <limits>

#include <undula/core/accumulator/shaped.hpp>

namespace undula {

/// The bare phase, from 0 up to but never 1: a ramp, or the master of a hard sync.
/// It is not band-limited; for sound, pick `Saw`.
template <Sample T>
class Phasor
    : public detail::Shaped<Phasor<T>, T, detail::takes::motion | detail::takes::whole_periods> {
  using Base = typename Phasor::Shaped;
  friend Base;

public:
  using Base::Base;
  static constexpr double level = 1;

private:
  // Only as many bits as the sample holds exactly, so that nothing rounds up to 1.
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
      const auto cycles = detail::to_real<detail::Real<T>, kept>(
          detail::as_signed(W{phase >> (detail::word_bits<W> - kept)}));
      if constexpr (std::same_as<T, double>) {
        // A `double` is fine enough to show the tuning's own rounding where a period ends.
        constexpr double hair = 0x1p-32;
        return detail::select(cycles < hair, decltype(cycles){}, cycles);
      } else {
        return cycles;
      }
    };
  }
};

template <class T> inline constexpr bool detail::is_ours<Phasor<T>> = true;

} // namespace undula
