#pragma once

// The triangle through a step that is not smooth: one with a restart, a jump in the width, or a
// side that is nearly upright. It is drawn as straight chords from corner to corner.

#include <undula/edge/curve.hpp>

namespace undula::detail {

/// A side briefer than 2^-this samples counts as a jump: its two corners would cancel each other
/// only to within their rounding errors.
template <class R> inline constexpr int brief_bits = std::floating_point<R> ? 8 : 5;

template <class R> bool is_upright(Width side, Phase motion) noexcept {
  return side <= as_signed(speed_of(motion) >> (2 + brief_bits<R>));
}

/// The triangle's slope on one side, at a steady width. An upright side has none.
template <class R> R side_slope(bool rising, Width width, Phase motion) noexcept {
  const Width side = rising ? width : full_width - width;
  if (is_upright<R>(side, motion)) return R{};
  const R slope = quotient<R>(as_signed(speed_of(motion) >> 1), side);
  return rising == (motion < half_cycle) ? slope : -slope;
}

constexpr bool is_rising(Phase phase, Width width) noexcept {
  return static_cast<Width>(phase >> 2) < width;
}

template <class R> class Chords {
public:
  /// The slope with which the step before this one ended.
  static R slope_before(const Step& step) noexcept {
    if (step.width(1) == step.width(2)) {
      return side_slope<R>(is_rising(step.from, step.width(1)), step.width(1), step.motion(1));
    }
    const Step before{0, step.from, step.last_motion - 1, step.last_width - 1, step.restart_before,
                      0};
    Discontinuities<R> unused;
    Chords chords{before, R{}, unused};
    chords.run(chords.last_start(), {before.to, before.width(), Time{}});
    return chords.slope_;
  }

  UNDULA_DETAIL_APART static void find(const Step& step, Discontinuities<R>& found) noexcept {
    Chords chords{step, slope_before(step), found};
    const Knot start = chords.last_start();
    if (step.restart != 0) {
      const Knot cut{step.from + step.motion() - (step.to - start.phase), start.width, start.ago};
      chords.run({step.from, step.width(1), one_sample}, cut);
      chords.jump(start.ago, start.value() - cut.value());
    }
    chords.run(start, {step.to, step.width(), Time{}});
  }

private:
  struct Knot {
    Phase phase;
    Width width;
    Time ago;

    [[nodiscard]] R value() const noexcept {
      return Outline<Shape::triangle, R>::at(width)(top<Word<R>>(phase));
    }
    [[nodiscard]] std::int64_t lead() const noexcept { return as_signed(phase >> 2) - width; }

    /// The knot that lies a `share` of the way back to `earlier`, at this `place`.
    [[nodiscard]] Knot back_to(const Knot& earlier, Time share, Phase place) const noexcept {
      const Width between = clamp(width + scale(earlier.width - width, share), 0, full_width);
      return {place, trim_width<R>(between), ago + (earlier.ago - ago) * share};
    }
  };

  Chords(const Step& step, R slope, Discontinuities<R>& found) noexcept
      : step_{step}, found_{found}, slope_{slope} {}

  /// Just after the restart, or else the start of the step.
  [[nodiscard]] Knot last_start() const noexcept {
    const Knot first{step_.to - step_.motion(), step_.width(1), one_sample};
    if (step_.restart == 0) return first;
    const Time ago = time_ago(step_.restart);
    const Phase place = step_.to - as<Phase>(scale(as_signed(step_.motion()), ago));
    return Knot{step_.to, step_.width(), Time{}}.back_to(first, ago, place);
  }

  /// Cuts at the wrap.
  void run(const Knot& from, const Knot& to) noexcept {
    const Phase motion = to.phase - from.phase;
    const Phase past = beyond(to.phase, 0, motion);
    if (past >= speed_of(motion)) return cycle(from, to);

    const Phase entry = motion < half_cycle ? 0 : ~Phase{0};
    const Time share = TimePerDistance{distance_of_motion(motion)}(distance_of_motion(past));
    const Knot start = to.back_to(from, share, entry);
    const Knot end{~entry, start.width, start.ago};
    cycle(from, end);
    jump(start.ago, start.value() - end.value());
    cycle(start, to);
  }

  /// Cuts at the apex.
  void cycle(const Knot& from, const Knot& to) noexcept {
    const bool rising = from.lead() < 0;
    if (rising == (to.lead() < 0)) return chord(from.ago, to.ago, to.value() - from.value(), to);
    const Time ago = to.ago + (from.ago - to.ago) *
                                  divide(to.lead() >> 1, (to.lead() >> 1) - (from.lead() >> 1));
    chord(from.ago, ago, constant<R>(1) - from.value(), from);
    chord(ago, to.ago, to.value() - constant<R>(1), to);
  }

  /// What of the `rise` its slope leaves over is a jump in its middle.
  void chord(Time from_ago, Time to_ago, R rise, const Knot& on) noexcept {
    const Time length = from_ago - to_ago;
    const R duration = to_real<R, Time::fraction_bits>(length.raw);
    const bool widens = step_.widening() != 0;
    const bool measured = widens && duration >= constant<R>(power_of_two(-brief_bits<R>));
    const R slope =
        measured ? ratio(rise, duration) : side_slope<R>(on.lead() < 0, on.width, step_.motion());
    found_.add(from_ago, slope - slope_, 1);
    slope_ = slope;
    if (!measured && (widens || slope == R{})) {
      jump(to_ago + length * constant<Time>(0.5), rise - slope * duration);
    }
  }

  void jump(Time ago, R size) noexcept {
    if (magnitude(size) > constant<R>(0x1p-26)) found_.add(ago, size, 0);
  }

  const Step& step_;
  Discontinuities<R>& found_;
  R slope_;
};

} // namespace undula::detail
