#pragma once

// A decoder never sees the user's WAV file. It gets a mended copy: a 'fmt ' chunk that is not
// extensible and whose fields agree with each other, and then one 'data' chunk. Exporters often get
// the fields wrong that follow from others, such as the byte rate and the block align, so these are
// worked out anew. Samples in a layout that decoders do not know are converted on the way.

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <undula/io/wav_format.hpp>

namespace undula::detail {

/// Where integer samples lie within containers that are wider than they are.
enum class Justification { top, bottom, neither };

/// Finds the justification from the padding. The standard puts samples at the top, over zeros. ALSA
/// puts them at the bottom, under zeros or copies of the sign. A quiet file may fit both readings,
/// and then the standard's wins.
inline Justification justification_of(Bytes data, std::uint32_t sample_bytes,
                                      std::uint32_t container_bytes) {
  const std::uint32_t sample_bits = 8 * sample_bytes;
  const std::uint32_t padding_mask = (1U << (8 * (container_bytes - sample_bytes))) - 1;
  bool fits_top = true;
  bool fits_bottom = true;
  for (std::size_t at = 0; at + container_bytes <= data.size(); at += container_bytes) {
    const std::uint32_t container = data.number(at, container_bytes);
    const std::uint32_t above = container >> sample_bits;
    const bool has_sign = (container >> (sample_bits - 1) & 1) != 0;
    const bool extends_sign = has_sign && above == padding_mask;
    if ((container & padding_mask) != 0) fits_top = false;
    if (above != 0 && !extends_sign) fits_bottom = false;
  }
  if (fits_top) return Justification::top;
  return fits_bottom ? Justification::bottom : Justification::neither;
}

/// Makes integer samples as wide as their containers, where the block align says that those are
/// wider, as for 24 bits in 4 bytes.
inline void widen_to_containers(WavFormat& format, std::span<std::byte> data, bool big_endian,
                                std::vector<std::string>& warnings) {
  // Only 16 and 24 bits are ever padded, and to 32 at most. Any other block align is just wrong.
  constexpr std::uint32_t narrowest_sample = 2;
  constexpr std::uint32_t widest_container = 4;
  if (format.tag != WavFormat::integer || format.block_align % format.channels != 0) return;
  const std::uint32_t container = format.block_align / format.channels;
  const bool is_padded = format.bytes < container && container <= widest_container;
  if (format.bytes < narrowest_sample || !is_padded) return;

  const Bytes containers{data, big_endian};
  const Justification justification = justification_of(containers, format.bytes, container);
  if (justification == Justification::neither) {
    if (container == 2 * format.bytes) return; // a mono file has kept a stereo block align
    warnings.push_back("its header states " + std::to_string(8 * format.bytes) +
                       " bits, but its samples fill their blocks and were read as " +
                       std::to_string(8 * container) + " bits");
  }
  if (justification == Justification::bottom) {
    const std::uint32_t padding_bits = 8 * (container - format.bytes);
    for (std::size_t at = 0; at + container <= data.size(); at += container) {
      const std::uint32_t sample = containers.number(at, container) << padding_bits;
      write_number(data.subspan(at, container), sample, big_endian);
    }
  }
  format.bytes = container;
}

/// Converts 64-bit integers, which libsndfile cannot decode, to 64-bit floating point in place.
inline void convert_64_bit_integers(WavFormat& format, std::span<std::byte> data, bool big_endian) {
  constexpr std::size_t width = sizeof(std::int64_t);
  constexpr double full_scale = 0x1p63;
  if (format.tag != WavFormat::integer || format.bytes != width) return;
  const Bytes integers{data, big_endian};
  for (std::size_t at = 0; at + width <= data.size(); at += width) {
    const auto integer = static_cast<std::int64_t>(integers.number64(at));
    const double sample = static_cast<double>(integer) / full_scale;
    write_number(data.subspan(at, width), std::bit_cast<std::uint64_t>(sample), big_endian);
  }
  format.tag = WavFormat::floating;
}

/// Writes a 'fmt ' chunk's body for `format`. What only a codec needs is kept from the `original`.
inline std::vector<std::byte> mended_fmt(Bytes original, const WavFormat& format) {
  // The rate means nothing to a wavetable, and some files state 0, which libsndfile refuses.
  constexpr std::uint64_t any_rate = 48000;

  const Bytes common_fields = original.part(0, fmt_field::plain_end);
  std::vector<std::byte> fmt(common_fields.data.begin(), common_fields.data.end());
  const auto set = [&](std::size_t field, std::size_t width, std::uint64_t value) {
    write_number(std::span{fmt}.subspan(field, width), value, original.big_endian);
  };
  set(fmt_field::tag, 2, format.tag);
  if (format.is_plain()) {
    set(fmt_field::sample_rate, 4, any_rate);
    set(fmt_field::byte_rate, 4, any_rate * format.block_align);
    set(fmt_field::block_align, 2, format.block_align);
    set(fmt_field::bits, 2, 8 * format.bytes);
    return fmt;
  }

  if (original.number(fmt_field::sample_rate) == 0) set(fmt_field::sample_rate, 4, any_rate);
  const bool is_extensible = original.number(fmt_field::tag, 2) == WavFormat::extensible;
  const std::size_t stated_end = fmt_field::codec_data + original.number(fmt_field::plain_end, 2);
  const Bytes codec_data = is_extensible
                               ? original.part(0, stated_end).part(fmt_field::extensible_codec_data)
                               : original.part(fmt_field::codec_data);
  fmt.resize(fmt_field::codec_data);
  set(fmt_field::plain_end, 2,
      is_extensible ? codec_data.size() : original.number(fmt_field::plain_end, 2));
  fmt.insert(fmt.end(), codec_data.data.begin(), codec_data.data.end());
  fmt.resize(fmt.size() + fmt.size() % 2);
  return fmt;
}

struct MendedWav {
  WavFormat format;
  std::vector<std::byte> bytes;
};

/// Builds the mended copy from the bodies of a file's 'fmt ' and 'data' chunks.
inline MendedWav mend_wav(Bytes fmt, Bytes data, std::vector<std::string>& warnings) {
  const bool big_endian = fmt.big_endian;
  WavFormat format{fmt};
  std::vector<std::byte> samples(data.data.begin(), data.data.end());
  widen_to_containers(format, samples, big_endian, warnings);
  convert_64_bit_integers(format, samples, big_endian);
  if (format.is_plain()) format.block_align = format.channels * format.bytes;
  const std::vector<std::byte> new_fmt = mended_fmt(fmt, format);

  std::vector<std::byte> wav;
  const auto add_id = [&](std::string_view id) {
    for (const char letter : id) wav.push_back(static_cast<std::byte>(letter));
  };
  const auto add_size = [&](std::size_t size) {
    wav.resize(wav.size() + 4);
    write_number(std::span{wav}.last(4), size, big_endian);
  };
  constexpr std::size_t headers_size = 4 + 8 + 8; // "WAVE", and the headers of the two chunks
  add_id(big_endian ? "RIFX" : "RIFF");
  add_size(headers_size + new_fmt.size() + samples.size());
  add_id("WAVE");
  add_id("fmt ");
  add_size(new_fmt.size());
  wav.insert(wav.end(), new_fmt.begin(), new_fmt.end());
  add_id("data");
  add_size(samples.size());
  wav.insert(wav.end(), samples.begin(), samples.end());
  return {format, std::move(wav)};
}

} // namespace undula::detail
