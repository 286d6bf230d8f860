#pragma once

// A `Sound` decodes a file: it is built from the bytes and the name of their format, if that is
// known, and has the calls of `SoundFile`.

#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include <undula/detail/float_bits.hpp>
#include <undula/io/contents.hpp>

namespace undula::detail {

inline float to_float(double x) noexcept {
  return is_finite(x) && std::abs(x) < 3e38 ? static_cast<float>(x)
                                            : std::bit_cast<float>(infinity_bits<float>);
}

/// Silence packs into next to nothing, and a tiny file must not ask for seconds of work.
inline void check_packing(std::size_t samples, std::size_t file_bytes) {
  if (samples <= std::size_t{1} << 19 || samples / 32 <= file_bytes) return;
  throw Refusal{"it is past the limit of 32 samples for each of its " + std::to_string(file_bytes) +
                " bytes"};
}

/// Each sample is the mean of the channels; or the first channel's, if they cancel. The result
/// grows as they come, not on the header's word.
template <class Sound> void read_mono(Sound& sound, WavetableFile& file, std::size_t file_bytes) {
  constexpr std::size_t block_length = 1024;
  const std::size_t channels = sound.channels();
  check_limits(0, sound.length());
  std::vector<double> block(block_length * channels);
  std::vector<float> first;
  double apart = 0, together = 0; // the channels' power, and their mean's
  for (std::size_t count = 0; (count = sound.read(block)) > 0;) {
    for (std::size_t n = 0; n < count; ++n) {
      double mean = 0, power = 0;
      for (const double x : std::span{block}.subspan(n * channels, channels)) {
        mean += x / static_cast<double>(channels), power += x * x;
      }
      if (is_finite(power)) apart += power, together += mean * mean;
      file.samples.push_back(to_float(mean));
      if (channels > 1) first.push_back(to_float(block[n * channels]));
    }
    check_limits(0, file.samples.size());
    check_packing(file.samples.size() * channels, file_bytes);
  }
  // Unrelated channels keep apart / channels^2.
  if (channels > 1 && together * static_cast<double>(channels * channels) < apart / 5) {
    file.samples = std::move(first);
    file.warnings.emplace_back("its channels cancel each other, so only the left one was taken");
  }
}

} // namespace undula::detail
