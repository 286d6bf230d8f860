#pragma once

#include <cmath>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include <undula/detail/float_bits.hpp>
#include <undula/theory/line.hpp>

/// Measurement by FFT, in `double`.
namespace undula::spectral {

class Analyser;

/// The power of a record, from 0 Hz to half the rate. An `Analyser` makes one.
class Spectrum {
public:
  /// The power in each bin, scaled so that the bins of a sine's line add up to the square of its
  /// amplitude.
  [[nodiscard]] std::span<const double> power() const noexcept { return power_; }
  [[nodiscard]] double bin_hz() const noexcept { return bin_hz_; }

  /// The record's mean, which is not in the bins.
  [[nodiscard]] double mean() const noexcept { return mean_; }

  /// The first bin of a line at this frequency, and the one after its last.
  [[nodiscard]] std::pair<std::size_t, std::size_t> lobe(double hz) const noexcept {
    const auto bin = [&](double offset) {
      const double place = std::nearbyint(hz / bin_hz_) + offset;
      const auto size = static_cast<double>(power_.size());
      return place > 0 ? static_cast<std::size_t>(detail::lesser(place, size)) : 0;
    };
    return {bin(-reach_), bin(reach_ + 1)};
  }

  /// The peak amplitude of the line at this frequency.
  [[nodiscard]] double amplitude(double hz) const noexcept {
    const auto [first, last] = lobe(hz);
    double sum = 0;
    for (std::size_t k = first; k < last; ++k) sum += power_[k];
    return std::sqrt(sum);
  }

  /// The level of the line at this frequency, against a sine of amplitude 1.
  [[nodiscard]] double level_db(double hz) const noexcept { return theory::to_db(amplitude(hz)); }

  /// The frequency of the strongest line in a band, to a small part of a bin.
  [[nodiscard]] double peak_hz(double low_hz, double high_hz) const noexcept {
    const auto end = static_cast<double>(power_.size() - 1);
    const double low_bin = detail::clamp(detail::limit(low_hz / bin_hz_, end), 0.0, end);
    const double high_bin = high_hz / bin_hz_ + 1;
    auto top = static_cast<std::size_t>(low_bin);
    for (std::size_t k = top; k < power_.size() && static_cast<double>(k) <= high_bin; ++k) {
      if (power_[k] > power_[top]) top = k;
    }

    // The line lies at the centroid of its lobe.
    const auto [first, last] = lobe(static_cast<double>(top) * bin_hz_);
    double weight = 0;
    double moment = 0;
    for (std::size_t k = first; k < last; ++k) {
      weight += power_[k];
      moment += power_[k] * static_cast<double>(k);
    }
    return bin_hz_ * (weight > 0 ? moment / weight : static_cast<double>(top));
  }

  /// A copy with the line at each multiple of `hz`, up to `count` of them, taken out.
  [[nodiscard]] Spectrum without(double hz, std::size_t count = 1) const {
    std::vector<double> multiples(detail::lesser(count, power_.size()));
    for (std::size_t k = 0; k < multiples.size(); ++k) {
      multiples[k] = static_cast<double>(k + 1) * hz;
    }
    return without_lines(multiples);
  }

  /// A copy with the lines at any frequencies taken out, such as those of detuned voices.
  [[nodiscard]] Spectrum without_lines(std::span<const double> frequencies) const {
    Spectrum rest = *this;
    for (const double hz : frequencies) {
      const auto [first, last] = lobe(hz);
      for (std::size_t bin = first; bin < last; ++bin) rest.power_[bin] = 0;
    }
    return rest;
  }

  /// All the power from `low_hz` up to `high_hz`.
  [[nodiscard]] double band_power(double low_hz, double high_hz) const noexcept {
    const double first = std::floor(low_hz / bin_hz_);
    const double last = std::floor(high_hz / bin_hz_);
    double sum = 0;
    for (std::size_t k = 0; k < power_.size(); ++k) {
      if (static_cast<double>(k) >= first && static_cast<double>(k) < last) sum += power_[k];
    }
    return sum;
  }

private:
  friend class Analyser;
  Spectrum() = default;

  std::vector<double> power_;
  double bin_hz_ = 1;
  double mean_ = 0;
  double reach_ = 0; // the bins on either side of a line that belong to it
};

} // namespace undula::spectral
