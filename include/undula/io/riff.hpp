#pragma once

// The chunks of a WAV file, found in spite of the damage that real writers leave.
//
//     "RIFF" size "WAVE" | id size body [pad] | id size body [pad] | ...
//
// By the standard, a chunk's size leads to the next chunk, after a pad byte if the size is odd. But
// writers forget the pad byte, leave a size that they never filled in, or state a wrong one. So the
// scanner trusts a size only if a chunk follows, and otherwise searches for the next known id.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include <undula/io/chunk.hpp>

namespace undula::detail {

/// Tells whether the file is a WAV: plain, big-endian (RIFX), or with 64-bit sizes (RF64, BW64).
inline bool is_wav(Bytes bytes) {
  const bool has_32_bit_sizes = bytes.has(0, "RIFF") || bytes.has(0, "RIFX");
  const bool has_64_bit_sizes = bytes.has(0, "RF64") || bytes.has(0, "BW64");
  return (has_32_bit_sizes || has_64_bit_sizes) && bytes.has(8, "WAVE");
}

class RiffScanner {
public:
  explicit RiffScanner(Bytes wav) : wav_{wav.data, wav.has(0, "RIFX")} {
    std::size_t at = is_chunk(first_chunk) ? first_chunk : next_known_chunk(first_chunk);
    while (has_header(at) && chunks_.size() < most_chunks) at = read_chunk(at);
  }

  [[nodiscard]] const std::vector<Chunk>& chunks() const { return chunks_; }

private:
  static constexpr std::size_t first_chunk = 12;
  static constexpr std::size_t id_size = 4;
  static constexpr std::size_t header_size = 8;

  [[nodiscard]] bool has_header(std::size_t at) const { return at + header_size <= wav_.size(); }

  [[nodiscard]] bool has_known_id(std::size_t at) const {
    constexpr std::array<std::string_view, 16> ids{"fmt ", "data", "clm ", "uhWT", "srge", "srgo",
                                                   "cue ", "smpl", "LIST", "JUNK", "fact", "id3 ",
                                                   "ID3 ", "acid", "inst", "bext"};
    return has_header(at) && std::any_of(ids.begin(), ids.end(),
                                         [&](std::string_view id) { return wav_.has(at, id); });
  }

  [[nodiscard]] bool fits_in_file(std::size_t at) const {
    return has_header(at) && wav_.number(at + id_size) <= wav_.size() - at - header_size;
  }

  /// Tells whether a chunk starts here: its id is text, and the id is known or the size fits.
  [[nodiscard]] bool is_chunk(std::size_t at) const {
    for (std::size_t i = 0; i < id_size; ++i) {
      if (!is_printable(wav_.number(at + i, 1))) return false;
    }
    return has_known_id(at) || fits_in_file(at);
  }

  /// Searches from `at` for a known chunk, and gives the end of the file if there is none. The
  /// first 'data' chunk may be cut short. Any other chunk must fit in the file, or it is only
  /// samples that spell an id by chance.
  [[nodiscard]] std::size_t next_known_chunk(std::size_t at) const {
    for (; at < wav_.size(); ++at) {
      // All known ids start with a letter, and this quick test passes over most samples.
      const std::uint32_t first = wav_.number(at, 1);
      if (first < 'A' || first > 'z' || !has_known_id(at)) continue;
      const bool is_first_data = wav_.has(at, "data") && !found_samples_;
      if (is_first_data || fits_in_file(at)) return at;
    }
    return wav_.size();
  }

  /// Reads a chunk's size. An RF64 file keeps the size of its data in its 'ds64' chunk.
  [[nodiscard]] std::uint64_t stated_size(std::size_t at) const {
    constexpr std::uint32_t see_ds64 = 0xFFFF'FFFF;
    constexpr std::size_t ds64_data_size = first_chunk + header_size + 8;
    const std::uint32_t size = wav_.number(at + id_size);
    const bool is_deferred = wav_.has(at, "data") && size == see_ds64;
    return is_deferred && wav_.has(first_chunk, "ds64") ? wav_.number(ds64_data_size) : size;
  }

  /// Tells whether a 'data' chunk's size is the placeholder of a writer that could not seek back.
  [[nodiscard]] bool is_placeholder(std::uint64_t size, std::size_t body) const {
    // Such writers leave 0, or a number near 2^31 or 2^32. SoX's is 0x7FFFF000.
    constexpr std::uint64_t least_placeholder = 0x7FFF'0000;
    return size >= least_placeholder || (size == 0 && !has_known_id(body));
  }

  /// Gives the place after a body and its pad byte, or without the pad if the writer forgot it.
  [[nodiscard]] std::size_t skip_pad(std::size_t body, std::size_t end) const {
    const std::size_t padded = end + (end - body) % 2;
    const bool only_unpadded_works = is_chunk(end) && !is_chunk(padded);
    return has_known_id(end) || only_unpadded_works ? end : padded;
  }

  /// Records the chunk that starts at `at`, and gives the place of the next one.
  std::size_t read_chunk(std::size_t at) {
    // A data size that is too large is so by a header or two. A search from further back would
    // risk taking samples for a chunk.
    constexpr std::size_t most_data_overshoot = 64;

    const std::size_t body = at + header_size;
    const std::uint64_t size = stated_size(at);
    const bool is_data = wav_.has(at, "data");
    const bool is_streamed = is_data && is_placeholder(size, body);
    if (is_streamed || (is_data && size > 0)) found_samples_ = true;

    const bool size_is_usable = !is_streamed && size <= wav_.size() - body;
    std::size_t end =
        size_is_usable ? body + static_cast<std::size_t>(size) : next_known_chunk(body);
    std::size_t next = skip_pad(body, end);
    std::size_t trailing = 0;
    if (next < wav_.size() && !is_chunk(next)) { // the size was too large or too small
      next = next_known_chunk(is_data ? end - std::min(end - body, most_data_overshoot) : body);
      end = std::min(end, next);
      trailing = next - end;
    }
    chunks_.push_back({.id = wav_.part(at, id_size),
                       .body = wav_.part(body, end - body),
                       .stated_size = is_streamed ? 0 : size,
                       .trailing = wav_.part(end, trailing)});
    return next;
  }

  Bytes wav_;
  std::vector<Chunk> chunks_;
  bool found_samples_ = false;
};

} // namespace undula::detail
