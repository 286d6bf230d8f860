#pragma once

// The plain data that passes between the stages of the edge engine.

#include <undula/core/curve.hpp>
#include <undula/core/track.hpp>

namespace undula::detail {

constexpr Distance distance_of_share(Share share) noexcept { return share >> 6; }

/// What an oscillator remembers of its latest steps.
struct Past {
  Phase motion;
  Jolts<Distance> jolts;
  Share width;
  Distance width_jump; ///< the part of its latest change that was not a ramp's
  Jolts<Distance> width_jolts;

  UNDULA_DETAIL_INLINE void add_motion(Phase next, Phase acceleration) noexcept {
    jolts.push(jolt_of(next - motion - acceleration));
    motion = next;
  }

  [[nodiscard]] UNDULA_DETAIL_INLINE Distance jump_to(Share next, Phase ramp_slope) const noexcept {
    return (distance_of_share(next - width) - distance_of_share(as_signed(ramp_slope)) + 0x80) &
           ~Distance{0xFF};
  }

  UNDULA_DETAIL_INLINE void add_width(Share next, Phase ramp_slope) noexcept {
    const Distance jump = jump_to(next, ramp_slope);
    width_jolts.push(jump - width_jump);
    width = next, width_jump = jump;
  }
};

/// The way from one sample to the next.
struct Step {
  Phase motion; ///< these four as in a `Move`
  Phase acceleration;
  Moment restart;
  Phase cut;
  Phase to;
  Phase motion_before;
  Share first_width;
  Share last_width;
  const Past* past; ///< up to and with this step; null if it holds no jolt

  [[nodiscard]] Phase from() const noexcept { return to + cut - motion; }
};

/// A break in a waveform, `ago` samples before the end of a step. Of `order` 0 it is a jump in the
/// value, of 1 in the slope, of 2 in the curvature; `size` is in samples to that power.
template <class R> struct Discontinuity {
  Time ago;
  R size;
  int order;
};

/// A step as curves, which a restart cuts into two pieces. Unless it is `curved`, they are
/// straight.
template <class W, bool HasWidth> class Course {
public:
  /// A time within it, and the phase and the width then.
  struct Place : Curve::Point {
    Phase phase;
    Share width;
  };

  UNDULA_DETAIL_INLINE Course(const Step& given, Share begin_width, Share end_width,
                              bool curved) noexcept
      : step{given}, first_width{begin_width}, last_width{end_width},
        phase{distance_of(given.motion), curved ? distance_of(given.acceleration) : 0}, own_lead_{
                                                                                            0, 0} {
    const Past* const past = curved ? step.past : nullptr;
    widens = HasWidth && (first_width != last_width || (past && past->width_jolts.any()));
    if (past || widens) add_changes(past, curved ? distance_of(step.acceleration) : 0);
  }

  const Step& step;
  Share first_width;
  Share last_width;
  bool widens;
  Curve phase;

  /// The phase less the width.
  [[nodiscard]] const Curve& lead() const noexcept {
    if constexpr (HasWidth) return widens ? own_lead_ : phase;
    return phase;
  }

  /// Calls `piece(begin, end)` for each piece, and `restart(before, after)` between them.
  template <class F, class G> UNDULA_DETAIL_INLINE void walk(F piece, G restart) const noexcept {
    Place begin{phase.start(), step.from(), first_width};
    for (bool last = step.restart == 0;; last = true) {
      const Place end = last ? Place{Curve::end(), step.to, last_width} : before_restart();
      piece(begin, end);
      if (last) return;
      begin = {{end.u, end.offset}, end.phase - step.cut, end.width};
      restart(end, begin);
    }
  }

  /// Calls `visit(crossing)` wherever a piece passes 0, or if `lagging` the width.
  template <class F>
  UNDULA_DETAIL_INLINE void for_crossings(const Place& begin, const Place& end, bool lagging,
                                          F visit) const noexcept {
    const auto point = [&](const Place& at) {
      return Curve::Point{at.u,
                          at.offset - (lagging ? distance_of_share(at.width - last_width) : 0)};
    };
    (lagging ? lead() : phase)
        .for_crossings(point(begin), phase_of(begin, lagging), point(end), phase_of(end, lagging),
                       visit);
  }

  static Phase phase_of(const Place& at, bool lagging) noexcept {
    return at.phase - (lagging ? as<Phase>(at.width) << 2 : 0);
  }

private:
  UNDULA_DETAIL_APART void add_changes(const Past* past, Distance acceleration) noexcept {
    const Jolts jolts = past ? past->jolts.if_smooth() : Jolts<Distance>{};
    phase.add(jolts, acceleration);
    if constexpr (HasWidth) {
      if (!widens) return;
      own_lead_ = {distance_of(step.motion) - distance_of_share(last_width - first_width),
                   acceleration};
      if (past) own_lead_.add(jolts - past->width_jolts.if_smooth(), acceleration);
    }
  }

  /// A restart moves the curve and keeps its shape.
  [[nodiscard]] UNDULA_DETAIL_INLINE Place before_restart() const noexcept {
    const Curve::Point cut = phase.at(time_ago(step.restart));
    const Distance wider = widens ? cut.offset - lead().at(cut.u).offset : 0;
    const Distance width = clamp(distance_of_share(last_width) + wider, 0, whole_cycle);
    // Rounding must not put what follows behind 0, where it would find one more edge.
    const Phase after = step.to + (as<Phase>(cut.offset) << 8);
    const bool at_zero = speed_of(after) < speed_of(step.motion) >> 25;
    return {cut,
            step.cut + (!at_zero                   ? after
                        : step.motion < half_cycle ? 0
                                                   : ~Phase{0}),
            widens ? trimmed<W>(width << 6) : last_width};
  }

  struct NoCurve {
    NoCurve(Distance /*travel*/, Distance /*acceleration*/) noexcept {}
  };
  std::conditional_t<HasWidth, Curve, NoCurve> own_lead_;
};

} // namespace undula::detail
