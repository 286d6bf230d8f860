#pragma once

#include <cstddef>

#include <undula/ensemble/members/traits.hpp>

namespace undula::detail {

/// The base of `Unison`, `HardSync` and `WithLatency`: a `Playable` whose settings go on to members
/// of the class `Osc`. It adds the calls for a sync ratio, which only the ensembles have.
template <class Derived, class Osc, unsigned Taken>
class EnsembleControls : public Playable<Derived, typename Osc::sample_type, Taken> {
  static constexpr bool has_ratio = (Taken & takes::ratio) != 0;

public:
  /// Sets a slave's frequency over its master's. It is 1 until set.
  void set_ratio(double ratio) noexcept requires has_ratio {
    this->start_ramp(Ratio{}, Ramp::held(ratio));
  }

  /// Moves the ratio in a straight line, as the other ramps do. `set_ratio` ends the ramp.
  void ramp_ratio(double ratio, std::size_t samples) noexcept requires has_ratio {
    const double from = Ratio::limited(this->ramps_.rest(Ratio{}).from);
    this->ramp_between(Ratio{}, from, Ratio::limited(ratio), samples);
  }

protected:
  static constexpr bool follows_ramps = TakesRamps<Osc>;

  /// What a member is passed when it is retuned during a ramp of the frequency: the rest of that
  /// ramp, or its present value if the member gets its ramps as inputs.
  [[nodiscard]] Ramp frequency_for_members() const noexcept {
    const Ramp hz = this->ramps_.rest(Frequency{});
    return follows_ramps ? hz : Ramp::held(hz.from);
  }
};

} // namespace undula::detail
