#pragma once

// When, within a step, the phase crosses an edge. All of this is in integers, and so is the same
// for every sample type and CPU.

#include <array>
#include <bit>
#include <cstdint>

#include <undula/core/inputs.hpp>

namespace undula::detail {

/// In samples.
using Time = Q28;
inline constexpr Time one_sample{1};

/// How long before the end of its step a moment is.
inline Time time_ago(Moment moment) noexcept {
  return to_real<Time, 32>(as_signed(whole_step - moment));
}

/// The changes of speed that setters and inputs made in the latest five steps, the latest first. A
/// ramp's own acceleration is known, and is not among them.
template <class V> struct Jolts {
  V a, b, c, d, e;

  UNDULA_DETAIL_INLINE void push(V latest) noexcept { e = d, d = c, c = b, b = a, a = latest; }

  [[nodiscard]] bool any() const noexcept { return (a | b | c | d | e) != 0; }

  [[nodiscard]] UNDULA_DETAIL_INLINE V largest() const noexcept {
    return greater(greater(magnitude(a), magnitude(b)),
                   greater(greater(magnitude(c), magnitude(d)), magnitude(e)));
  }

  /// Their second differences. For a sine of w radians a sample those are about w^2 times
  /// `largest`, and after a jump at least as large as that.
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

  /// Those that a curve should follow: none for a setting that was held or has jumped.
  [[nodiscard]] UNDULA_DETAIL_APART Jolts if_smooth() const noexcept {
    return (a | b) == 0 || (d | e) == 0 || excess() > 0 ? Jolts{} : *this;
  }

  Jolts operator-(const Jolts& x) const noexcept {
    return {a - x.a, b - x.b, c - x.c, d - x.d, e - x.e};
  }
};

/// A change of speed as a jolt. What a ramp's start leaves over rounds to none.
constexpr Distance jolt_of(Phase change) noexcept {
  return distance_of(change + (1 << 15)) & ~Distance{0xFF};
}

/// Where a curve passes an edge, and which way.
struct Crossing {
  Time ago;
  bool forward;
};

/// The way of the phase, or of the phase less the width, through one step: a ramp's parabola, plus
/// the polynomial through the latest seven samples of whatever else moves it. An edge is wherever
/// it wraps. Time u runs back from the end of the step, 0, to its start, 1.
class Curve {
public:
  /// A time, and how far from its end the curve is then.
  struct Point {
    Time u;
    Distance offset;
  };

  UNDULA_DETAIL_INLINE Curve(Distance travel, Distance acceleration) noexcept
      : travel_{travel}, degree_{acceleration != 0 ? 2U : 1U} {
    if (degree_ == 1) return;
    set_parabola(acceleration, magnitude(acceleration));
    if (magnitude(travel) < magnitude(acceleration)) [[unlikely]] {
      find_turn(acceleration, 0, 0);
    }
  }

  /// Adds the polynomial of these jolts, by Newton's backward formula in powers of u.
  UNDULA_DETAIL_APART void add(const Jolts<Distance>& jolts, Distance acceleration) noexcept {
    if (!jolts.any()) return;
    degree_ = 6;
    set_parabola(acceleration, magnitude(acceleration) + jolts.largest());
    // Of the backward differences of a slow `float` input, the last two hold only its rounding.
    const std::size_t orders = jolts.roughness() < whole_cycle >> 19 ? 3 : 5;
    std::array differences{jolts.a, jolts.b, jolts.c, jolts.d, jolts.e};
    for (Distance& each : differences) each >>= shift_;
    UNDULA_DETAIL_UNROLL
    for (std::size_t order = 1; order < 5; ++order) {
      UNDULA_DETAIL_UNROLL
      for (std::size_t k = 4; k >= order; --k) differences[k] = differences[k - 1] - differences[k];
    }
    UNDULA_DETAIL_UNROLL
    for (std::size_t power = 2; power <= 6; ++power) {
      std::int64_t sum = 0;
      UNDULA_DETAIL_UNROLL
      for (std::size_t k = power - 2; k < 5; ++k)
        sum += k < orders ? newton[power - 2][k] * differences[k] : 0;
      terms_[power].raw = (power == 2 ? terms_[2].raw : 0) + sum / 720;
      terms_[1].raw -= sum / 720;
    }
    find_turn(acceleration, jolts.a, jolts.b);
  }

  [[nodiscard]] Point start() const noexcept { return {one_sample, -travel_}; }
  [[nodiscard]] static Point end() noexcept { return {Time{}, 0}; }
  [[nodiscard]] Point at(Time u) const noexcept {
    return {u, degree_ == 1 ? -scale(travel_, u) : around<1>(u)[0].raw << shift_};
  }

  /// The first three, in forward time.
  [[nodiscard]] std::array<Distance, 3> derivatives_at(Time u) const noexcept {
    if (degree_ == 1) return {travel_, 0, 0};
    const auto there = around<4>(u);
    return {-there[1].raw << shift_, 2 * there[2].raw << shift_, -6 * there[3].raw << shift_};
  }

