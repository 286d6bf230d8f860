// Pinned streams. These values came from the code itself: they show that fixed point gives the same
// bits on every CPU and does not change unseen, and not that it is right.

#include <undula/parts.hpp>

#include "../support/check.hpp"

TEST_CASE("the fixed-point streams of BlepBuffer and SyncDetector are pinned, bit for bit") {
  support::Random random{1};
  const auto whole = [&](std::int64_t reach) {
    return static_cast<std::int64_t>(random.below(static_cast<std::size_t>(2 * reach))) - reach;
  };
  const auto in_256ths = [](std::int64_t count) { return static_cast<double>(count) / 256; };
  const auto fnv_1a = [](std::uint32_t hash, std::uint32_t value) {
    return (hash ^ value) * 16777619;
  };

  undula::BlepBuffer<undula::q23> blep;
  undula::SyncDetector<undula::q23> detector;
  std::uint32_t samples = 2166136261;
  std::uint32_t events = 2166136261;
  for (int n = 0; n < 500; ++n) {
    const double ago = in_256ths(whole(128) + 128);
    blep.add_step(ago, in_256ths(whole(64)));
    blep.add_corner(1 - ago, in_256ths(whole(64)));
    const undula::q23 sample = blep.next(undula::q23::from_raw(whole(1 << 21)));
    samples = fnv_1a(samples, static_cast<std::uint32_t>(sample.raw()));
    events = fnv_1a(events, std::bit_cast<std::uint32_t>(detector.next(sample)));
  }
  CHECK(samples == 0xD224B842);
  CHECK(events == 0x4E2C5C87);
}
