#pragma once

// The recipes of docs/recipes.md for ring modulation, phase warps, FM and formants. These sounds
// have harmonics past Nyquist, so most are played at a higher rate and brought down by a Decimator.

#include <array>
#include <numbers>

#include "block.hpp"

namespace recipes {

/// Multiplies two saws, a twelfth apart. Their kernel ends each saw where the output's band ends,
/// so that the product fits into twice the rate.
struct RingModulation {
  using HalfBandSaw = Saw<float, method::Blep<kernel::Kaiser<64, 44, 12>>>;
  HalfBandSaw carrier{2 * rate};
  HalfBandSaw modulator{2 * rate};
  Decimator<float, 2> down;

  void render(double hz, Block out) {
    std::array<float, 2 * length> fast;
    std::array<float, 2 * length> gains;
    carrier.set_frequency(hz);
    modulator.set_frequency(3 * hz);
    carrier.process(fast);
    modulator.process(gains);
    for (std::size_t n = 0; n < fast.size(); ++n) fast[n] *= gains[n];
    down.process(fast, out);
  }
};

/// Bends a wavetable's phase with a sine of the same pitch.
struct PhaseBend {
  MorphingWavetable<float> table{2 * rate}; // it needs a set, from set_table
  Sine<float> bend{2 * rate};
  Decimator<float, 2> down;
  float depth = 0.15F; // in cycles; past 1 / (2 pi) the phase would turn back

  void render(double hz, Block out) {
    std::array<float, 2 * length> offsets;
    std::array<float, 2 * length> fast;
    table.set_frequency(hz);
    bend.set_frequency(hz);
    bend.process(offsets);
    for (float& offset : offsets) offset *= depth;
    table.process(fast, {.phase = offsets});
    down.process(fast, out);
  }
};

/// Plays a cosine whose first half takes only the share `knee` of the cycle.
struct PhaseDistortion {
  Phasor<float> phasor{4 * rate};
  Sine<float> sine{4 * rate}; // it stays at 0 Hz, so its phase is the input alone
  Decimator<float, 4> down;
  float knee = 0.15F;

  void render(double hz, Block out) {
    std::array<float, 4 * length> phases;
    std::array<float, 4 * length> fast;
    phasor.set_frequency(hz);
    phasor.process(phases);
    for (float& phase : phases) {
      const float halves = phase < knee ? phase / knee : 1 + (phase - knee) / (1 - knee);
      phase = halves / 2 + 0.25F; // a quarter of a cycle makes the sine a cosine
    }
    sine.process(fast, {.phase = phases});
    down.process(fast, out);
  }
};

/// Plays a sine whose latest sample modulates its own phase.
struct Feedback {
  Sine<float> sine{2 * rate};
  Decimator<float, 2> down;
  double radians = 1; // the phase offset that a sample of 1 gives

  void render(double hz, Block out) {
    std::array<float, 2 * length> fast;
    const double cycles = radians / (2 * std::numbers::pi);
    sine.set_frequency(hz);
    for (float& sample : fast) {
      sample = sine.next();
      sine.set_phase_offset(cycles * static_cast<double>(sample));
    }
    down.process(fast, out);
  }
};

/// Modulates one sine's phase with another. Sideband k lies at 1 + 3k times the note, and has the
/// amplitude J_k(index).
struct TwoOperators {
  Sine<float> carrier{2 * rate};
  Sine<float> modulator{2 * rate};
  Decimator<float, 2> down;
  float index = 2; // the largest phase offset, in radians

  void render(double hz, Block out) {
    std::array<float, 2 * length> offsets;
    std::array<float, 2 * length> fast;
    carrier.set_frequency(hz);
    modulator.set_frequency(3 * hz);
    modulator.process(offsets);
    for (float& offset : offsets) offset *= index / (2 * std::numbers::pi_v<float>);
    carrier.process(fast, {.phase = offsets});
    down.process(fast, out);
  }
};

/// Plays a saw whose pitch swings from -1 to 3 times the note, four times in each cycle.
struct DeepFm {
  Saw<float> saw{4 * rate};
  Sine<float> modulator{4 * rate};
  Decimator<float, 4> down;

  void render(double hz, Block out) {
    std::array<float, 4 * length> frequencies;
    std::array<float, 4 * length> fast;
    modulator.set_frequency(4 * hz);
    modulator.process(frequencies);
    for (float& value : frequencies) value = static_cast<float>(hz) * (1 + 2 * value);
    saw.process(fast, {.frequency = frequencies});
    down.process(fast, out);
  }
};

/// Plays a synced sine under a window that is 0 at each restart. The window is given the latency of
/// the sync, so that the two stay together when the pitch changes.
struct Formant {
  HardSync<Sine<float>> tone{rate};
  WithLatency<Sine<float>, HardSync<Sine<float>>::latency> window{rate};
  double formant_hz = 4500;

  void render(double hz, Block out) {
    std::array<float, length> cosine;
    tone.set_frequency(hz);
    tone.set_ratio(formant_hz / hz);
    window.set_frequency(hz);
    window.set_phase_offset(0.25);
    tone.process(out);
    window.process(cosine);
    for (std::size_t n = 0; n < length; ++n) out[n] *= (1 - cosine[n]) / 2;
  }
};

} // namespace recipes
