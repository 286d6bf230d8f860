#pragma once

// From a decoder's channels to one channel of `float`.
//
// The readers take their decoder as a template argument, so that a build without libsndfile can
// bring its own. A `Decoder` has the constructor and the calls of `SoundFile`, in sound_file.hpp.

#include <bit>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include <undula/detail/float_bits.hpp>
#include <undula/io/limits.hpp>

namespace undula::detail {

/// Narrows a sample to `float`. One that is not finite, or too large, becomes infinity.
inline float to_float(double x) noexcept {
  // This is just under the largest `float`, past which the conversion is undefined.
  constexpr double largest = 3e38;
  if (is_finite(x) && std::abs(x) < largest) return static_cast<float>(x);
  return std::bit_cast<float>(infinity_bits<float>);
}

/// Tells whether channels cancel, from the energy of all of them and the energy of their mean.
inline bool channels_cancel(std::size_t channels, double channel_energy, double mean_energy) {
  // The sum of unrelated channels has all of their energy. A sum that is 7 dB below that has
  // channels in opposite phase.
  constexpr double least_share = 0.2;
  const double sum_energy = mean_energy * static_cast<double>(channels * channels);
  return channels > 1 && sum_energy < least_share * channel_energy;
}

/// Decodes the samples into `file` as the mean of the channels, or as the left channel if they
/// cancel. Memory grows only as samples arrive, since a header may state any length.
template <class Decoder>
void read_mono(Decoder& decoder, WavetableFile& file, std::size_t file_bytes) {
  constexpr std::size_t block_length = 1024;
  const std::size_t channels = decoder.channels();
  check_sample_count(decoder.length());

  std::vector<double> block(block_length * channels);
  std::vector<float> left;
  double channel_energy = 0;
  double mean_energy = 0;
  while (const std::size_t count = decoder.read(block)) {
    for (std::size_t n = 0; n < count; ++n) {
      double mean = 0;
      double energy = 0;
      for (const double x : std::span{block}.subspan(n * channels, channels)) {
        mean += x / static_cast<double>(channels);
        energy += x * x;
      }
      if (is_finite(energy)) {
        channel_energy += energy;
        mean_energy += mean * mean;
      }
      file.samples.push_back(to_float(mean));
      if (channels > 1) left.push_back(to_float(block[n * channels]));
    }
    check_sample_count(file.samples.size());
    check_compression_ratio(file.samples.size() * channels, file_bytes);
  }

  if (channels_cancel(channels, channel_energy, mean_energy)) {
    file.samples = std::move(left);
    file.warnings.emplace_back("its channels cancel each other, so only the left one was taken");
  }
}

} // namespace undula::detail
