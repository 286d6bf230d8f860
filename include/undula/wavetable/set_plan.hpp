#pragma once

// The layout of a set, and so its memory, before any of it is built.

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include <undula/wavetable/wavetable_set.hpp>

namespace undula::detail {

/// From all of a frame's harmonics down to one.
///
/// Each level has a third of an octave fewer than the one before, which keeps 16 kHz at 44.1 kHz
/// while the player fades between them. The images of a spline of length L under a saw of H
/// harmonics have a power in proportion to H^7 / L^8, and so L follows H^(7/8).
inline std::vector<Level> plan_levels(std::size_t frame_length, bool compact) {
  std::vector<Level> levels;
  std::uint32_t offset = 1;
  for (std::size_t harmonics = greater<std::size_t>(frame_length / 2, 1); harmonics > 0;) {
    const auto count = static_cast<double>(harmonics);
    const double least = greater((compact ? 8.5 : 17) * std::pow(count, 0.875), 3 * count);
    const auto bits = static_cast<std::uint32_t>(std::ceil(std::log2(least)));
    levels.push_back({static_cast<std::uint32_t>(harmonics), bits, offset});
    offset += (1U << bits) + static_cast<std::uint32_t>(guard_samples);
    harmonics = lesser(harmonics - 1, compact ? harmonics * 5 / 8 : harmonics * 50 / 63);
  }
  return levels;
}

/// The coefficients of one frame.
inline std::size_t stride_of(const std::vector<Level>& levels) {
  return levels.back().offset + (std::size_t{1} << levels.back().bits) + guard_samples - 1;
}

inline constexpr std::uint64_t most_set_bytes = std::uint64_t{1} << 30;

/// Empty if such a set can be built within the limit, transforms and all; or else why not.
inline std::string excess_of_set(std::size_t frame_count, std::size_t frame_length, bool compact,
                                 std::size_t sample_bytes) {
  if (frame_length > std::size_t{1} << 24) return "a frame is past the limit of 2^24 samples";
  const std::vector<Level> levels = plan_levels(frame_length, compact);
  const auto stride = static_cast<double>(stride_of(levels));
  const double scratch = 16 * stride + 48 * std::ldexp(1.0, static_cast<int>(levels[0].bits));
  const double bytes =
      static_cast<double>(frame_count) * stride * static_cast<double>(sample_bytes) + scratch;
  if (bytes <= static_cast<double>(most_set_bytes)) return {};
  return "a set of " + std::to_string(frame_count) + " x " + std::to_string(frame_length) +
         " samples needs " + std::to_string(std::llround(std::ceil(bytes / (1 << 20)))) +
         " MiB, past the limit of 1024 MiB";
}

} // namespace undula::detail
