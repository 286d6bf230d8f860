#pragma once

// From the bytes of a file to its frames, in three steps:
//
//   1. The reader for the format gives the samples, in mono, and the tags and markers beside them.
//   2. The frame length is found from those, unless the caller gave it.
//   3. The last frame is filled up, and all that was mended is told in warnings.
//
// Any step may throw a `Refusal`. Nothing here needs libsndfile or a file system, so the same code
// runs in a browser with another decoder.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <undula/detail/float_bits.hpp>
#include <undula/io/aiff.hpp>
#include <undula/io/caf.hpp>
#include <undula/io/frame_length.hpp>
#include <undula/io/limits.hpp>
#include <undula/io/surge_wt.hpp>
#include <undula/io/wav.hpp>

namespace undula::detail {

/// Skips the ID3 tags that a tagger may put before any file, and the zeros that pad them.
inline Bytes without_id3(Bytes bytes) {
  constexpr std::size_t flags_at = 5;
  constexpr std::size_t size_at = 6;
  constexpr std::size_t header_size = 10; // a footer has the same size
  constexpr std::uint32_t footer_flag = 0x10;
  while (bytes.has(0, "ID3")) {
    std::size_t body_size = 0;
    for (std::size_t at = size_at; at < header_size; ++at) { // each byte holds 7 bits of the size
      body_size = body_size << 7 | (bytes.number(at, 1) & 0x7F);
    }
    std::size_t end = header_size + body_size;
    if ((bytes.number(flags_at, 1) & footer_flag) != 0) end += header_size;
    while (end < bytes.size() && bytes.number(end, 1) == 0) ++end;
    bytes = bytes.part(end);
  }
  return bytes;
}

/// Leaves a file to the decoder. The `format` is its name for messages, or empty if it is unknown.
template <class Decoder> Contents read_by_decoder(Bytes bytes, const std::string& format) {
  // An encoder such as FLAC's may keep a WAV's 'clm ' chunk in its metadata, ahead of the samples.
  constexpr std::size_t most_metadata_bytes = 65536;
  constexpr std::size_t chunk_header_size = 8;

  Decoder decoder{bytes.data, format};
  Contents contents;
  contents.stated_samples = decoder.length();
  read_mono(decoder, contents.file, bytes.size());
  for (std::size_t at = 0; at < std::min(bytes.size(), most_metadata_bytes); ++at) {
    if (!bytes.has(at, "clm ")) continue;
    contents.tagged_lengths.push_back(length_in_serum_tag(bytes.part(at + chunk_header_size)));
  }
  return contents;
}

/// Picks the reader by the file's first bytes.
template <class Decoder> Contents read_contents(Bytes bytes) {
  if (is_surge_wt(bytes)) return read_surge_wt(bytes);
  if (is_wav(bytes) || is_wave64(bytes)) return read_wav<Decoder>(bytes);
  if (is_aiff(bytes)) {
    Contents contents = read_by_decoder<Decoder>(bytes, aiff_format_name(bytes));
    read_aiff_markers(bytes, contents);
    return contents;
  }
  if (is_caf(bytes)) {
    const std::vector<std::byte> caf = caf_with_data_size(bytes);
    return read_by_decoder<Decoder>({caf}, caf_format_name(bytes));
  }
  if (bytes.has(0, "fLaC")) return read_by_decoder<Decoder>(bytes, "FLAC");
  if (bytes.has(0, "OggS")) return read_by_decoder<Decoder>(bytes, "Ogg");
  return read_by_decoder<Decoder>(bytes, "");
}

/// Sets infinities and NaNs to 0, and gives their number.
inline std::size_t zero_non_finite(std::span<float> samples) {
  std::size_t count = 0;
  for (float& sample : samples) {
    if (is_finite(sample)) continue;
    sample = 0;
    ++count;
  }
  return count;
}

inline void pad_last_frame(WavetableFile& file) {
  const std::size_t held = file.samples.size() % file.frame_length;
  if (held == 0) return;
  file.warnings.push_back("its last frame is cut short at " + std::to_string(held) + " of " +
                          std::to_string(file.frame_length) + " samples, and ends in zeros");
  file.samples.resize(file.samples.size() - held + file.frame_length);
}

/// Reads a whole file. A `frame_length` of 0 asks for it to be found, perhaps from the `name`.
template <class Decoder>
WavetableFile read_wavetable(Bytes bytes, std::size_t frame_length, const std::string& name) {
  check_file_size(bytes.size());
  Contents contents = read_contents<Decoder>(without_id3(bytes));
  WavetableFile& file = contents.file;
  const std::size_t total = file.samples.size();
  if (total == 0) throw Refusal{"it holds no samples"};
  check_sample_count(contents.stated_samples);
  const std::size_t non_finite = zero_non_finite(file.samples);

  file.frame_length = frame_length != 0 ? frame_length : find_frame_length(contents, name);
  check_frames(file.frame_length, total);

  if (non_finite > 0) {
    file.warnings.push_back(std::to_string(non_finite) + " samples were not finite, and became 0");
  }
  if (contents.stated_samples > total) {
    file.warnings.push_back("it holds " + std::to_string(total) + " of the " +
                            std::to_string(contents.stated_samples) +
                            " samples that its header states");
  }
  pad_last_frame(file);
  return std::move(file);
}

} // namespace undula::detail
