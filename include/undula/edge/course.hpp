#pragma once

#include <type_traits>

#include <undula/edge/step.hpp>

namespace undula::detail {

/// A step as curves, which a restart cuts into two pieces. Unless it is `curved`, they are
/// straight. Its phase is `lag` behind the step's.
template <class R, bool HasWidth> class Course {
public:
  /// A point of the phase's curve, and the width then.
  struct Place : Point {
    Share width;
  };

  UNDULA_DETAIL_INLINE Course(const Step& given, Phase lag, Share begin_width, Share end_width,
                              bool curved) noexcept
      : step{given}, to{given.to - lag}, first_width{begin_width}, last_width{end_width},
        widens{HasWidth && (first_width != last_width || (curved && step.width_jolts.is_recent()))},
        phase{distance_of(step.motion), curved ? distance_of(step.acceleration) : 0} {
    if (widens || (curved && step.jolts.is_recent())) add_changes(curved);
  }

  const Step& step;
  Phase to;
  Share first_width;
  Share last_width;
  bool widens;
  Curve<R> phase;

  /// The phase less the width.
  [[nodiscard]] const Curve<R>& lead() const noexcept {
    if constexpr (HasWidth) return widens ? own_lead_ : phase;
    return phase;
  }

  /// Calls `piece(begin, end)` for each piece, and `restart(before, after)` between them.
  template <class F, class G> UNDULA_DETAIL_INLINE void walk(F piece, G restart) const noexcept {
    Place begin{{one_sample, -distance_of(step.motion), to + step.cut - step.motion}, first_width};
    for (bool last = step.restart == 0;; last = true) {
      const Place end = last ? Place{{Time{}, 0, to}, last_width} : before_restart();
      piece(begin, end);
      if (last) return;
      begin = {{end.u, end.offset, end.phase - step.cut}, end.width};
      restart(end, begin);
    }
  }

  /// The same place on the `lead`.
  [[nodiscard]] Point lagging(const Place& at) const noexcept {
    return {at.u, at.offset - distance_of_share(at.width - last_width),
            at.phase - (as<Phase>(at.width) << 2)};
  }

  /// Calls `visit(crossing)` wherever a piece passes 0, or else the width.
  template <class F>
  UNDULA_DETAIL_INLINE void for_crossings(const Place& begin, const Place& end, bool of_width,
                                          F visit) const noexcept {
    of_width ? lead().for_crossings(lagging(begin), lagging(end), visit)
             : phase.for_crossings(begin, end, visit);
  }

private:
  UNDULA_DETAIL_NOINLINE void add_changes(bool curved) noexcept {
    const Distance acceleration = curved ? distance_of(step.acceleration) : 0;
    const Jolts jolts = curved ? step.jolts.if_smooth() : Jolts<Distance>{};
    phase.add(jolts, acceleration);
    if constexpr (HasWidth) {
      if (!widens) return;
      own_lead_ = {distance_of(step.motion) - distance_of_share(last_width - first_width),
                   acceleration};
      if (curved) own_lead_.add(jolts - step.width_jolts.if_smooth(), acceleration);
    }
  }

  /// A restart moves the curve and keeps its shape.
  [[nodiscard]] UNDULA_DETAIL_NOINLINE Place before_restart() const noexcept {
    const Time u = time_ago(step.restart);
    const Distance offset = phase.offset_at(u), wider = widens ? offset - lead().offset_at(u) : 0;
    const Distance width = clamp(distance_of_share(last_width) + wider, 0, whole_cycle);
    // Rounding must not put what follows behind 0, where it would find one more edge.
    Phase after = to + (as<Phase>(offset) << 8);
    if (speed_of(after) < speed_of(step.motion) >> 25)
      after = step.motion < half_cycle ? 0 : ~Phase{0};
    return {{u, offset, after + step.cut}, widens ? trimmed<Word<R>>(width << 6) : last_width};
  }

  std::conditional_t<HasWidth, Curve<R>, bool> own_lead_; // set only if it widens
};

} // namespace undula::detail
