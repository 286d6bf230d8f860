#include "voice.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <tuple>

namespace synth {
namespace {

constexpr double smoothing_seconds = 0.01; // for a control to cross its whole range
constexpr double ratio_range = 8;          // the other controls run from 0 to 1
constexpr double noise_boost = 4;          // brings pink noise to about the loudness of a tone

template <class F> F toward(F value, F target, F step) {
  return std::clamp(target, value - step, value + step);
}

std::size_t stack_size(const Patch& patch) {
  return patch.unison_cents > 0 ? static_cast<std::size_t>(patch.unison_voices) : 1;
}

/// A `Waveform` has the number that hosts have saved, which is not that of its `ClassicShape`.
undula::ClassicShape classic_shape(Waveform waveform) {
  if (waveform == Waveform::square) return undula::ClassicShape::square;
  if (waveform == Waveform::triangle) return undula::ClassicShape::triangle;
  return undula::ClassicShape::saw;
}

/// The settings that would click if they changed without a crossfade.
auto sudden_settings(const Patch& patch) {
  return std::tuple{AnyStack::index_for(patch), patch.waveform, stack_size(patch),
                    patch.unison_spread, patch.unison_blend};
}

} // namespace

void Voice::start(const Patch& patch, const Controls& controls, double note, double before,
                  undula::Seed seed) {
  note_ = note;
  glide_ = patch.glide_seconds > 0 ? before - note : 0;
  glide_step_ = std::abs(glide_) * control_interval / std::max(patch.glide_seconds * rate_, 1.0);

  const bool silent = envelope.is_idle();
  if (silent) {
    seed_ = seed;
    noise_ = {rate_, seed};
    width_ = patch.width;
    shape_ = patch.shape;
    ratio_ = patch.sync_ratio;
    std::construct_at(&tone_, rate_); // with no fade left over
    tone_.choose(AnyStack::index_for(patch), seed);
    steer(patch, controls, 0);
  }
  update(patch, controls);
  if (silent) gains_ = target_gains_;
  envelope.start();
}

void Voice::pass_interval(const Patch& patch) {
  const double step = control_interval / (smoothing_seconds * rate_);
  glide_ = toward(glide_, 0.0, glide_step_);
  width_ = toward(width_, patch.width, step);
  shape_ = toward(shape_, patch.shape, step);
  ratio_ = toward(ratio_, patch.sync_ratio, ratio_range * step);
}

void Voice::update(const Patch& patch, const Controls& controls) {
  const double gain = patch.gain * controls.gain;
  target_gains_.tone = static_cast<float>(gain * (1 - patch.noise));
  target_gains_.noise = static_cast<float>(gain * noise_boost * patch.noise);

  if (sudden_settings(patch) != sudden_settings(steered_by_)) tone_.crossfade();
  if (const std::size_t index = AnyStack::index_for(patch); index != tone_.stack.index()) {
    tone_.choose(index, seed_);
    steer(patch, controls, 0);
  }
  steer(patch, controls, control_interval);
}

/// Ramps the stack to its settings over so many `samples`. A new stack gets them at once, over 0.
void Voice::steer(const Patch& patch, const Controls& controls, std::size_t samples) {
  const bool detune_is_new = samples == 0 || patch.unison_cents != steered_by_.unison_cents;
  const auto steer_stack = [&](auto& stack) {
    stack.set_voice_count(stack_size(patch));
    stack.set_spread(patch.unison_spread);
    stack.set_blend(patch.unison_blend);
    if (detune_is_new) stack.set_detune(patch.unison_cents);
    stack.ramp_frequency(undula::note_to_hz(note_ + glide_ + controls.semitones), samples);

    // Not every kind of stack has a waveform switch, a width, a shape knob or hard sync.
    if constexpr (requires { stack.set_shape(undula::ClassicShape::saw); }) {
      stack.set_shape(classic_shape(patch.waveform));
    }
    if constexpr (requires { stack.set_width(0); }) {
      stack.ramp_width(width_ + controls.width, samples);
    }
    if constexpr (requires { stack.set_position(0); }) {
      stack.ramp_position(shape_, samples);
    }
    if constexpr (requires { stack.set_ratio(1); }) {
      stack.ramp_ratio(ratio_, samples);
      stack.set_remove_dc(ratio_ > 1);
    }
  };
  std::visit(steer_stack, tone_.stack);
  steered_by_ = patch;
}

void Voice::add_to(std::span<float> left, std::span<float> right) {
  const bool has_noise = gains_.noise > 0 || target_gains_.noise > 0;
  const auto step = static_cast<float>(1 / (smoothing_seconds * rate_));

  std::array<float, control_interval> tone_gain{};
  std::array<float, control_interval> noise_gain{};
  for (std::size_t n = 0; n < left.size(); ++n) {
    const float level = envelope.next();
    gains_.tone = toward(gains_.tone, target_gains_.tone, step);
    gains_.noise = toward(gains_.noise, target_gains_.noise, step);
    tone_gain[n] = level * gains_.tone;
    noise_gain[n] = level * gains_.noise;
  }

  undula::mix_into(left, right, tone_, tone_gain, tone_gain);
  if (has_noise) undula::mix_into(left, right, noise_, noise_gain, noise_gain);
}

} // namespace synth
