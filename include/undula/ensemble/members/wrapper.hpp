#pragma once

#include <utility>

#include <undula/ensemble/members/traits.hpp>

// A user's class becomes a base here, and its members may have any name.
#ifdef __GNUC__
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wshadow"
#endif

namespace undula::detail {

/// The base of `WithLatency` and `WithCrossfade`. Each is an `Osc`, with all its calls, and does
/// something more to its output. `inner()` is the oscillator without that.
template <Oscillator Osc> class Wrapper : public Osc {
public:
  using sample_type = typename Osc::sample_type;
  static constexpr double level = level_of<Osc>();

protected:
  template <class... Arguments>
  explicit Wrapper(double rate, Arguments&&... arguments) noexcept
      : Osc{build_member<Osc>(rate, std::forward<Arguments>(arguments)...)} {}

  Osc& inner() noexcept { return *this; }
  [[nodiscard]] const Osc& inner() const noexcept { return *this; }
};

} // namespace undula::detail

#ifdef __GNUC__
#pragma GCC diagnostic pop
#endif
