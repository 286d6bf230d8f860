#pragma once

// The markers and loops of an AIFF file. libsndfile decodes its samples, but takes the first two
// markers for the ends of a loop, whichever markers the loop names, and then drops them.

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include <undula/io/chunk.hpp>
#include <undula/io/contents.hpp>

namespace undula::detail {

inline bool is_aiff(Bytes bytes) {
  return bytes.has(0, "FORM") && (bytes.has(8, "AIFF") || bytes.has(8, "AIFC"));
}

/// Lists the chunks, which are laid out as a WAV's are, but big-endian.
inline std::vector<Chunk> aiff_chunks(Bytes bytes) {
  constexpr std::size_t first_chunk = 12;
  constexpr std::size_t header_size = 8;
  bytes.big_endian = true;
  std::vector<Chunk> chunks;
  std::size_t at = first_chunk;
  while (at + header_size <= bytes.size() && chunks.size() < most_chunks) {
    const std::uint32_t size = bytes.number(at + 4);
    const Bytes body = bytes.part(at + header_size, size);
    chunks.push_back({bytes.part(at, 4), body, size, {}});
    at += header_size + body.size() + body.size() % 2;
  }
  return chunks;
}

/// Names the format for a message, with the codec if the file is an AIFF-C.
inline std::string aiff_format_name(Bytes bytes) {
  constexpr std::size_t codec_at = 18;
  const std::vector<Chunk> common = chunks_named(aiff_chunks(bytes), "COMM");
  if (!bytes.has(8, "AIFC") || common.empty()) return "AIFF";
  return "AIFF-C '" + common.front().body.four_cc(codec_at) + "'";
}

struct AiffMarker {
  std::uint32_t id;
  std::uint32_t position;
};

/// Reads a 'MARK' chunk: a count, and then an id, a position and a name for each marker.
inline std::vector<AiffMarker> aiff_markers(Bytes mark) {
  constexpr std::size_t position_at = 2;
  constexpr std::size_t name_at = 6;
  std::vector<AiffMarker> markers;
  std::size_t at = 2;
  while (markers.size() < mark.number(0, 2) && at + name_at <= mark.size()) {
    markers.push_back({mark.number(at, 2), mark.number(at + position_at)});
    // The name is a byte for its length and then the text, padded to an even size.
    const std::size_t name_size = 1 + std::size_t{mark.number(at + name_at, 1)};
    at += name_at + name_size + name_size % 2;
  }
  return markers;
}

/// Reads the loops of an 'INST' chunk. Each is a play mode, which is 0 if the loop is off, and the
/// ids of the markers at its two ends.
inline std::vector<Loop> aiff_loops(Bytes instrument, std::span<const AiffMarker> markers) {
  constexpr std::size_t sustain_loop_at = 8;
  constexpr std::size_t release_loop_at = 14;
  std::vector<Loop> loops;
  for (const std::size_t at : {sustain_loop_at, release_loop_at}) {
    if (instrument.number(at, 2) == 0) continue;
    const AiffMarker* start = nullptr;
    const AiffMarker* end = nullptr;
    for (const AiffMarker& marker : markers) {
      if (marker.id == instrument.number(at + 2, 2)) start = &marker;
      if (marker.id == instrument.number(at + 4, 2)) end = &marker;
    }
    if (start == nullptr || end == nullptr) continue;
    if (end->position > start->position) {
      loops.push_back({start->position, end->position - start->position});
    }
  }
  return loops;
}

inline void read_aiff_markers(Bytes bytes, Contents& contents) {
  const std::vector<Chunk> chunks = aiff_chunks(bytes);
  const std::vector<Chunk> marks = chunks_named(chunks, "MARK");
  const std::vector<Chunk> instruments = chunks_named(chunks, "INST");
  if (marks.empty()) return;
  const std::vector<AiffMarker> markers = aiff_markers(marks.back().body);
  if (!instruments.empty()) contents.loops = aiff_loops(instruments.back().body, markers);

  // A loop cannot be stated without two markers. If there are no others, none marks a frame.
  if (markers.size() <= 2 * contents.loops.size()) return;
  for (const AiffMarker& marker : markers) contents.cue_points.push_back(marker.position);
}

} // namespace undula::detail
