#pragma once

// When, within a step, the phase crosses an edge.

#include <array>
#include <bit>
#include <cstdint>
#include <type_traits>

#include <undula/core/inputs.hpp>
#include <undula/core/jolts.hpp>

namespace undula::detail {

/// In samples.
using Time = Q28;
inline constexpr Time one_sample{1};

/// How long before the end of its step a moment is.
inline Time time_ago(Moment moment) noexcept {
  return to_real<Time, 32>(as_signed(whole_step - moment));
}

/// Where a curve passes an edge, and which way.
struct Crossing {
  Time ago;
  bool forward;
};

/// A time within a step, how far from its end the phase is then, and that phase itself.
struct Point {
  Time u;
  Distance offset;
  Phase phase;
};

/// The way of the phase, or of the phase less the width, through one step: a ramp's parabola, plus
/// the polynomial through the latest seven samples of whatever else moves it. An edge is wherever
/// it wraps. Time u runs back from the end of the step, 0, to its start, 1.
template <class R> class Curve {
  /// Times and distances within. As `Q28` a distance is its `raw`.
  using N = std::conditional_t<avoids_double<R>, Q28, double>;

public:
  Curve() noexcept = default;
  UNDULA_DETAIL_INLINE Curve(Distance travel, Distance acceleration) noexcept
      : travel_{travel}, degree_{acceleration != 0 ? 2U : 1U}, turn_{} {
    terms_[0] = N{}, terms_[1] = length(-travel - acceleration / 2),
    terms_[2] = length(acceleration / 2);
    if (magnitude(travel) < magnitude(acceleration)) [[unlikely]] {
      find_turn(acceleration, 0, 0);
    }
  }

  /// Adds the polynomial of these jolts, by Newton's backward formula in powers of u.
  UNDULA_DETAIL_NOINLINE void add(const Jolts<Distance>& jolts, Distance acceleration) noexcept {
    if (!jolts.any()) return;
    // Of the backward differences of a slow `float` input, the last two hold only its rounding.
    degree_ = jolts.roughness() < whole_cycle >> 19 ? 4 : 6;
    std::array differences{jolts.a, jolts.b, jolts.c, jolts.d, jolts.e};
    terms_[3] = terms_[4] = terms_[5] = terms_[6] = N{};
    UNDULA_DETAIL_UNROLL
    for (std::size_t order = 2; order <= 6; ++order) {
      if (order > degree_) break;
      UNDULA_DETAIL_UNROLL
      for (std::size_t power = 1; power <= order; ++power) {
        terms_[power] += wide_times(length(differences[0]), newton[order - 2][power - 1]);
      }
      UNDULA_DETAIL_UNROLL
      for (std::size_t k = 0; k + order < 6; ++k) differences[k] -= differences[k + 1];
    }
    find_turn(acceleration, jolts.a, jolts.b);
  }

  [[nodiscard]] UNDULA_DETAIL_NOINLINE Distance offset_at(Time u) const noexcept {
    return distance(around<1>(inner(u))[0]);
  }

  /// The first three, in forward time.
  [[nodiscard]] std::array<Distance, 3> derivatives_at(Time u) const noexcept {
    if (degree_ == 1) return {travel_, 0, 0};
    const auto there = around<4>(inner(u));
    return {-distance(there[1]), 2 * distance(there[2]), -6 * distance(there[3])};
  }

  /// Calls `visit(crossing)` for each edge between two points, judged by the phases there. Where
  /// the curve turns back, it may cross one edge twice.
  template <class F>
  UNDULA_DETAIL_INLINE void for_crossings(Point earlier, const Point& last,
                                          F visit) const noexcept {
    Point later = last;
    if (turn_ > last.u && turn_ < earlier.u) [[unlikely]] {
      later = {turn_, offset_at(turn_), last.phase};
      later.phase += as<Phase>(later.offset - last.offset) << 8;
    }
    for (;; earlier = later, later = last) {
      const Distance from = as_signed(earlier.phase >> 8), to = as_signed(later.phase >> 8);
      Distance wraps = (from + later.offset - earlier.offset - to + whole_cycle / 2) >> 56;
      for (const bool forward = wraps > 0; wraps != 0; wraps -= forward ? 1 : -1) {
        const Distance past = to - later.offset + (forward ? wraps - 1 : wraps) * whole_cycle;
        visit(Crossing{time_of(past, forward, earlier.u, later.u), forward});
      }
      if (later.u == last.u) return;
    }
  }

  /// Of an edge that the step ends `past`: one division on the straight line, and Newton's method
  /// from there. That halves the interval instead of leaving it.
  [[nodiscard]] UNDULA_DETAIL_NOINLINE Time time_of(Distance past, bool forward, Time first,
                                                    Time last) const noexcept {
    N earlier = inner(first), later = inner(last), u = clamp(share_of_travel(past), later, earlier);
    for (int round = 0; degree_ > 1 && round < 24; ++round) {
      const auto [offset, slope] = around<2>(u);
      const N miss = offset + length(past);
      const N move = magnitude(miss) < magnitude(slope) ? ratio(miss, slope) : constant<N>(2);
      const bool inside = u - move >= later && u - move <= earlier;
      // What a move leaves is its square, times the curvature over the slope.
      if (inside && wide_times(magnitude(terms_[2]), move * move) <=
                        wide_times(magnitude(slope), constant<N>(0x1p-21))) {
        return outer(u - move);
      }
      ((miss < N{}) == forward ? earlier : later) = u;
      u = inside ? u - move : (earlier + later) * constant<N>(0.5);
    }
    return outer(u);
  }

private:
  static constexpr bool is_wide = std::same_as<N, double>;
  static N length(Distance x) noexcept {
    return to_real < N, is_wide ? 0 : Q28::fraction_bits > (x);
  }
  static N inner(Time u) noexcept { return to_real<N, Time::fraction_bits>(u.raw); }
  static Time outer(N u) noexcept {
    return Time::from_raw(distance(u * constant<N>(is_wide ? 0x1p28 : 1)));
  }
  static Distance distance(double x) noexcept { return static_cast<Distance>(x); }
  static Distance distance(Q28 x) noexcept { return x.raw; }

  /// What the second to sixth differences add to each power of u: the binomials of u over 2 to 6.
  static constexpr auto newton = [] {
    std::array<std::array<N, 6>, 5> rows{};
    std::array<double, 7> binomial{0, -1};
    for (std::size_t order = 2; order <= 6; ++order) {
      const auto n = static_cast<double>(order);
      for (std::size_t power = order; power > 0; --power) {
        binomial[power] = (binomial[power] * (n - 1) - binomial[power - 1]) / n;
        rows[order - 2][power - 1] = static_cast<N>(binomial[power]);
      }
    }
    return rows;
  }();

  UNDULA_DETAIL_NOINLINE void find_turn(Distance acceleration, Distance jolt,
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
  [[nodiscard]] UNDULA_DETAIL_INLINE std::array<N, Terms> around(N u) const noexcept {
    std::array<N, Terms> sums{terms_[degree_]};
    for (std::size_t power = degree_; power-- > 0;) {
      UNDULA_DETAIL_UNROLL
      for (std::size_t k = Terms - 1; k > 0; --k) sums[k] = wide_times(sums[k], u) + sums[k - 1];
      sums[0] = wide_times(sums[0], u) + terms_[power];
    }
    return sums;
  }

  [[nodiscard]] UNDULA_DETAIL_INLINE N share_of_travel(Distance part) const noexcept {
    const Distance speed = greater<Distance>(magnitude(travel_), 1);
    if constexpr (is_wide) {
      return length(magnitude(part)) / length(speed);
    } else {
      const int spare = std::countl_zero(as<Phase>(speed));
      const Phase upper = as<Phase>(lesser(magnitude(part), speed)) << spare >> 32;
      const Phase reciprocal = half_cycle / (as<Phase>(speed) << spare >> 32);
      return N::from_raw(as_signed(upper * reciprocal >> (63 - N::fraction_bits)));
    }
  }

  Distance travel_;
  std::size_t degree_;
  Time turn_;              // where it turns back, if it does
  std::array<N, 7> terms_; // by their power of u, up to the degree or 2
};

} // namespace undula::detail
