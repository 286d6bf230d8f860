#pragma once

// Catch2, version 2 or 3, and the helpers that all tests share.

#if __has_include(<catch2/catch_all.hpp>)
#include <catch2/catch_all.hpp>
#else
#include <catch2/catch.hpp>
#endif

#include <cmath>
#include <cstdlib>
#include <numbers>
#include <span>
#include <vector>

#include <undula/spectral.hpp>
#include <undula/undula.hpp>

#include "signals.hpp"

#define CHECK_NEAR(value, expected, margin)                                                        \
  CHECK_THAT(static_cast<double>(value), Catch::Matchers::WithinAbs((expected), (margin)))

namespace support {

/// The cases to run: all of these, or only the first `least` under a sanitizer or an emulator.
template <class T> std::vector<T> cases(std::vector<T> all, std::size_t least = 1) {
  if (sweep_stride() > 1) all.resize(least);
  return all;
}

/// The largest difference between two signals, sample by sample. It is huge if one is not finite.
template <class A, class B> double difference(const A& a, const B& b) {
  REQUIRE(a.size() == b.size());
  double worst = 0;
  for (std::size_t n = 0; n < a.size(); ++n) {
    const double apart = std::abs(static_cast<double>(a[n]) - static_cast<double>(b[n]));
    worst = is_finite(apart) ? std::max(worst, apart) : 1e300;
  }
  return worst;
}

/// The largest magnitude in a signal.
template <class A> double peak(const A& a) { return difference(a, std::vector<double>(a.size())); }

} // namespace support
