#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "envelope.hpp"
#include "oscillators.hpp"

namespace synth {

/// Controls are read this often, in samples, and ramp from one reading to the next.
inline constexpr std::size_t control_interval = 32;

/// What moves a voice from outside, beside the patch.
struct Controls {
  double semitones = 0;
  double width = 0;
  double gain = 1;
};

/// One note at a time. Whatever changes while it sounds moves smoothly.
class Voice {
public:
  explicit Voice(double sample_rate = 48000) : rate_{sample_rate}, tone_{sample_rate} {}

  /// Starts a note, with a glide from the note `before`. A voice that still sounds keeps its phase
  /// and its level.
  void start(const Patch& patch, const Controls& controls, double note, double before,
             undula::Seed seed);

  /// Moves the glide and the smoothed settings on by one control interval. `update` must follow.
  void pass_interval(const Patch& patch);

  /// Aims the oscillators and the gains at the patch and the controls as they are now.
  void update(const Patch& patch, const Controls& controls);

  /// Adds the voice to both sides, which are one control interval long at most.
  void add_to(std::span<float> left, std::span<float> right);

  Envelope envelope;

private:
  struct Gains {
    float tone = 0;
    float noise = 0;
  };

  static constexpr int crossfade_samples = 480;

  void steer(const Patch& patch, const Controls& controls, std::size_t samples);

  double rate_;
  undula::WithCrossfade<AnyStack, crossfade_samples> tone_;
  Patch steered_by_; // the patch that the tone was last given
  undula::PinkNoise<float> noise_{48000, undula::Seed{0}};
  undula::Seed seed_{0};
  double note_ = 0;
  double glide_ = 0;      // how many semitones the pitch is still away from the note
  double glide_step_ = 0; // how many of those it covers in a control interval

  // These three follow the patch smoothly.
  double width_ = 0.5;
  double shape_ = 0;
  double ratio_ = 1;

  Gains gains_;
  Gains target_gains_;
};

} // namespace synth
