#pragma once

#include <concepts>

#include <undula/detail/maths.hpp>

/// Band-limited impulses. A kernel is an even function `at(t)` of time in samples, `taps` wide;
/// its area is normalised for it. Stilson and Smith 1996, 3.8.
namespace undula::kernel {

/// A sinc under Blackman's window, cut off at a percentage of half the rate: the paper's kernel.
template <int Taps, int CutoffPercent = 100> struct Blackman {
  static_assert(CutoffPercent > 0 && CutoffPercent <= 100, "the cut-off is 1 to 100 percent");
  static constexpr int taps = Taps;
  static constexpr double at(double t) noexcept {
    const double turn = detail::cos_cycles(t / Taps);
    return detail::sinc(t * CutoffPercent / 100) * (0.34 + 0.5 * turn + 0.16 * turn * turn);
  }
};

/// A sinc under Kaiser's window. Each step of `Beta` lowers the side lobes by about 9 dB and
/// widens the transition.
template <int Taps, int CutoffPercent = 100, int Beta = 12> struct Kaiser {
  static_assert(CutoffPercent > 0 && CutoffPercent <= 100, "the cut-off is 1 to 100 percent");
  static constexpr int taps = Taps;
  static constexpr double at(double t) noexcept {
    const double x = 2 * t / Taps;
    return detail::sinc(t * CutoffPercent / 100) *
           detail::bessel_i0_of_square(Beta * Beta * (1 - x * x));
  }
};

/// The default: flat to 16 kHz, with nothing audible folded back at 44.1 kHz and above.
using Standard = Kaiser<32, 88, 12>;

/// For rates under 48 kHz, where the audible band reaches Nyquist: flat to a third of the rate, and
/// nothing is left at a half.
using Long = Kaiser<48, 80, 15>;

/// For little latency and flash, at the price of a duller top octave and far more aliasing.
using Short = Kaiser<8, 75, 5>;

/// The impulse rounded to the nearest sample: the paper's first bad example (Fig. 6).
struct Nearest {
  static constexpr int taps = 2;
  static constexpr double at(double t) noexcept { return detail::magnitude(t) < 0.5 ? 1 : 0; }
};

/// The impulse shared between two samples: its second bad example (Fig. 7).
struct Linear {
  static constexpr int taps = 2;
  static constexpr double at(double t) noexcept { return 1 - detail::magnitude(t); }
};

} // namespace undula::kernel

namespace undula::detail {

template <class K>
concept Kernel = K::taps >= 2 && K::taps <= 128 && K::taps % 2 == 0 && requires(double t) {
  { K::at(t) } -> std::same_as<double>;
};

} // namespace undula::detail
