#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>

#include <undula/core/real.hpp>
#include <undula/detail/dispatch.hpp>

namespace undula::detail {

/// A straight line from one value of a setting to another, given out as the values of an input.
template <class T> class Ramp {
public:
  void start(double from, double to, std::size_t length) noexcept {
    from_ = from, to_ = to, length_ = length, done_ = 0;
    step_ = (to - from) / static_cast<double>(length);
  }

  /// Writes the next `count` values, and up to a vector more. False once it has arrived.
  bool fill(T* values, std::size_t count) noexcept {
    with_widest_lanes<double>([this, values, count](auto n) UNDULA_DETAIL_INLINE_LAMBDA {
      auto taken = generate<n>([](std::size_t i) { return static_cast<double>(i + 1); }) +
                   static_cast<double>(done_);
      const double length = static_cast<double>(length_), from = from_, step = step_;
      const auto to = splat<n>(to_);
      for (std::size_t i = 0; i < count; i += n, taken += static_cast<double>(n)) {
        store(values + i, convert<T>(select(taken < length, taken * step + from, to)));
      }
    });
    return (done_ += count) < length_;
  }

private:
  double from_ = 0;
  double to_ = 0;
  double step_ = 0;
  std::size_t length_ = 0;
  std::size_t done_ = 0;
};

/// The same `float`s from integers, scaled so that the larger end has 61 bits.
template <class T>
requires is_fixed<T>
class Ramp<T> {
public:
  void start(double from, double to, std::size_t length) noexcept {
    std::frexp(greater(magnitude(from), magnitude(to)), &exponent_);
    exponent_ -= 61;
    const auto scaled = [&](double x) { return std::llround(std::ldexp(x, -exponent_)); };
    value_ = scaled(from), to_ = static_cast<float>(to), left_ = length;
    step_ = (scaled(to) - value_) / as_signed(lesser<std::uint64_t>(length, ~0ULL >> 1));
  }

  bool fill(float* values, std::size_t count) noexcept {
    for (std::size_t i = 0; i < count; ++i) {
      left_ -= left_ > 0 ? 1 : 0;
      values[i] = left_ > 0 ? nearest_float(value_ += step_, exponent_) : to_;
    }
    return left_ > 0;
  }

private:
  std::int64_t value_ = 0;
  std::int64_t step_ = 0;
  std::size_t left_ = 0;
  int exponent_ = 0;
  float to_ = 0;
};

} // namespace undula::detail
