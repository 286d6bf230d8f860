#pragma once

// The reader of WAV and Wave64 files. It picks the format and the data from among the chunks,
// decodes a mended copy of the two, and then settles where the samples really end.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include <undula/detail/float_bits.hpp>
#include <undula/io/mended_wav.hpp>
#include <undula/io/mono.hpp>
#include <undula/io/riff.hpp>
#include <undula/io/wav_tags.hpp>
#include <undula/io/wave64.hpp>

namespace undula::detail {

/// Gives the body of the first 'fmt ' chunk that is whole.
inline Bytes pick_fmt(std::span<const Chunk> chunks) {
  for (const Chunk& fmt : chunks_named(chunks, "fmt ")) {
    const bool is_whole = fmt.body.size() >= fmt_field::plain_end;
    if (is_whole && WavFormat{fmt.body}.channels > 0) return fmt.body;
  }
  throw Refusal{"it is a damaged WAV file: it has no sound 'fmt ' chunk"};
}

/// Gives the longest 'data' chunk, or the last of several as long. Any other is taken as stale.
inline Chunk pick_data(std::span<const Chunk> chunks, std::vector<std::string>& warnings) {
  std::vector<Chunk> candidates = chunks_named(chunks, "data");
  if (candidates.empty()) throw Refusal{"it is a damaged WAV file: it has no 'data' chunk"};
  std::erase_if(candidates, [](const Chunk& data) { return data.body.data.empty(); });
  if (candidates.empty()) throw Refusal{"it holds no samples"};
  if (candidates.size() > 1) {
    warnings.emplace_back("it has several 'data' chunks; all but the longest were left out");
  }
  const auto is_shorter = [](const Chunk& a, const Chunk& b) {
    return a.body.size() < b.body.size();
  };
  return *std::max_element(candidates.rbegin(), candidates.rend(), is_shorter);
}

/// The mean size of the step from one sample to the next.
inline double roughness(std::span<const float> samples) {
  double sum = 0;
  for (std::size_t n = 1; n < samples.size(); ++n) {
    sum += std::abs(static_cast<double>(samples[n]) - static_cast<double>(samples[n - 1]));
  }
  return sum / static_cast<double>(std::max<std::size_t>(samples.size(), 1));
}

/// Keeps or drops what was decoded after the `stated` number of samples. A writer that died leaves
/// real samples there, and others leave rubbish. Real samples are about as rough as those before.
inline void keep_or_drop_trailing_samples(WavetableFile& file, std::size_t stated) {
  // A table may grow 12 dB brighter or duller. Rubbish is far rougher, and padding far smoother.
  constexpr double most_ratio = 4;
  const std::span<const float> samples = file.samples;
  if (samples.size() <= stated) return;
  const double before = roughness(samples.first(stated));
  const double after = roughness(samples.subspan(stated));
  const bool is_alike = after > before / most_ratio && after < before * most_ratio;
  if (is_finite(after) && is_alike) {
    file.warnings.push_back(std::to_string(samples.size() - stated) +
                            " samples lie beyond the size that its header states, and were kept");
    return;
  }
  if (after != 0) {
    file.warnings.emplace_back("what lies beyond its samples is no chunk, and was left out");
  }
  file.samples.resize(stated);
}

/// The most samples that a writer may have added to fill up the data.
inline std::size_t most_filler_samples(const WavFormat& format, bool in_wave64) {
  // A-law and mu-law have blocks of a byte for each channel. Longer blocks are a real codec's.
  constexpr std::size_t most_companded_block = 8;
  // A codec fills up its last block, and ADPCM has 2 to 4 samples in each of a block's bytes.
  constexpr std::size_t most_samples_per_byte = 4;
  const std::size_t block = std::max<std::size_t>(format.block_align, 1);
  if (!format.is_plain() && block > most_companded_block) return most_samples_per_byte * block - 1;
  // FFmpeg counts the pad bytes of a Wave64 chunk as data.
  return in_wave64 ? (wave64_alignment - 1) / block : 0;
}

/// Drops the filler, by the true count in the 'fact' chunk. A count that is further off is stale.
inline void drop_filler(std::span<const Chunk> chunks, std::size_t most_filler,
                        Contents& contents) {
  std::vector<float>& samples = contents.file.samples;
  for (const Chunk& fact : chunks_named(chunks, "fact")) {
    const std::size_t count = fact.body.number(0);
    if (count >= samples.size() || samples.size() - count > most_filler) continue;
    if (contents.stated_samples == samples.size()) contents.stated_samples = count;
    samples.resize(count);
  }
}

template <class Decoder> Contents read_wav(Bytes bytes) {
  // Fewer trailing bytes than this are too few to judge, and are left out.
  constexpr std::size_t least_trailing_bytes = 256;

  Contents contents;
  const bool in_wave64 = is_wave64(bytes);
  const std::vector<Chunk> chunks = in_wave64 ? wave64_chunks(bytes) : RiffScanner{bytes}.chunks();
  const Bytes fmt = pick_fmt(chunks);
  const Chunk data = pick_data(chunks, contents.file.warnings);
  check_encoding(fmt);

  const bool is_plain = WavFormat{fmt}.is_plain();
  const bool try_trailing = is_plain && data.trailing.size() >= least_trailing_bytes;
  const std::size_t size = data.body.size() + (try_trailing ? data.trailing.size() : 0);
  const MendedWav wav = mend_wav(fmt, {{data.body.data.data(), size}}, contents.file.warnings);
  Decoder decoder{wav.bytes, "WAV"};

  if (is_plain) contents.stated_samples = data.stated_size / wav.format.block_align;
  read_synth_tags(chunks, contents);
  read_wav_markers(chunks, contents);
  read_mono(decoder, contents.file, bytes.size());
  if (try_trailing) {
    keep_or_drop_trailing_samples(contents.file, data.body.size() / wav.format.block_align);
  }
  drop_filler(chunks, most_filler_samples(wav.format, in_wave64), contents);
  return contents;
}

} // namespace undula::detail
