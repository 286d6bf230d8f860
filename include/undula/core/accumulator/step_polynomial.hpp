#pragma once

// Where a modulated phase is between two samples, and when it passes a given place. It is a ramp's
// parabola plus a *bend*: the polynomial through the latest seven samples of whatever else moves
// it. By Newton's backward formula, with u the time back from the end of the step,
//
//     bend(u) = C(u, 2) D2 - C(u, 3) D3 + C(u, 4) D4 - C(u, 5) D5 + C(u, 6) D6
//
// where C is the binomial coefficient, D2 is the latest change of increment, and each further D is
// the backward difference of the one before. The bend is 0 at both ends of the step.

#include <array>
#include <cstddef>
#include <type_traits>

#include <undula/core/accumulator/increment_changes.hpp>
#include <undula/core/accumulator/step_parabola.hpp>

namespace undula::detail {

template <class R> class StepPolynomial {
  /// The number in which the polynomial is evaluated. A distance is held in the units of a
  /// `PhaseDelta`, which in `Q28` are its `raw`.
  using Number = std::conditional_t<avoids_double<R>, Q28, double>;

  static constexpr std::size_t highest_degree = remembered_changes + 1;
  using Terms = std::array<Number, highest_degree + 1>; // by their power of u

public:
  StepPolynomial() noexcept = default;
  explicit StepPolynomial(StepParabola<R> parabola) noexcept { set_parabola(parabola); }

  void set_parabola(StepParabola<R> parabola) noexcept {
    parabola_ = parabola;
    degree_ = 0;
  }

  /// Bends the parabola so that it follows these changes.
  UNDULA_DETAIL_RARE void bend(const IncrementChanges<PhaseDelta>& changes) noexcept {
    if (!changes.any()) return;
    degree_ = changes.roughness() < rounding_of_inputs ? highest_degree - 2 : highest_degree;
    bend_ = {};
    std::array differences = changes.ago;
    const Number* binomial = binomials.data();
    UNDULA_DETAIL_UNROLL
    for (std::size_t order = 2; order <= highest_degree; ++order) {
      if (order > degree_) break;
      UNDULA_DETAIL_UNROLL
      for (std::size_t power = 1; power <= order; ++power) {
        bend_[power] += times(from_delta(differences[0]), *binomial++);
      }
      UNDULA_DETAIL_UNROLL
      for (std::size_t k = 0; k + order < highest_degree; ++k) differences[k] -= differences[k + 1];
    }
  }

  [[nodiscard]] const StepParabola<R>& parabola() const noexcept { return parabola_; }
  [[nodiscard]] bool is_bent() const noexcept { return degree_ != 0; }

  /// How far the phase lies off the parabola, so long `ago`.
  [[nodiscard]] PhaseDelta bend_at(SampleTime ago) const noexcept {
    return degree_ == 0 ? 0 : to_delta(taylor<1>(bend_, degree_, from_time(ago))[0]);
  }

  /// How far the phase stood from where the step ends, so long `ago`.
  [[nodiscard]] UNDULA_DETAIL_RARE PhaseDelta from_end_at(SampleTime ago) const noexcept {
    return parabola_.from_end_at(ago) + bend_at(ago);
  }

  [[nodiscard]] UNDULA_DETAIL_RARE Derivatives derivatives_at(SampleTime ago) const noexcept {
    const Derivatives unbent = parabola_.derivatives_at(ago);
    if (degree_ == 0) return unbent;
    // Since u runs backwards, the odd derivatives change sign.
    const auto there = taylor<4>(bend_, degree_, from_time(ago));
    return {unbent.speed - to_delta(there[1]), unbent.acceleration + 2 * to_delta(there[2]),
            -6 * to_delta(there[3])};
  }

  /// How long ago the phase passed a place, if the step ends `past` it by this distance. It is
  /// known to have passed it once between the times `earliest` and `latest`, going `forward` or
  /// not.
  [[nodiscard]] UNDULA_DETAIL_RARE SampleTime time_of(PhaseDelta past, bool forward,
                                                      SampleTime earliest,
                                                      SampleTime latest) const noexcept {
    if (degree_ == 0 && parabola_.keeps_moving()) {
      return clamp(parabola_.time_of(past), latest, earliest);
    }

    // The time is a root of this polynomial.
    const std::size_t degree = greater<std::size_t>(degree_, 2);
    Terms terms = degree_ == 0 ? Terms{} : bend_;
    terms[0] = from_delta(past);
    terms[1] += from_delta(-parabola_.travel - parabola_.acceleration / 2);
    terms[2] += from_delta(parabola_.acceleration / 2);

    // Newton's method, from the time on a straight line. The root stays between `early` and `late`,
    // and where a move would leave that interval, the interval is halved instead.
    Number early = from_time(earliest);
    Number late = from_time(latest);
    Number u = clamp(from_time(StepParabola<R>{parabola_.travel, 0}.time_of(past)), late, early);
    for (int round = 0; round < most_rounds; ++round) {
      const auto [miss, slope] = taylor<2>(terms, degree, u);
      constexpr auto out_of_the_step = constant<Number>(2);
      const Number move = magnitude(miss) < magnitude(slope) ? ratio(miss, slope) : out_of_the_step;
      const bool stays_inside = u - move >= late && u - move <= early;

      // The error that a move leaves is its square, times the curvature over the slope.
      if (stays_inside &&
          times(magnitude(terms[2]), move * move) <= times(magnitude(slope), tolerance)) {
        return to_time(u - move);
      }

      const bool was_short_of_it = (miss < Number{}) == forward;
      if (was_short_of_it) {
        early = u;
      } else {
        late = u;
      }
      u = stays_inside ? u - move : (early + late) * constant<Number>(0.5);
    }
    return to_time(u);
  }

private:
  /// Under this roughness the last two differences of a `float` input hold only its rounding, which
  /// they would amplify. Modulation so slow does not need them.
  static constexpr PhaseDelta rounding_of_inputs = whole_cycle >> 19;

  /// The error of a time, in samples. 2^-21 lies at the rounding of a `float` or a 24-bit sample.
  static constexpr auto tolerance = constant<Number>(std::same_as<R, double> ? 0x1p-30 : 0x1p-21);

  /// Even if every round only halves the interval, so many reach the tolerance of a `float`.
  static constexpr int most_rounds = 24;

  /// The terms of C(u, 2), -C(u, 3) and so on, one after another. Each starts at the power 1.
  static constexpr auto binomials = [] {
    std::array<Number, highest_degree*(highest_degree + 1) / 2 - 1> terms{};
    std::size_t count = 0;
    std::array<double, highest_degree + 1> row{0, -1};
    for (std::size_t order = 2; order <= highest_degree; ++order) {
      const auto n = static_cast<double>(order);
      for (std::size_t power = order; power > 0; --power) {
        row[power] = (row[power] * (n - 1) - row[power - 1]) / n;
      }
      for (std::size_t power = 1; power <= order; ++power)
        terms[count++] = static_cast<Number>(row[power]);
    }
    return terms;
  }();

  /// The first `Count` Taylor coefficients of a polynomial about u, by Horner's rule: its value,
  /// its slope, half its curvature, and so on.
  template <std::size_t Count>
  UNDULA_DETAIL_INLINE static std::array<Number, Count>
  taylor(const Terms& terms, std::size_t degree, Number u) noexcept {
    std::array<Number, Count> sums{terms[degree]};
    for (std::size_t power = degree; power-- > 0;) {
      UNDULA_DETAIL_UNROLL
      for (std::size_t k = Count - 1; k > 0; --k) sums[k] = times(sums[k], u) + sums[k - 1];
      sums[0] = times(sums[0], u) + terms[power];
    }
    return sums;
  }

  static double times(double x, double factor) noexcept { return x * factor; }
  static Q28 times(Q28 x, Q28 factor) noexcept { return Q28::from_raw(delta_times(x.raw, factor)); }

  static Number from_delta(PhaseDelta delta) noexcept {
    constexpr int point = avoids_double<R> ? Q28::fraction_bits : 0;
    return to_real<Number, point>(delta);
  }
  static PhaseDelta to_delta(double x) noexcept { return static_cast<PhaseDelta>(x); }
  static PhaseDelta to_delta(Q28 x) noexcept { return x.raw; }

  static Number from_time(SampleTime time) noexcept { return time_to_real<Number>(time); }
  static SampleTime to_time(Q28 u) noexcept { return u; }
  static SampleTime to_time(double u) noexcept {
    return SampleTime::from_raw(to_delta(u * power_of_two(SampleTime::fraction_bits)));
  }

  StepParabola<R> parabola_;
  std::size_t degree_; // of the bend, or 0 if there is none
  Terms bend_;         // not set unless there is one
};

} // namespace undula::detail
