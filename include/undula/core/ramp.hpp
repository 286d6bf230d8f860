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
    to_ = to;
    left_ = static_cast<double>(length);
    step_ = (to - from) / left_;
  }

  [[nodiscard]] bool has_arrived() const noexcept { return left_ <= 0; }

  T next() noexcept { return before_end(left_ -= 1); }

  /// Writes the next `count` values, and up to a vector more.
  void fill(T* values, std::size_t count) noexcept {
    with_widest_lanes<double>(
        [](auto n, const Ramp* self, T* to, std::size_t length) UNDULA_DETAIL_INLINE_LAMBDA {
          const Ramp ramp = *self;
          auto left =
              ramp.left_ - generate<n>([](std::size_t i) { return static_cast<double>(i + 1); });
          for (std::size_t i = 0; i < length; i += n, left += -static_cast<double>(n)) {
            store(to + i, ramp.before_end(left));
          }
        },
        this, values, count);
    left_ -= static_cast<double>(count);
  }

private:
  /// Counted from the end, which is then exact.
  template <class V> [[nodiscard]] UNDULA_DETAIL_INLINE auto before_end(V samples) const noexcept {
    return convert<T>(to_ - greater(samples, V{}) * step_);
  }

  double to_ = 0;
  double step_ = 0;
  double left_ = 0;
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

  [[nodiscard]] bool has_arrived() const noexcept { return left_ == 0; }

  float next() noexcept {
    left_ -= left_ > 0 ? 1 : 0;
    return left_ > 0 ? nearest_float(value_ += step_, exponent_) : to_;
  }

  void fill(float* values, std::size_t count) noexcept {
    for (std::size_t i = 0; i < count; ++i) values[i] = next();
  }

private:
  std::int64_t value_ = 0;
  std::int64_t step_ = 0;
  std::size_t left_ = 0;
  int exponent_ = 0;
  float to_ = 0;
};

} // namespace undula::detail
