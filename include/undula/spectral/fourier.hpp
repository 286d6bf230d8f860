#pragma once

#include <bit>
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
    // Bluestein: multiply by a chirp, convolve with its conjugate, and multiply by it again.
    std::vector<Complex> filter(padded_);
    for (std::size_t n = 0; n < length; ++n) {
      const std::uint64_t square = std::uint64_t{n} * n % (2 * length);
      chirp_.push_back(turn(-static_cast<double>(square) / static_cast<double>(2 * length)));
      filter[n] = std::conj(chirp_.back()) / static_cast<double>(padded_);
      filter[(padded_ - n) % padded_] = filter[n];
    }
    filter_ = transform(filter);
  }

  std::vector<Complex> operator()(std::span<const Complex> x) const {
    if (chirp_.empty()) return transform(x);
    std::vector<Complex> work(padded_);
    for (std::size_t n = 0; n < length_; ++n) work[n] = x[n] * chirp_[n];
    work = transform(work);
    // Conjugating before and after makes the second transform an inverse.
    for (std::size_t k = 0; k < padded_; ++k) work[k] = std::conj(work[k] * filter_[k]);
    work = transform(work);
    work.resize(length_);
    for (std::size_t k = 0; k < length_; ++k) work[k] = std::conj(work[k]) * chirp_[k];
    return work;
  }

private:
  /// Whether a length has only small prime factors, so that KissFFT is quick at it.
  static bool is_smooth(std::size_t length) noexcept {
    constexpr std::size_t largest_quick_factor = 31;
    for (std::size_t factor = 2; factor <= largest_quick_factor; ++factor) {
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
