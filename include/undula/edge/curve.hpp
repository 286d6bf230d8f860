#pragma once

// When, within a step, the phase crosses an edge. Under modulation it does not move in a straight
// line, so the crossing is timed on the polynomial through its latest six samples. All of this is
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

/// The latest four second differences of phase or width, the latest first.
template <class V> struct Accelerations {
  V a, b, c, d;

  template <class F> UNDULA_DETAIL_INLINE static Accelerations of(F speed) noexcept {
    const V v0 = speed(0), v1 = speed(1), v2 = speed(2), v3 = speed(3), v4 = speed(4);
    return {v0 - v1, v1 - v2, v2 - v3, v3 - v4};
  }

  [[nodiscard]] UNDULA_DETAIL_INLINE V largest() const noexcept {
    return greater(greater(magnitude(a), magnitude(b)), greater(magnitude(c), magnitude(d)));
  }

  /// The fourth differences. For a sine of w radians a sample they are about w^2 times `largest`,
  /// and after a jump at least as large as that.
  [[nodiscard]] UNDULA_DETAIL_INLINE V roughness() const noexcept {
    return greater(magnitude(V{a - b - b + c}), magnitude(V{b - c - c + d}));
  }

  /// How far they are from any sine under a seventh of the rate. A curve would ring above 0.
  [[nodiscard]] UNDULA_DETAIL_INLINE V excess() const noexcept {
    return roughness() - largest() + (largest() >> 2);
  }
};

using Bend = Accelerations<Distance>;

inline Bend phase_bend(const Step& step) noexcept {
  return Bend::of([&](std::size_t k) { return distance_of_motion(step.motions[k]); });
}
inline Bend width_bend(const Step& step) noexcept {
  return Bend::of(
      [&](std::size_t k) { return distance_of_width(step.widths[k] - step.widths[k + 1]); });
}

