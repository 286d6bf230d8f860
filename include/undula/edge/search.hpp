#pragma once

// The steps that need a closer look although `WrapTest` finds nothing in them. Each question is
// asked in one form: of one step, of lanes of steps, or of a whole glide as if it were one step.

#include <undula/edge/step.hpp>

namespace undula::detail {

/// What an oscillator's edges depend on.
enum class Edges {
  wraps,        ///< the phase alone
  widths,       ///< the width too
  corners,      ///< and every rough change of speed or width is a corner
  every_corner, ///< every change at all is one, since the sums will be integrated
};

struct Doubts {
  Steps unsure = 0; ///< they restart, or `may_hide_wrap`
  Steps rough = 0;  ///< something changes in them, and a triangle has a corner for it
};

/// Of the phase or the width, in one step or in lanes of steps.
template <class V> struct Motion {
  V speed;
  V acceleration;
  Jolts<V> jolts;
};

UNDULA_DETAIL_INLINE Motion<Distance> phase_motion(const Step& step,
                                                   const Jolts<Distance>& jolts) noexcept {
  return {distance_of(step.motion), distance_of(step.acceleration), jolts};
}
UNDULA_DETAIL_INLINE Motion<Distance> width_motion(const Step& step,
                                                   const Jolts<Distance>& jolts) noexcept {
  return {distance_of_share(step.last_width - step.first_width), 0, jolts};
}

template <Edges E, class V>
UNDULA_DETAIL_INLINE V may_hide_edge(const Motion<V>& phase, const Motion<V>& width,
                                     Element<V> cycle) noexcept {
  const V change = magnitude(phase.acceleration) + magnitude(phase.jolts.a);
  const V signs = may_hide_wrap(phase.speed, change, cycle);
  if constexpr (E == Edges::wraps) return signs;
  return signs |
         may_hide_wrap(V{phase.speed - width.speed}, V{change + magnitude(width.jolts.a)}, cycle);
}

/// Negative unless nothing has jumped, and the triangle's shorter `side` is long beside every
/// change. Where the values are rounded, a `Margin` of 1 bit errs toward yes.
template <int Margin, class V>
UNDULA_DETAIL_INLINE V roughness(const Motion<V>& phase, const Motion<V>& width, V side,
                                 Element<V> cycle) noexcept {
  const Element<V> faint = cycle >> 22; // a hundredth of a hertz leaves no corner worth a residual
  const V changes = magnitude(width.speed) + magnitude(phase.acceleration) + phase.jolts.largest() +
                    width.jolts.largest();
  const V least = greater(greater(V{magnitude(phase.speed) >> 5}, changes), V{} + (cycle >> 11));
  return ((side >> (1 + Margin)) - least) |
         ((faint >> Margin) - greater(phase.jolts.excess(), width.jolts.excess()));
}

template <class V> UNDULA_DETAIL_INLINE V shorter_side(V width, Element<V> cycle) noexcept {
  return lesser(width, V{cycle - width});
}

template <Edges E> UNDULA_DETAIL_INLINE bool is_rough(const Step& step) noexcept {
  const auto with = [&](const Jolts<Distance>& jolts,
                        const Jolts<Distance>& width_jolts) UNDULA_DETAIL_INLINE_LAMBDA {
    const Distance side = shorter_side(distance_of_share(step.last_width), whole_cycle);
    return roughness<0>(phase_motion(step, jolts), width_motion(step, width_jolts), side,
                        whole_cycle) < 0;
  };
  if (E == Edges::every_corner) return true;
  if (!step.past) return with({}, {});
  return step.past->width_jolts.any() ? with(step.past->jolts, step.past->width_jolts)
                                      : with(step.past->jolts, {});
}

/// Of one step, which has its `past`.
template <Edges E> UNDULA_DETAIL_INLINE Doubts doubts_of(const Step& step) noexcept {
  const Distance signs = may_hide_edge<E>(phase_motion(step, step.past->jolts),
                                          width_motion(step, step.past->width_jolts), whole_cycle);
  Doubts doubts{step.restart != 0 || signs < 0};
  if constexpr (E >= Edges::corners) {
    doubts.rough = (step.motion != step.motion_before || step.last_width != step.first_width) &&
                   is_rough<E>(step);
  }
  return doubts;
}

} // namespace undula::detail
