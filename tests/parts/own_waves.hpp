#pragma once

// What a user would write on a BlepBuffer, in any sample type.

#include <vector>

#include <undula/parts.hpp>

#include "../support/signals.hpp"

namespace support {

/// A saw from -`level` to `level`, from the buffer's first sample on. The result is at full level.
template <class T, class Kernel = undula::kernel::Standard>
std::vector<double> own_saw(double hz, double phase, double level, std::size_t count) {
  undula::BlepBuffer<T, Kernel> blep;
  const double increment = hz / 48000;
  std::vector<double> out(count);
  for (double& sample : out) {
    sample = static_cast<double>(blep.next(static_cast<T>(level * (2 * phase - 1)))) / level;
    phase += increment;
    if (phase >= 1) {
      phase -= 1;
      blep.add_step(phase / increment, -2 * level);
    }
  }
  return out;
}

/// A recording without its first samples.
inline std::vector<double> from_sample_on(const std::vector<double>& x, std::size_t first) {
  return {x.begin() + static_cast<std::ptrdiff_t>(first), x.end()};
}

} // namespace support
