#pragma once

// The recipes of docs/recipes.md that are wired to an oscillator's `.sync_out`.

#include <array>
#include <cmath>

#include "block.hpp"

namespace recipes {

/// Mixes oscillator 1 with an oscillator 2 that is hard-synced to it.
struct SyncedPair {
  Square<float> master{rate};
  Saw<float> slave{rate};
  double ratio = 2.37; // the slave's frequency over the master's

  /// Starts a note, with the master at `phase`, as if both had always been playing.
  void start(double hz, double phase = 0) {
    constexpr int latency = Saw<float>::latency;
    const double lead = latency * hz / rate; // how far the master's events run ahead, in cycles
    // The first event can come at the phase `first`. A wrap within rounding of it counts as past.
    const double first = phase - lead;
    const double since_wrap = first - std::floor(first + 1e-9);
    master.reset(first - lead);
    slave.reset(ratio * (since_wrap - lead));

    static_assert(length == std::size_t{2} * latency, "the pre-roll is twice the latency");
    std::array<float, length> unheard;
    render(hz, unheard);
  }

  void render(double hz, Block out) {
    std::array<float, length> wraps;
    std::array<float, length> synced;
    master.set_frequency(hz);
    slave.set_frequency(ratio * hz);
    master.process(out, {.sync_out = wraps});
    slave.process(synced, {.sync = wraps});
    for (std::size_t n = 0; n < length; ++n) out[n] = (out[n] + synced[n]) / 2;
  }
};

/// Mixes a saw with a square an octave below, from a flip-flop that each wrap of the saw turns
/// over.
struct SubOscillator {
  Saw<float> saw{rate};
  BlepBuffer<float> blep;
  float flip_flop = 0; // silent until the first wrap, and then 1 or -1

  void render(double hz, Block out) {
    std::array<float, length> wraps;
    saw.set_frequency(hz);
    saw.process(out, {.sync_out = wraps});
    for (std::size_t n = 0; n < length; ++n) {
      out[n] = (out[n] + blep.next(flip_flop)) / 2;
      if (wraps[n] > 0) {
        const float turned = flip_flop > 0 ? -1.0F : 1.0F;
        blep.add_step(1 - static_cast<double>(wraps[n]), static_cast<double>(turned - flip_flop));
        flip_flop = turned;
      }
    }
  }
};

} // namespace recipes
