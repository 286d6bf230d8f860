#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <new>
#include <span>
#include <string>
#include <system_error>
#include <vector>

#include <undula/io/read_wavetable.hpp>
#include <undula/io/sound_file.hpp>

namespace undula {

namespace detail {

inline std::vector<std::byte> read_file(const std::filesystem::path& path) {
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (error) throw Refusal{error.message()};
  check_file_size(size);
  std::vector<std::byte> bytes(static_cast<std::size_t>(size));
  std::ifstream stream{path, std::ios::binary};
  if (!stream.read(reinterpret_cast<char*>(bytes.data()), static_cast<std::streamsize>(size))) {
    throw Refusal{"it cannot be read"};
  }
  return bytes;
}

inline std::string utf8(const std::filesystem::path& path) {
  const std::u8string name = path.u8string();
  return {name.begin(), name.end()};
}

/// Calls `read()`, and turns a failure into an error that starts with the name of the `source`.
template <class Read> LoadResult load_from(const std::string& source, Read read) {
  try {
    return LoadResult{read()};
  } catch (const Refusal& refusal) {
    return LoadResult{source + ": " + refusal.what()};
  } catch (const std::bad_alloc&) {
    return LoadResult{source + ": there is not enough memory for it"};
  }
}

} // namespace detail

/// Loads a wavetable from memory: a Serum, Vital, Surge or u-he table, an untagged bank or a single
/// cycle. The bytes are a Surge `.wt`, or any sound file that libsndfile decodes.
///
///     const auto file = load_wavetable(bytes);
///     if (!file) return report(file.error());
///     const auto set = band_limit(file->samples, file->frame_length);
///
/// A `frame_length` other than 0 overrides the file's own. Loading allocates, so keep it off the
/// audio thread. Any number of threads may load at once. docs/wavetable-files.md has the rules.
inline LoadResult load_wavetable(std::span<const std::byte> bytes, std::size_t frame_length = 0) {
  return detail::load_from("wavetable in memory", [&] {
    return detail::read_wavetable<detail::SoundFile>({bytes}, frame_length, "");
  });
}

/// Loads a wavetable from memory that is held as `unsigned char`.
inline LoadResult load_wavetable(std::span<const unsigned char> bytes,
                                 std::size_t frame_length = 0) {
  return load_wavetable(std::as_bytes(bytes), frame_length);
}

/// Loads a wavetable from a file. The content decides the format, but the name may give the frame
/// length, as in "bank-WT512.wav".
inline LoadResult load_wavetable(const std::filesystem::path& path, std::size_t frame_length = 0) {
  return detail::load_from(detail::utf8(path), [&] {
    return detail::read_wavetable<detail::SoundFile>({detail::read_file(path)}, frame_length,
                                                     detail::utf8(path.filename()));
  });
}

} // namespace undula
