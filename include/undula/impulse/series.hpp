#pragma once

// Sums of many partials in closed form, at a cost that does not depend on their number.
//
// Each sum is a quotient that reaches 0/0 at the pulse. The usual cure is a threshold, inside which
// the quotient is replaced by its limit. None is needed here: each angle is a whole multiple of one
// integer phase, and so is exact, and each sine keeps its relative precision near its zeros.

#include <cmath>
#include <cstddef>
#include <cstdint>

#include <undula/core/phase.hpp>
#include <undula/core/sinusoid.hpp>
#include <undula/impulse/band.hpp>

namespace undula::detail {

/// Halves a phase word, and sets its lowest bit. The angle is then never 0, and one step from 0 a
/// quotient already equals its limit.
template <class W> UNDULA_DETAIL_INLINE W half_angle(W phase) noexcept { return phase >> 1 | 1; }

/// An impulse train as the periodic sinc. With n harmonics, M = 2 n + 1 and h = half the phase
/// angle,
///
///     1 + 2 * the sum over k = 1 to n of cos 2kh  =  sin Mh / sin h
///
/// times a gain. The top harmonic fades by a crossfade from M to M + 2. Stilson and Smith 1996,
/// Eq. 3.
template <class R> class SincSeries {
public:
  SincSeries() noexcept = default;
  SincSeries(Band band, double gain) noexcept
      : m_{2 * band.count() + 1}, without_top_{gain * (1 - band.weight)}, with_top_{gain *
                                                                                    band.weight} {}

  template <class W> UNDULA_DETAIL_INLINE Like<R, W> operator()(W phase) const noexcept {
    const W half = half_angle(phase);
    const W angle = half * m_;
    return ratio(without_top_(fine_sine<R>(angle)) +
                     with_top_(fine_sine<R>(W{angle + half + half})),
                 fine_sine<R>(half));
  }

private:
  Word<R> m_ = 1;
  Gain<R> without_top_;
  Gain<R> with_top_;
};

/// The ratio a of a geometric series. A rising series is summed from its top down, so the sums need
/// only r, the lesser of a and 1 / a.
struct Rolloff {
  static constexpr double least_ratio = 1e-30; ///< keeps the logarithm of a ratio of 0 finite

  double a;
  double log_r;
  double one_minus_r;

  explicit Rolloff(double ratio) noexcept
      : a{ratio}, log_r{-magnitude(std::log(greater(ratio, least_ratio)))}, one_minus_r{-std::expm1(
                                                                                log_r)} {}
};

/// The amplitudes of a geometric series over a band of n full terms, scaled so that the largest of
/// those is 1.
struct GeometricTerms {
  std::uint32_t count; ///< n
  bool rising;
  double one_minus_r;
  double one_minus_r_n; ///< 1 - r^n
  double top;           ///< the amplitude of the term that fades, after the n full ones
  double first;         ///< the amplitude of the first term

  UNDULA_DETAIL_INLINE GeometricTerms(Band band, const Rolloff& rolloff) noexcept
      : count{band.count()}, rising{rolloff.a > 1 && count > 0}, one_minus_r{rolloff.one_minus_r},
        one_minus_r_n{one_minus_exp(band.full * rolloff.log_r)},
        top{band.weight * (rising ? rolloff.a : 1 - one_minus_r_n)}, first{first_amplitude(
                                                                         rolloff.a)} {}

  [[nodiscard]] double sum() const noexcept {
    const double of_full = one_minus_r == 0 ? count : one_minus_r_n / one_minus_r;
    return of_full + top;
  }

  /// The squares are a series with the ratio r^2, and 1 - r^2 is (1 - r) (2 - (1 - r)).
  [[nodiscard]] double sum_of_squares() const noexcept {
    const double of_full =
        one_minus_r == 0 ? count
                         : one_minus_r_n * (2 - one_minus_r_n) / (one_minus_r * (2 - one_minus_r));
    return of_full + top * top;
  }

private:
  UNDULA_DETAIL_INLINE static double one_minus_exp(double x) noexcept {
    constexpr double negligible =
        -40; // exp(-40) is under the last bit of 1, so the call is spared.
    return x < negligible ? 1 : -std::expm1(x);
  }

