#pragma once

// The VCO module of a modular synth. Its host calls it once a sample, and each cable carries
// sixteen channels, in volts.

#include <array>
#include <cstddef>

#include <undula/undula.hpp>

namespace poly {

class ModularVco {
public:
  static constexpr std::size_t channels = 16;
  static constexpr float peak_volts = 5; ///< of the outputs, and of a modulator at full depth
  using Cable = std::array<float, channels>;

  struct Knobs {
    float octaves = 0;   ///< added to the pitch
    float fm_depth = 0;  ///< past 1, a full modulator drives the frequency through zero
    float width = 0.5F;  ///< of the square and the triangle
    float pwm_depth = 0; ///< how far a full modulator moves the width
  };

  /// A jack with nothing plugged in is at 0 V.
  struct Inputs {
    Cable pitch{}; ///< a volt an octave, with middle C at 0 V
    Cable fm{};    ///< linear, in proportion to the pitch
    Cable pwm{};
    Cable sync{}; ///< any audio: the cycle restarts where it rises through 0 V
  };

  struct Outputs {
    Cable saw{};
    Cable square{};
    Cable triangle{};
    Cable sine{};
  };

  explicit ModularVco(double sample_rate) : vco_{sample_rate} {}

  void process(const Knobs& knobs, const Inputs& in, Outputs& out) {
    constexpr float middle_c = 60; // as a MIDI note
    Cable notes;
    for (std::size_t c = 0; c < channels; ++c) {
      notes[c] = middle_c + 12 * (knobs.octaves + in.pitch[c]);
    }
    Cable hz;
    undula::note_to_hz(notes, hz);

    // A negative frequency plays backwards, and a width stops at 0 and 1, so neither needs a limit.
    Cable widths;
    for (std::size_t c = 0; c < channels; ++c) {
      hz[c] *= 1 + knobs.fm_depth * in.fm[c] / peak_volts;
      widths[c] = knobs.width + knobs.pwm_depth * in.pwm[c] / peak_volts;
    }

    // A detector times each crossing between the samples, which keeps hard sync free of alias.
    Cable restarts;
    for (std::size_t c = 0; c < channels; ++c) restarts[c] = detectors_[c].next(in.sync[c]);

    vco_.process({.saw = out.saw, .square = out.square, .triangle = out.triangle, .sine = out.sine},
                 {.frequency = hz, .width = widths, .sync = restarts});

    for (Cable* cable : {&out.saw, &out.square, &out.triangle, &out.sine}) {
      for (float& sample : *cable) sample *= peak_volts;
    }
  }

private:
  alignas(64) undula::PolyVco<float, channels> vco_;
  std::array<undula::SyncDetector<float>, channels> detectors_{};
};

} // namespace poly
