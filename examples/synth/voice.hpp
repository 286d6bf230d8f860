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

  /// It glides there from the note `before`. If it still sounds, it goes on from where it is.
  void start(const Patch& patch, const Controls& controls, double note, double before,
             undula::Seed seed);

  /// Takes the controls anew. Unless `tick`, a control interval has not passed since the last time.
  void update(const Patch& patch, const Controls& controls, bool tick);

  /// Adds a control interval at most.
  void add_to(std::span<float> left, std::span<float> right);

  Envelope envelope;

private:
  void steer(const Patch& patch, const Controls& controls, std::size_t samples);

  double rate_;
  undula::WithCrossfade<AnyStack, 480> tone_;
  Patch built_; // what the tone was last set up for
  undula::PinkNoise<float> noise_{48000, undula::Seed{0}};
  undula::Seed seed_{0};
  double note_ = 0;
  double glide_ = 0;      // the semitones that it is still away
  double glide_step_ = 0; // those of a control interval
  double width_ = 0.5;    // these three follow the patch
  double shape_ = 0;
  double ratio_ = 1;
  std::array<float, 2> gains_{}; // of the tone and the noise
  std::array<float, 2> goals_{};
};

} // namespace synth
