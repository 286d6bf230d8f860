#pragma once

#include <concepts>

#include <undula/detail/maths.hpp>

/// Band-limited impulses, for the classes that take one as a template argument. A longer kernel has
/// less aliasing, and costs more latency and more work at each edge. Stilson and Smith 1996, 3.8.
///
///     BlitSws<float, kernel::Short> train{48000.0};
///
/// To make your own, write a type with an even number of `taps` from 2 to 128, and an even function
/// `at(t)` of the time in samples from its middle. The library scales it to unit area.
namespace undula::kernel {

/// A sinc under Blackman's window, cut off at a percentage of half the rate: the paper's kernel.
template <int Taps, int CutoffPercent = 100> struct Blackman {
  static_assert(CutoffPercent > 0 && CutoffPercent <= 100, "the cut-off is 1 to 100 percent");
  static constexpr int taps = Taps;
  static constexpr double at(double t) noexcept {
    const double cosine = detail::cos_cycles(t / Taps);
    // The window is 0.42 + 0.5 cos x + 0.08 cos 2x, written with cos 2x = 2 cos^2 x - 1.
    return detail::sinc(t * CutoffPercent / 100) * (0.34 + 0.5 * cosine + 0.16 * cosine * cosine);
  }
};

/// A sinc under Kaiser's window. Each step of `Beta` lowers the side lobes by about 9 dB and
/// widens the transition.
template <int Taps, int CutoffPercent = 100, int Beta = 12> struct Kaiser {
  static_assert(CutoffPercent > 0 && CutoffPercent <= 100, "the cut-off is 1 to 100 percent");
  static constexpr int taps = Taps;
  static constexpr double at(double t) noexcept {
    const double x = 2 * t / Taps; // from -1 to 1 across the window
    return detail::sinc(t * CutoffPercent / 100) *
           detail::bessel_i0_of_square(Beta * Beta * (1 - x * x));
  }
};

/// The default kernel. It is flat to 16 kHz, and nothing audible folds back at 44.1 kHz and above.
using Standard = Kaiser<32, 88, 12>;

/// The kernel for rates under 48 kHz, where the audible band reaches Nyquist. It is flat to a third
/// of the rate, and nothing is left at a half.
using Long = Kaiser<48, 80, 15>;

/// The kernel for little latency and flash, at the price of a duller top octave and far more
/// aliasing.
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

/// What a type needs to serve as a kernel.
template <class K>
concept Kernel = K::taps >= 2 && K::taps <= 128 && K::taps % 2 == 0 && requires(double t) {
  { K::at(t) } -> std::same_as<double>;
};

} // namespace undula::detail
