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

  [[nodiscard]] std::string header() const {
    const std::uint64_t block = static_cast<std::uint32_t>(channels * bits / 8 * block_factor);
    const std::string tag = number(floating ? 3 : 1, 2);
    const std::string depth = number(static_cast<std::uint64_t>(bits), 2);
    const std::string common = number(static_cast<std::uint64_t>(channels), 2) + number(rate) +
                               number(byte_rate ? rate * block : 0) + number(block, 2) + depth;
    const std::string guid = tag + number(0x0010'0000'0000, 6) + number(0x719B'3800'AA00'0080, 8);
    return chunk("fmt ", extensible
                             ? number(0xFFFE, 2) + common + number(22, 2) + depth + number(0) + guid
                             : tag + common);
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

/// With chunks of tags before and after the data.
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

} // namespace files
