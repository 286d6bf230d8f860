#pragma once

// The chunks of a Wave64 file. They are a WAV's chunks in other wrapping:
//
//     GUID (16 bytes) | size (8 bytes, with this header counted) | body | pad to 8 bytes
//
// A GUID starts with the four letters of the WAV chunk's id. From here on the file is read as a
// WAV, because libsndfile's own reader takes the floats of an extensible Wave64 for integers.

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include <undula/io/chunk.hpp>

namespace undula::detail {

inline constexpr std::size_t wave64_alignment = 8;

/// Tells whether the header of a Wave64 file stands at `at`.
inline bool is_wave64(Bytes bytes, std::size_t at = 0) {
  using namespace std::string_view_literals;
  return bytes.has(at, "riff\x2E\x91\xCF\x11\xA5\xD6\x28\xDB\x04\xC1\x00\x00"sv);
}

/// Searches from `at` for a file header or a standard chunk, and else gives the end of the file.
inline std::size_t next_wave64_guid(Bytes bytes, std::size_t at) {
  using namespace std::string_view_literals;
  constexpr auto after_id = "\xF3\xAC\xD3\x11\x8C\xD1\x00\xC0\x4F\x8E\xDB\x8A"sv;
  for (; at < bytes.size(); ++at) {
    if (is_wave64(bytes, at) || bytes.has(at + 4, after_id)) return at;
  }
  return bytes.size();
}

inline std::vector<Chunk> wave64_chunks(Bytes bytes) {
  constexpr std::size_t file_header_size = 40;
  constexpr std::size_t guid_size = 16;
  constexpr std::size_t header_size = 24;
  // A writer that cannot seek back leaves a size near 2^63, or one that has no room for a body.
  constexpr std::uint64_t least_placeholder = std::uint64_t{1} << 62;

  std::vector<Chunk> chunks;
  std::size_t at = 0;
  while (at + header_size <= bytes.size() && chunks.size() < most_chunks) {
    if (is_wave64(bytes, at)) { // SoX writes the file's header three times into a pipe
      at += file_header_size;
      continue;
    }
    const Bytes id = bytes.part(at, guid_size);
    const std::uint64_t size = bytes.number64(at + guid_size);
    const std::size_t start = at + header_size;
    if (size <= header_size || size >= least_placeholder) {
      const bool is_empty = size == header_size && !id.has(0, "data");
      at = is_empty ? start : next_wave64_guid(bytes, start);
      chunks.push_back({id, bytes.part(start, at - start), 0, {}});
    } else {
      const Bytes body = bytes.part(start, size - header_size);
      chunks.push_back({id, body, size - header_size, {}});
      at = start + (body.size() + wave64_alignment - 1) / wave64_alignment * wave64_alignment;
    }
  }
  return chunks;
}

} // namespace undula::detail
