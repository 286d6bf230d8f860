#pragma once

// Reads a sound file for `score`, with what its encoding says about its own errors.

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include <sndfile.hh>

#include <undula/detail/float_bits.hpp>

namespace lab {

struct Recording {
  int rate = 0;
  std::vector<std::vector<double>> channels;
  std::optional<int> bits; ///< the word length of its samples, if they are whole numbers
  bool is_lossy = false;
  bool is_cut = false; ///< whether the file goes on past what was read
};

/// The word length of a format of whole numbers.
inline std::optional<int> bits_of_encoding(int encoding) {
  switch (encoding) {
  case SF_FORMAT_PCM_S8:
  case SF_FORMAT_PCM_U8: return 8;
  case SF_FORMAT_PCM_16:
  case SF_FORMAT_ALAC_16: return 16;
  case SF_FORMAT_ALAC_20: return 20;
  case SF_FORMAT_PCM_24:
  case SF_FORMAT_ALAC_24: return 24;
  case SF_FORMAT_PCM_32:
  case SF_FORMAT_ALAC_32: return 32;
  default: return std::nullopt;
  }
}

/// Whether a signal was rounded to this many bits, as one is that was converted from a 16-bit file:
/// all its samples are whole steps, and some use the last bit.
inline bool was_rounded_to(std::span<const double> samples, int bits) {
  bool uses_last_bit = false;
  for (const double sample : samples) {
    const double steps = std::ldexp(sample, bits - 1);
    if (steps != std::floor(steps)) return false;
    uses_last_bit = uses_last_bit || std::fmod(steps, 2) != 0;
  }
  return uses_last_bit;
}

/// Whether the start of a file names floating point as the subformat of an extensible header.
inline bool has_float_subformat(const std::string& path) {
  constexpr std::string_view float_guid{"\x03\0\0\0\0\0\x10\0\x80\0\0\xAA\0\x38\x9B\x71", 16};
  std::string header(256, '\0');
  std::ifstream{path, std::ios::binary}.read(header.data(), std::ssize(header));
  return header.find(float_guid) != std::string::npos;
}

inline Recording read_recording(const std::string& path) {
  std::error_code unseen;
  if (!std::filesystem::exists(path, unseen)) {
    throw std::runtime_error{"cannot read " + path + ": there is no such file"};
  }
  SndfileHandle file{path};
  if (file.error() != SF_ERR_NO_ERROR) {
    throw std::runtime_error{"cannot read " + path + " as a sound file: " + file.strError()};
  }
  const auto channel_count = static_cast<std::size_t>(file.channels());
  const int encoding = file.format() & SF_FORMAT_SUBMASK;
  const bool is_w64 = (file.format() & SF_FORMAT_TYPEMASK) == SF_FORMAT_W64;
  if (is_w64 && encoding == SF_FORMAT_PCM_32 && has_float_subformat(path)) {
    throw std::runtime_error{
        "cannot read " + path +
        ": libsndfile takes the floats of an extensible W64 for integers; convert it to WAV"};
  }
  Recording recording{file.samplerate(), std::vector<std::vector<double>>(channel_count),
                      bits_of_encoding(encoding)};
  recording.is_lossy =
      !recording.bits && encoding != SF_FORMAT_FLOAT && encoding != SF_FORMAT_DOUBLE;

  constexpr std::size_t most_samples = 1 << 24; // three minutes of stereo at 48 kHz
  constexpr sf_count_t block_frames = 4096;
  std::vector<double> block(block_frames * channel_count);
  while (const sf_count_t frames =
             std::max<sf_count_t>(file.readf(block.data(), block_frames), 0)) {
    recording.is_cut = recording.channels[0].size() * channel_count >= most_samples;
    if (recording.is_cut) break;
    for (std::size_t i = 0; i < static_cast<std::size_t>(frames) * channel_count; ++i) {
      if (!undula::detail::is_finite(block[i])) {
        throw std::runtime_error{path + " holds a sample that is not finite"};
      }
      recording.channels[i % channel_count].push_back(block[i]);
    }
  }
  if (recording.channels[0].empty()) throw std::runtime_error{path + " holds no samples"};
  return recording;
}

} // namespace lab
