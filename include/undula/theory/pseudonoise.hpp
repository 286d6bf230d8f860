#pragma once

// The statistics of a shift register's noise, after Dattorro 2002, 8.3 and 8.4. Every word format
// is the single-bit sequence through a short filter.

#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <vector>

#include <undula/noise/formats.hpp>
#include <undula/theory/line.hpp>

namespace undula::theory {

/// The statistics of one whole period of any maximal generator of a length, 2 to 64, in a format.
template <class Format> class Pseudonoise {
public:
  /// Sets up the format's filter, whose weights are those of Eq. 68.
  explicit Pseudonoise(int length) : period_{std::ldexp(1, detail::clamp(length, 2, 64)) - 1} {
    constexpr bool single = std::same_as<Format, format::SingleBit>;
    constexpr double top_weight = std::same_as<Format, format::Unipolar> ? 0.5 : 1;
    const int taps = single ? 1 : detail::clamp(length, 2, 64);
    for (int i = 0; i < taps; ++i) weights_.push_back(std::ldexp(top_weight, -i));
    if (std::same_as<Format, format::Cast>) weights_[0] = -1;
    if (std::same_as<Format, format::Bipolar>) offset_ = -1;
    if (std::same_as<Format, format::Equalized>) {
      weights_.push_back(0);
      // The equalizer is the filter 1/2 - z^-1.
      for (std::size_t i = weights_.size() - 1; i > 0; --i) {
        weights_[i] = weights_[i] / 2 - weights_[i - 1];
      }
      weights_[0] /= 2;
      offset_ = 0.5;
    }
  }

  /// The mean of a period, which has one more 1 than it has 0s. Eq. 64.
  [[nodiscard]] double mean() const noexcept { return response(0).real() * ones() + offset_; }

  [[nodiscard]] double variance() const noexcept { return autocovariance(0); }

  /// Bin `k` of the period's DFT, squared, over the period. Eqs. 66, 69 and 77.
  [[nodiscard]] double power(std::uint64_t k) const noexcept {
    const double cycles = std::fmod(static_cast<double>(k), period_) / period_;
    return cycles == 0 ? period_ * mean() * mean() : flat_power() * std::norm(response(cycles));
  }

  /// The circular autocovariance at this lag. Eqs. 67 and 76.
  [[nodiscard]] double autocovariance(std::int64_t lag) const noexcept {
    double sum = 0;
    for (std::size_t i = 0; i < weights_.size(); ++i) {
      for (std::size_t j = 0; j < weights_.size(); ++j) {
        const double apart =
            static_cast<double>(lag) + static_cast<double>(i) - static_cast<double>(j);
        if (std::fmod(apart, period_) == 0) sum += weights_[i] * weights_[j];
      }
    }
    return flat_power() * (sum - std::norm(response(0)) / period_);
  }

private:
  /// The part of the bits that are 1.
  [[nodiscard]] double ones() const noexcept { return (period_ + 1) / 2 / period_; }

  /// The power of the single-bit sequence in each bin but the first.
  [[nodiscard]] double flat_power() const noexcept {
    return ones() * (1 - ones()) * period_ / (period_ - 1);
  }

  /// The response of the format's filter, at so many cycles a sample.
  [[nodiscard]] detail::Complex response(double cycles) const noexcept {
    detail::Complex sum;
    for (std::size_t i = 0; i < weights_.size(); ++i) {
      sum += weights_[i] * std::polar(1.0, -2 * detail::pi * cycles * static_cast<double>(i));
    }
    return sum;
  }

  double period_;
  double offset_ = 0;
  std::vector<double> weights_;
};

} // namespace undula::theory
