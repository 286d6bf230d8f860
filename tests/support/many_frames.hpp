#pragma once

#include <cmath>
#include <cstddef>
#include <numbers>
#include <vector>

#include <undula/spectral.hpp>

namespace support {

/// A set of so many short frames. Each is a sine, and their levels rise evenly from 1/4 to 3/4.
template <class T> undula::WavetableSet<T> many_frames(std::size_t count) {
  constexpr std::size_t length = 16;
  std::vector<double> samples;
  for (std::size_t frame = 0; frame < count; ++frame) {
    const double level = 0.25 + 0.5 * static_cast<double>(frame) / static_cast<double>(count - 1);
    for (std::size_t n = 0; n < length; ++n)
      samples.push_back(level * std::sin(2 * std::numbers::pi * static_cast<double>(n) / length));
  }
  return undula::WavetableSet<T>{undula::band_limit(samples, length)};
}

} // namespace support
