#pragma once

#include <array>
#include <cmath>

#include <undula/core/one_pole.hpp>
#include <undula/noise/coloured.hpp>

namespace undula {

namespace detail {

/// A leaky integrator, after an FIR of five taps. A running sum has the gain 1 / (2 sin(w / 2)),
/// which is above a true integral's 1 / w at high frequencies. The FIR takes that excess away: it
/// is a fit to sin(w / 2) / (w / 2), within 0.05 dB up to 20 kHz at 44.1 kHz.
template <class R> class BrownFilter {
public:
  static constexpr std::size_t history = 4;

  explicit BrownFilter(Seed seed) noexcept {
    integrator_.state = static_cast<R>(coloured_rms * unit_draw(seed, 0));
  }

  void tune(double rate) noexcept {
    constexpr double corner_hz = 2.5; // 0.07 dB down at 20 Hz
    constexpr std::array correction = {0.867608, 0.150995, -0.024426, 0.009483, -0.004457};
    constexpr double least_loss = 1e-6;    // A `float` pole must stay clearly under 1.
    constexpr double most_loss = 1.0 / 16; // `OnePole` takes no more.
    integrator_.set_loss(clamp(2 * pi * corner_hz / rate, least_loss, most_loss));

    // The white noise has a variance of 1/3, and the integrator a power gain of 1 / (2 * loss).
    const double gain = coloured_rms * std::sqrt(3 * 2 * integrator_.loss());
    for (std::size_t j = 0; j <= history; ++j) taps_[j] = static_cast<R>(gain * correction[j]);
  }

  template <class F> UNDULA_DETAIL_INLINE void run(R* white, std::size_t count, F write) noexcept {
    // The last inputs of the chunk before go in front of this one.
    R* const past = white - history;
    for (std::size_t j = 0; j < history; ++j) past[j] = past_[j];
    for (std::size_t j = 0; j < history; ++j) past_[j] = past[count + j];

    // The FIR works in place. Each output goes where its oldest input was, which no later one
    // needs.
    sweep<native_lanes<R>>(count, [&, taps = taps_](auto n, std::size_t i) {
      auto x = load<n>(white + i) * taps[0];
      for (std::size_t j = 1; j <= history; ++j) x += load<n>(white + i - j) * taps[j];
      store(past + i, x);
    });
    integrator_.run(past, count);
    sweep<native_lanes<R>>(count, [&](auto n, std::size_t i) { write(load<n>(past + i), i); });
  }

private:
  OnePole<R> integrator_;
  std::array<R, history + 1> taps_{};
  std::array<R, history> past_{};
};

} // namespace detail

/// Noise that falls by 6 dB an octave. Pick it for rumble, surf or a slow random drift. Its RMS is
/// 1/8 at every sample rate. The spectrum is flat under 2.5 Hz, so that the signal cannot wander
/// off.
///
///     BrownNoise<float> noise{48000.0, Seed{1}};
///     noise.process(block);
///     const float one_more = noise.next();
///
/// It inherits its calls from coloured.hpp: `next`, `process`, `set_sample_rate` and `sample_rate`.
template <Sample T>
class BrownNoise : public detail::Coloured<T, detail::BrownFilter<detail::Real<T>>> {
public:
  using BrownNoise::Coloured::Coloured;
};

} // namespace undula
