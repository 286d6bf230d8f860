#pragma once

// A polysynth that keeps its voices in lanes from the saw to the mix. Each quantity is an array
// with a value for each voice, like a frame of `PolyVco`, so nothing is transposed and a compiler
// can turn the loop over the voices into vectors. A note may start or end at any sample.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <span>
#include <utility>

#include <undula/undula.hpp>

namespace poly {

class Polysynth {
public:
  static constexpr std::size_t voices = 16;
  static constexpr double attack_seconds = 0.005; ///< from silence to full level
  static constexpr double release_seconds = 0.25; ///< from full level to silence
  static constexpr double closed_hz = 300;        ///< the filter's cutoff in silence
  static constexpr double open_hz = 3000;         ///< its cutoff at full level
  static constexpr float damping = 0.7F;          ///< 1 / Q
  static constexpr float voice_gain = 0.125F;

  struct Event {
    std::size_t sample; ///< counted from the start of the block
    int note;           ///< as in MIDI
    float velocity;     ///< up to 1; 0 ends the note
  };

  explicit Polysynth(double sample_rate)
      : vco_{sample_rate}, attack_step_{static_cast<float>(1 / (attack_seconds * sample_rate))},
        release_step_{static_cast<float>(1 / (release_seconds * sample_rate))},
        closed_gain_{integrator_gain(closed_hz, sample_rate)}, open_gain_{integrator_gain(
                                                                   open_hz, sample_rate)} {
    // An idle voice plays too, unheard. At 0 Hz its filter would decay into slow subnormal numbers.
    for (std::size_t voice = 0; voice < voices; ++voice) vco_.set_frequency(voice, 55);
  }

  /// Fills a block, which it cuts at each of the `events`. They come in the order of their samples.
  void process(std::span<float> out, std::span<const Event> events) {
    std::size_t done = 0;
    for (const Event& event : events) {
      const std::size_t until = std::clamp(event.sample, done, out.size());
      render(out.subspan(done, until - done));
      done = until;
      end_note(event.note);
      if (event.velocity > 0) start_note(event.note, event.velocity);
    }
    render(out.subspan(done));
  }

private:
  using Frame = std::array<float, voices>;

  static float integrator_gain(double cutoff_hz, double sample_rate) {
    return static_cast<float>(std::tan(std::numbers::pi * cutoff_hz / sample_rate));
  }

  /// The quietest voice that no key holds, or else the quietest of all.
  [[nodiscard]] std::size_t free_voice() const {
    const auto claim = [this](std::size_t voice) {
      return std::pair{targets_[voice] > 0, levels_[voice]};
    };
    std::size_t best = 0;
    for (std::size_t voice = 1; voice < voices; ++voice) {
      if (claim(voice) < claim(best)) best = voice;
    }
    return best;
  }

  void start_note(int note, float velocity) {
    const std::size_t voice = free_voice();
    notes_[voice] = note;
    targets_[voice] = velocity;
    vco_.set_frequency(voice, undula::note_to_hz(note));

    // After a reset the new pitch is heard at once, with no latency. But a reset would click in a
    // voice that still sounds, so that one is only retuned.
    if (levels_[voice] > 0) return;
    vco_.reset(voice);
    band_states_[voice] = 0;
    low_states_[voice] = 0;
  }

  void end_note(int note) {
    for (std::size_t voice = 0; voice < voices; ++voice) {
      if (notes_[voice] == note) targets_[voice] = 0;
    }
  }

  void render(std::span<float> out) {
    for (float& sample : out) {
      Frame frame;
      vco_.process({.saw = frame});
      filter_and_amplify(frame);

      float sum = 0;
      for (const float voice : frame) sum += voice;
      sample = voice_gain * sum;
    }
  }

  /// One envelope opens each voice's filter and its amplifier. The filter is a state-variable
  /// low-pass with trapezoidal integrators, which stays stable while its cutoff moves.
  void filter_and_amplify(Frame& frame) {
    for (std::size_t voice = 0; voice < voices; ++voice) {
      const float lowest = levels_[voice] - release_step_;
      const float highest = levels_[voice] + attack_step_;
      const float target = targets_[voice];
      const float level = std::min(std::max(target, lowest), highest);
      levels_[voice] = level;

      const float gain = closed_gain_ + (open_gain_ - closed_gain_) * level;
      const float band = (band_states_[voice] + gain * (frame[voice] - low_states_[voice])) /
                         (1 + gain * (gain + damping));
      const float low = low_states_[voice] + gain * band;
      band_states_[voice] = 2 * band - band_states_[voice];
      low_states_[voice] = 2 * low - low_states_[voice];

      frame[voice] = level * low;
    }
  }

  alignas(64) undula::PolyVco<float, voices> vco_;
  std::array<int, voices> notes_{};
  Frame targets_{}; // where each envelope is going: the velocity, or 0 once the key is up
  Frame levels_{};
  Frame band_states_{};
  Frame low_states_{};

  float attack_step_;
  float release_step_;
  float closed_gain_;
  float open_gain_;
};

} // namespace poly
