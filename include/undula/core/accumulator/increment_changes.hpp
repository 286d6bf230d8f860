#pragma once

// What an oscillator remembers of its modulation.
//
// A ramp's acceleration is known exactly. Whatever else moves the phase, a setter or an input, is
// known only at the samples. Seven samples make six increments, and those make five *changes of
// increment*. The five tell whether the modulation is smooth, as FM is, or has jumped, as a setter
// makes it; and if it is smooth they give the curve between the latest two samples.
// docs/modulated-route.md derives the tests.

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include <undula/core/scales.hpp>

namespace undula::detail {

inline constexpr std::size_t remembered_changes = 5;

/// Rounds away the last bits of a change. A ramp's slope is itself rounded, which leaves a few
/// units over where the ramp starts, and those must count as no change at all.
constexpr PhaseDelta without_rounding(PhaseDelta change) noexcept {
  constexpr PhaseDelta grain = 256; // 2^-48 cycle
  return (change + grain / 2) & ~(grain - 1);
}

/// The change from one increment to the next, less the part that a ramp's `acceleration` explains.
constexpr PhaseDelta change_between(Phase earlier, Phase later, Phase acceleration) noexcept {
  return without_rounding(increment_to_delta(later) - increment_to_delta(earlier) -
                          increment_to_delta(acceleration));
}

/// The five latest changes. `V` is a `PhaseDelta`, or lanes that each stand for one step.
template <class V> struct IncrementChanges {
  std::array<V, remembered_changes> ago; ///< `ago[0]` is the latest

  /// Goes on by one step, or by as many steps as `V` has lanes.
  UNDULA_DETAIL_INLINE void push(V latest) noexcept {
    const V second = delayed<1>(alone(ago[0]), latest);
    const V third = delayed<1>(alone(ago[1]), second);
    const V fourth = delayed<1>(alone(ago[2]), third);
    const V fifth = delayed<1>(alone(ago[3]), fourth);
    ago = {latest, second, third, fourth, fifth};
  }

  [[nodiscard]] bool any() const noexcept {
    return (ago[0] | ago[1] | ago[2] | ago[3] | ago[4]) != 0;
  }

  /// Whether the modulation is still going on. One change alone may be 0 as a modulator turns.
  [[nodiscard]] bool any_recent() const noexcept { return (ago[0] | ago[1]) != 0; }

  [[nodiscard]] UNDULA_DETAIL_INLINE V largest() const noexcept {
    return greater(greater(magnitude(ago[0]), magnitude(ago[1])), largest_older());
  }

  /// The largest second difference of the changes. Under a sine of w radians a sample it is about
  /// w^2 times `largest`. After a jump it is at least as large as `largest`.
  [[nodiscard]] UNDULA_DETAIL_INLINE V roughness() const noexcept {
    const auto second_difference = [this](std::size_t k) UNDULA_DETAIL_INLINE_LAMBDA {
      return magnitude(V{ago[k] - ago[k + 1] - ago[k + 1] + ago[k + 2]});
    };
    return greater(greater(second_difference(0), second_difference(1)), second_difference(2));
  }

  /// Positive if the modulation has jumped, and the more so the larger the jump. A curve through a
  /// jump would ring.
  [[nodiscard]] UNDULA_DETAIL_INLINE V jump_size() const noexcept {
    // A roughness of 3/4 of the largest change is that of a sine at a seventh of the rate. A curve
    // cannot follow a faster one.
    const V quarter = largest() >> 2;
    const V too_rough = roughness() - largest() + quarter;

    // Two jumps in a row can pass for a smooth start, but no such sine grows sixteenfold so soon.
    const V sixteenth = largest() >> 4;
    const V too_sudden = sixteenth - largest_older();
    return greater(too_rough, too_sudden);
  }

  /// The `jump_size` when the latest change, of this `size`, is the only one.
  static constexpr V size_of_lone_jump(V size) noexcept { return size >> 2; }

  /// The changes that a curve should follow: these if the modulation is smooth, and none if it has
  /// stopped, has only just begun or has jumped.
  [[nodiscard]] UNDULA_DETAIL_RARE IncrementChanges if_smooth() const noexcept {
    const bool has_just_begun = (ago[3] | ago[4]) == 0;
    if (!any_recent() || has_just_begun) return {};
    return jump_size() > 0 ? IncrementChanges{} : *this;
  }

  IncrementChanges operator-(IncrementChanges other) const noexcept {
    for (std::size_t k = 0; k < remembered_changes; ++k) other.ago[k] = ago[k] - other.ago[k];
    return other;
  }

private:
  [[nodiscard]] UNDULA_DETAIL_INLINE V largest_older() const noexcept {
    return greater(magnitude(ago[2]), greater(magnitude(ago[3]), magnitude(ago[4])));
  }
};

/// Notes the changes as they come, for an oscillator that seldom reads them. One step costs a store
/// into a ring, and to forget them all costs another.
class ChangeLog {
public:
  /// Notes the change from one increment to the next, in a ramp of this `acceleration`.
  UNDULA_DETAIL_INLINE void note(Phase earlier, Phase later, Phase acceleration) noexcept {
    ring_[place_of(count_)] = later - earlier - acceleration;
    ++count_;
  }

  /// Stands for five or more steps without a change.
  void clear() noexcept { count_ = 0; }

  /// The latest changes, if they show smooth modulation, and otherwise none.
  [[nodiscard]] UNDULA_DETAIL_INLINE IncrementChanges<PhaseDelta> smooth_changes() const noexcept {
    IncrementChanges<PhaseDelta> changes{};
    if (count_ == 0 || (at(0) | at(1)) == 0) return changes;
    for (std::size_t k = 0; k < remembered_changes; ++k) changes.ago[k] = at(k);
    return changes.if_smooth();
  }

private:
  static constexpr std::size_t length = std::bit_ceil(remembered_changes);

  static std::size_t place_of(std::uint64_t number) noexcept {
    return static_cast<std::size_t>(number % length);
  }

  [[nodiscard]] PhaseDelta at(std::size_t ago) const noexcept {
    if (ago >= count_) return 0;
    return without_rounding(increment_to_delta(ring_[place_of(count_ - 1 - ago)]));
  }

  std::array<Phase, length> ring_{};
  std::uint64_t count_ = 0;
};

} // namespace undula::detail
