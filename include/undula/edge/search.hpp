#pragma once

// Which steps need a closer look. Each question is asked in one form: of one step, of lanes of
// steps, or of a whole glide as if it were one step.

#include <cstddef>

#include <undula/edge/step.hpp>

namespace undula::detail {

/// What an oscillator's edges depend on.
enum class Edges {
  wraps,        ///< the phase alone
  widths,       ///< the width too
  corners,      ///< and every rough change of speed or width is a corner
  every_corner, ///< every change at all is one, since the sums will be integrated
};

/// What is known of some steps before their words are tested.
struct Doubts {
  Steps unsure = 0;  ///< they restart, or `may_hide_edge`
  Steps rough = 0;   ///< something changes in them, and a triangle has a corner for it
  Steps forward = 0; ///< they pass no edge backwards
};

/// The one test for an edge: the top bit flips, of the phase less the edge's own. It reads the very
/// words of which the waveform is made, and so cannot disagree with that.
class WrapTest {
public:
  template <class V> UNDULA_DETAIL_INLINE void add(V words, std::size_t first) noexcept {
    high_ |= steps_where(words, first);
  }

  /// Bit i is the step into sample i. The first starts from the phase `before`. Going `forward`, a
  /// rise of the top bit is only the middle of the cycle.
  [[nodiscard]] UNDULA_DETAIL_INLINE Steps flips(Phase before, Steps forward) const noexcept {
    return (high_ ^ (high_ << 1 | static_cast<Steps>(before >> 63))) & ~(high_ & forward);
  }

private:
  Steps high_ = 0;
};

/// Of a step or of lanes of steps, in parts of a `cycle`.
template <class V> struct Motion {
  Element<V> cycle;
  V speed;
  V change; ///< of that, at most
  V widening;
  V width_change;

  /// Negative where the phase, or the phase less the width, may turn back or go half a cycle.
  template <Edges E> [[nodiscard]] UNDULA_DETAIL_INLINE V may_hide_edge() const noexcept {
    const V turns = magnitude(speed) - change;
    if constexpr (E == Edges::wraps) return turns;
    const V both = change + width_change;
    return turns | (magnitude(V{speed - widening}) - both) |
           ((cycle / 2 - (cycle >> 20)) - magnitude(speed) - magnitude(widening) - both);
  }

  // A step of a triangle is rough if either of the next two is negative. Where the values are
  // rounded, a `Margin` of 1 bit errs toward yes.

  /// Negative unless both sides are long beside every change.
  template <int Margin>
  [[nodiscard]] UNDULA_DETAIL_INLINE V has_short_side(V width) const noexcept {
    const V changes = change + magnitude(widening) + width_change;
    return (lesser(width, V{cycle - width}) >> (1 + Margin)) -
           greater(greater(V{magnitude(speed) >> 5}, changes), V{} + (cycle >> 11));
  }

  /// Negative where it changes, and a setting has lately jumped.
  template <int Margin>
  [[nodiscard]] UNDULA_DETAIL_INLINE V jumps(const Jolts<V>& phase,
                                             const Jolts<V>& width) const noexcept {
    const V changes = (faint() >> Margin) - change - width_change;
    if constexpr (!Vector<V>) {
      if (changes >= 0) return 0;
    }
    return changes & ((faint() >> Margin) - greater(phase.excess(), width.excess()));
  }

  /// A hundredth of a hertz leaves no corner worth a residual.
  [[nodiscard]] Element<V> faint() const noexcept { return cycle >> 22; }
};

UNDULA_DETAIL_INLINE Motion<Distance> motion_of(const Step& step) noexcept {
  return {whole_cycle, distance_of(step.motion),
          magnitude(distance_of(step.acceleration)) + magnitude(step.jolts.a), step.widening(),
          magnitude(step.width_jolts.a)};
}

template <Edges E> UNDULA_DETAIL_INLINE bool is_rough(const Step& step) noexcept {
  const Motion motion = motion_of(step);
  return E == Edges::every_corner ||
         motion.has_short_side<0>(distance_of_share(step.last_width)) < 0 ||
         motion.jumps<0>(step.jolts, step.width_jolts) < 0;
}

} // namespace undula::detail
