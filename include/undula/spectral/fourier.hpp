#pragma once

#include <complex>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#if __has_include(<kissfft.hh>)
#include <kissfft.hh>
#else
#include <kissfft/kissfft.hh>
#endif

#include <undula/theory/line.hpp>

namespace undula::detail {

/// The forward DFT of any length above 0, in `double`. KissFFT takes time in proportion to a
/// length's prime factors, so a length with a large one goes through Bluestein's convolution.
/// One object serves one thread.
class Fourier {
public:
  explicit Fourier(std::size_t length)
      : length_{length}, padded_{is_smooth(length) ? length : std::bit_ceil(2 * length)},
        fft_{padded_, false} {
    if (padded_ == length_) return;
    std::vector<Complex> filter(padded_);
    for (std::size_t n = 0; n < length; ++n) {
      const std::uint64_t square = std::uint64_t{n} * n % (2 * length);
      chirp_.push_back(turn(-static_cast<double>(square) / static_cast<double>(2 * length)));
      filter[n] = filter[(padded_ - n) % padded_] =
          std::conj(chirp_.back()) / static_cast<double>(padded_);
    }
    filter_ = transform(filter);
  }

  std::vector<Complex> operator()(std::span<const Complex> x) const {
    if (chirp_.empty()) return transform(x);
    std::vector<Complex> work(padded_);
    for (std::size_t n = 0; n < length_; ++n) work[n] = x[n] * chirp_[n];
    work = transform(work);
    for (std::size_t k = 0; k < padded_; ++k) work[k] = std::conj(work[k] * filter_[k]);
    work = transform(work);
    work.resize(length_);
    for (std::size_t k = 0; k < length_; ++k) work[k] = std::conj(work[k]) * chirp_[k];
    return work;
  }

private:
  static bool is_smooth(std::size_t length) noexcept {
    for (std::size_t factor = 2; factor < 32; ++factor) {
      while (length % factor == 0) length /= factor;
    }
    return length == 1;
  }

  [[nodiscard]] std::vector<Complex> transform(std::span<const Complex> x) const {
    std::vector<Complex> result(padded_);
    fft_.transform(x.data(), result.data());
    return result;
  }

  std::size_t length_;
  std::size_t padded_;
  kissfft<double> fft_;
  std::vector<Complex> chirp_;
  std::vector<Complex> filter_;
};

} // namespace undula::detail
