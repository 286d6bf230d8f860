#pragma once

// When, within a step, the phase crosses an edge. Under modulation it does not move in a straight
// line, so the crossing is timed on the polynomial through its latest seven samples. All of this is
// in integers, and so is the same for every sample type and CPU.

#include <array>
#include <bit>
#include <cstdint>

#include <undula/edge/step.hpp>

namespace undula::detail {

/// A signed part of a cycle, times 2^56: sums of a few cannot overflow.
using Distance = std::int64_t;
inline constexpr Distance whole_cycle = Distance{1} << 56;

constexpr Distance distance_of_motion(Phase motion) noexcept {
  return static_cast<std::int64_t>(motion) >> 8;
}
constexpr Distance distance_of_width(Width width) noexcept { return width >> 6; }

/// The latest five second differences of phase or width, the latest first.
template <class V> struct Accelerations {
  V a, b, c, d, e;

  template <class F> UNDULA_DETAIL_INLINE static Accelerations of(F speed) noexcept {
    const V v0 = speed(0), v1 = speed(1), v2 = speed(2), v3 = speed(3), v4 = speed(4),
            v5 = speed(5);
    return {v0 - v1, v1 - v2, v2 - v3, v3 - v4, v4 - v5};
  }

  [[nodiscard]] UNDULA_DETAIL_INLINE V largest() const noexcept {
    return greater(greater(magnitude(a), magnitude(b)),
                   greater(greater(magnitude(c), magnitude(d)), magnitude(e)));
  }

  /// The fourth differences. For a sine of w radians a sample they are about w^2 times `largest`,
  /// and after a jump at least as large as that.
  [[nodiscard]] UNDULA_DETAIL_INLINE V roughness() const noexcept {
    return greater(greater(magnitude(V{a - b - b + c}), magnitude(V{b - c - c + d})),
                   magnitude(V{c - d - d + e}));
  }

  /// How far they are from any sine under a seventh of the rate. A curve would ring above 0.
  [[nodiscard]] UNDULA_DETAIL_INLINE V excess() const noexcept {
    const V older = greater(magnitude(c), greater(magnitude(d), magnitude(e)));
    const V sudden = (largest() >> 4) - older; // two jumps in a row can pass for a smooth start
    return greater(V{roughness() - largest() + (largest() >> 2)}, sudden);
  }
};

using Bend = Accelerations<Distance>;

UNDULA_DETAIL_INLINE Bend phase_bend(const Step& step) noexcept {
  return Bend::of([&](std::size_t k)
                      UNDULA_DETAIL_INLINE_LAMBDA { return distance_of_motion(step.motion(k)); });
}
UNDULA_DETAIL_INLINE Bend width_bend(const Step& step) noexcept {
  return Bend::of([&](std::size_t k) { return distance_of_width(step.widening(k)); });
}

/// None for a setting that was held or has jumped: it moves in straight lines.
UNDULA_DETAIL_INLINE Bend if_smooth(const Bend& bend) noexcept {
  const bool held = (bend.a | bend.b) == 0 || (bend.d | bend.e) == 0;
  return held || bend.excess() > 0 ? Bend{} : bend;
}

/// Turns a distance under one straight step into the time that it takes.
class TimePerDistance {
public:
  UNDULA_DETAIL_INLINE explicit TimePerDistance(Distance travel) noexcept
      : speed_{static_cast<Phase>(greater<Distance>(magnitude(travel), 1))},
        spare_{std::countl_zero(speed_)}, reciprocal_{half_cycle / (speed_ << spare_ >> 32)} {}

  UNDULA_DETAIL_INLINE Time operator()(Distance distance) const noexcept {
    const Phase part = lesser(static_cast<Phase>(magnitude(distance)), speed_) << spare_ >> 32;
    return Time::from_raw(as_signed(part * reciprocal_ >> (63 - Time::fraction_bits)));
  }

private:
  Phase speed_;
  int spare_;
  Phase reciprocal_;
};

/// Where a curve passes an edge, and which way.
struct Crossing {
  Time ago;
  bool forward;
};

/// The way of the phase, or of the phase less the width, through one step. An edge is wherever it
/// wraps. Time u runs back from the end of the step, 0, to its start, 1.
class Curve {
public:
  /// A time, and how far from its end the curve is then.
  struct Point {
    Time u;
    Distance offset;
  };

  UNDULA_DETAIL_INLINE Curve(Distance travel, const Bend& bend) noexcept
      : travel_{travel}, straight_{(bend.a | bend.b | bend.c | bend.d | bend.e) == 0} {
    if (straight_) return;
    // Newton's backward formula in powers of u, shifted down so that its terms are about 1.
    shift_ = greater(significant_bits(magnitude(travel) | bend.largest()) - Q28::fraction_bits, 0);
    const std::int64_t a = bend.a >> shift_, b = bend.b >> shift_, c = bend.c >> shift_,
                       d = bend.d >> shift_, e = bend.e >> shift_;
    // Of the backward differences of a slow `float` input, the last two hold only its rounding.
    const bool slow = bend.roughness() < whole_cycle >> 19;
    const std::int64_t d2 = a, d3 = a - b, d4 = a - 2 * b + c,
                       d5 = slow ? 0 : a - 3 * b + 3 * c - d,
                       d6 = slow ? 0 : a - 4 * b + 6 * c - 4 * d + e;
    terms_[2].raw = (360 * d2 + 360 * d3 + 330 * d4 + 300 * d5 + 274 * d6) / 720;
    terms_[3].raw = -(8 * d3 + 12 * d4 + 14 * d5 + 15 * d6) / 48;
    terms_[4].raw = (6 * d4 + 12 * d5 + 17 * d6) / 144;
    terms_[5].raw = -(2 * d5 + 5 * d6) / 240;
    terms_[6].raw = d6 / 720;
    terms_[1].raw =
        -(travel >> shift_) - (terms_[2] + terms_[3] + terms_[4] + terms_[5] + terms_[6]).raw;

    constexpr Distance least_bend = whole_cycle >> 22;
    const Distance midway = (3 * bend.a - bend.b) / 4; // half the acceleration in mid-step
    if (magnitude(travel) < lesser(magnitude(midway), 3 * magnitude(bend.a) / 4) &&
        magnitude(bend.a) > least_bend) [[unlikely]] {
      turn_ = (one_sample + divide(travel, midway)) * constant<Time>(0.5);
    }
  }

