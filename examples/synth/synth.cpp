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
  update(false);
}

void Synth::note_on(int note, double velocity, std::size_t channel) {
  // The voice of a mono channel; or else an idle one, the oldest released one, or the oldest.
  const auto rank = [&](const Slot& slot) {
    const Envelope& envelope = slot.voice.envelope;
    const bool own = channels_[channel].mono && slot.channel == channel && envelope.is_held();
    return std::tuple{!own, !envelope.is_idle(), envelope.is_held(), slot.number};
  };
  for (Slot& slot : slots_) { // a key that is struck again ends its old note, under the pedal too
    if (slot.note == note && slot.channel == channel) slot.voice.envelope.release();
  }
  Slot& slot = *std::min_element(slots_.begin(), slots_.end(),
                                 [&](const Slot& a, const Slot& b) { return rank(a) < rank(b); });
  slot.note = note, slot.channel = channel, slot.velocity = velocity;
  slot.key_down = true, slot.number = ++notes_played_;
  slot.voice.envelope.configure(patch_, rate_);
  slot.voice.start(patch_, controls_of(slot), note, last_note_.value_or(note),
                   undula::Seed{slot.number});
  last_note_ = note;
}

void Synth::note_off(int note, std::size_t channel) {
  for (Slot& slot : slots_)
    slot.key_down = slot.key_down && (slot.note != note || slot.channel != channel);
  update(false);
}

void Synth::release_all(std::size_t channel) {
  for (Slot& slot : slots_) slot.key_down = slot.key_down && slot.channel != channel;
  update(false);
}

void Synth::silence(std::size_t channel) {
  for (Slot& slot : slots_) {
    if (slot.channel == channel) slot.voice.envelope.stop();
  }
}

void Synth::set_channel(std::size_t number, const Channel& settings) {
  channels_[number] = settings;
  update(false);
}

void Synth::process(std::span<float> left, std::span<float> right) {
  std::fill(left.begin(), left.end(), 0.F);
  std::fill(right.begin(), right.end(), 0.F);
  for (std::size_t done = 0; done < left.size();) {
    if (until_control_ == 0) {
      until_control_ = control_interval;
      lfo_value_ = lfo_.next();
      update(true);
    }
    const std::size_t count = std::min(left.size() - done, until_control_);
    for (Slot& slot : slots_) {
      if (!slot.voice.envelope.is_idle())
        slot.voice.add_to(left.subspan(done, count), right.subspan(done, count));
    }
    done += count;
    until_control_ -= count;
  }
}

Controls Synth::controls_of(const Slot& slot) const {
  const Channel& channel = channels_[slot.channel];
  return {channel.bend * channel.bend_range + lfo_value_ * patch_.lfo_cents / 100,
          lfo_value_ * patch_.lfo_width, slot.velocity * channel.volume * channel.expression};
}

void Synth::update(bool tick) {
  for (Slot& slot : slots_) {
    if (slot.voice.envelope.is_idle()) continue;
    if (!slot.key_down && !channels_[slot.channel].sustain) slot.voice.envelope.release();
    slot.voice.update(patch_, controls_of(slot), tick);
  }
}

} // namespace synth
