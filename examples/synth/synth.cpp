#include "synth.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace synth {

Synth::Synth(double sample_rate) : rate_{sample_rate}, lfo_{sample_rate / control_interval} {
  lfo_.set_frequency(patch_.lfo_hz);
}

void Synth::set_patch(const Patch& patch) {
  if (patch == patch_) return;
  patch_ = patch;
  lfo_.set_frequency(patch.lfo_hz);
  for (Voice& voice : voices_) {
    if (voice.envelope.is_idle()) continue;
    voice.envelope.configure(patch, rate_);
    if (!voice.source.suits(patch)) voice.source.choose(patch, rate_, undula::Seed{voice.number});
  }
  tune_all();
}

void Synth::note_on(int note, double velocity) {
  note_off(note);
  // An idle voice, or else the oldest released one, or else the oldest.
  const auto rank = [](const Voice& v) {
    return std::tuple{!v.envelope.is_idle(), v.envelope.is_held(), v.number};
  };
  Voice& voice =
      *std::min_element(voices_.begin(), voices_.end(),
                        [&](const Voice& a, const Voice& b) { return rank(a) < rank(b); });
  voice.note = note;
  voice.velocity = velocity;
  voice.number = ++notes_played_;
  if (voice.envelope.is_idle()) {
    voice.source.choose(patch_, rate_, undula::Seed{voice.number});
    voice.noise = {rate_, undula::Seed{voice.number}};
  }
  voice.envelope.configure(patch_, rate_);
  voice.envelope.start();
  tune(voice);
}

void Synth::note_off(int note) {
  for (Voice& voice : voices_) {
    if (voice.note == note) voice.envelope.release();
  }
}

void Synth::release_all() {
  for (Voice& voice : voices_) voice.envelope.release();
}

void Synth::bend(double semitones) {
  bend_ = semitones;
  tune_all();
}

void Synth::process(std::span<float> left, std::span<float> right) {
  std::fill(left.begin(), left.end(), 0.F);
  std::fill(right.begin(), right.end(), 0.F);
  for (std::size_t done = 0; done < left.size();) {
    if (until_control_ == 0) {
      until_control_ = control_interval;
      lfo_value_ = lfo_.next();
      if (patch_.lfo_cents != 0 || patch_.lfo_width != 0) tune_all();
    }
    const std::size_t count = std::min(left.size() - done, until_control_);
    for (Voice& voice : voices_) {
      if (!voice.envelope.is_idle())
        mix(voice, left.subspan(done, count), right.subspan(done, count));
    }
    done += count;
    until_control_ -= count;
  }
}

void Synth::tune(Voice& voice) const {
  const double semitones = voice.note - 69 + bend_ + lfo_value_ * patch_.lfo_cents / 100;
  voice.source.tune(patch_, 440 * std::exp2(semitones / 12),
                    patch_.width + lfo_value_ * patch_.lfo_width);
}

void Synth::tune_all() {
  for (Voice& voice : voices_) {
    if (!voice.envelope.is_idle()) tune(voice);
  }
}

void Synth::mix(Voice& voice, std::span<float> left, std::span<float> right) const {
  std::array<float, control_interval> own_left{};
  std::array<float, control_interval> own_right{};
  std::array<float, control_interval> noise{};
  voice.source.process(std::span{own_left}.first(left.size()),
                       std::span{own_right}.first(left.size()));
  if (patch_.noise > 0) voice.noise.process(std::span{noise}.first(left.size()));

  const auto tone_gain = static_cast<float>(patch_.gain * voice.velocity * (1 - patch_.noise));
  const auto noise_gain = static_cast<float>(patch_.gain * voice.velocity * 4 * patch_.noise);
  for (std::size_t n = 0; n < left.size(); ++n) {
    const float level = voice.envelope.next();
    left[n] += level * (tone_gain * own_left[n] + noise_gain * noise[n]);
    right[n] += level * (tone_gain * own_right[n] + noise_gain * noise[n]);
  }
}

} // namespace synth
