// The recipe that hands a set to the audio thread. CI also runs this under TSan.

#include <atomic>
#include <thread>

#include <recipes/set_handover.hpp>

#include "../support/check.hpp"

using namespace support;
using namespace undula;

namespace {

constexpr int handover_fade = 256;
using FadingPads = std::array<WithCrossfade<MorphingWavetable<float>, handover_fade>, 2>;

/// A set that plays a constant, so that each sample tells which set it came from.
WavetableSet<float> constant_set(float value) { return band_limit(std::vector(8, value), 8); }

} // namespace

TEST_CASE("the handover fades every voice to the latest set that was offered") {
  recipes::SetHandover handover;
  FadingPads pads;
  handover.offer(constant_set(-1));
  handover.offer(constant_set(1));
  CHECK_FALSE(handover.free_old_set());
  handover.update(pads);
  CHECK(handover.free_old_set());
  const auto straight_fade =
      tabulate(2 * handover_fade, [](double n) { return std::min((n + 1) / handover_fade, 1.0); });
  for (auto& pad : pads) CHECK(difference(play(pad, straight_fade.size()), straight_fade) < 1e-6);
}

TEST_CASE("sets change hands between two threads without a click", "[threads]") {
  constexpr int offers = 300;
  recipes::SetHandover handover;
  FadingPads pads;
  handover.offer(constant_set(-1));
  handover.update(pads);
  double latest = play(pads[0], handover_fade).back();

  std::atomic<bool> all_taken = false;
  std::thread loader{[&] {
    for (int offer = 1; offer <= offers; ++offer) {
      handover.offer(constant_set(offer % 2 == 0 ? 1.F : -1.F));
      // Waiting on every third offer lets the other two race with the audio thread.
      while (!handover.free_old_set() && offer % 3 == 0) std::this_thread::yield();
    }
    all_taken = true;
  }};

  double largest_step = 0;
  const auto play_block = [&](std::size_t length) {
    handover.update(pads);
    for (const double sample : play(pads[0], length)) {
      largest_step = std::max(largest_step, std::abs(sample - latest));
      latest = sample;
    }
  };
  while (!all_taken) {
    play_block(32);
    std::this_thread::yield();
  }
  loader.join();
  play_block(handover_fade);

  // A switch would step by 2. Fades that start 32 samples apart are up to 2.3 times as steep as
  // one.
  CHECK(largest_step <= 2.3 * 2 / handover_fade);
  CHECK_NEAR(latest, 1, 1e-6);
}
