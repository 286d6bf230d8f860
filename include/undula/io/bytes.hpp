#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace undula::detail {

inline bool is_printable(std::uint32_t character) noexcept {
  return character >= ' ' && character <= '~';
}

inline bool is_digit(std::uint32_t character) noexcept {
  return character >= '0' && character <= '9';
}

/// A view of a file's bytes that can be read at any offset. Bytes past the end read as 0, so a
/// parser needs no bounds checks of its own.
struct Bytes {
  std::span<const std::byte> data;
  bool big_endian = false;

  [[nodiscard]] std::size_t size() const noexcept { return data.size(); }

  /// Reads an unsigned integer that is `width` bytes wide, from 1 to 4.
  [[nodiscard]] std::uint32_t number(std::size_t at, std::size_t width = 4) const noexcept {
    std::uint32_t value = 0;
    for (std::size_t i = 0; i < width && at + i < size(); ++i) {
      const std::size_t significance = big_endian ? width - 1 - i : i;
      value |= std::to_integer<std::uint32_t>(data[at + i]) << (8 * significance);
    }
    return value;
  }

  [[nodiscard]] std::uint64_t number64(std::size_t at) const noexcept {
    const std::uint64_t high = number(big_endian ? at : at + 4);
    const std::uint64_t low = number(big_endian ? at + 4 : at);
    return high << 32 | low;
  }

  /// Reads a four-character code, such as a codec's, in a form that is safe to print.
  [[nodiscard]] std::string four_cc(std::size_t at) const {
    std::string code;
    for (std::size_t i = 0; i < 4; ++i) {
      const std::uint32_t character = number(at + i, 1);
      code += is_printable(character) ? static_cast<char>(character) : '?';
    }
    return code;
  }

  /// Gives the `count` bytes from offset `at`, or as many of them as there are.
  [[nodiscard]] Bytes part(std::size_t at, std::uint64_t count = UINT64_MAX) const noexcept {
    const auto rest = data.subspan(std::min(at, size()));
    const auto kept = static_cast<std::size_t>(std::min<std::uint64_t>(count, rest.size()));
    return {rest.first(kept), big_endian};
  }

  /// Tells whether `text` stands at offset `at`.
  [[nodiscard]] bool has(std::size_t at, std::string_view text) const noexcept {
    for (std::size_t i = 0; i < text.size(); ++i) {
      if (number(at + i, 1) != static_cast<unsigned char>(text[i])) return false;
    }
    return true;
  }
};

/// Writes `value` as an unsigned integer that fills `to`.
inline void write_number(std::span<std::byte> to, std::uint64_t value, bool big_endian) noexcept {
  for (std::size_t i = 0; i < to.size(); ++i) {
    to[big_endian ? to.size() - 1 - i : i] = static_cast<std::byte>(value >> (8 * i));
  }
}

} // namespace undula::detail
