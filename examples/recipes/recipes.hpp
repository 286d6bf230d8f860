#pragma once

// The recipes of docs/recipes.md. Each plays a block at a pitch.

#include <array>
#include <numbers>
#include <span>

#include <undula/undula.hpp>

namespace recipes {

using namespace undula;

constexpr double rate = 48000;
constexpr std::size_t length = 32;
using Block = std::span<float, length>;

/// Each saw stops where the output's band does, so their product fits twice the rate.
struct RingModulation {
  Saw<float, method::Blep<kernel::Kaiser<64, 44, 12>>> a{2 * rate}, b{2 * rate};
  Decimator<float, 2> down;

  void render(double hz, Block out) {
    std::array<float, 2 * length> x, y;
    a.set_frequency(hz), b.set_frequency(3 * hz);
    a.process(x), b.process(y);
    for (std::size_t n = 0; n < x.size(); ++n) x[n] *= y[n];
    down.process(x, out);
  }
};

struct PhaseBend {
  MorphingWavetable<float> table{2 * rate}; // give it a set
  Sine<float> bend{2 * rate};
  Decimator<float, 2> down;

  void render(double hz, Block out) {
    std::array<float, 2 * length> x;
    table.set_frequency(hz), bend.set_frequency(hz);
    bend.process(x);
    for (float& cycles : x) cycles *= 0.15F; // over 0.16 the phase turns back
    table.process(x, {.phase = x});
    down.process(x, out);
  }
};

/// A cosine, whose first half takes only the `knee` of the cycle.
struct PhaseDistortion {
  Phasor<float> phasor{4 * rate};
  Sine<float> sine{4 * rate}; // it stays at 0 Hz
  Decimator<float, 4> down;
  float knee = 0.15F;

  void render(double hz, Block out) {
    std::array<float, 4 * length> x;
    phasor.set_frequency(hz);
    phasor.process(x);
    for (float& p : x) p = 0.25F + (p < knee ? p / knee : 1 + (p - knee) / (1 - knee)) / 2;
    sine.process(x, {.phase = x});
    down.process(x, out);
  }
};

struct Feedback {
  Sine<float> sine{2 * rate};
  Decimator<float, 2> down;
  double radians = 1;

  void render(double hz, Block out) {
    std::array<float, 2 * length> x;
    sine.set_frequency(hz);
    for (float& sample : x) {
      sample = sine.next();
      sine.set_phase_offset(radians / (2 * std::numbers::pi) * static_cast<double>(sample));
    }
    down.process(x, out);
  }
};

/// Sideband k, at (1 + 3k) times the note, has the amplitude J_k(index).
struct TwoOperators {
  Sine<float> carrier{2 * rate}, modulator{2 * rate};
  Decimator<float, 2> down;
  float index = 2; // radians

  void render(double hz, Block out) {
    std::array<float, 2 * length> x;
    carrier.set_frequency(hz), modulator.set_frequency(3 * hz);
    modulator.process(x);
    for (float& cycles : x) cycles *= index / (2 * std::numbers::pi_v<float>);
    carrier.process(x, {.phase = x});
    down.process(x, out);
  }
};

/// The window is 0 at each restart, and as late as the sync.
struct Formant {
  HardSync<Sine<float>> tone{rate};
  WithLatency<Sine<float>, HardSync<Sine<float>>::latency> window{rate};
  double formant_hz = 4500;

  void render(double hz, Block out) {
    std::array<float, length> cosine;
    tone.set_frequency(hz), tone.set_ratio(formant_hz / hz);
    window.set_frequency(hz), window.set_phase_offset(0.25);
    tone.process(out), window.process(cosine);
    for (std::size_t n = 0; n < length; ++n) out[n] *= (1 - cosine[n]) / 2;
  }
};

struct DeepFm {
  Saw<float> saw{4 * rate};
  Sine<float> modulator{4 * rate};
  Decimator<float, 4> down;

  void render(double hz, Block out) {
    std::array<float, 4 * length> x;
    modulator.set_frequency(4 * hz);
    modulator.process(x);
    for (float& value : x) value = static_cast<float>(hz) * (1 + 2 * value);
    saw.process(x, {.frequency = x});
    down.process(x, out);
  }
};

} // namespace recipes
