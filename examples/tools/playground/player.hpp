#pragma once

// Plays any kind under the page's controls. program.hpp writes the same thing down.

#include <memory>
#include <optional>
#include <span>

#include "sound.hpp"

namespace playground {

template <class T> using Borrowed = std::shared_ptr<const kinds::Material<T>>;

/// A kind that was picked at run time, as an `Oscillator`, so that the real `Unison` can hold it.
template <class T> class Picked {
public:
  using sample_type = T;
  using Inputs = typename undula::Sine<T>::Inputs;

  Picked(double rate, const kinds::Kind<T>& kind, const Borrowed<T>& material)
      : voice_{kind.make(rate, material)}, rate_{rate} {}
  Picked(const Picked& other) : voice_{other.voice_->copy()}, rate_{other.rate_} {}
  Picked& operator=(const Picked& other) {
    if (this == &other) return *this;
    voice_ = other.voice_->copy();
    rate_ = other.rate_;
    return *this;
  }

  bool set(kinds::Setting setting, double value) { return voice_->set(setting, value); }
  void set_sample_rate(double hz) { set(kinds::Setting::sample_rate, rate_ = hz); }
  void set_frequency(double hz) { set(kinds::Setting::frequency, hz); }
  void reset(double cycles) { set(kinds::Setting::reset, cycles); }
  [[nodiscard]] double sample_rate() const { return rate_; }
  [[nodiscard]] double frequency() const { return voice_->frequency(); }

  T next() {
    T sample{};
    voice_->step({&sample, 1});
    return sample;
  }
  void process(std::span<T> out, const Inputs& inputs = {}) {
    voice_->process(out, {.frequency = inputs.frequency});
  }

private:
  std::unique_ptr<kinds::Voice<T>> voice_;
  double rate_;
};

using Block = std::array<double, block_length>;

class Player {
public:
  virtual ~Player() = default;

  /// Carries on with other settings. False if they need a new player.
  virtual bool follow(const Sound& sound) = 0;

  /// At full level, whatever headroom the sample type needs.
  virtual void render(Block& out) = 0;
};

template <class T> class PlayerOf final : public Player {
public:
  PlayerOf(const kinds::Kind<T>& kind, const Sound& sound, const Borrowed<T>& material = {})
      : kind_{playing(kind, sound)}, single_{sound.rate, kind_, material},
        modulator_{sound.rate}, sound_{sound} {
    if (needs_unison(kind, sound)) unison_.emplace(sound.rate, undula::Seed{1}, kind_, material);
    follow(sound);
  }

  bool follow(const Sound& sound) override {
    if (needs_unison(kind_, sound) != unison_.has_value() ||
        (sound.ratio == 1) != (sound_.ratio == 1))
      return false;
    sound_ = sound;
    modulator_.set_frequency(sound.hz);
    if (unison_) {
      unison_->set_voice_count(sound.voices);
      unison_->set_detune(sound.cents);
      unison_->set_frequency(sound.hz);
      for (Picked<T>& voice : unison_->voices()) set_timbre(voice);
    } else {
      single_.set(Setting::voice_count, static_cast<double>(sound.voices));
      single_.set(Setting::detune, sound.cents);
      single_.set_frequency(sound.hz);
      set_timbre(single_);
    }
    return true;
  }

  void render(Block& out) override {
    std::array<Control, block_length> hz;
    typename Picked<T>::Inputs inputs;
    modulator_.process(hz);
    const auto centre = static_cast<Control>(sound_.hz);
    for (Control& value : hz) value = centre * (1 + static_cast<Control>(sound_.fm) * value);
    if (sound_.fm != 0) inputs.frequency = hz;

    std::array<T, block_length> samples;
    if (unison_) {
      unison_->process(samples, {.frequency = inputs.frequency});
    } else {
      single_.process(samples, inputs);
    }
    const double level = kind_.level * (unison_ ? Stack::level : 1);
    for (std::size_t n = 0; n < block_length; ++n) out[n] = static_cast<double>(samples[n]) / level;
    sounding_ = true;
  }

private:
  using Control = kinds::Control<T>;
  using Setting = kinds::Setting;
  using Stack = undula::Unison<Picked<T>, most_voices>;

  /// A slider moves in steps, which a ramp smooths.
  void set_timbre(Picked<T>& voice) const {
    const auto move = [&](Setting ramp, Setting setter, double value) {
      if (!sounding_ || !voice.set(ramp, value)) voice.set(setter, value);
    };
    if (sound_.shape) voice.set(Setting::shape, static_cast<double>(*sound_.shape));
    move(Setting::ramp_width, Setting::width, sound_.width);
    move(Setting::ramp_position, Setting::position, sound_.position);
    move(Setting::ramp_ratio, Setting::ratio, sound_.ratio);
  }

  const kinds::Kind<T>& kind_;
  Picked<T> single_;
  std::optional<Stack> unison_;
  undula::Sine<Control> modulator_;
  Sound sound_;
  bool sounding_ = false;
};

} // namespace playground
