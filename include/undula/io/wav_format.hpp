#pragma once

// The 'fmt ' chunk of a WAV or Wave64 file, which says how the samples are encoded.
//
// Its first field is a format tag that names the codec. In an *extensible* header that tag is
// 0xFFFE, and a GUID, the subformat, names the codec instead. A standard subformat is an ordinary
// format tag followed by fixed bytes.

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include <undula/io/contents.hpp>

namespace undula::detail {

/// The offsets of the fields of a 'fmt ' chunk.
namespace fmt_field {
inline constexpr std::size_t tag = 0;
inline constexpr std::size_t channels = 2;
inline constexpr std::size_t sample_rate = 4;
inline constexpr std::size_t byte_rate = 8;
inline constexpr std::size_t block_align = 12;
inline constexpr std::size_t bits = 14;
inline constexpr std::size_t plain_end = 16; ///< the size of a header that has no extension
inline constexpr std::size_t codec_data = 18;
inline constexpr std::size_t subformat = 24;
inline constexpr std::size_t extensible_codec_data = 40;
} // namespace fmt_field

/// Gives the format tag within a subformat GUID, if the rest of the GUID is a standard one.
inline std::optional<std::uint32_t> tag_of_subformat(Bytes guid) {
  using namespace std::string_view_literals;
  struct Family {
    std::uint32_t data2;
    std::uint32_t data3;
    std::string_view data4;
  };
  constexpr Family microsoft{0x0000, 0x0010, "\x80\x00\x00\xAA\x00\x38\x9B\x71"sv};
  constexpr Family ambisonic{0x0721, 0x11D3, "\x86\x44\xC8\xC1\xCA\x00\x00\x00"sv};
  constexpr std::uint32_t largest_tag = 0xFFFF;

  const Bytes little_endian{guid.data};
  for (const Family& family : {microsoft, ambisonic}) {
    const auto is_in_family = [&](Bytes fields) {
      const bool numbers_match =
          fields.number(4, 2) == family.data2 && fields.number(6, 2) == family.data3;
      return numbers_match && fields.has(8, family.data4);
    };
    if (is_in_family(guid) && guid.number(0) <= largest_tag) return guid.number(0);
    // In a big-endian file, SoX swaps the bytes of the tag alone.
    if (is_in_family(little_endian) && guid.number(2, 2) == 0) return guid.number(0, 2);
  }
  return std::nullopt;
}

/// The fields of a 'fmt ' chunk that matter to a wavetable.
struct WavFormat {
  static constexpr std::uint32_t integer = 0x0001;
  static constexpr std::uint32_t floating = 0x0003;
  static constexpr std::uint32_t extensible = 0xFFFE;

  explicit WavFormat(Bytes fmt)
      : tag{fmt.number(fmt_field::tag, 2)}, channels{fmt.number(fmt_field::channels, 2)},
        block_align{fmt.number(fmt_field::block_align, 2)}, bytes{(fmt.number(fmt_field::bits, 2) +
                                                                   7) /
                                                                  8} {
    if (tag == extensible) tag = tag_of_subformat(fmt.part(fmt_field::subformat)).value_or(tag);
  }

  /// Tells whether the samples are plain numbers, which need no codec.
  [[nodiscard]] bool is_plain() const { return tag == integer || tag == floating; }

  std::uint32_t tag; ///< the codec; it stays `extensible` only if the subformat is unknown
  std::uint32_t channels;
  std::uint32_t block_align; ///< the bytes for a sample of every channel, or for a codec's block
  std::uint32_t bytes;       ///< the width of one sample
};

struct WavCodec {
  std::uint32_t tag;
  std::string_view name;
  bool supported; ///< true if libsndfile has a decoder for it
};

/// The codecs that libsndfile decodes in a WAV, and others that are common enough to be named.
inline constexpr std::array<WavCodec, 17> wav_codecs{{{0x0002, "Microsoft ADPCM", true},
                                                      {0x0006, "A-law", true},
                                                      {0x0007, "mu-law", true},
                                                      {0x0011, "IMA ADPCM", true},
                                                      {0x0031, "GSM 6.10", true},
                                                      {0x0038, "NMS ADPCM", true},
                                                      {0x0040, "G.721 ADPCM", true},
                                                      {0x0055, "MP3", true},
                                                      {0x0020, "Yamaha ADPCM", false},
                                                      {0x0050, "MPEG layer 2", false},
                                                      {0x00FF, "AAC", false},
                                                      {0x0161, "Windows Media Audio", false},
                                                      {0x2000, "AC-3", false},
                                                      {0x2001, "DTS", false},
                                                      {0x566F, "Vorbis", false},
                                                      {0x674F, "Vorbis", false},
                                                      {0xF1AC, "FLAC", false}}};

inline std::string hex_digits(std::uint32_t value, int count) {
  constexpr std::string_view digits = "0123456789ABCDEF";
  std::string text;
  for (int i = count - 1; i >= 0; --i) text += digits[(value >> (4 * i)) % digits.size()];
  return text;
}

/// Writes a GUID in its usual form, such as 00000001-0000-0010-8000-00AA00389B71.
inline std::string guid_text(Bytes guid) {
  const Bytes in_order{guid.data, true};
  return hex_digits(guid.number(0), 8) + '-' + hex_digits(guid.number(4, 2), 4) + '-' +
         hex_digits(guid.number(6, 2), 4) + '-' + hex_digits(in_order.number(8, 2), 4) + '-' +
         hex_digits(in_order.number(10, 2), 4) + hex_digits(in_order.number(12), 8);
}

/// Names the encoding of a 'fmt ' chunk if it cannot be decoded, and is empty if it can.
inline std::string unsupported_encoding(Bytes fmt) {
  const WavFormat format{fmt};
  if (format.is_plain()) {
    const bool is_integer = format.tag == WavFormat::integer;
    const bool narrow_integer = is_integer && format.bytes >= 1 && format.bytes <= 3;
    if (narrow_integer || format.bytes == 4 || format.bytes == 8) return "";
    return std::to_string(fmt.number(fmt_field::bits, 2)) +
           (is_integer ? "-bit PCM" : "-bit floating point");
  }
  if (format.tag == WavFormat::extensible) {
    return "the subformat " + guid_text(fmt.part(fmt_field::subformat));
  }
  for (const WavCodec& codec : wav_codecs) {
    if (codec.tag == format.tag) return codec.supported ? "" : std::string{codec.name};
  }
  return "the format tag 0x" + hex_digits(format.tag, 4);
}

inline void check_encoding(Bytes fmt) {
  const std::string encoding = unsupported_encoding(fmt);
  if (encoding.empty()) return;
  throw Refusal{"its encoding, " + encoding +
                ", is not supported: save it as PCM or as 32-bit floating point"};
}

} // namespace undula::detail
