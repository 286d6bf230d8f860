#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include <undula/io/wavetable_file.hpp>

namespace undula::detail {

/// Why a file cannot be loaded. It never leaves `load_wavetable`.
class Refusal : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

/// Bytes that can be read anywhere: beyond their end they are 0.
struct Bytes {
  std::span<const std::byte> data;
  bool big_endian = false;

  [[nodiscard]] std::uint32_t number(std::size_t at, std::size_t size = 4) const noexcept {
    std::uint32_t value = 0;
    for (std::size_t i = 0; i < size && at + i < data.size(); ++i) {
      value |= std::to_integer<std::uint32_t>(data[at + i])
               << (8 * (big_endian ? size - 1 - i : i));
    }
    return value;
  }

  [[nodiscard]] Bytes part(std::size_t at, std::size_t size = ~std::size_t{0}) const noexcept {
    const auto rest = data.subspan(std::min(at, data.size()));
    return {rest.first(std::min(size, rest.size())), big_endian};
  }

  [[nodiscard]] bool has(std::size_t at, std::string_view text) const noexcept {
    for (std::size_t i = 0; i < text.size(); ++i) {
      if (number(at + i, 1) != static_cast<unsigned char>(text[i])) return false;
    }
    return true;
  }
};

inline void write_number(std::span<std::byte> to, std::uint64_t value, bool big_endian) noexcept {
  for (std::size_t i = 0; i < to.size(); ++i) {
    to[big_endian ? to.size() - 1 - i : i] = static_cast<std::byte>(value >> (8 * i));
  }
}

struct Loop {
  std::uint64_t start;
  std::uint64_t length;
};

/// What a reader found, before the samples are cut into frames.
struct Contents {
  WavetableFile file;
  std::uint64_t stated_samples = 0; ///< by the header
  std::vector<std::uint64_t> tags;  ///< the frame lengths that they state, the most trusted first
  std::vector<std::uint64_t> cues;
  std::optional<Loop> loop;
};

inline constexpr std::string_view one_shot_warning =
    "it is marked as a one-shot sample, so its frames are slices and may not be cycles";

inline void check_limits(std::uint64_t frame_length, std::uint64_t samples) {
  const auto check = [](std::uint64_t value, std::size_t most, const char* what) {
    if (value <= most) return;
    throw Refusal{std::to_string(value) + what + " are past the limit of " + std::to_string(most)};
  };
  check(frame_length, WavetableFile::most_frame_length, " samples a frame");
  check(samples, WavetableFile::most_samples, " samples");
}

} // namespace undula::detail