/// None for a setting that was held or has jumped: it moves in straight lines.
inline Bend if_smooth(const Bend& bend) noexcept {
  const bool held = (bend.a | bend.b) == 0 || (bend.c | bend.d) == 0;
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

/// Where a curve passes 0, and its first three derivatives there, in samples.
struct Crossing {
  Time ago;
  bool forward;
  std::array<Distance, 3> derivatives;
};

/// The way of the phase, or of the phase less the width, through one step. An edge is wherever it
/// wraps. Time u runs back from the end of the step, 0, to its start, 1.
class Curve {
public:
  UNDULA_DETAIL_INLINE Curve(Phase from, Phase to, Distance travel, const Bend& bend) noexcept
      : from_{from}, to_{to}, travel_{travel}, bend_{bend},
        straight_{(bend.a | bend.b | bend.c | bend.d) == 0} {}

  /// Calls `visit(crossing)` for each edge of the whole step. It may turn back and cross twice.
  template <class F> UNDULA_DETAIL_INLINE void for_crossings(F visit) const noexcept {
    constexpr Distance least_bend = whole_cycle >> 22;
    Time turn{};
    if (magnitude(bend_.a) > least_bend && 4 * magnitude(travel_) < 3 * magnitude(bend_.a))
        [[unlikely]] {
      const Distance midway = (3 * bend_.a - bend_.b) / 4; // half the acceleration in mid-step
      if (magnitude(travel_) < magnitude(midway)) {
        turn = (one_sample + divide(travel_, midway)) * constant<Time>(0.5);
      }
    }
    for_crossings(one_sample, turn, visit);
    if (turn != Time{}) for_crossings(turn, Time{}, visit);
  }

  /// The same from an earlier time to a later, judged by where it stands at those two.
  template <class F>
  UNDULA_DETAIL_INLINE void for_crossings(Time earlier, Time later, F visit) const noexcept {
    const std::int64_t first = cycle_at(earlier);
    const std::int64_t last = cycle_at(later);
    for (std::int64_t cycle = lesser(first, last); cycle < greater(first, last); ++cycle) {
      const Distance past = static_cast<Distance>(to_ >> 8) - (cycle + 1) * whole_cycle;
      visit(solve(past, first < last, earlier, later));
    }
  }

  [[nodiscard]] Phase phase_at(Time u) const noexcept {
    return u == one_sample ? from_ : to_ + (as<Phase>(offset_at(u)) << 8);
  }

  /// Which way it moves, and how fast, at a time within the step.
  [[nodiscard]] Distance speed_at(Time u) const noexcept {
    return straight_ ? travel_ : -unscaled(around(u)[1]);
  }

private:
  using Polynomial = std::array<Q28, 6>; // lowest power first

  /// Places that the polynomial is shifted down, so that its terms are about 1.
  [[nodiscard]] int shift() const noexcept {
    return greater(significant_bits(magnitude(travel_) | bend_.largest()) - Q28::fraction_bits, 0);
  }
  [[nodiscard]] Distance unscaled(Q28 x) const noexcept { return x.raw << shift(); }

  /// Newton's backward formula in powers of u, less the phase at the end.
  [[nodiscard]] UNDULA_DETAIL_INLINE Polynomial polynomial() const noexcept {
    const int down = shift();
    const std::int64_t a = bend_.a >> down, b = bend_.b >> down, c = bend_.c >> down;
    const std::int64_t d1 = travel_ >> down, d2 = a, d3 = a - b, d4 = d3 - b + c;
    const std::int64_t d5 = d4 - b + c + c - (bend_.d >> down);
    const std::int64_t c2 = (12 * d2 + 12 * d3 + 11 * d4 + 10 * d5) / 24;
    const std::int64_t c3 = -(4 * d3 + 6 * d4 + 7 * d5) / 24;
    const std::int64_t c4 = (d4 + 2 * d5) / 24;
    const std::int64_t c5 = -d5 / 120;
    return std::bit_cast<Polynomial>(
        std::array<std::int64_t, 6>{0, -d1 - c2 - c3 - c4 - c5, c2, c3, c4, c5});
  }

  /// Its first `Terms` Taylor coefficients about u.
  template <std::size_t Terms>
  UNDULA_DETAIL_INLINE static Polynomial around(Polynomial p, Time u) noexcept {
    UNDULA_DETAIL_UNROLL
    for (std::size_t term = 0; term < Terms; ++term) {
      UNDULA_DETAIL_UNROLL
      for (std::size_t k = p.size() - 1; k > term; --k) p[k - 1] += p[k] * u;
    }
    return p;
  }
  [[nodiscard]] Polynomial around(Time u) const noexcept { return around<2>(polynomial(), u); }

  /// From the end of the step.
  [[nodiscard]] UNDULA_DETAIL_INLINE Distance offset_at(Time u) const noexcept {
    if (u == Time{}) return 0;
    if (u == one_sample) return -travel_;
    return straight_ ? -scale(travel_, u) : unscaled(around(u)[0]);
  }

  /// Counted from the cycle in which the step ends.
  [[nodiscard]] UNDULA_DETAIL_INLINE std::int64_t cycle_at(Time u) const noexcept {
    const Distance apart = static_cast<Distance>(to_ >> 8) - static_cast<Distance>(phase_at(u) >> 8);
    return (apart + offset_at(u) + whole_cycle / 2) >> 56;
  }

  /// For an edge that the step ends `past`. Newton's method starts on the straight line, and halves
  /// the interval instead of leaving it.
  [[nodiscard]] UNDULA_DETAIL_INLINE Crossing solve(Distance past, bool forward, Time earlier,
                                                    Time later) const noexcept {
    Time u = clamp(TimePerDistance{travel_}(past), later, earlier);
    if (straight_) return {u, forward, {travel_, 0, 0}};
    Polynomial curve = polynomial();
    curve[0].raw = past >> shift();
    for (int round = 0; round < 24; ++round) {
      const Polynomial here = around<2>(curve, u);
      ((here[0] < Q28{}) == forward ? earlier : later) = u;
      const bool steep = magnitude(here[0]) < magnitude(here[1]);
      const Time move = steep ? Time::from_raw((here[0].raw << 28) / here[1].raw) : one_sample;
      const bool inside = steep && u - move >= later && u - move <= earlier;
      u = inside ? u - move : (earlier + later) * constant<Time>(0.5);
      // What a move leaves is its square, times the curvature over the slope.
      if (inside && (move * move * magnitude(curve[2])).raw <= magnitude(here[1].raw) >> 21) break;
    }
    const Polynomial at = around<4>(curve, u);
    return {u, forward, {-unscaled(at[1]), 2 * unscaled(at[2]), -6 * unscaled(at[3])}};
  }

  Phase from_;
  Phase to_;
  Distance travel_;
  Bend bend_;
  bool straight_;
};

/// The curve of the phase less the width.
UNDULA_DETAIL_INLINE Curve width_edge_curve(const Step& step, Phase from, Phase to,
                                            const Bend& phase, const Bend& width) noexcept {
  return {from - width_as_phase(step.widths[1]),
          to - width_as_phase(step.widths[0]),
          distance_of_motion(step.motion()) - distance_of_width(step.widening()),
          {phase.a - width.a, phase.b - width.b, phase.c - width.c, phase.d - width.d}};
}

} // namespace undula::detail
