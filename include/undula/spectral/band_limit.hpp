#pragma once

// Builds the mip levels of a wavetable. Each frame is transformed once. Each level then keeps the
// lower harmonics, and transforms them back at its own length. Frames are real, so two of them go
// through each complex transform: one as the real part, and one as the imaginary part.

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

/// The options of `band_limit`, as in `band_limit(samples, 2048, {.remove_dc = true})`.
struct BandLimitOptions {
  bool remove_dc = false; ///< takes each frame's mean away
  bool normalise = false; ///< scales all frames alike, so that the largest sample is 1
  bool compact = false;   ///< takes under a third of the memory, for more aliasing and less treble
};

namespace detail {

/// The caller's samples, cut into frames. Past the last sample they are 0.
template <class Samples> struct SourceFrames {
  const Samples& samples;
  std::size_t length;
  std::size_t count;

  [[nodiscard]] double at(std::size_t frame, std::size_t n) const {
    const std::size_t index = frame * length + n;
    return index < std::size(samples) ? table_entry<double>(samples[index]) : 0;
  }

  [[nodiscard]] double mean(std::size_t frame) const {
    double sum = 0;
    for (std::size_t n = 0; n < length; ++n) sum += at(frame, n);
    return sum / static_cast<double>(length);
  }

  /// The gain that brings the largest sample to 1, once each frame's offset is taken away.
  [[nodiscard]] double normalising_gain(std::span<const double> offsets) const {
    constexpr double silent_peak = 1e-12; // all that rounding leaves of a constant, less its mean
    double peak = 0;
    for (std::size_t frame = 0; frame < count; ++frame) {
      for (std::size_t n = 0; n < length; ++n) {
        peak = greater(peak, std::abs(at(frame, n) - offsets[frame]));
      }
    }
    return peak > silent_peak ? 1 / peak : 1;
  }
};

/// Writes one mip level of each frame that it is given.
template <class T> class LevelWriter {
public:
  explicit LevelWriter(Level level)
      : level_{level}, length_{std::size_t{1} << level.bits}, fourier_{length_} {
    // A cubic B-spline droops as sinc^4, so each harmonic is boosted by as much beforehand.
    for (std::size_t k = 0; k <= level.harmonics; ++k) {
      boosts_.push_back(std::pow(sinc(static_cast<double>(k) / static_cast<double>(length_)), -4));
    }
  }

  /// Writes the level into two frames. `bins` is the spectrum of the first plus i times the second.
  /// The second frame may be null.
  void write(std::span<const Complex> bins, T* first_frame, T* second_frame) const {
    const std::size_t size = bins.size();
    std::vector<Complex> kept(length_);
    kept[0] = bins[0];
    for (std::size_t k = 1; k <= level_.harmonics && 2 * k <= size; ++k) {
      const bool is_nyquist = 2 * k == size; // that one bin stands for both k and -k
      const double gain = is_nyquist ? boosts_[k] / 2 : boosts_[k];
      // Swapping k and -k makes the forward transform an inverse one.
      kept[length_ - k] = bins[k] * gain;
      kept[k] = bins[size - k] * gain;
    }
    const std::vector<Complex> wave = fourier_(kept);
    fill_table(storage_in(first_frame), [&](std::size_t n) { return wave[n].real(); });
    if (second_frame == nullptr) return;
    fill_table(storage_in(second_frame), [&](std::size_t n) { return wave[n].imag(); });
  }

private:
  /// The level's place in a frame, with its guards.
  std::span<T> storage_in(T* frame) const {
    return {frame + level_.offset - guards_before, length_ + guard_samples};
  }

  Level level_;
  std::size_t length_;
  Fourier fourier_;
  std::vector<double> boosts_;
};

/// Does the work of `band_limit`.
template <class T, class Samples>
Frames<T> band_limited_frames(const Samples& samples, std::size_t frame_length,
                              BandLimitOptions options) {
  const std::size_t total = std::size(samples);
  if (total == 0) return {};
  const std::size_t length = frame_length == 0 ? total : frame_length;
  const std::size_t count = (total - 1) / length + 1;
  const std::string excess = excess_of_set(count, length, options.compact, sizeof(T));
  if (!excess.empty()) throw std::invalid_argument{"band_limit: " + excess};

  const SourceFrames<Samples> source{samples, length, count};
  std::vector<double> offsets(count + 1); // an odd count's last frame is paired with a silent one
  if (options.remove_dc) {
    for (std::size_t frame = 0; frame < count; ++frame) offsets[frame] = source.mean(frame);
  }
  const double wanted_gain = options.normalise ? source.normalising_gain(offsets) : 1;
  const double gain = wanted_gain / static_cast<double>(length); // the transforms do not scale

  Frames<T> frames{plan_levels(length, options.compact), {}, count};
  const std::size_t stride = stride_of(frames.levels);
  frames.coefficients.resize(count * stride);

  const Fourier fourier{length};
  const std::vector<LevelWriter<T>> writers(frames.levels.begin(), frames.levels.end());
  std::vector<Complex> pair(length);
  for (std::size_t frame = 0; frame < count; frame += 2) {
    for (std::size_t n = 0; n < length; ++n) {
      pair[n] = gain * Complex{source.at(frame, n) - offsets[frame],
                               source.at(frame + 1, n) - offsets[frame + 1]};
    }
    const std::vector<Complex> bins = fourier(pair);
    T* const first = &frames.coefficients[frame * stride];
    T* const second = frame + 1 < count ? first + stride : nullptr;
    for (const auto& writer : writers) writer.write(bins, first, second);
  }
  return frames;
}

} // namespace detail

/// Builds a `WavetableSet` from frames that lie one after another, keeping their level and phase.
///
///     const auto set = band_limit(samples, 2048);
///
/// A last frame that is cut short ends in zeros, samples that are not finite count as 0, and a
/// `frame_length` of 0 makes all the samples one frame. Any number of threads may call it at once.
/// It throws `std::invalid_argument`, before any work, if it would need more than 1 GiB.
template <class Samples>
auto band_limit(const Samples& samples, std::size_t frame_length, BandLimitOptions options = {}) {
  using T = std::remove_cvref_t<decltype(samples[0])>;
  static_assert(std::floating_point<T>,
                "band_limit takes float or double; convert the set for Fixed");
  return WavetableSet<T>{detail::band_limited_frames<T>(samples, frame_length, options)};
}

} // namespace undula
