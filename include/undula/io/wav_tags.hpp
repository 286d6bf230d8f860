#pragma once

// The chunks of a WAV file that tell of its frames: the synths' own tags, cue points and loops.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include <undula/io/chunk.hpp>
#include <undula/io/contents.hpp>

namespace undula::detail {

/// Reads the frame length in Serum's and Vital's 'clm ' tag, "<!>2048 01000000 wavetable". The
/// result is 0 if the text has another form.
inline std::uint64_t length_in_serum_tag(Bytes text) {
  constexpr std::string_view prefix = "<!>";
  // This many digits cannot overflow, and a longer number is refused as too large all the same.
  constexpr std::size_t most_digits = 17;
  if (!text.has(0, prefix)) return 0;
  const Bytes digits = text.part(prefix.size(), most_digits);
  std::uint64_t length = 0;
  for (std::size_t at = 0; is_digit(digits.number(at, 1)); ++at) {
    length = 10 * length + (digits.number(at, 1) - '0');
  }
  return length;
}

/// Reads the tags of Serum and Vital, of u-he and of Surge, which are trusted in that order.
inline void read_synth_tags(std::span<const Chunk> chunks, Contents& contents) {
  constexpr std::size_t uhe_frame_count_at = 4;
  constexpr std::size_t uhe_frame_length_at = 8;
  constexpr std::size_t surge_frame_length_at = 4;

  for (const Chunk& serum : chunks_named(chunks, "clm ")) {
    contents.tagged_lengths.push_back(length_in_serum_tag(serum.body));
  }
  for (const Chunk& uhe : chunks_named(chunks, "uhWT")) {
    const std::uint64_t frame_count = uhe.body.number(uhe_frame_count_at);
    const std::uint64_t frame_length = uhe.body.number(uhe_frame_length_at);
    contents.tagged_lengths.push_back(frame_length);
    contents.stated_samples = std::max(contents.stated_samples, frame_count * frame_length);
  }
  for (const Chunk& surge : chunks_named(chunks, "srge")) {
    contents.tagged_lengths.push_back(surge.body.number(surge_frame_length_at));
  }
  for (const Chunk& one_shot : chunks_named(chunks, "srgo")) {
    contents.tagged_lengths.push_back(one_shot.body.number(surge_frame_length_at));
    contents.file.warnings.emplace_back(one_shot_warning);
  }
}

/// Reads a 'cue ' chunk: a count, and then a record for each point.
inline std::vector<std::uint64_t> wav_cue_points(Bytes cue) {
  constexpr std::size_t first_record = 4;
  constexpr std::size_t record_size = 24;
  constexpr std::size_t sample_offset_at = 20;
  std::vector<std::uint64_t> points;
  for (std::size_t at = first_record; at + record_size <= cue.size(); at += record_size) {
    if (points.size() == cue.number(0)) break;
    points.push_back(cue.number(at + sample_offset_at));
  }
  return points;
}

/// Reads the loops of a 'smpl' chunk. A loop's end is the last sample that it plays.
inline std::vector<Loop> wav_loops(Bytes sampler) {
  constexpr std::size_t count_at = 28;
  constexpr std::size_t first_record = 36;
  constexpr std::size_t record_size = 24;
  constexpr std::size_t start_at = 8;
  constexpr std::size_t end_at = 12;
  std::vector<Loop> loops;
  for (std::size_t i = 0; i < sampler.number(count_at); ++i) {
    const Bytes record = sampler.part(first_record + i * record_size);
    if (record.data.empty()) break;
    const std::uint64_t start = record.number(start_at);
    const std::uint64_t end = record.number(end_at);
    if (end > start) loops.push_back({start, end - start + 1});
  }
  return loops;
}

/// Reads the cue points and the loops. Of several such chunks, the last is the newest.
inline void read_wav_markers(std::span<const Chunk> chunks, Contents& contents) {
  for (const Chunk& cue : chunks_named(chunks, "cue ")) {
    contents.cue_points = wav_cue_points(cue.body);
  }
  for (const Chunk& sampler : chunks_named(chunks, "smpl")) {
    const std::vector<Loop> loops = wav_loops(sampler.body);
    if (!loops.empty()) contents.loops = loops;
  }
}

} // namespace undula::detail
