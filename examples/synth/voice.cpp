#include "voice.hpp"

#include <algorithm>
#include <cmath>

namespace synth {
namespace {

constexpr double smoothing_seconds = 0.01; // for a control to cross its whole range

template <class F> F toward(F value, F goal, F step) {
  return std::clamp(goal, value - step, value + step);
}

} // namespace

void Voice::start(const Patch& patch, const Controls& controls, double note, double before,
                  undula::Seed seed) {
  note_ = note;
  glide_ = patch.glide_seconds > 0 ? before - note : 0;
  glide_step_ = std::abs(glide_) * control_interval / std::max(patch.glide_seconds * rate_, 1.0);
  const bool silent = envelope.is_idle();
  if (silent) {
    seed_ = seed, noise_ = {rate_, seed};
    width_ = patch.width, shape_ = patch.shape, fade_ = 1;
    begin(layers_[front_], patch, controls);
  }
  update(patch, controls, false);
  if (silent) gains_ = goals_;
  envelope.start();
}

void Voice::update(const Patch& patch, const Controls& controls, bool tick) {
  if (tick) {
    const double step = control_interval / (smoothing_seconds * rate_);
    glide_ = toward(glide_, 0.0, glide_step_);
    width_ = toward(width_, patch.width, step);
    shape_ = toward(shape_, patch.shape, step);
  }
  const double gain = patch.gain * controls.gain;
  goals_ = {static_cast<float>(gain * (1 - patch.noise)),
            static_cast<float>(gain * 4 * patch.noise)};
  const Layer& front = layers_[front_];
  if (fade_ == 1 && (front.oscillator.index() != index_for(patch) ||
                     front.in_unison != (patch.unison_cents > 0))) {
    front_ = 1 - front_, fade_ = 0;
    begin(layers_[front_], patch, controls);
  }
  steer(layers_[front_], patch, controls, control_interval);
  if (fade_ < 1) steer(layers_[1 - front_], patch, controls, control_interval);
}

void Voice::begin(Layer& layer, const Patch& patch, const Controls& controls) {
  choose(layer.oscillator, index_for(patch), rate_, seed_);
  layer.in_unison = patch.unison_cents > 0;
  std::visit([&](auto& stack) { stack.set_voice_count(layer.in_unison ? unison_voices : 1); },
             layer.oscillator);
  layer.hz = layer.width = layer.shape = layer.ratio = layer.cents = -1;
  steer(layer, patch, controls, 0);
}

/// A ramp costs more than a steady tone, so only what has changed is sent.
void Voice::steer(Layer& layer, const Patch& patch, const Controls& controls,
                  std::size_t samples) const {
  const auto changed = [](double& known, double value) {
    return std::exchange(known, value) != value;
  };
  std::visit(
      [&](auto& stack) {
        if (changed(layer.hz, undula::note_to_hz(note_ + glide_ + controls.semitones)))
          stack.ramp_frequency(layer.hz, samples);
        if (changed(layer.cents, patch.unison_cents)) stack.set_detune(layer.cents);
        if constexpr (requires { stack.set_width(0); }) {
          if (changed(layer.width, width_ + controls.width)) stack.ramp_width(layer.width, samples);
        }
        if constexpr (requires { stack.set_position(0); }) {
          if (changed(layer.shape, shape_)) stack.ramp_position(layer.shape, samples);
        }
        if constexpr (requires { stack.set_ratio(1); }) {
          if (changed(layer.ratio, patch.sync_ratio)) stack.set_ratio(layer.ratio);
        }
      },
      layer.oscillator);
}

void Voice::add_to(std::span<float> left, std::span<float> right) {
  const bool fading = fade_ < 1;
  const bool noisy = gains_[1] > 0 || goals_[1] > 0;
  const auto step = static_cast<float>(1 / (smoothing_seconds * rate_));
  std::array<float, control_interval> front{}, back{}, hiss{};
  for (std::size_t n = 0; n < left.size(); ++n) {
    const float level = envelope.next();
    for (std::size_t i = 0; i < gains_.size(); ++i) gains_[i] = toward(gains_[i], goals_[i], step);
    fade_ = toward(fade_, 1.F, step);
    front[n] = level * gains_[0] * fade_;
    back[n] = level * gains_[0] * (1 - fade_);
    hiss[n] = level * gains_[1];
  }
  const auto add = [&](Layer& layer, std::span<const float> gains) {
    std::visit([&](auto& stack) { undula::mix_into(left, right, stack, gains, gains); },
               layer.oscillator);
  };
  add(layers_[front_], front);
  if (fading) add(layers_[1 - front_], back);
  if (noisy) undula::mix_into(left, right, noise_, hiss, hiss);
}

} // namespace synth
