#pragma once

#include <undula/core/accumulator/shaped.hpp>
#include <undula/core/sinusoid.hpp>

namespace undula {

/// A polynomial of the phase: the sine to pick unless you have a reason not to. It never drifts,
/// takes every modulation, and is as pure as its sample type. A restart by `.sync` is not
/// band-limited; one by `HardSync` is.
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
