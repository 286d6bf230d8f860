#pragma once

// Surge's own format, `.wt`. All its numbers are little-endian.
//
//     "vawt" | frame length (32 bits) | frame count (16) | flags (16) | samples | perhaps XML

#include <bit>
#include <cstddef>
#include <cstdint>
#include <string>

#include <undula/io/contents.hpp>
#include <undula/io/limits.hpp>

namespace undula::detail {

inline bool is_surge_wt(Bytes bytes) { return bytes.has(0, "vawt"); }

inline Contents read_surge_wt(Bytes bytes) {
  constexpr std::size_t frame_length_at = 4;
  constexpr std::size_t frame_count_at = 8;
  constexpr std::size_t flags_at = 10;
  constexpr std::size_t header_size = 12;
  constexpr std::uint32_t one_shot_flag = 1;
  constexpr std::uint32_t int16_flag = 4;      // without it the samples are `float`
  constexpr std::uint32_t full_range_flag = 8; // without it 16-bit samples have 6 dB of headroom
  constexpr std::uint32_t xml_flag = 16;
  if (bytes.size() < header_size) throw Refusal{"its header is cut short"};

  Contents contents;
  const std::uint64_t frame_length = bytes.number(frame_length_at);
  const std::uint32_t flags = bytes.number(flags_at, 2);
  contents.tagged_lengths = {frame_length};
  contents.stated_samples = frame_length * bytes.number(frame_count_at, 2);
  check_frame_length(frame_length);
  check_sample_count(contents.stated_samples);

  const bool is_int16 = (flags & int16_flag) != 0;
  const std::size_t width = is_int16 ? sizeof(std::int16_t) : sizeof(float);
  const float full_scale = (flags & full_range_flag) != 0 ? 32768 : 16384;
  const Bytes data = bytes.part(header_size, contents.stated_samples * width);
  const std::size_t count = data.size() / width;
  contents.file.samples.resize(count);
  for (std::size_t n = 0; n < count; ++n) {
    const std::uint32_t bits = data.number(n * width, width);
    contents.file.samples[n] =
        is_int16 ? static_cast<float>(static_cast<std::int16_t>(bits)) / full_scale
                 : std::bit_cast<float>(bits);
  }

  // A few bytes at the end are common, and mean nothing. A whole frame's worth may be samples.
  const Bytes rest = bytes.part(header_size + count * width);
  const bool holds_a_frame = !rest.data.empty() && rest.size() >= frame_length * width;
  const bool is_xml = (flags & xml_flag) != 0 || rest.has(0, "<");
  if (holds_a_frame && !is_xml) {
    contents.file.warnings.push_back(std::to_string(rest.size()) +
                                     " bytes after the samples were left out");
  }
  if ((flags & one_shot_flag) != 0) contents.file.warnings.emplace_back(one_shot_warning);
  return contents;
}

} // namespace undula::detail
