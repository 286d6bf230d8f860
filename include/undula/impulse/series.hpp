#pragma once

// Sums of many partials in closed form. Both are quotients that reach 0/0 at the pulse. They stay
// accurate there because each angle is a whole multiple of one integer phase, and each sine keeps
// its relative precision near its zeros.

#include <cmath>
#include <cstddef>
#include <cstdint>

#include <undula/core/phase.hpp>
#include <undula/core/sinusoid.hpp>

namespace undula::detail {

/// No series is longer: a full band from 0.023 Hz up, at 48 kHz.
inline constexpr std::size_t most_partials = std::size_t{1} << 20;

/// The partials that play: `full` of them, then one at a `weight` from 0 to 1.
template <class V> struct Partials {
  V full{};
  V weight{};

  /// For lanes of partials at `first + k * gap` cycles a sample. The top one fades over the last 4%
  /// of the band, or over the gap if that is less, so that no two fade at once.
  UNDULA_DETAIL_INLINE static Partials
  below_nyquist(V first, V gap, std::size_t wanted = most_partials, bool fade = true) noexcept {
    constexpr std::size_t n = lane_count<V>;
    if (wanted == 0) return {};
    // A partial on Nyquist stays out, however it rounds.
    const V room = greater((0.5 - 1e-12) - first, V{});
    const auto most = static_cast<double>(lesser(wanted, most_partials) - 1);
    const V last = whole_part(lesser(room / greater(gap, splat<n>(1e-30)), splat<n>(most)));
    const V weight = clamp((room - last * gap) / clamp(gap, 1e-9, 0.02), 0.0, 1.0);
    return {last, fade ? weight : select(0.0 < room, splat<n>(1.0), V{})};
  }

  [[nodiscard]] std::uint32_t count() const noexcept { return static_cast<std::uint32_t>(full); }
};
using Band = Partials<double>;

/// Half the angle, moved off 0 by the least step: there a quotient equals its limit.
template <class W> UNDULA_DETAIL_INLINE W half_angle(W phase) noexcept { return phase >> 1 | 1; }

/// gain * (1 + 2 * the sum of the band's harmonics), by the periodic sinc.
/// Stilson and Smith 1996, Eq. 3.
template <class R> class SincSeries {
public:
  SincSeries() noexcept = default;
  SincSeries(Band band, double gain) noexcept
      : m_{2 * band.count() + 1}, without_{gain * (1 - band.weight)}, with_{gain * band.weight} {}

  template <class W> UNDULA_DETAIL_INLINE Like<R, W> operator()(W phase) const noexcept {
    const W half = half_angle(phase);
    const W angle = half * m_;
    return ratio(without_(fine_sine<R>(angle)) + with_(fine_sine<R>(W{angle + half + half})),
                 fine_sine<R>(half));
  }

private:
  Word<R> m_ = 1;
  Gain<R> without_; // the fading harmonic
  Gain<R> with_;
};

/// The ratio a of a geometric series, and r, which is a or 1 / a, whichever is less.
struct Rolloff {
  double a;
  double log_r;
  double below; ///< 1 - r

  explicit Rolloff(double ratio) noexcept
      : a{ratio}, log_r{-magnitude(std::log(greater(ratio, 1e-30)))}, below{-std::expm1(log_r)} {}
};

/// The amplitudes of such a series over a band of n full terms, scaled so that no full one
/// passes 1.
struct GeometricTerms {
  std::uint32_t count;
  bool rising;
  double below; ///< 1 - r
  double above; ///< 1 - r^n
  double top;   ///< the fading one
  double first;

  UNDULA_DETAIL_INLINE GeometricTerms(Band band, const Rolloff& rolloff) noexcept
      : count{band.count()}, rising{rolloff.a > 1 && count > 0}, below{rolloff.below},
        above{band.full * rolloff.log_r < -40 ? 1 : -std::expm1(band.full * rolloff.log_r)},
        top{band.weight * (rising ? rolloff.a : 1 - above)}, first{count == 0 ? top
                                                                   : rising
                                                                       ? (1 - above) * rolloff.a
                                                                       : 1} {}

  [[nodiscard]] double sum() const noexcept { return (below == 0 ? count : above / below) + top; }
  [[nodiscard]] double sum_of_squares() const noexcept {
    return (below == 0 ? count : above * (2 - above) / (below * (2 - below))) + top * top;
  }
};

/// gain * the sum over the band of a^k cos(theta + k beta), for a >= 0: Moorer's formula, as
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
    const double turn = terms.rising ? 1 : -1;
    above_real_ = Gain<R>{gain * terms.above};
    above_imaginary_ = Gain<R>{gain * turn * (2 - terms.above)};
    below_real_ = Gain<R>{terms.below};
    below_imaginary_ = Gain<R>{turn * (2 - terms.below)};
    top_ = Gain<R>{gain * terms.top};
  }

  template <class W> UNDULA_DETAIL_INLINE Like<R, W> operator()(W theta, W beta) const noexcept {
    constexpr Element<W> quarter = top<Element<W>>(half_cycle / 2);
    const W h = half_angle(beta);
    const W nh = h * n_;
    auto a = above_real_(fine_sine<R>(W{nh + quarter}));
    auto b = above_imaginary_(fine_sine<R>(nh));
    auto c = below_real_(fine_sine<R>(W{h + quarter}));
    auto d = below_imaginary_(fine_sine<R>(h));
    if constexpr (!std::floating_point<R>) { // shift the divisor to just under 4
      const int excess = significant_bits(magnitude(c.raw) | magnitude(d.raw)) - 30;
      for (Q28* x : {&a, &b, &c, &d}) x->raw = excess > 0 ? x->raw >> excess : x->raw << -excess;
    }
    const W middle = theta + nh - h;
    return ratio((a * c + b * d) * cosine<R>(middle) - (b * c - a * d) * sine<R>(middle),
                 c * c + d * d) +
           top_(cosine<R>(W{theta + nh + nh}));
  }

private:
  Word<R> n_ = 0;
  Gain<R> above_real_;
  Gain<R> above_imaginary_;
  Gain<R> below_real_{1};
  Gain<R> below_imaginary_{1};
  Gain<R> top_;
};

/// What `SincSeries` gives, from the geometric series with a = 1, whose real parts vanish.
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
