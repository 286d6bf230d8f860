#pragma once

// Wavetable files, written byte by byte.

#include <bit>
#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

namespace files {

inline std::string number(std::uint64_t value, int size = 4) {
  std::string bytes;
  for (int i = 0; i < size; ++i) bytes += static_cast<char>(value >> (8 * i));
  return bytes;
}

inline std::string big_endian(std::uint64_t value, int size = 4) {
  const std::string bytes = number(value, size);
  return {bytes.rbegin(), bytes.rend()};
}

inline std::string chunk(const std::string& id, const std::string& body) {
  return id + number(body.size()) + body + std::string(body.size() % 2, '\0');
}

struct Format {
  bool floating = true;
  int bits = 32;
  int channels = 1;
  bool extensible = false;
  std::uint32_t rate = 44100;
  int block_factor = 1; ///< 8 states the block and the byte rate in bits
  bool byte_rate = true;

  [[nodiscard]] std::string header() const { return chunk("fmt ", fields()); }

  /// The body of the 'fmt ' chunk.
  [[nodiscard]] std::string fields() const {
    const std::uint64_t block = static_cast<std::uint32_t>(channels * bits / 8 * block_factor);
    const std::string tag = number(floating ? 3 : 1, 2);
    const std::string depth = number(static_cast<std::uint64_t>(bits), 2);
    const std::string common = number(static_cast<std::uint64_t>(channels), 2) + number(rate) +
                               number(byte_rate ? rate * block : 0) + number(block, 2) + depth;
    const std::string guid = tag + number(0x0010'0000'0000, 6) + number(0x719B'3800'AA00'0080, 8);
    if (!extensible) return tag + common;
    return number(0xFFFE, 2) + common + number(22, 2) + depth + number(0) + guid;
  }

  [[nodiscard]] std::string encode(const std::vector<double>& samples,
                                   double full_scale = 0) const {
    std::string bytes;
    for (const double x : samples) {
      if (floating) {
        bytes += bits == 32 ? number(std::bit_cast<std::uint32_t>(static_cast<float>(x)))
                            : number(std::bit_cast<std::uint64_t>(x), 8);
      } else {
        const auto value = std::llround(full_scale > 0 ? x * full_scale : std::ldexp(x, bits - 1)) +
                           (bits == 8 ? 128 : 0);
        bytes += number(static_cast<std::uint64_t>(value), bits / 8);
      }
    }
    return bytes;
  }
};

inline std::string riff(const std::string& chunks, std::size_t too_large = 0) {
  return "RIFF" + number(4 + chunks.size() + too_large) + "WAVE" + chunks;
}

/// A WAV file, with other chunks `before` and `after` its data.
inline std::string wav(const std::vector<double>& samples, const std::string& before = "",
                       const std::string& after = "", Format format = {}) {
  return riff(format.header() + before + chunk("data", format.encode(samples)) + after);
}

inline std::string serum(const std::string& length) {
  return chunk("clm ", "<!>" + length + " 01000000 wavetable (odd)");
}
inline std::string surge(std::uint32_t length, const char* id = "srge") {
  return chunk(id, number(1) + number(length));
}

inline std::string uhe(std::uint32_t frames, std::uint32_t length) {
  return chunk("uhWT", number(0) + number(frames) + number(length) + std::string(260, '\0'));
}

inline std::string loop(std::uint32_t start, std::uint32_t end) {
  return chunk("smpl", std::string(28, '\0') + number(1) + number(0) + number(0, 8) +
                           number(start) + number(end) + number(0, 8));
}

inline std::string cues(const std::vector<std::uint32_t>& points) {
  std::string body = number(points.size());
  for (const std::uint32_t point : points)
    body += number(point) + number(0) + "data" + number(0, 8) + number(point);
  return chunk("cue ", body);
}

inline std::string wt(std::uint32_t length, std::uint32_t frames, std::uint32_t flags,
                      const std::string& samples) {
  return "vawt" + number(length) + number(frames, 2) + number(flags, 2) + samples;
}

/// The header of a Wave64 chunk. The `size` counts the header's own 24 bytes.
inline std::string wave64_header(const std::string& id, std::uint64_t size) {
  return id + number(0x11D3'ACF3) + number(0x8ADB'8E4F'C000'D18C, 8) + number(size, 8);
}

/// A Wave64 chunk whose size counts its padding, as FFmpeg writes it.
inline std::string wave64_chunk(const std::string& id, std::string body) {
  body.resize((body.size() + 7) / 8 * 8);
  return wave64_header(id, 24 + body.size()) + body;
}

inline std::string wave64(const std::string& chunks) {
  const std::string riff_guid = "riff" + number(0x11CF'912E) + number(0xC104'DB28'D6A5, 8);
  return riff_guid + number(40 + chunks.size(), 8) + wave64_header("wave", 0).substr(0, 16) +
         chunks;
}

inline std::string aiff_chunk(const std::string& id, const std::string& body) {
  return id + big_endian(body.size()) + body + std::string(body.size() % 2, '\0');
}

/// Markers at these positions. Their ids count from 1, and their names have various lengths.
inline std::string aiff_markers(const std::vector<std::uint32_t>& positions) {
  std::string body = big_endian(positions.size(), 2);
  for (std::size_t i = 0; i < positions.size(); ++i) {
    const std::string name(i % 4, 'm');
    body += big_endian(i + 1, 2);
    body += big_endian(positions[i]);
    body += number(name.size(), 1);
    body += name;
    body.resize(body.size() + body.size() % 2);
  }
  return aiff_chunk("MARK", body);
}

/// A forward sustain loop between the markers that have these ids.
inline std::string aiff_loop(std::uint32_t start_id, std::uint32_t end_id) {
  const std::string sustain = big_endian(1, 2) + big_endian(start_id, 2) + big_endian(end_id, 2);
  return aiff_chunk("INST", std::string(8, '\0') + sustain + std::string(6, '\0'));
}

/// A 16-bit mono AIFF file with other `chunks`. With a `codec` it is an AIFF-C.
inline std::string aiff(const std::vector<double>& samples, const std::string& chunks,
                        const std::string& codec = "") {
  const std::string rate = big_endian(0x400E'AC44) + big_endian(0, 6); // 44100, in 80 bits
  std::string common = big_endian(1, 2) + big_endian(samples.size()) + big_endian(16, 2) + rate;
  if (!codec.empty()) common += codec + big_endian(0, 2);
  std::string data = big_endian(0, 8);
  for (const double x : samples) {
    data += big_endian(static_cast<std::uint64_t>(std::llround(x * 32768)), 2);
  }
  return aiff_chunk("FORM", (codec.empty() ? "AIFF" : "AIFC") + aiff_chunk("COMM", common) +
                                chunks + aiff_chunk("SSND", data));
}

} // namespace files
