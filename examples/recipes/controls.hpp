#pragma once

// The recipes of docs/recipes.md for slow controls: random LFOs, and a knob for the phase.

#include <algorithm>
#include <array>
#include <cmath>

#include "block.hpp"

namespace recipes {

/// Sample and hold: draws a new random level in each cycle, and holds it.
struct SteppedRandom {
  Phasor<float> phasor{rate};
  WhiteNoise<float> noise{Seed{1}};
  float held = noise.next();

  void render(double hz, Block out) {
    std::array<float, length> wraps;
    phasor.set_frequency(hz);
    phasor.process(out, {.sync_out = wraps});
    for (std::size_t n = 0; n < length; ++n) {
      out[n] = held;
      if (wraps[n] > 0) held = noise.next();
    }
  }
};

/// Moves from one random level to the next in each cycle, along a curve that is flat at both ends.
struct SmoothRandom {
  Phasor<float> phasor{rate};
  WhiteNoise<float> noise{Seed{1}};
  float from = noise.next();
  float to = noise.next();

  void render(double hz, Block out) {
    std::array<float, length> phases;
    std::array<float, length> wraps;
    phasor.set_frequency(std::abs(hz)); // the curve is drawn forwards only
    phasor.process(phases, {.sync_out = wraps});
    for (std::size_t n = 0; n < length; ++n) {
      const float smoothstep = phases[n] * phases[n] * (3 - 2 * phases[n]);
      out[n] = from + (to - from) * smoothstep;
      if (wraps[n] > 0) {
        from = to;
        to = noise.next();
      }
    }
  }
};

/// Plays a sine whose phase offset follows a knob, the short way round and at a limited speed.
struct PhaseKnob {
  Sine<float> sine{rate};
  double knob = 0;        // in cycles; it may jump at any time
  double offset = 0;      // in cycles: how far the sine has followed
  double fastest_hz = 25; // a moving phase is a detune; this much turns half a cycle in 20 ms

  void render(double hz, Block out) {
    const double farthest = fastest_hz * length / rate;
    const double turn = std::clamp(std::remainder(knob - offset, 1.0), -farthest, farthest);
    std::array<float, length> offsets;
    for (std::size_t n = 0; n < length; ++n) {
      offsets[n] = static_cast<float>(offset + turn * static_cast<double>(n + 1) / length);
    }
    offset = std::remainder(offset + turn, 1.0);
    sine.set_frequency(hz);
    sine.process(out, {.phase = offsets});
  }
};

} // namespace recipes
