#pragma once

// The stored format of a set, which docs/saved-sets.md describes. Every later release must open
// what this one writes: a change to the layout, or to what the coefficients mean, is a new version.
//
//     | header, 32 bytes | levels, 12 bytes each | zeros to a multiple of 8 | coefficients |
//                    `-- the checksum covers from byte 16 up to here -------'

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>

#include <undula/wavetable/frame_store.hpp>

namespace undula::detail::set_format {

inline constexpr std::array signature{'U', 'N', 'D', 'U', 'L', 'A', 'W', 'T'};
inline constexpr std::uint32_t version = 1;

// Where each field of the header starts. After the signature, each is 32 bits wide.
inline constexpr std::size_t version_at = 8;
inline constexpr std::size_t checksum_at = 12;
inline constexpr std::size_t sample_type_at = 16;
inline constexpr std::size_t frame_count_at = 20;
inline constexpr std::size_t level_count_at = 24;
inline constexpr std::size_t bound_at = 28;
inline constexpr std::size_t levels_at = 32;

static_assert(sizeof(Level) == 12, "a player reads the saved levels in place");

/// The longest frame that `band_limit` plans has about 70 levels.
inline constexpr std::uint32_t most_levels = 128;

/// The longest level has 2^25 coefficients. The player's fixed-point arithmetic has room for the
/// harmonics of no more.
inline constexpr std::uint32_t most_level_bits = 25;

/// A player addresses the coefficients with 32 bits.
inline constexpr std::uint64_t most_coefficients = std::uint64_t{1} << 31;

/// The header's code for a sample type. Its bytes are: 1 for floating point or 2 for fixed point,
/// the number of bits, the number of those after a fixed point, and 0.
template <class T> constexpr std::uint32_t sample_type_code() noexcept {
  if constexpr (is_fixed<T>) {
    return static_cast<std::uint32_t>(2 | T::bits << 8 | T::fraction_bits << 16);
  } else {
    return static_cast<std::uint32_t>(1 | 8 * sizeof(T) << 8);
  }
}

/// Where the coefficients start: after the levels, at a place that suits even a `double`.
constexpr std::size_t coefficients_at(std::size_t level_count) noexcept {
  return (levels_at + level_count * sizeof(Level) + 7) / 8 * 8;
}

/// Reads the little-endian field that starts at byte `at`.
constexpr std::uint32_t read_field(std::span<const std::byte> bytes, std::size_t at) noexcept {
  std::uint32_t value = 0;
  for (std::size_t i = 0; i < sizeof value; ++i) {
    value |= std::to_integer<std::uint32_t>(bytes[at + i]) << (8 * i);
  }
  return value;
}

/// Writes a field or a coefficient of 2, 4 or 8 bytes at byte `at`, little-endian.
template <class Value>
constexpr void write_field(std::span<std::byte> bytes, std::size_t at, Value value) noexcept {
  using Bits = std::conditional_t<sizeof(Value) == 2, std::uint16_t, BitsOf<Value>>;
  const auto bits = std::bit_cast<Bits>(value);
  for (std::size_t i = 0; i < sizeof bits; ++i) {
    bytes[at + i] = static_cast<std::byte>(bits >> (8 * i));
  }
}

/// The CRC-32, as zlib and PNG have it, of all that lies between the checksum and the coefficients.
constexpr std::uint32_t checksum(std::span<const std::byte> bytes,
                                 std::size_t level_count) noexcept {
  constexpr std::uint32_t reversed_polynomial = 0xEDB8'8320;
  std::uint32_t remainder = 0xFFFF'FFFF;
  for (std::size_t at = sample_type_at; at < coefficients_at(level_count); ++at) {
    remainder ^= std::to_integer<std::uint32_t>(bytes[at]);
    for (int step = 0; step < 8; ++step) {
      remainder = (remainder >> 1) ^ ((remainder & 1) != 0 ? reversed_polynomial : 0);
    }
  }
  return ~remainder;
}

/// The objects that lie in place from byte `at` on. The bytes must be aligned for them.
template <class Object>
std::span<const Object> objects_at(std::span<const std::byte> bytes, std::size_t at,
                                   std::size_t count) noexcept {
  const void* const first = bytes.data() + at;
  return {static_cast<const Object*>(first), count};
}

// Each check below gives the cause of a refusal, or a null pointer if it finds no fault.

inline constexpr const char* cut_short = "the saved set is cut short";
inline constexpr const char* damaged_header = "the saved set's header is damaged";

/// Checks that the bytes start with a whole header and table of levels, as they were written.
constexpr const char* check_header(std::span<const std::byte> bytes) noexcept {
  for (std::size_t i = 0; i < lesser(signature.size(), bytes.size()); ++i) {
    if (bytes[i] != static_cast<std::byte>(signature[i])) return "the bytes are not a saved set";
  }
  if (bytes.size() < levels_at) return cut_short;
  if (read_field(bytes, version_at) > version) {
    return "the saved set is of a later version than this release of Undula reads";
  }
  const std::uint32_t level_count = read_field(bytes, level_count_at);
  if (read_field(bytes, version_at) == 0 || level_count > most_levels) return damaged_header;
  if (bytes.size() < coefficients_at(level_count)) return cut_short;
  if (read_field(bytes, checksum_at) != checksum(bytes, level_count)) return damaged_header;
  // As integers, the bits of a negative number or of a NaN are larger still.
  if (read_field(bytes, bound_at) > magnitude_bits(loosest_bound)) return damaged_header;
  return nullptr;
}

/// Checks that the saved samples are of the type that the caller has asked for.
constexpr const char* check_sample_type(std::uint32_t saved, std::uint32_t wanted) noexcept {
  if (saved == wanted) return nullptr;
  switch (saved) {
  case sample_type_code<float>(): return "the saved set has another sample type: float";
  case sample_type_code<double>(): return "the saved set has another sample type: double";
  case sample_type_code<q15>(): return "the saved set has another sample type: q15";
  case sample_type_code<q23>(): return "the saved set has another sample type: q23";
  default: return "the saved set has another sample type";
  }
}

/// Checks that this processor can read the levels and the coefficients where they lie.
inline const char* check_placement(std::span<const std::byte> bytes,
                                   std::size_t sample_bytes) noexcept {
  if constexpr (std::endian::native != std::endian::little) {
    return "a saved set can be viewed only on a little-endian processor";
  }
  const std::size_t alignment = greater(sample_bytes, sizeof(std::uint32_t));
  if (reinterpret_cast<std::uintptr_t>(bytes.data()) % alignment == 0) return nullptr;
  return "the saved set is misaligned: put it at an address that is a multiple of 8";
}

/// Checks that the levels lie end to end and grow duller, and that the frames fit the `room`, in
/// coefficients. This keeps a player inside the bytes even if a faulty writer made the checksum.
constexpr const char* check_layout(std::span<const Level> levels, std::uint32_t frame_count,
                                   std::size_t room) noexcept {
  constexpr const char* impossible = "the saved set's layout is damaged";
  if (levels.empty() != (frame_count == 0)) return impossible;
  std::uint64_t stride = 0;
  std::uint32_t harmonics_before = 0xFFFF'FFFF;
  for (const Level& level : levels) {
    if (level.bits > most_level_bits || level.offset != stride + guards_before) return impossible;
    const std::uint32_t length = std::uint32_t{1} << level.bits;
    const std::uint32_t too_many_harmonics = lesser(harmonics_before, length / 2);
    if (level.harmonics == 0 || level.harmonics >= too_many_harmonics) return impossible;
    harmonics_before = level.harmonics;
    stride += length + guard_samples;
  }
  if (stride > most_coefficients || stride * frame_count > most_coefficients) return impossible;
  return stride * frame_count > room ? cut_short : nullptr;
}

/// Checks all but the coefficients. Only if it finds no fault does it point `frames` at the bytes.
template <class T>
const char* read_frames(std::span<const std::byte> bytes, FramesView<T>& frames) noexcept {
  if (const char* fault = check_header(bytes)) return fault;
  const std::uint32_t saved_type = read_field(bytes, sample_type_at);
  if (const char* fault = check_sample_type(saved_type, sample_type_code<T>())) return fault;
  if (const char* fault = check_placement(bytes, sizeof(T))) return fault;

  const auto levels = objects_at<Level>(bytes, levels_at, read_field(bytes, level_count_at));
  const std::uint32_t frame_count = read_field(bytes, frame_count_at);
  const std::size_t start = coefficients_at(levels.size());
  const std::size_t room = (bytes.size() - start) / sizeof(T);
  if (const char* fault = check_layout(levels, frame_count, room)) return fault;

  frames.levels = levels;
  frames.coefficients = objects_at<T>(bytes, start, frame_count * stride_of(levels));
  frames.count = frame_count;
  frames.bound = std::bit_cast<float>(read_field(bytes, bound_at));
  return nullptr;
}

/// The bound to save: a little over the largest coefficient. What a player reads is a weighted mean
/// of coefficients, so it passes the largest of them only by its rounding.
template <class T> float bound_of(const FramesView<T>& frames) noexcept {
  constexpr double room_for_rounding = 1 + 1.0 / 64;
  double largest = 0;
  for (const T coefficient : frames.coefficients) {
    largest = greater(largest, magnitude(table_entry<double>(coefficient)));
  }
  // Saving a damaged set again must not loosen its bound.
  return lesser(static_cast<float>(largest * room_for_rounding), frames.bound);
}

/// The size of a saved set, in bytes.
template <class T>
constexpr std::size_t size_of(std::span<const Level> levels, std::size_t frame_count) noexcept {
  return coefficients_at(levels.size()) + frame_count * stride_of(levels) * sizeof(T);
}

/// Writes the frames over as many zeros as `size_of` asks for.
template <class T> void write_frames(const FramesView<T>& frames, std::span<std::byte> bytes) {
  for (std::size_t i = 0; i < signature.size(); ++i) {
    bytes[i] = static_cast<std::byte>(signature[i]);
  }
  write_field(bytes, version_at, version);
  write_field(bytes, sample_type_at, sample_type_code<T>());
  write_field(bytes, frame_count_at, static_cast<std::uint32_t>(frames.count));
  write_field(bytes, level_count_at, static_cast<std::uint32_t>(frames.levels.size()));
  write_field(bytes, bound_at, bound_of(frames));

  std::size_t at = levels_at;
  for (const Level& level : frames.levels) {
    for (const std::uint32_t field : std::array{level.harmonics, level.bits, level.offset}) {
      write_field(bytes, at, field);
      at += sizeof field;
    }
  }
  write_field(bytes, checksum_at, checksum(bytes, frames.levels.size()));

  at = coefficients_at(frames.levels.size());
  for (const T coefficient : frames.coefficients) {
    write_field(bytes, at, coefficient);
    at += sizeof coefficient;
  }
}

} // namespace undula::detail::set_format
