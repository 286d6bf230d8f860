#pragma once

#include <cstdint>

namespace undula {

/// A number that picks a random stream, for a noise or for the phases of a `Unison`. Give each
/// voice its own: even neighbouring values give unrelated streams. It has no default, so that two
/// voices never share a stream by accident.
///
///     WhiteNoise<float> left{Seed{1}};
///     WhiteNoise<float> right{Seed{2}};
///     left.process(block);
///
/// Its one call is `value`.
class Seed {
public:
  constexpr explicit Seed(std::uint64_t value) noexcept : value_{value} {}
  [[nodiscard]] constexpr std::uint64_t value() const noexcept { return value_; }

private:
  std::uint64_t value_;
};

namespace detail {

/// The mixing function of SplitMix64, with its published shifts and multipliers. Each bit of `x`
/// flips about half the bits of the result.
constexpr std::uint64_t split_mix(std::uint64_t x) noexcept {
  x = (x ^ (x >> 30)) * 0xBF58'476D'1CE4'E5B9;
  x = (x ^ (x >> 27)) * 0x94D0'49BB'1331'11EB;
  return x ^ (x >> 31);
}

/// Gives word number `index` of a seed's random words, by SplitMix64. The seed is mixed first, or
/// two seeds could give the same words at different indices.
constexpr std::uint64_t seed_word(Seed seed, std::uint64_t index) noexcept {
  constexpr std::uint64_t golden_step = 0x9E37'79B9'7F4A'7C15; // 2^64 over the golden ratio
  return split_mix(split_mix(seed.value()) + (index + 1) * golden_step);
}

} // namespace detail
} // namespace undula
