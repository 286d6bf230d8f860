#pragma once

#include <array>
#include <cmath>

#include <undula/core/one_pole.hpp>
#include <undula/noise/coloured.hpp>

namespace undula {

namespace detail {

/// A leaky sum, after five taps that take away its excess over a true integral: a fit to
/// sin(w / 2) / (w / 2), within 0.05 dB up to 20 kHz at 44.1 kHz.
template <class R> class BrownFilter {
public:
  static constexpr std::size_t history = 4;

  explicit BrownFilter(Seed seed) noexcept {
    sum_.state = static_cast<R>(coloured_rms * unit_draw(seed, 0));
  }

  void tune(double rate) noexcept {
    constexpr double corner_hz = 2.5; // 0.07 dB down at 20 Hz
    constexpr std::array shape = {0.867608, 0.150995, -0.024426, 0.009483, -0.004457};
    sum_.set_loss(clamp(2 * pi * corner_hz / rate, 1e-6, 1.0 / 16));
    const double gain = coloured_rms * std::sqrt(3 * 2 * sum_.loss());
    for (std::size_t j = 0; j <= history; ++j) taps_[j] = static_cast<R>(gain * shape[j]);
  }

  template <class F> UNDULA_DETAIL_INLINE void run(R* white, std::size_t count, F give) noexcept {
    R* const past = white - history;
    for (std::size_t j = 0; j < history; ++j) past[j] = past_[j];
    for (std::size_t j = 0; j < history; ++j) past_[j] = past[count + j];
    sweep<native_lanes<R>>(count, [&, taps = taps_](auto n, std::size_t i) {
      auto x = load<n>(white + i) * taps[0];
      for (std::size_t j = 1; j <= history; ++j) x += load<n>(white + i - j) * taps[j];
      store(past + i, x);
    });
    sum_.run(past, count);
    sweep<native_lanes<R>>(count, [&](auto n, std::size_t i) { give(load<n>(past + i), i); });
  }

private:
  OnePole<R> sum_;
  std::array<R, history + 1> taps_{};
  std::array<R, history> past_{};
};

} // namespace detail

/// Noise that falls by 6 dB an octave, level under 2.5 Hz. Its RMS is 1/8 at every rate.
template <Sample T>
class BrownNoise : public detail::Coloured<T, detail::BrownFilter<detail::Real<T>>> {
public:
  using BrownNoise::Coloured::Coloured;
};

} // namespace undula
