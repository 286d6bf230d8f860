// BlepBuffer and SyncDetector, and the recipes for sync and for controls.

#include <recipes/controls.hpp>
#include <recipes/own_oscillator.hpp>
#include <recipes/sync.hpp>

#include "rows.hpp"

namespace bench {
namespace {

Player blep_saw(double hz) {
  return [saw = recipes::BlepSaw{}, increment = hidden(hz / rate)](std::span<float> out) mutable {
    for (float& sample : out) sample = saw.next(increment);
  };
}

Player soft_sync() {
  undula::Phasor<float> master{rate};
  master.set_frequency(1031);
  return [master, slave = recipes::SoftSyncSaw{}](std::span<float> out) mutable {
    std::array<float, block_length> wraps;
    master.process(out, {.sync_out = wraps});
    for (std::size_t n = 0; n < out.size(); ++n) out[n] = slave.next(2.37 * 1031 / rate, wraps[n]);
  };
}

/// The row of a detector that hears a sine with so many `crossings` in each block.
template <class Detect> Row detector_row(const std::string& name, int crossings, Detect detect) {
  return row("SyncDetector, " + name, [=] {
    undula::Sine<float> sine{rate};
    sine.set_frequency(crossings * rate / block_length);
    sine.reset(0.3);
    std::array<float, block_length> audio{};
    sine.process(audio);
    return [=, detector = undula::SyncDetector<float>{}](std::span<float> events) mutable {
      detect(detector, audio, events);
    };
  });
}

template <class Recipe> Row recipe_row(const std::string& name, double hz) {
  return row("recipe: " + name, [hz] {
    return [hz, recipe = Recipe{}](std::span<float> out) mutable {
      for (std::size_t n = 0; n < out.size(); n += recipes::length)
        recipe.render(hz, recipes::Block{&out[n], recipes::length});
    };
  });
}

} // namespace

void add_parts(Rows& rows) {
  const auto in_blocks = [](auto& detector, const auto& audio, std::span<float> events) {
    detector.process(audio, events);
  };
  const auto singly = [](auto& detector, const auto& audio, std::span<float> events) {
    for (std::size_t n = 0; n < events.size(); ++n) events[n] = detector.next(audio[n]);
  };
  add_saw(rows, "saw on BlepBuffer", blep_saw);
  rows.push_back(detector_row("no crossing", 0, in_blocks));
  rows.push_back(detector_row("1125 Hz", 3, in_blocks));
  rows.push_back(detector_row("1125 Hz, by next()", 3, singly));
  rows.push_back(row("recipe: soft sync", soft_sync));
  rows.push_back(recipe_row<recipes::SyncedPair>("synced pair", 1031));
  rows.push_back(recipe_row<recipes::SubOscillator>("sub-oscillator", 1031));
  rows.push_back(recipe_row<recipes::SteppedRandom>("stepped random LFO", 5));
  rows.push_back(recipe_row<recipes::SmoothRandom>("smooth random LFO", 5));
  rows.push_back(recipe_row<recipes::PhaseKnob>("phase knob", 1031));
}

} // namespace bench
