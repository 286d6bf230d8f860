#pragma once

// Arbitrary calls with arbitrary values, on a PolyVco.

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <vector>

#include <fuzzer/FuzzedDataProvider.h>
#include <undula/poly.hpp>

#include "parts.hpp"

namespace fuzz_poly_vco {

/// Any bits at all, or a value within twice this `scale` of 0.
template <class F> F any(FuzzedDataProvider& data, F scale = 1) {
  return scale * fuzz_parts::any<F>(data);
}

/// Twice this reaches past Nyquist.
inline constexpr float hz_scale = 16384;

/// An input that is absent, or repeats up to seven values.
inline std::vector<float> any_input(FuzzedDataProvider& data, std::size_t length, float scale) {
  const auto period = data.ConsumeIntegralInRange<std::size_t>(0, 7);
  std::vector<float> input(period == 0 ? 0 : length);
  for (std::size_t n = 0; n < input.size(); ++n) {
    input[n] = n < period ? any(data, scale) : input[n - period];
  }
  return input;
}

/// Plays some frames of any of the outputs. Samples stay bounded, and events lie from 0 to 1.
template <class T, std::size_t Channels>
void play(undula::PolyVco<T, Channels>& vco, FuzzedDataProvider& data) {
  const std::size_t length = Channels * data.ConsumeIntegralInRange<std::size_t>(0, 80);
  const std::vector<float> hz = any_input(data, length, hz_scale);
  const std::vector<float> widths = any_input(data, length, 1);
  const std::vector<float> sync = any_input(data, length, 1);
  std::vector<float> events(data.ConsumeBool() ? length : 0);
  std::array<std::vector<T>, 4> waves;
  for (std::vector<T>& wave : waves) wave.resize(data.ConsumeBool() ? length : 0);

  vco.process({waves[0], waves[1], waves[2], waves[3]}, {hz, widths, sync, events});
  for (const std::vector<T>& wave : waves) {
    for (const T sample : wave) {
      if (!(std::abs(static_cast<double>(sample)) <= 16)) std::abort();
    }
  }
  for (const float event : events) {
    if (!(event >= 0 && event <= 1)) std::abort();
  }
}

template <class T, std::size_t Channels> void drive_channels(FuzzedDataProvider& data) {
  undula::PolyVco<T, Channels> vco;
  while (data.remaining_bytes() > 0) {
    const auto channel = data.ConsumeIntegralInRange<std::size_t>(0, Channels - 1);
    switch (data.ConsumeIntegralInRange(0, 8)) {
    case 0: vco.set_frequency(channel, any<double>(data, static_cast<double>(hz_scale))); break;
    case 1: vco.set_width(channel, any<double>(data)); break;
    case 2: vco.reset(channel, any<double>(data)); break;
    case 3: vco.reset(); break;
    case 4: {
      const auto rate = any<double>(data, 48000);
      if (std::isfinite(rate) && rate > 0) vco.set_sample_rate(rate); // any other is asserted on
      break;
    }
    default: play(vco, data);
    }
    const double phase = vco.phase(channel);
    if (!std::isfinite(vco.frequency(channel)) || !(phase >= 0 && phase < 1)) std::abort();
  }
}

/// Five channels leave spare lanes in a vector of any width.
inline void drive(FuzzedDataProvider& data) {
  data.PickValueInArray({drive_channels<float, 5>, drive_channels<undula::q23, 2>})(data);
}

} // namespace fuzz_poly_vco
