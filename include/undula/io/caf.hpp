#pragma once

// The two things that the loader must know of Apple's Core Audio Format. libsndfile does the rest.

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include <undula/io/bytes.hpp>

namespace undula::detail {

inline bool is_caf(Bytes bytes) { return bytes.has(0, "caff") && bytes.has(8, "desc"); }

/// Names the format for a message, with the codec from the 'desc' chunk.
inline std::string caf_format_name(Bytes bytes) {
  constexpr std::size_t codec_at = 28;
  return "CAF '" + bytes.four_cc(codec_at) + "'";
}

/// Copies the file, with the size of its data filled in. The format allows a size of -1 for "to the
/// end of the file", and FFmpeg writes that into a pipe, but libsndfile calls it malformed.
inline std::vector<std::byte> caf_with_data_size(Bytes bytes) {
  constexpr std::size_t first_chunk = 8;
  constexpr std::size_t id_size = 4;
  constexpr std::size_t header_size = 12;
  constexpr std::uint64_t to_the_end = UINT64_MAX;

  bytes.big_endian = true;
  std::vector<std::byte> copy(bytes.data.begin(), bytes.data.end());
  std::size_t at = first_chunk;
  while (at + header_size <= bytes.size()) {
    const std::uint64_t size = bytes.number64(at + id_size);
    const Bytes body = bytes.part(at + header_size, size);
    if (bytes.has(at, "data") && size == to_the_end) {
      const auto size_field = std::span{copy}.subspan(at + id_size, header_size - id_size);
      write_number(size_field, body.size(), bytes.big_endian);
    }
    at += header_size + body.size();
  }
  return copy;
}

} // namespace undula::detail
