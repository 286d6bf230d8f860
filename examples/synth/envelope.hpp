#pragma once

#include <algorithm>
#include <cmath>

#include "patch.hpp"

namespace synth {

/// Attack, decay, sustain and release. It ends in exact silence.
class Envelope {
public:
  void configure(const Patch& patch, double rate) {
    // A fall is exponential, and takes its time to get from 1 down to silence.
    const auto fall = [rate](double seconds) {
      return std::pow(silent, 1 / std::max(seconds * rate, 1.0));
    };
    rise_ = 1 / std::max(patch.attack_seconds * rate, 1.0);
    decay_ = fall(patch.decay_seconds);
    sustain_ = std::max(patch.sustain, silent / 2);
    release_ = fall(patch.release_seconds);
  }

  /// Starts the attack from the present level, so that a stolen voice does not jump.
  void start() { stage_ = Stage::attack; }
  void release() { stage_ = is_idle() ? Stage::idle : Stage::release; }

  void stop() {
    stage_ = Stage::idle;
    level_ = 0;
  }

  [[nodiscard]] bool is_idle() const { return stage_ == Stage::idle; }
  [[nodiscard]] bool is_held() const { return stage_ == Stage::attack || stage_ == Stage::decay; }

  float next() {
    switch (stage_) {
    case Stage::idle: break;
    case Stage::attack:
      level_ = std::min(level_ + rise_, 1.0);
      if (level_ == 1) stage_ = Stage::decay;
      break;
    case Stage::decay: fall_to(sustain_ + (level_ - sustain_) * decay_); break;
    case Stage::release: fall_to(level_ * release_); break;
    }
    return static_cast<float>(level_);
  }

private:
  static constexpr double silent = 1e-4; // -80 dB
  enum class Stage {
    idle,
    attack,
    decay,
    release
  }; // a decay never ends, and so is the sustain too

  void fall_to(double level) {
    level_ = level;
    if (level_ < silent) stop();
  }

  Stage stage_ = Stage::idle;
  double level_ = 0;
  double rise_ = 1;
  double decay_ = 0;
  double sustain_ = 1;
  double release_ = 0;
};

} // namespace synth
