#pragma once

#include <bit>
#include <cstdint>
#include <string>

#include <undula/detail/lanes.hpp>
#include <undula/io/contents.hpp>

namespace undula::detail {

/// Surge's own format: "vawt", the frame length, a 16-bit frame count, 16 bits of flags, samples.
inline Contents read_surge_wt(Bytes bytes) {
  constexpr std::size_t header = 12;
  constexpr std::uint32_t is_one_shot = 1;
  constexpr std::uint32_t is_int16 = 4;
  constexpr std::uint32_t is_full_range = 8;
  constexpr std::uint32_t has_xml = 16;
  if (bytes.data.size() < header) throw Refusal{"its header is cut short"};

  Contents contents;
  const std::uint64_t frame_length = bytes.number(4);
  const std::uint32_t flags = bytes.number(10, 2);
  contents.tags = {frame_length};
  contents.stated_samples = frame_length * bytes.number(8, 2);
  check_limits(frame_length, contents.stated_samples);

  const std::size_t size = (flags & is_int16) != 0 ? 2 : 4;
  const float full_scale = (flags & is_full_range) != 0 ? 32768 : 16384;
  const std::size_t count = lesser(static_cast<std::size_t>(contents.stated_samples),
                                   (bytes.data.size() - header) / size);
  contents.file.samples.resize(count);
  for (std::size_t n = 0; n < count; ++n) {
    const std::uint32_t word = bytes.number(header + n * size, size);
    contents.file.samples[n] =
        size == 2 ? static_cast<float>(static_cast<std::int16_t>(word)) / full_scale
                  : std::bit_cast<float>(word);
  }

  // A few bytes at the end are common, and mean nothing. A whole frame may.
  const std::size_t extra = bytes.data.size() - header - count * size;
  if (extra >= frame_length * size && extra > 0 && (flags & has_xml) == 0 &&
      !bytes.has(header + count * size, "<")) {
    contents.file.warnings.push_back(std::to_string(extra) +
                                     " bytes after the samples were left out");
  }
  if ((flags & is_one_shot) != 0) contents.file.warnings.emplace_back(one_shot_warning);
  return contents;
}

} // namespace undula::detail
