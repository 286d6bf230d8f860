#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include <undula/io/bytes.hpp>

namespace undula::detail {

/// One named part of a WAV, Wave64 or AIFF file.
struct Chunk {
  Bytes id;
  Bytes body;
  std::uint64_t stated_size; ///< the body's size by the header, or 0 if the writer never knew it
  Bytes trailing;            ///< the bytes after the body that belong to no chunk
};

/// A reader stops after this many chunks. Real files have a few dozen at most.
inline constexpr std::size_t most_chunks = 4096;

/// Picks the chunks that have this `id`, in the order of the file.
inline std::vector<Chunk> chunks_named(std::span<const Chunk> chunks, std::string_view id) {
  std::vector<Chunk> found;
  for (const Chunk& chunk : chunks) {
    if (chunk.id.has(0, id)) found.push_back(chunk);
  }
  return found;
}

} // namespace undula::detail
