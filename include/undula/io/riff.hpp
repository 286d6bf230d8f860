#pragma once

// The chunks of a WAV file, found in spite of what real writers leave: missing pad bytes, sizes
// that were never filled in, and any order.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include <undula/io/contents.hpp>

namespace undula::detail {

inline bool is_wav(Bytes bytes) {
  return bytes.has(8, "WAVE") && (bytes.has(0, "RIFF") || bytes.has(0, "RIFX") ||
                                  bytes.has(0, "RF64") || bytes.has(0, "BW64"));
}

struct Chunk {
  Bytes id;
  Bytes body;
  std::uint64_t stated_size; ///< 0 if the writer never knew it
  Bytes loose;               ///< what follows the body and is no chunk
};

class Riff {
public:
  explicit Riff(Bytes wav) : wav_{wav.data, wav.has(0, "RIFX")} {
    for (std::size_t at = is_chunk(12) ? 12 : next_known(12);
         at + 8 <= size() && chunks_.size() < 4096;) {
      at = read_chunk(at);
    }
  }

  /// In the order of the file.
  [[nodiscard]] std::vector<Chunk> all(std::string_view id) const {
    std::vector<Chunk> found;
    for (const Chunk& chunk : chunks_) {
      if (chunk.id.has(0, id)) found.push_back(chunk);
    }
    return found;
  }

private:
  [[nodiscard]] std::size_t size() const { return wav_.data.size(); }

  [[nodiscard]] bool is_known(std::size_t at) const {
    constexpr std::array<std::string_view, 16> ids{"fmt ", "data", "clm ", "uhWT", "srge", "srgo",
                                                   "cue ", "smpl", "LIST", "JUNK", "fact", "id3 ",
                                                   "ID3 ", "acid", "inst", "bext"};
    return at + 8 <= size() && std::any_of(ids.begin(), ids.end(),
                                           [&](std::string_view id) { return wav_.has(at, id); });
  }

  [[nodiscard]] bool fits(std::size_t at) const {
    return at + 8 <= size() && wav_.number(at + 4) <= size() - at - 8;
  }

  [[nodiscard]] bool is_chunk(std::size_t at) const {
    for (std::size_t i = 0; i < 4; ++i) {
      if (wav_.number(at + i, 1) - ' ' > '~' - ' ') return false;
    }
    return is_known(at) || fits(at);
  }

  /// The data may be cut short. Any other must fit, or it is samples that spell a name by chance.
  [[nodiscard]] std::size_t next_known(std::size_t at) const {
    for (; at < size(); ++at) {
      const bool letter = (wav_.number(at, 1) | 0x20) - 'a' < 26;
      if (letter && is_known(at) && (fits(at) || (wav_.has(at, "data") && !has_data_))) break;
    }
    return std::min(at, size());
  }

  /// Gives the place of the next.
  std::size_t read_chunk(std::size_t at) {
    const std::size_t body = at + 8;
    const bool data = wav_.has(at, "data");
    std::uint64_t stated = wav_.number(at + 4);
    if (data && stated == 0xFFFF'FFFF && wav_.has(12, "ds64")) stated = wav_.number(28);
    const bool streamed = data && (stated >= 0x7FFF'0000 || (stated == 0 && !is_known(body)));
    has_data_ = has_data_ || (data && (streamed || stated > 0));

    std::size_t end = streamed || stated > size() - body ? next_known(body)
                                                         : body + static_cast<std::size_t>(stated);
    std::size_t next = end + (end - body) % 2;
    if (is_known(end) || (!is_chunk(next) && is_chunk(end))) next = end;
    std::size_t loose = 0;
    if (next < size() && !is_chunk(next)) { // the size was wrong, either way
      next = next_known(data ? end - std::min<std::size_t>(end - body, 64) : body);
      loose = next - std::min(end, next);
      end = std::min(end, next);
    }
    chunks_.push_back({wav_.part(at, 4), wav_.part(body, end - body), streamed ? 0 : stated,
                       wav_.part(end, loose)});
    return next;
  }

  Bytes wav_;
  std::vector<Chunk> chunks_;
  bool has_data_ = false;
};

} // namespace undula::detail
