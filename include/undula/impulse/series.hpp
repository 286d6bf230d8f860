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
struct Band {
  std::uint32_t full = 0;
  double weight = 0;

  /// For partials at `first + k * gap` cycles a sample. The top one fades over the last 4% of the
  /// band, or over the gap if that is less, so that no two fade at once.
  static Band below_nyquist(double first, double gap, std::size_t wanted = most_partials,
                            bool fade = true) noexcept {
    const double room = 0.5 - 1e-12 - first; // a partial on Nyquist stays out, however it rounds
    const auto most = static_cast<double>(lesser(wanted, most_partials));
    if (room <= 0 || wanted == 0) return {};
    const double last = room >= gap * most ? most - 1 : floor(room / gap);
    const double zone = clamp(gap, 1e-9, 0.02);
    return {static_cast<std::uint32_t>(last),
            fade ? clamp((room - last * gap) / zone, 0.0, 1.0) : 1};
  }

  bool operator==(const Band&) const noexcept = default;
};

/// Half the angle, moved off 0 by the least step: there a quotient equals its limit.
template <class W> UNDULA_DETAIL_INLINE W half_angle(W phase) noexcept { return phase >> 1 | 1; }

/// gain * (1 + 2 * the sum of the band's harmonics), by the periodic sinc.
/// Stilson and Smith 1996, Eq. 3.
template <class R> class SincSeries {
public:
  SincSeries() noexcept = default;
  SincSeries(Band band, double gain) noexcept
      : m_{2 * band.full + 1}, without_{gain * (1 - band.weight)}, with_{gain * band.weight} {}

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

/// gain * the sum over the band of a^k cos(theta + k beta), for a >= 0: Moorer's formula, as
/// Stilson and Smith 1996 give it in 3.5. With h = beta / 2 and n terms, the geometric series is
///
///     exp(j (n - 1) h) * ((1 - a^n) cos nh - j (1 + a^n) sin nh) / ((1 - a) cos h - j (1 + a) sin
///     h)
///
/// in which nothing cancels. For a > 1 it is summed from the top down, and so scaled by a^(1 - n).
template <class R> class GeometricSeries {
public:
  /// The sum of the amplitudes, each to the power `exponent`, and the first one's share of it.
  struct Total {
    double all;
    double first;
  };

  static Total total(Band band, double a, double exponent) noexcept {
    const Terms terms{band, a};
    const double n = band.full;
    const double log_ratio = exponent * terms.log_ratio;
    const double top = std::pow(terms.top, exponent);
    const double full = log_ratio == 0 ? n : std::expm1(n * log_ratio) / std::expm1(log_ratio);
    return {full + top, n == 0 ? top : terms.rising ? std::exp((n - 1) * log_ratio) : 1};
  }

  GeometricSeries() noexcept = default;
  GeometricSeries(Band band, double a, double gain) noexcept : n_{band.full} {
    const Terms terms{band, a};
    const double below = -std::expm1(terms.log_ratio);
    const double above = -std::expm1(band.full * terms.log_ratio);
    const double turn = terms.rising ? 1 : -1;
    above_real_ = Gain<R>{gain * above};
    above_imaginary_ = Gain<R>{gain * turn * (2 - above)};
    below_real_ = Gain<R>{below};
    below_imaginary_ = Gain<R>{turn * (2 - below)};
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
  struct Terms {
    bool rising;
    double log_ratio; // never above 0
    double top;

    Terms(Band band, double a) noexcept
        : rising{a > 1 && band.full > 0}, log_ratio{-magnitude(std::log(greater(a, 1e-30)))},
          top{band.weight * (rising ? a : std::exp(band.full * log_ratio))} {}
  };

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
      : n_{band.full}, full_{2 * gain}, top_{2 * gain * band.weight}, mean_{static_cast<R>(gain)} {}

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
