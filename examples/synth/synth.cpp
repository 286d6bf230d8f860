#include "synth.hpp"

#include <algorithm>
#include <memory>
#include <tuple>

namespace synth {

Synth::Synth(double sample_rate) : rate_{sample_rate}, lfo_{sample_rate / control_interval} {
  for (Slot& slot : slots_) std::construct_at(&slot.voice, sample_rate);
  lfo_.set_frequency(patch_.lfo_hz);
}

void Synth::set_patch(const Patch& patch) {
  if (patch == patch_) return;
  patch_ = patch;
  lfo_.set_frequency(patch.lfo_hz);
  for (Slot& slot : slots_) slot.voice.envelope.configure(patch, rate_);
  update_voices();
}

void Synth::note_on(int note, double velocity, std::size_t channel) {
  // The note takes the voice of the lowest rank. That is a mono channel's own voice, or else an
  // idle one, or else the oldest that is released, or else the oldest of all.
  const auto rank = [&](const Slot& slot) {
    const Envelope& envelope = slot.voice.envelope;
    const bool own = channels_[channel].mono && slot.channel == channel && envelope.is_held();
    return std::tuple{!own, !envelope.is_idle(), envelope.is_held(), slot.number};
  };

  // A key that is struck again ends its old note, even under the pedal.
  for (Slot& slot : slots_) {
    if (slot.note == note && slot.channel == channel) slot.voice.envelope.release();
  }
  Slot& slot = *std::min_element(slots_.begin(), slots_.end(),
                                 [&](const Slot& a, const Slot& b) { return rank(a) < rank(b); });
  slot.note = note;
  slot.channel = channel;
  slot.velocity = velocity;
  slot.key_down = true;
  slot.number = ++notes_played_;
  slot.voice.envelope.configure(patch_, rate_);
  slot.voice.start(patch_, controls_of(slot), note, last_note_.value_or(note),
                   undula::Seed{slot.number});
  last_note_ = note;
}

void Synth::note_off(int note, std::size_t channel) {
  for (Slot& slot : slots_) {
    if (slot.note == note && slot.channel == channel) slot.key_down = false;
  }
  update_voices();
}

void Synth::release_all(std::size_t channel) {
  for (Slot& slot : slots_) {
    if (slot.channel == channel) slot.key_down = false;
  }
  update_voices();
}

void Synth::silence(std::size_t channel) {
  for (Slot& slot : slots_) {
    if (slot.channel == channel) slot.voice.envelope.stop();
  }
}

void Synth::set_channel(std::size_t number, const Channel& settings) {
  channels_[number] = settings;
  update_voices();
}

void Synth::process(std::span<float> left, std::span<float> right) {
  std::fill(left.begin(), left.end(), 0.F);
  std::fill(right.begin(), right.end(), 0.F);
  for (std::size_t done = 0; done < left.size();) {
    if (until_control_ == 0) {
      until_control_ = control_interval;
      lfo_value_ = lfo_.next();
      for (Slot& slot : slots_) slot.voice.pass_interval(patch_);
      update_voices();
    }
    const std::size_t count = std::min(left.size() - done, until_control_);
    for (Slot& slot : slots_) {
      if (slot.voice.envelope.is_idle()) continue;
      slot.voice.add_to(left.subspan(done, count), right.subspan(done, count));
    }
    done += count;
    until_control_ -= count;
  }
}

Controls Synth::controls_of(const Slot& slot) const {
  const Channel& channel = channels_[slot.channel];
  const double vibrato_semitones = lfo_value_ * patch_.lfo_cents / 100;
  return {.semitones = channel.bend * channel.bend_range + vibrato_semitones,
          .width = lfo_value_ * patch_.lfo_width,
          .gain = slot.velocity * channel.volume * channel.expression};
}

void Synth::update_voices() {
  for (Slot& slot : slots_) {
    if (slot.voice.envelope.is_idle()) continue;
    if (!slot.key_down && !channels_[slot.channel].sustain) slot.voice.envelope.release();
    slot.voice.update(patch_, controls_of(slot));
  }
}

} // namespace synth
