#pragma once

#include <cstddef>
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
  check_size(size);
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

/// What `read()` gives, or the reason why it cannot, after the `source`.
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

/// Reads from memory a Surge `.wt`, or any sound file that libsndfile knows: a Serum, Vital, Surge
/// or u-he table, a single cycle or an untagged bank. The content decides the format. A
/// `frame_length` other than 0 overrides the file's. Any number of threads may call it.
inline LoadResult load_wavetable(std::span<const std::byte> bytes, std::size_t frame_length = 0) {
  return detail::load_from("wavetable in memory", [&] {
    return detail::read_wavetable<detail::SoundFile>({bytes}, frame_length, "");
  });
}

inline LoadResult load_wavetable(std::span<const unsigned char> bytes,
                                 std::size_t frame_length = 0) {
  return load_wavetable(std::as_bytes(bytes), frame_length);
}

/// The same from a file, whose name may tell the frame length too.
inline LoadResult load_wavetable(const std::filesystem::path& path, std::size_t frame_length = 0) {
  return detail::load_from(detail::utf8(path), [&] {
    return detail::read_wavetable<detail::SoundFile>({detail::read_file(path)}, frame_length,
                                                     detail::utf8(path.filename()));
  });
}

} // namespace undula
