#pragma once

// How an ensemble passes its settings on to a member. A class that `is_ours` takes them as they
// are, through its friends `pass_ramp` and `reset_after`. Any other gets only its public calls.

#include <cstddef>

#include <undula/core/accumulator/wraps.hpp>
#include <undula/ensemble/members/traits.hpp>

namespace undula::detail {

/// Starts a member's setting on a ramp, or sets it if the ramp is held.
template <class Osc, class S>
UNDULA_DETAIL_INLINE void pass_setting(Osc& member, S setting, const Ramp& ramp) noexcept {
  if constexpr (is_ours<Osc>) {
    if constexpr (requires { pass_ramp(member, setting, ramp); }) {
      if (ramp.samples != 0) {
        pass_ramp(member, setting, ramp);
        return;
      }
    }
  } else if constexpr (HasRampOf<Osc, S>) {
    if (ramp.samples != 0) {
      S::set(member, ramp.from);
      S::ramp(member, ramp.to, ramp.samples);
      return;
    }
  }
  S::set(member, ramp.to);
}

/// Resets a slave to where it has come since its master wrapped.
template <class Osc> void reset_slave(Osc& slave, SinceWrap since) noexcept {
  if constexpr (is_ours<Osc>) {
    if constexpr (requires { reset_after(slave, since); }) {
      if (since.timed) {
        reset_after(slave, since);
        return;
      }
    }
  }
  slave.reset(since.cycles);
}

/// Multiplies a `.frequency` input by a member's ratio, with the rounding that a setter would have.
template <class T>
void scale_frequencies(const double* hz, double ratio, double* to, std::size_t count) noexcept {
  constexpr std::size_t lanes = is_fixed<T> ? 1 : native_lanes<double>;
  sweep<lanes>(count, [=](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
    store(to + i, times<T>(load<n>(hz + i), ratio));
  });
}

} // namespace undula::detail