  [[nodiscard]] UNDULA_DETAIL_INLINE double first_amplitude(double a) const noexcept {
    if (count == 0) return top;
    return rising ? (1 - one_minus_r_n) * a : 1;
  }
};

/// A gain times the sum over the band of a^k cos(theta + k beta), for a >= 0: Moorer's formula, as
/// Stilson and Smith 1996 give it in 3.5. With h = beta / 2 and n terms, the geometric series is
///
///     exp(j (n - 1) h) * ((1 - a^n) cos nh - j (1 + a^n) sin nh)
///                      / ((1 - a) cos h - j (1 + a) sin h)
///
/// in which nothing cancels. For a > 1 it is summed from the top down, and so scaled by a^(1 - n).
template <class R> class GeometricSeries {
public:
  GeometricSeries() noexcept = default;
  UNDULA_DETAIL_INLINE GeometricSeries(const GeometricTerms& terms, double gain) noexcept
      : n_{terms.count} {
    const double direction = terms.rising ? 1 : -1;
    numerator_real_ = Gain<R>{gain * terms.one_minus_r_n};
    numerator_imaginary_ = Gain<R>{gain * direction * (2 - terms.one_minus_r_n)};
    denominator_real_ = Gain<R>{terms.one_minus_r};
    denominator_imaginary_ = Gain<R>{direction * (2 - terms.one_minus_r)};
    top_ = Gain<R>{gain * terms.top};
  }

  template <class W> UNDULA_DETAIL_INLINE Like<R, W> operator()(W theta, W beta) const noexcept {
    constexpr Element<W> quarter = top<Element<W>>(half_cycle / 2);
    const W h = half_angle(beta);
    const W nh = h * n_;

    // The quotient is (a + jb) / (c + jd).
    auto a = numerator_real_(fine_sine<R>(W{nh + quarter}));
    auto b = numerator_imaginary_(fine_sine<R>(nh));
    auto c = denominator_real_(fine_sine<R>(W{h + quarter}));
    auto d = denominator_imaginary_(fine_sine<R>(h));
    if constexpr (!std::floating_point<R>) {
      // All four shift together until the divisor's larger part is just under 4. That keeps its
      // precision, and c^2 + d^2 stays within what a `Q28` product can hold.
      constexpr int divisor_bits = Q28::fraction_bits + 2;
      const int excess = significant_bits(magnitude(c.raw) | magnitude(d.raw)) - divisor_bits;
      for (Q28* x : {&a, &b, &c, &d}) {
        x->raw = excess > 0 ? x->raw >> excess : x->raw << -excess;
      }
    }

    // The sum is the real part of that quotient, rotated to the phase of the band's middle.
    const W middle = theta + nh - h;
    return ratio((a * c + b * d) * cosine<R>(middle) - (b * c - a * d) * sine<R>(middle),
                 c * c + d * d) +
           top_(cosine<R>(W{theta + nh + nh}));
  }

private:
  Word<R> n_ = 0;
  Gain<R> numerator_real_;
  Gain<R> numerator_imaginary_;
  Gain<R> denominator_real_{1};
  Gain<R> denominator_imaginary_{1};
  Gain<R> top_;
};

/// The same impulse train as `SincSeries`, but from Moorer's formula with a = 1, which becomes
///
///     the sum over k = 1 to n of cos 2kh  =  sin nh / sin h * cos (n + 1)h
///
/// Stilson and Smith 1996, Fig. 14.
template <class R> class CosineSeries {
public:
  CosineSeries() noexcept = default;
  CosineSeries(Band band, double gain) noexcept
      : n_{band.count()}, full_{2 * gain}, top_{2 * gain * band.weight}, mean_{static_cast<R>(
                                                                             gain)} {}

  template <class W> UNDULA_DETAIL_INLINE Like<R, W> operator()(W phase) const noexcept {
    const W h = half_angle(phase);
    const W nh = h * n_;
    return wide_times(ratio(full_(fine_sine<R>(nh)), fine_sine<R>(h)), cosine<R>(W{nh + h})) +
           top_(cosine<R>(W{(nh + h) * 2})) + mean_;
  }

private:
  Word<R> n_ = 0;
  Gain<R> full_;
  Gain<R> top_;
  R mean_{};
};

} // namespace undula::detail
