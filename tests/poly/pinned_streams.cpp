// A pinned stream. These values came from the code itself: they show that fixed point gives the
// same bits on every CPU and does not change unseen, and not that it is right.

#include <undula/poly.hpp>

#include "../support/check.hpp"

TEST_CASE("the fixed-point streams of PolyVco are pinned, bit for bit") {
  constexpr std::size_t channels = 5;
  const auto fnv_1a = [](std::uint32_t hash, std::uint32_t value) {
    return (hash ^ value) * 16777619;
  };

  support::Random random{1};
  undula::PolyVco<undula::q23, channels> vco;
  std::uint32_t samples = 2166136261;
  std::uint32_t events = 2166136261;
  for (std::size_t n = 0; n < 500; ++n) {
    // Every input is exact in `float`. The pitch sweeps through zero, and the width jumps back.
    std::array<float, channels> hz{};
    std::array<float, channels> widths{};
    std::array<float, channels> sync{};
    for (std::size_t c = 0; c < channels; ++c) {
      hz[c] = static_cast<float>(n * (c + 1) * 3) - 701;
      widths[c] = static_cast<float>((n + 50 * c) % 256) / 256;
      if (random.below(40) == 0) sync[c] = static_cast<float>(1 + random.below(256)) / 256;
    }
    if (n % 90 == 0) vco.reset(n / 90 % channels, 0.375);

    std::array<std::array<undula::q23, channels>, 4> waves{};
    std::array<float, channels> wraps{};
    vco.process({waves[0], waves[1], waves[2], waves[3]}, {hz, widths, sync, wraps});
    for (const auto& frame : waves) {
      for (const undula::q23 sample : frame) {
        samples = fnv_1a(samples, static_cast<std::uint32_t>(sample.raw()));
      }
    }
    for (const float wrap : wraps) events = fnv_1a(events, std::bit_cast<std::uint32_t>(wrap));
  }
  CHECK(samples == 0x5B7FBCC2);
  CHECK(events == 0xA3B4B3CF);
}
