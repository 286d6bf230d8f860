#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include <undula/io/sound_file.hpp>

namespace undula::detail {

/// Mends the header fields that exporters get wrong and that follow from others, or mean nothing to
/// a wavetable: the RIFF size, the rate, the byte rate and the block alignment. Gives the size of a
/// sample of all channels, or 0 if the samples are compressed.
inline std::uint32_t mend_wav_header(std::vector<std::byte>& wav) {
  const Bytes bytes{wav};
  const auto write = [&](std::size_t at, std::size_t value, std::size_t size) {
    for (std::size_t i = 0; i < size; ++i) wav[at + i] = static_cast<std::byte>(value >> (8 * i));
  };
  if (!bytes.has(0, "RIFF")) return 0;
  write(4, wav.size() - 8, 4);
  for (std::uint64_t next = 12; next + 24 <= wav.size();) {
    const auto at = static_cast<std::size_t>(next);
    const std::uint64_t size = bytes.number(at + 4);
    next += 8 + size + size % 2;
    if (!bytes.has(at, "fmt ")) continue;
    const std::uint32_t format = bytes.number(at + 8, 2);
    if (format != 1 && format != 3 && format != 0xFFFE) return 0; // integer, float, extensible
    const std::uint32_t packed = bytes.number(at + 10, 2) * ((bytes.number(at + 22, 2) + 7) / 8);
    const std::uint32_t stated = bytes.number(at + 20, 2);
    const std::uint32_t block =
        stated > packed && stated < 2 * packed ? stated : packed; // 24 in 32
    write(at + 12, 48000, 4);
    write(at + 16, 48000 * std::size_t{block}, 4);
    write(at + 20, block, 2);
    return block;
  }
  return 0;
}

/// Serum's and Vital's tag: "<!>2048 01000000 wavetable".
inline std::optional<std::uint64_t> length_from_text(Bytes tag) {
  std::optional<std::uint64_t> length;
  for (std::size_t at = 3; tag.has(0, "<!>") && at < 20 && tag.number(at, 1) - '0' < 10; ++at) {
    length = length.value_or(0) * 10 + tag.number(at, 1) - '0';
  }
  return length;
}

/// The gap between cue points, if there is just one gap.
inline std::optional<std::uint64_t> length_from_cues(Bytes tag) {
  constexpr std::size_t point_size = 24;
  std::vector<std::uint32_t> points;
  for (std::size_t at = 4; at + point_size <= tag.data.size() && points.size() < tag.number(0);
       at += point_size) {
    points.push_back(tag.number(at + 20));
  }
  std::sort(points.begin(), points.end());
  if (points.size() < 2 || points[1] == points[0]) return std::nullopt;
  for (std::size_t i = 2; i < points.size(); ++i) {
    if (points[i] - points[i - 1] != points[1] - points[0]) return std::nullopt;
  }
  return points[1] - points[0];
}

/// The first loop, if it divides the file. Editors disagree by a sample on where a loop ends.
inline std::optional<std::uint64_t> length_from_loop(Bytes tag, std::uint64_t samples) {
  if (tag.number(28) == 0 || tag.number(48) <= tag.number(44)) return std::nullopt;
  const std::uint64_t loop = std::uint64_t{tag.number(48)} - tag.number(44) + 1;
  for (const std::uint64_t length : {loop, loop - 1, loop + 1}) {
    if (length > 1 && samples % length == 0) return length;
  }
  // Surge's rule, which holds when the last frame is cut short.
  return tag.number(44) == 0 && loop < samples && std::has_single_bit(loop) ? std::optional{loop}
                                                                            : std::nullopt;
}

inline Contents read_wav(Bytes bytes) {
  std::vector<std::byte> mended{bytes.data.begin(), bytes.data.end()};
  const std::uint32_t block = mend_wav_header(mended);
  SoundFile wav{mended};
  Contents contents;
  std::optional<std::uint64_t>& length = contents.frame_length;
  const auto tag = [&](std::string_view id, auto read) {
    const auto chunk =
        length ? std::nullopt : wav.chunk(id, lesser<std::size_t>(mended.size(), 1 << 21));
    if (chunk) length = read(Bytes{chunk->start});
    if (length == 0U) length.reset();
  };

  constexpr std::uint32_t unknown_size = 0xFFFF'FFFF;
  const auto data = wav.chunk("data", 0);
  if (data && block > 0 && data->stated_size != unknown_size)
    contents.stated_samples = data->stated_size / block;
  tag("clm ", length_from_text);
  tag("uhWT", [&](Bytes uhe) {
    contents.stated_samples =
        greater(contents.stated_samples, std::uint64_t{uhe.number(4)} * uhe.number(8));
    return uhe.number(8);
  });
  tag("srge", [](Bytes surge) { return surge.number(4); });
  tag("srgo", [&](Bytes surge) {
    contents.file.warnings.emplace_back(one_shot_warning);
    return surge.number(4);
  });
  tag("cue ", length_from_cues);
  tag("smpl", [&](Bytes sampler) { return length_from_loop(sampler, wav.length()); });

  check_limits(length.value_or(0), greater(contents.stated_samples, wav.length()));
  contents.file.samples = wav.read_mono();
  return contents;
}

} // namespace undula::detail
