#pragma once

#include <cmath>
#include <cstddef>
#include <iterator>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include <undula/spectral/fourier.hpp>
#include <undula/wavetable/set_plan.hpp>

namespace undula {

struct BandLimitOptions {
  bool remove_dc = false;
  bool normalise = false; ///< scales all frames alike, so that the largest sample is 1
  bool compact = false;   ///< a quarter of the memory, for more aliasing and a duller top octave
};

namespace detail {

/// Writes one level of two frames at once: they are the real and imaginary parts of `bins`.
template <class T> class LevelWriter {
public:
  explicit LevelWriter(Level level)
      : level_{level}, length_{std::size_t{1} << level.bits}, fourier_{length_} {
    for (std::size_t k = 0; k <= level.harmonics; ++k) { // the spline's droop, undone
      boosts_.push_back(std::pow(sinc(static_cast<double>(k) / static_cast<double>(length_)), -4));
    }
  }

  void write(std::span<const Complex> bins, T* real, T* imaginary) const {
    std::vector<Complex> kept(length_);
    const std::size_t size = bins.size();
    kept[0] = bins[0];
    for (std::size_t k = 1; k <= level_.harmonics && 2 * k <= size; ++k) {
      const double gain = boosts_[k] / (2 * k == size ? 2 : 1); // Nyquist's bin stands for two
      kept[length_ - k] = bins[k] * gain; // reversed, which makes the transform an inverse
      kept[k] = bins[size - k] * gain;
    }
    const std::vector<Complex> wave = fourier_(kept);
    const auto place = [&](T* frame) {
      return std::span{frame + level_.offset - 1, length_ + guard_samples};
    };
    fill_table(place(real), [&](std::size_t n) { return wave[n].real(); });
    if (imaginary) fill_table(place(imaginary), [&](std::size_t n) { return wave[n].imag(); });
  }

private:
  Level level_;
  std::size_t length_;
  Fourier fourier_;
  std::vector<double> boosts_;
};

template <class T, class Samples>
Frames<T> band_limited_frames(const Samples& samples, std::size_t frame_length,
                              BandLimitOptions options) {
  const std::size_t total = std::size(samples);
  if (total == 0) return {};
  const std::size_t length = frame_length == 0 ? total : frame_length;
  const std::size_t count = (total - 1) / length + 1;
  if (const std::string excess = excess_of_set(count, length, options.compact, sizeof(T));
      !excess.empty()) {
    throw std::invalid_argument{"band_limit: " + excess};
  }

  Frames<T> frames{plan_levels(length, options.compact), {}, count};
  const std::size_t stride = stride_of(frames.levels);
  frames.coefficients.resize(frames.count * stride);

  const auto sample = [&](std::size_t frame, std::size_t n) {
    return frame * length + n < total ? table_entry<double>(samples[frame * length + n]) : 0;
  };
  std::vector<double> means(frames.count + 1);
  double peak = 0;
  for (std::size_t frame = 0; frame < frames.count; ++frame) {
    for (std::size_t n = 0; n < length && options.remove_dc; ++n) means[frame] += sample(frame, n);
    means[frame] /= static_cast<double>(length);
    for (std::size_t n = 0; n < length; ++n)
      peak = greater(peak, std::abs(sample(frame, n) - means[frame]));
  }
  const double gain =
      (options.normalise && peak > 1e-12 ? 1 / peak : 1) / static_cast<double>(length);

  const Fourier fourier{length};
  const std::vector<LevelWriter<T>> writers(frames.levels.begin(), frames.levels.end());
  std::vector<Complex> pair(length);
  for (std::size_t frame = 0; frame < frames.count; frame += 2) {
    for (std::size_t n = 0; n < length; ++n) {
      pair[n] =
          gain * Complex{sample(frame, n) - means[frame], sample(frame + 1, n) - means[frame + 1]};
    }
    const std::vector<Complex> bins = fourier(pair);
    T* const first = &frames.coefficients[frame * stride];
    for (const auto& writer : writers)
      writer.write(bins, first, frame + 1 < frames.count ? first + stride : nullptr);
  }
  return frames;
}

} // namespace detail

/// Builds a set from frames that lie one after another, keeping their level and phase. A last frame
/// that is cut short ends in zeros, samples that are not finite count as 0, and a `frame_length` of
/// 0 makes all the samples one frame. It shares nothing, so any number of threads may call it.
/// It throws `std::invalid_argument`, before any work, if it would need more than 1 GiB.
template <class Samples>
auto band_limit(const Samples& samples, std::size_t frame_length, BandLimitOptions options = {}) {
  using T = std::remove_cvref_t<decltype(samples[0])>;
  static_assert(std::floating_point<T>,
                "band_limit takes float or double; convert the set for Fixed");
  return WavetableSet<T>{detail::band_limited_frames<T>(samples, frame_length, options)};
}

} // namespace undula