  [[nodiscard]] Point start() const noexcept { return {one_sample, -travel_}; }
  [[nodiscard]] static Point end() noexcept { return {Time{}, 0}; }
  [[nodiscard]] UNDULA_DETAIL_INLINE Point at(Time u) const noexcept {
    return {u, straight_ ? -scale(travel_, u) : around<1>(terms_, u)[0].raw << shift_};
  }

  /// The first three, in forward time.
  [[nodiscard]] UNDULA_DETAIL_INLINE std::array<Distance, 3> derivatives_at(Time u) const noexcept {
    if (straight_) return {travel_, 0, 0};
    const Polynomial there = around<4>(terms_, u);
    return {-there[1].raw << shift_, 2 * there[2].raw << shift_, -6 * there[3].raw << shift_};
  }

  /// Calls `visit(crossing)` for each edge of a whole step, which may turn back and cross twice.
  template <class F>
  UNDULA_DETAIL_INLINE void for_crossings(Phase from, Phase to, F visit) const noexcept {
    Point earlier = start();
    for (Point later = turn_ == Time{} ? end() : at(turn_);; later = end()) {
      const Phase phase = to + (as<Phase>(later.offset) << 8);
      for_crossings(earlier, from, later, phase, visit);
      if (later.u == Time{}) return;
      earlier = later, from = phase;
    }
  }

  /// The same between two points, judged by the phases there.
  template <class F>
  UNDULA_DETAIL_INLINE void for_crossings(Point earlier, Phase from, Point later, Phase to,
                                          F visit) const noexcept {
    const auto place = [](Phase phase) { return static_cast<Distance>(phase >> 8); };
    const Distance travel = later.offset - earlier.offset;
    const std::int64_t wraps = (place(from) + travel - place(to) + whole_cycle / 2) >> 56;
    for (std::int64_t k = 0; k < magnitude(wraps); ++k) {
      const Distance past = place(to) - later.offset + (wraps > 0 ? k : -1 - k) * whole_cycle;
      visit(solve(past, wraps > 0, earlier.u, later.u));
    }
  }

private:
  using Polynomial = std::array<Q28, 7>; // lowest power first

  /// The first `Terms` of its Taylor coefficients about u.
  template <std::size_t Terms>
  UNDULA_DETAIL_INLINE static Polynomial around(Polynomial p, Time u) noexcept {
    UNDULA_DETAIL_UNROLL
    for (std::size_t term = 0; term < Terms; ++term) {
      UNDULA_DETAIL_UNROLL
      for (std::size_t k = 6; k > term; --k) p[k - 1].raw += p[k].raw * u.raw >> Q28::fraction_bits;
    }
    return p;
  }

  /// For an edge that the step ends `past`. Newton's method starts on the straight line, and halves
  /// the interval instead of leaving it.
  [[nodiscard]] UNDULA_DETAIL_INLINE Crossing solve(Distance past, bool forward, Time earlier,
                                                    Time later) const noexcept {
    Time u = clamp(TimePerDistance{travel_}(past), later, earlier);
    if (straight_) return {u, forward};
    Polynomial curve = terms_;
    curve[0].raw = past >> shift_;
    for (int round = 0; round < 24; ++round) {
      const Polynomial here = around<2>(curve, u);
      const bool steep = magnitude(here[0]) < magnitude(here[1]);
      const Time move = steep ? Time::from_raw((here[0].raw << 28) / here[1].raw) : one_sample;
      const bool inside = steep && u - move >= later && u - move <= earlier;
      // What a move leaves is its square, times the curvature over the slope.
      if (inside && (move * move * magnitude(curve[2])).raw <= magnitude(here[1].raw) >> 21) {
        u = u - move;
        break;
      }
      ((here[0] < Q28{}) == forward ? earlier : later) = u;
      u = inside ? u - move : (earlier + later) * constant<Time>(0.5);
    }
    return {u, forward};
  }

  Distance travel_;
  bool straight_;
  int shift_ = 0;
  Time turn_{}; // where it turns back, if it does
  Polynomial terms_{};
};

UNDULA_DETAIL_INLINE Curve phase_curve(const Step& step, const Bend& phase) noexcept {
  return {distance_of_motion(step.motion()), phase};
}

/// Of the phase less the width.
UNDULA_DETAIL_INLINE Curve lead_curve(const Step& step, const Bend& phase,
                                      const Bend& width) noexcept {
  return {distance_of_motion(step.motion()) - distance_of_width(step.widening()),
          {phase.a - width.a, phase.b - width.b, phase.c - width.c, phase.d - width.d,
           phase.e - width.e}};
}

} // namespace undula::detail