  /// Calls `visit(crossing)` for each edge between two points, judged by the phases there. Where
  /// the curve turns back, it may cross one edge twice.
  template <class F>
  UNDULA_DETAIL_INLINE void for_crossings(Point earlier, Phase from, Point last, Phase to,
                                          F visit) const noexcept {
    const auto place = [](Phase phase) { return static_cast<Distance>(phase >> 8); };
    for (Point later = turn_ > last.u && turn_ < earlier.u ? at(turn_) : last;; later = last) {
      const Phase phase = to + (as<Phase>(later.offset - last.offset) << 8);
      const Distance travel = later.offset - earlier.offset;
      const auto wraps =
          static_cast<int>((place(from) + travel - place(phase) + whole_cycle / 2) >> 56);
      for (int k = 0; k < magnitude(wraps); ++k) {
        const Distance past = place(phase) - later.offset + (wraps > 0 ? k : -1 - k) * whole_cycle;
        visit(Crossing{time_of(past, wraps > 0, earlier.u, later.u), wraps > 0});
      }
      if (later.u == last.u) return;
      earlier = later, from = phase;
    }
  }

  /// Of an edge that the step ends `past`: one division on the straight line, and Newton's method
  /// from there. That halves the interval instead of leaving it.
  [[nodiscard]] Time time_of(Distance past, bool forward, Time earlier, Time later) const noexcept {
    Time u = clamp(share_of_travel(past), later, earlier);
    for (int round = 0; degree_ > 1 && round < 24; ++round) {
      auto [miss, slope] = around<2>(u);
      miss.raw += past >> shift_;
      const bool steep = magnitude(miss) < magnitude(slope);
      const Time move = steep ? Time::from_raw((miss.raw << 28) / slope.raw) : one_sample;
      const bool inside = steep && u - move >= later && u - move <= earlier;
      // What a move leaves is its square, times the curvature over the slope.
      if (inside && (move * move * magnitude(terms_[2])).raw <= magnitude(slope.raw) >> 21) {
        return u - move;
      }
      ((miss < Q28{}) == forward ? earlier : later) = u;
      u = inside ? u - move : (earlier + later) * constant<Time>(0.5);
    }
    return u;
  }

private:
  /// What the second to sixth differences add to the powers of u from 2 to 6, times 720.
  static constexpr std::array<std::array<std::int16_t, 5>, 5> newton{{{360, 360, 330, 300, 274},
                                                                      {0, -120, -180, -210, -225},
                                                                      {0, 0, 30, 60, 85},
                                                                      {0, 0, 0, -6, -15},
                                                                      {0, 0, 0, 0, 1}}};

  /// The terms are shifted down so that they are about 1.
  UNDULA_DETAIL_INLINE void set_parabola(Distance acceleration, Distance change) noexcept {
    shift_ = greater(significant_bits(magnitude(travel_) | change) - Q28::fraction_bits, 0);
    terms_[2].raw = acceleration >> (shift_ + 1);
    terms_[1].raw = -(travel_ >> shift_) - terms_[2].raw;
  }

  UNDULA_DETAIL_APART void find_turn(Distance acceleration, Distance jolt,
                                     Distance jolt_before) noexcept {
    const Distance change = magnitude(acceleration + jolt);
    const Distance midway =
        acceleration / 2 + (3 * jolt - jolt_before) / 4; // half the acceleration
    const bool turns = magnitude(travel_) < lesser(magnitude(midway), 3 * change / 4) &&
                       change > whole_cycle >> 22;
    turn_ = turns ? (one_sample + divide(travel_, midway)) * constant<Time>(0.5) : Time{};
  }

  /// The first `Terms` of its Taylor coefficients about u, by Horner's rule.
  template <std::size_t Terms>
  [[nodiscard]] UNDULA_DETAIL_INLINE std::array<Q28, Terms> around(Time u) const noexcept {
    const auto times_u = [u](Q28 x) { return Q28::from_raw(x.raw * u.raw >> Q28::fraction_bits); };
    std::array<Q28, Terms> sums{terms_[degree_]};
    for (std::size_t k = degree_; k-- > 0;) {
      UNDULA_DETAIL_UNROLL
      for (std::size_t term = Terms - 1; term > 0; --term)
        sums[term] = times_u(sums[term]) + sums[term - 1];
      sums[0] = times_u(sums[0]) + (k > 0 ? terms_[k] : Q28{});
    }
    return sums;
  }

  [[nodiscard]] UNDULA_DETAIL_INLINE Time share_of_travel(Distance distance) const noexcept {
    const auto speed = static_cast<Phase>(greater<Distance>(magnitude(travel_), 1));
    const int spare = std::countl_zero(speed);
    const Phase part = lesser(static_cast<Phase>(magnitude(distance)), speed) << spare >> 32;
    const Phase reciprocal = half_cycle / (speed << spare >> 32);
    return Time::from_raw(as_signed(part * reciprocal >> (63 - Time::fraction_bits)));
  }

  Distance travel_;
  std::size_t degree_;
  int shift_ = 0;
  Time turn_{};              // where it turns back, if it does
  std::array<Q28, 7> terms_; // by their power of u, from 1 to the degree
};

} // namespace undula::detail
