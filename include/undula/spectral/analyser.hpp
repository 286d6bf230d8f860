#pragma once

#include <cmath>
#include <cstddef>
#include <iterator>
#include <stdexcept>
#include <vector>

#include <undula/spectral/fourier.hpp>
#include <undula/spectral/spectrum.hpp>

namespace undula {

namespace detail {

/// Kaiser's window with this beta has side lobes near -200 dB, under the noise of `float`.
inline constexpr double default_kaiser_beta = 26;

/// The bins on either side of a line that the main lobe of Kaiser's window covers. A beta of 0 is
/// no window, for lines that lie exactly on their bins.
inline double lobe_reach(double beta) noexcept { return beta == 0 ? 0 : std::ceil(beta / pi) + 1; }

/// Copies the last `length` samples of any container, which must be there and be finite.
template <class Samples>
std::vector<double> last_samples(const Samples& samples, std::size_t length) {
  if (std::size(samples) < length) {
    throw std::invalid_argument{"the record is too short to measure"};
  }
  std::vector<double> record(length);
  for (std::size_t n = 0; n < length; ++n) {
    record[n] = static_cast<double>(samples[std::size(samples) - length + n]);
    if (!is_finite(record[n])) {
      throw std::invalid_argument{"the record holds a sample that is not finite"};
    }
  }
  return record;
}

} // namespace detail

namespace spectral {

/// Turns records into spectra, through Kaiser's window. The default `beta` has side lobes near
/// -200 dB, and a beta of 38 has them under the noise of `double`. A beta of 0 is no window, for a
/// whole period. Bad arguments throw `std::invalid_argument`. One object serves one thread.
class Analyser {
public:
  static constexpr std::size_t default_length = std::size_t{1} << 17;

  explicit Analyser(std::size_t length = default_length, double beta = detail::default_kaiser_beta)
      : fourier_{checked(length, beta)}, window_(length), reach_{detail::lobe_reach(beta)} {
    for (std::size_t n = 0; n < length; ++n) {
      const double x = 2 * static_cast<double>(n) / static_cast<double>(length - 1) - 1;
      window_[n] = detail::bessel_i0_of_square(beta * beta * (1 - x * x));
      sum_ += window_[n];
      energy_ += window_[n] * window_[n];
    }
  }

  [[nodiscard]] std::size_t length() const noexcept { return window_.size(); }

  /// The spectrum of the last `length()` samples of any container and sample type.
  template <class Samples> Spectrum operator()(const Samples& samples, double sample_rate) const {
    if (!detail::is_finite(sample_rate) || sample_rate <= 0) {
      throw std::invalid_argument{"a sample rate must be positive and finite"};
    }
    const std::vector<double> record = detail::last_samples(samples, length());
    const auto size = static_cast<double>(length());
    Spectrum spectrum;
    spectrum.bin_hz_ = sample_rate / size;
    spectrum.reach_ = reach_;
    for (std::size_t n = 0; n < length(); ++n) spectrum.mean_ += record[n] * window_[n] / sum_;

    std::vector<detail::Complex> bins(length());
    for (std::size_t n = 0; n < length(); ++n) bins[n] = (record[n] - spectrum.mean_) * window_[n];
    bins = fourier_(bins);
    spectrum.power_.resize(length() / 2 + 1);
    for (std::size_t k = 0; 2 * k <= length(); ++k) {
      // A sine puts half of its amplitude in a bin and half in its mirror image, but for Nyquist's.
      const bool is_unpaired = reach_ == 0 && 2 * k == length();
      spectrum.power_[k] = (is_unpaired ? 1 : 4) * std::norm(bins[k]) / (size * energy_);
    }
    return spectrum;
  }

private:
  static std::size_t checked(std::size_t length, double beta) {
    constexpr double highest_beta = 100; // far past any use, and far from overflowing the window
    const bool is_good_beta = detail::is_finite(beta) && beta >= 0 && beta <= highest_beta;
    if (length < 2 || !is_good_beta) {
      throw std::invalid_argument{"an Analyser needs 2 samples or more, and a beta from 0 to 100"};
    }
    return length;
  }

  detail::Fourier fourier_;
  std::vector<double> window_;
  double reach_;
  double sum_ = 0;    ///< of the window
  double energy_ = 0; ///< the sum of its squares
};

} // namespace spectral
} // namespace undula
