#pragma once

// The loader's limits. Each refuses a file before it costs much time or memory, and each lies well
// above the largest tables in use, which have 512 frames of 4096 samples.

#include <cstddef>
#include <cstdint>
#include <string>

#include <undula/io/contents.hpp>
#include <undula/wavetable/set_plan.hpp>

namespace undula::detail {

inline void check_file_size(std::uintmax_t bytes) {
  // The whole file is held in memory. This is room for the most samples in 4 channels of 64 bits.
  constexpr std::uintmax_t most_mib = 256;
  if (bytes == 0) throw Refusal{"it is empty"};
  if (bytes > most_mib * 1024 * 1024) {
    throw Refusal{"it is past the limit of " + std::to_string(most_mib) + " MiB"};
  }
}

inline void check_sample_count(std::uint64_t samples) {
  if (samples <= WavetableFile::most_samples) return;
  throw Refusal{std::to_string(samples) + " samples are past the limit of " +
                std::to_string(WavetableFile::most_samples)};
}

inline void check_frame_length(std::uint64_t length) {
  if (length <= WavetableFile::most_frame_length) return;
  throw Refusal{std::to_string(length) + " samples a frame are past the limit of " +
                std::to_string(WavetableFile::most_frame_length)};
}

/// Refuses a tiny file that would ask for seconds of work, as compressed silence can.
inline void check_compression_ratio(std::size_t samples, std::size_t file_bytes) {
  // A table of the usual size, 256 frames of 2048, may be compressed as far as it likes.
  constexpr std::size_t always_allowed = 256 * 2048;
  // This is a quarter of a bit for each sample, which no codec reaches on real sound.
  constexpr std::size_t most_samples_per_byte = 32;
  if (samples <= always_allowed || samples / most_samples_per_byte <= file_bytes) return;
  throw Refusal{"it is past the limit of " + std::to_string(most_samples_per_byte) +
                " samples for each of its " + std::to_string(file_bytes) + " bytes"};
}

/// Refuses frames that `band_limit` could not take, or that would be nearly all padding. A set
/// needs over 100 bytes for each sample, and seconds for each million.
inline void check_frames(std::size_t frame_length, std::size_t total) {
  // Without this limit, a file of a few bytes could ask for a set of a million zeros.
  constexpr std::size_t most_padding = 65536;
  check_frame_length(frame_length);
  check_sample_count(total);
  if (frame_length > total + most_padding) {
    throw Refusal{"its " + std::to_string(total) + " samples are too few for a frame of " +
                  std::to_string(frame_length) + ": the limit is " + std::to_string(most_padding) +
                  " missing"};
  }
  const std::size_t frame_count = (total - 1) / frame_length + 1;
  const std::string excess =
      excess_of_set(frame_count, frame_length, /*compact=*/false, sizeof(float));
  if (!excess.empty()) throw Refusal{excess};
}

} // namespace undula::detail
