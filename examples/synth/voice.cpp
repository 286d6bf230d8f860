#include "voice.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <tuple>

namespace synth {
namespace {

constexpr double smoothing_seconds = 0.01; // for a control to cross its whole range

template <class F> F toward(F value, F goal, F step) {
  return std::clamp(goal, value - step, value + step);
}

/// The settings that would click if they changed without a crossfade.
auto sudden(const Patch& patch) {
  return std::tuple{AnyStack::index_for(patch), patch.unison_cents > 0 ? patch.unison_voices : 1,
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
    seed_ = seed, noise_ = {rate_, seed};
    width_ = patch.width, shape_ = patch.shape, ratio_ = patch.sync_ratio;
    std::construct_at(&tone_, rate_); // with no fade left over
    tone_.choose(AnyStack::index_for(patch), seed);
    steer(patch, controls, 0);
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
    ratio_ = toward(ratio_, patch.sync_ratio, 8 * step);
  }
  const double gain = patch.gain * controls.gain;
  goals_ = {static_cast<float>(gain * (1 - patch.noise)),
            static_cast<float>(gain * 4 * patch.noise)};
  if (sudden(patch) != sudden(built_)) tone_.crossfade();
  if (const std::size_t index = AnyStack::index_for(patch); index != tone_.stack.index()) {
    tone_.choose(index, seed_);
    steer(patch, controls, 0);
  }
  steer(patch, controls, control_interval);
}

/// With no `samples` to ramp over, it sets up a new stack.
void Voice::steer(const Patch& patch, const Controls& controls, std::size_t samples) {
  const auto steer_stack = [&](auto& stack) {
    stack.set_voice_count(static_cast<std::size_t>(std::get<1>(sudden(patch))));
    stack.set_spread(patch.unison_spread), stack.set_blend(patch.unison_blend);
    if (samples == 0 || patch.unison_cents != built_.unison_cents)
      stack.set_detune(patch.unison_cents);
    stack.ramp_frequency(undula::note_to_hz(note_ + glide_ + controls.semitones), samples);
    if constexpr (requires { stack.set_width(0); })
      stack.ramp_width(width_ + controls.width, samples);
    if constexpr (requires { stack.set_position(0); }) stack.ramp_position(shape_, samples);
    if constexpr (requires { stack.set_ratio(1); })
      stack.ramp_ratio(ratio_, samples), stack.set_remove_dc(ratio_ > 1);
  };
  std::visit(steer_stack, tone_.stack);
  built_ = patch;
}

void Voice::add_to(std::span<float> left, std::span<float> right) {
  const bool noisy = gains_[1] > 0 || goals_[1] > 0;
  const auto step = static_cast<float>(1 / (smoothing_seconds * rate_));
  std::array<float, control_interval> tone{}, hiss{};
  for (std::size_t n = 0; n < left.size(); ++n) {
    const float level = envelope.next();
    for (std::size_t i = 0; i < gains_.size(); ++i) gains_[i] = toward(gains_[i], goals_[i], step);
    tone[n] = level * gains_[0], hiss[n] = level * gains_[1];
  }
  undula::mix_into(left, right, tone_, tone, tone);
  if (noisy) undula::mix_into(left, right, noise_, hiss, hiss);
}

} // namespace synth
