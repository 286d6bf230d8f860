#pragma once

// Plans the mip levels of a set, and so its memory, before any of it is built.

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include <undula/wavetable/wavetable_set.hpp>

namespace undula::detail {

/// The number of coefficients in a level, as a power of two.
///
/// Under a saw of H harmonics, the images of a cubic spline of length L have a power in proportion
/// to H^7 / L^8. So L = c H^(7/8) makes all levels equally clean. The c of a full set puts the
/// images near -100 dB, and a compact set gives up 24 dB of that for half the length.
inline std::uint32_t level_bits(std::size_t harmonics, bool compact) {
  constexpr double least_per_harmonic = 3; // keeps the top harmonic well apart from its image
  const double c = compact ? 8.5 : 17;
  const auto count = static_cast<double>(harmonics);
  const double least_length = greater(c * std::pow(count, 7.0 / 8), least_per_harmonic * count);
  return static_cast<std::uint32_t>(std::ceil(std::log2(least_length)));
}

/// The harmonics of the next duller level. A third of an octave fewer keeps 16 kHz at a rate of
/// 44.1 kHz while the player fades between the two. A compact set steps by two thirds.
constexpr std::size_t next_level_harmonics(std::size_t harmonics, bool compact) noexcept {
  const std::size_t a_third_down = harmonics * 50 / 63;  // 2^(-1/3)
  const std::size_t two_thirds_down = harmonics * 5 / 8; // 2^(-2/3)
  return lesser(harmonics - 1, compact ? two_thirds_down : a_third_down);
}

/// The levels of a frame, from the one with all its harmonics down to the one with the first alone.
inline std::vector<Level> plan_levels(std::size_t frame_length, bool compact) {
  std::vector<Level> levels;
  std::size_t harmonics = greater<std::size_t>(frame_length / 2, 1);
  while (harmonics > 0) {
    const std::size_t offset = stride_of(levels) + guards_before;
    levels.push_back({.harmonics = static_cast<std::uint32_t>(harmonics),
                      .bits = level_bits(harmonics, compact),
                      .offset = static_cast<std::uint32_t>(offset)});
    harmonics = next_level_harmonics(harmonics, compact);
  }
  return levels;
}

/// The most memory that building a set may take. A wrong frame length can ask for far more.
inline constexpr std::uint64_t most_set_bytes = std::uint64_t{1} << 30;

/// Tells why such a set is too large to build, or gives an empty string if it is not.
inline std::string excess_of_set(std::size_t frame_count, std::size_t frame_length, bool compact,
                                 std::size_t sample_bytes) {
  if (frame_length > longest_table) return "a frame is past the limit of 2^24 samples";
  const std::vector<Level> levels = plan_levels(frame_length, compact);
  const auto stride = static_cast<double>(stride_of(levels));

  // The transforms need twiddle factors for every level, and three buffers for the longest.
  constexpr double complex_bytes = 2 * sizeof(double);
  const double longest_level = std::ldexp(1.0, static_cast<int>(levels[0].bits));
  const double scratch = complex_bytes * (stride + 3 * longest_level);

  const double bytes =
      static_cast<double>(frame_count) * stride * static_cast<double>(sample_bytes) + scratch;
  if (bytes <= static_cast<double>(most_set_bytes)) return {};
  constexpr double mebibyte = 1 << 20;
  return "a set of " + std::to_string(frame_count) + " x " + std::to_string(frame_length) +
         " samples needs " + std::to_string(std::llround(std::ceil(bytes / mebibyte))) +
         " MiB, past the limit of 1024 MiB";
}

} // namespace undula::detail
