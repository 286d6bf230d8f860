#pragma once

#include <cstddef>
#include <filesystem>
#include <fstream>
#include <span>
#include <string>
#include <system_error>
#include <vector>

#include <undula/detail/float_bits.hpp>
#include <undula/io/surge_wt.hpp>
#include <undula/io/wav.hpp>

namespace undula {

namespace detail {

inline constexpr std::size_t signature_size = 12;
inline constexpr std::size_t most_file_bytes = std::size_t{1} << 30;

/// Refuses what is no wavetable, from its first bytes and its size.
inline void check_signature(Bytes start, std::uintmax_t size) {
  const bool wav = (start.has(0, "RIFF") || start.has(0, "RIFX") || start.has(0, "RF64")) &&
                   start.has(8, "WAVE");
  if (size == 0) throw Refusal{"it is empty"};
  if (!wav && !start.has(0, "vawt"))
    throw Refusal{"it is neither a WAV file nor a Surge wavetable"};
  if (size > most_file_bytes) throw Refusal{"it is past the limit of 1 GiB"};
}

/// For a file without a tag: Serum's 2048 if it fits, a single cycle if short, or else the length
/// of WaveEdit's or AKWF's cycles.
inline void guess_frame_length(WavetableFile& file) {
  const std::size_t total = file.samples.size();
  file.frame_length = total;
  if (total > 4096 && total % 600 == 0) file.frame_length = 600;
  if (total > 4096 && total % 256 == 0) file.frame_length = 256;
  if (total % 2048 == 0) file.frame_length = 2048;
  file.frame_length_assumed =
      total > 4096 || (total > 256 && total % 256 == 0) || (total > 600 && total % 600 == 0);
  if (!file.frame_length_assumed) return;
  file.warnings.push_back(
      "it does not state its frame length; assumed " + std::to_string(file.frame_count()) + " x " +
      std::to_string(file.frame_length) + " samples; give a frame length to override this");
}

inline WavetableFile read_wavetable(Bytes bytes, std::size_t frame_length) {
  check_signature(bytes, bytes.data.size());
  auto [file, tagged, stated] = bytes.has(0, "vawt") ? read_surge_wt(bytes) : read_wav(bytes);
  const std::size_t total = file.samples.size();
  if (total == 0) throw Refusal{"it holds no samples"};
  file.frame_length =
      frame_length != 0 ? frame_length : static_cast<std::size_t>(tagged.value_or(0));
  if (file.frame_length == 0) guess_frame_length(file);
  check_limits(file.frame_length, total);

  std::size_t bad = 0;
  for (float& sample : file.samples) {
    if (!is_finite(sample)) sample = 0, ++bad;
  }
  if (bad > 0)
    file.warnings.push_back(std::to_string(bad) + " samples were not finite, and became 0");
  if (stated > total) {
    file.warnings.push_back("it holds " + std::to_string(total) + " of the " +
                            std::to_string(stated) + " samples that its header states");
  }
  if (const std::size_t rest = total % file.frame_length; rest != 0) {
    file.warnings.push_back("its last frame is cut short at " + std::to_string(rest) + " of " +
                            std::to_string(file.frame_length) + " samples, and ends in zeros");
    file.samples.resize(total - rest + file.frame_length);
  }
  return std::move(file);
}

inline std::vector<std::byte> read_file(const std::filesystem::path& path) {
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (error) throw Refusal{error.message()};
  std::ifstream stream{path, std::ios::binary};
  const auto read = [&](std::size_t count) {
    std::vector<std::byte> bytes(count);
    stream.seekg(0).read(reinterpret_cast<char*>(bytes.data()),
                         static_cast<std::streamsize>(count));
    if (!stream) throw Refusal{"it cannot be read"};
    return bytes;
  };
  check_signature({read(static_cast<std::size_t>(lesser<std::uintmax_t>(size, signature_size)))},
                  size);
  return read(static_cast<std::size_t>(size));
}

} // namespace detail

/// Reads a Serum, Vital, Surge or u-he WAV file, a Surge `.wt`, a single cycle or an untagged bank
/// from memory. The content decides the format. A `frame_length` other than 0 overrides the file's.
inline LoadResult load_wavetable(std::span<const std::byte> bytes, std::size_t frame_length = 0) {
  try {
    return LoadResult{detail::read_wavetable({bytes}, frame_length)};
  } catch (const detail::Refusal& refusal) {
    return LoadResult{std::string{"wavetable in memory: "} + refusal.what()};
  }
}

inline LoadResult load_wavetable(std::span<const unsigned char> bytes,
                                 std::size_t frame_length = 0) {
  return load_wavetable(std::as_bytes(bytes), frame_length);
}

/// The same from a file.
inline LoadResult load_wavetable(const std::filesystem::path& path, std::size_t frame_length = 0) {
  try {
    return LoadResult{detail::read_wavetable({detail::read_file(path)}, frame_length)};
  } catch (const detail::Refusal& refusal) {
    const std::u8string name = path.u8string();
    return LoadResult{std::string{name.begin(), name.end()} + ": " + refusal.what()};
  }
}

} // namespace undula
