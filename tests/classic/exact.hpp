#pragma once

#include <undula/theory.hpp>

namespace support {

namespace theory = undula::theory;

/// The waveforms as the manual defines them.
inline double exact(theory::Shape shape, double p, double width) {
  if (shape == theory::Shape::saw) return 2 * p - 1;
  if (shape == theory::Shape::square) return (p < width ? 2 : 0) - 2 * width;
  return p < width ? 2 * p / width - 1 : 1 - 2 * (p - width) / (1 - width);
}

} // namespace support
