#pragma once

// A WAV file: its makers' tags, and its samples, which are decoded from a mended copy.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include <undula/io/mono.hpp>
#include <undula/io/riff.hpp>

namespace undula::detail {

/// The format chunk. Exporters get wrong the fields that follow from others.
struct WavFormat {
  static constexpr std::uint32_t integer = 1, floating = 3;

  explicit WavFormat(Bytes fmt)
      : tag{fmt.number(fmt.number(0, 2) == 0xFFFE ? 24 : 0, 2)}, channels{fmt.number(2, 2)},
        block{fmt.number(12, 2)}, bytes{(fmt.number(14, 2) + 7) / 8} {}

  [[nodiscard]] bool is_plain() const { return tag == integer || tag == floating; }

  std::uint32_t tag;
  std::uint32_t channels;
  std::uint32_t block; ///< as stated
  std::uint32_t bytes; ///< of one sample
};

/// Integers that lie in wider blocks than their bits need become as wide as those. The standard
/// puts them at the top, and ALSA at the bottom; the padding tells which.
inline void widen_to_blocks(WavFormat& format, std::span<std::byte> data, bool big_endian) {
  const std::uint32_t width = format.block / format.channels;
  if (format.tag != WavFormat::integer || format.bytes < 2 || width <= format.bytes || width > 4 ||
      format.block % format.channels != 0) {
    return;
  }
  const Bytes words{data, big_endian};
  const std::uint32_t spare = 8 * (width - format.bytes), bits = 8 * format.bytes;
  bool at_top = true, at_bottom = true;
  for (std::size_t at = 0; at + width <= data.size(); at += width) {
    const std::uint32_t word = words.number(at, width), above = word >> bits;
    at_top = at_top && (word & ((1U << spare) - 1)) == 0;
    at_bottom =
        at_bottom && (above == 0 || (above == (1U << spare) - 1 && (word >> (bits - 1) & 1) != 0));
  }
  if (!at_top && !at_bottom && width == 2 * format.bytes) return; // the field is just wrong
  format.bytes = width;
  for (std::size_t at = 0; at_bottom && at + width <= data.size(); at += width) {
    write_number(data.subspan(at, width), words.number(at, width) << spare, big_endian);
  }
}

/// A file of just these two chunks, with a sound header. The rate means nothing to a wavetable.
inline std::vector<std::byte> mended_wav(Bytes fmt, WavFormat& format, Bytes data) {
  const std::size_t fmt_size = format.is_plain() ? 16 : (fmt.data.size() + 1) / 2 * 2;
  const std::size_t header = 28 + fmt_size;
  std::vector<std::byte> wav(header + data.data.size());
  const auto put = [&](std::size_t at, std::span<const std::byte> bytes) {
    std::copy(bytes.begin(), bytes.end(), wav.begin() + static_cast<std::ptrdiff_t>(at));
  };
  const auto name = [&](std::size_t at, std::string_view text) {
    put(at, std::as_bytes(std::span{text}));
  };
  const auto number = [&](std::size_t at, std::size_t size, std::size_t value) {
    write_number(std::span{wav}.subspan(at, size), value, fmt.big_endian);
  };
  name(0, fmt.big_endian ? "RIFX" : "RIFF"), number(4, 4, wav.size() - 8);
  name(8, "WAVEfmt "), number(16, 4, fmt_size), put(20, fmt.part(0, fmt_size).data);
  name(header - 8, "data"), number(header - 4, 4, data.data.size()), put(header, data.data);
  if (format.is_plain()) {
    widen_to_blocks(format, std::span{wav}.subspan(header), fmt.big_endian);
    format.block = format.channels * format.bytes;
    number(20, 2, format.tag), number(28, 4, 48000 * std::size_t{format.block});
    number(32, 2, format.block), number(34, 2, 8 * std::size_t{format.bytes});
  }
  if (format.is_plain() || fmt.number(4) == 0) number(24, 4, 48000);
  return wav;
}

/// Serum's and Vital's tag: "<!>2048 01000000 wavetable". 0 if it is none.
inline std::uint64_t length_from_text(Bytes tag) {
  std::uint64_t length = 0;
  for (std::size_t at = 3; tag.has(0, "<!>") && at < 20 && tag.number(at, 1) - '0' < 10; ++at) {
    length = length * 10 + tag.number(at, 1) - '0';
  }
  return length;
}

inline void read_tags(const Riff& riff, Contents& contents) {
  for (const Chunk& serum : riff.all("clm ")) contents.tags.push_back(length_from_text(serum.body));
  for (const Chunk& uhe : riff.all("uhWT")) {
    contents.tags.push_back(uhe.body.number(8));
    contents.stated_samples =
        std::max(contents.stated_samples, std::uint64_t{uhe.body.number(4)} * uhe.body.number(8));
  }
  for (const Chunk& surge : riff.all("srge")) contents.tags.push_back(surge.body.number(4));
  for (const Chunk& surge : riff.all("srgo")) {
    contents.tags.push_back(surge.body.number(4));
    contents.file.warnings.emplace_back(one_shot_warning);
  }
  for (const Chunk& cue : riff.all("cue ")) {
    constexpr std::size_t point_size = 24;
    contents.cues.clear();
    for (std::size_t at = 4;
         at + point_size <= cue.body.data.size() && contents.cues.size() < cue.body.number(0);
         at += point_size) {
      contents.cues.push_back(cue.body.number(at + 20));
    }
  }
  for (const Chunk& sampler : riff.all("smpl")) {
    const std::uint64_t start = sampler.body.number(44), end = sampler.body.number(48);
    if (sampler.body.number(28) > 0 && end > start) contents.loop = Loop{start, end - start + 1};
  }
}

/// The mean size of a step.
inline double roughness(std::span<const float> x) {
  double sum = 0;
  for (std::size_t n = 1; n < x.size(); ++n)
    sum += std::abs(static_cast<double>(x[n]) - static_cast<double>(x[n - 1]));
  return sum / static_cast<double>(std::max<std::size_t>(x.size(), 1));
}

/// A writer that died leaves samples beyond the size that it last wrote, and others leave rubbish
/// there. Samples are about as smooth as those before them.
inline void judge_loose_end(WavetableFile& file, std::size_t stated) {
  const std::span<const float> all = file.samples;
  if (all.size() <= stated) return;
  const double before = roughness(all.first(stated)), after = roughness(all.subspan(stated));
  const std::string count = std::to_string(all.size() - stated);
  if (is_finite(after) && after > before / 4 && after < before * 4) {
    file.warnings.push_back(count +
                            " samples lie beyond the size that its header states, and were kept");
    return;
  }
  if (after != 0)
    file.warnings.push_back("what lies beyond its samples is no chunk, and was left out");
  file.samples.resize(stated);
}

template <class Sound> Contents read_wav(Bytes bytes) {
  const Riff riff{bytes};
  const std::vector<Chunk> formats = riff.all("fmt "), blocks = riff.all("data");
  const auto fmt = std::find_if(formats.begin(), formats.end(), [](const Chunk& chunk) {
    return chunk.body.data.size() >= 16 && WavFormat{chunk.body}.channels > 0;
  });
  if (fmt == formats.end()) throw Refusal{"it is a damaged WAV file: it has no sound 'fmt ' chunk"};
  if (blocks.empty()) throw Refusal{"it is a damaged WAV file: it has no 'data' chunk"};
  const Chunk& data =
      *std::max_element(blocks.rbegin(), blocks.rend(), [](const Chunk& a, const Chunk& b) {
        return a.body.data.size() < b.body.data.size();
      });
  if (data.body.data.empty()) throw Refusal{"it holds no samples"};

  WavFormat format{fmt->body};
  const bool loose = format.is_plain() && data.loose.data.size() >= 256;
  const std::size_t size = data.body.data.size();
  const auto mended = mended_wav(
      fmt->body, format, {{data.body.data.data(), size + (loose ? data.loose.data.size() : 0)}});
  Sound sound{mended, "WAV"};

  Contents contents;
  if (format.is_plain()) contents.stated_samples = data.stated_size / format.block;
  read_tags(riff, contents);
  read_mono(sound, contents.file, bytes.data.size());
  if (loose) judge_loose_end(contents.file, size / format.block);
  for (const Chunk& fact : riff.all("fact")) { // a codec fills up its last block
    const std::size_t count = fact.body.number(0), held = contents.file.samples.size();
    if (!format.is_plain() && format.block > 8 && count < held &&
        held - count < 4 * std::size_t{format.block}) {
      contents.file.samples.resize(count);
    }
  }
  for (const Chunk& other : blocks) {
    if (&other == &data || other.body.data.empty()) continue;
    contents.file.warnings.emplace_back(
        "it has several 'data' chunks; all but the longest were left out");
    break;
  }
  return contents;
}

} // namespace undula::detail
