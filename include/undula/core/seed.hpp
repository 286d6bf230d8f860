#pragma once

#include <cstdint>

namespace undula {

/// Picks a random stream. It has no default, so that two voices never share one by accident.
/// Neighbouring values give unrelated streams.
class Seed {
public:
  constexpr explicit Seed(std::uint64_t value) noexcept : value_{value} {}
  [[nodiscard]] constexpr std::uint64_t value() const noexcept { return value_; }

private:
  std::uint64_t value_;
};

namespace detail {

/// Word `index` of those that a seed stands for, by the SplitMix64 mixing function. The seed is
/// mixed first, or two seeds could give the same words at different indices.
constexpr std::uint64_t seed_word(Seed seed, std::uint64_t index) noexcept {
  const auto mix = [](std::uint64_t x) {
    x = (x ^ x >> 30) * 0xBF58'476D'1CE4'E5B9;
    x = (x ^ x >> 27) * 0x94D0'49BB'1331'11EB;
    return x ^ x >> 31;
  };
  return mix(mix(seed.value()) + (index + 1) * 0x9E37'79B9'7F4A'7C15);
}

} // namespace detail
} // namespace undula
