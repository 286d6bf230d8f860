#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <numbers>
#include <tuple>
#include <vector>

#include "synth.hpp"

namespace synth {

struct Note {
  double beat;
  double length; ///< in beats
  int pitch;
  double velocity = 1;
};

/// A stereo recording, to which a piece adds one part after another.
class Tape {
public:
  static constexpr int rate = 48000;

  Tape(double beats, double beats_a_minute)
      : samples_a_beat_{60 * rate / beats_a_minute}, left_(sample_at(beats)), right_(left_.size()) {
  }

  [[nodiscard]] std::size_t sample_at(double beat) const {
    return static_cast<std::size_t>(beat * samples_a_beat_);
  }
  [[nodiscard]] double seconds() const { return static_cast<double>(left_.size()) / rate; }

  /// Plays notes on the synth, cutting its blocks at each event.
  void play(const Patch& patch, const std::vector<Note>& notes) {
    std::vector<std::tuple<std::size_t, double, int>> events; // sample, velocity, pitch
    for (const Note& note : notes) {
      events.emplace_back(sample_at(note.beat), note.velocity, note.pitch);
      events.emplace_back(sample_at(note.beat + note.length), 0, note.pitch);
    }
    events.emplace_back(left_.size(), 0, 0);
    std::sort(events.begin(), events.end());

    const auto synth = std::make_unique<Synth>(rate);
    synth->set_patch(patch);
    std::vector<float> left(left_.size());
    std::vector<float> right(left_.size());
    std::size_t now = 0;
    for (const auto& [sample, velocity, pitch] : events) {
      const std::size_t count = std::min(sample, left.size()) - now;
      synth->process(std::span{left}.subspan(now, count), std::span{right}.subspan(now, count));
      now += count;
      if (velocity > 0) {
        synth->note_on(pitch, velocity);
      } else {
        synth->note_off(pitch);
      }
    }
    std::transform(left.begin(), left.end(), left_.begin(), left_.begin(), std::plus{});
    std::transform(right.begin(), right.end(), right_.begin(), right_.begin(), std::plus{});
  }

  /// Adds a sound under the envelope of `shape`, from left (-1) to right (1). It is released in
  /// time to fall silent by its end.
  void add(double beat, std::span<const float> sound, const Patch& shape, double pan = 0) {
    Envelope envelope;
    envelope.configure(shape, rate);
    envelope.start();
    const double angle = (pan + 1) * std::numbers::pi / 4;
    const auto to_left = static_cast<float>(shape.gain * std::cos(angle));
    const auto to_right = static_cast<float>(shape.gain * std::sin(angle));
    const std::size_t start = sample_at(beat);
    for (std::size_t n = 0; n < sound.size() && start + n < left_.size(); ++n) {
      if (static_cast<double>(sound.size() - n) < shape.release_seconds * rate) envelope.release();
      const float sample = sound[n] * envelope.next();
      left_[start + n] += sample * to_left;
      right_[start + n] += sample * to_right;
    }
  }

  /// Adds an echo that crosses from side to side.
  void echo(double beats, float feedback) {
    const std::size_t delay = sample_at(beats);
    for (std::size_t n = delay; n < left_.size(); ++n) {
      left_[n] += feedback * right_[n - delay];
      right_[n] += feedback * left_[n - delay];
    }
  }

  /// Gives the recording interleaved, with its peak at -1 dB.
  [[nodiscard]] std::vector<float> mixdown() const {
    std::vector<float> both;
    float peak = 1e-9F;
    for (std::size_t n = 0; n < left_.size(); ++n) {
      both.insert(both.end(), {left_[n], right_[n]});
      peak = std::max({peak, std::abs(left_[n]), std::abs(right_[n])});
    }
    constexpr float minus_one_db = 0.891F;
    for (float& sample : both) sample *= minus_one_db / peak;
    return both;
  }

private:
  double samples_a_beat_;
  std::vector<float> left_;
  std::vector<float> right_;
};

} // namespace synth
