#pragma once

#include <algorithm>
#include <cmath>

#include "patch.hpp"

namespace synth {

/// Attack, decay, sustain and release. It ends in exact silence.
class Envelope {
public:
  void configure(const Patch& patch, double rate) {
    const auto fall = [rate](double seconds) {
      return std::pow(silent, 1 / std::max(seconds * rate, 1.0));
    };
    rise_ = 1 / std::max(patch.attack_seconds * rate, 1.0);
    decay_ = fall(patch.decay_seconds);
    sustain_ = std::max(patch.sustain, silent / 2);
    release_ = fall(patch.release_seconds);
  }

  /// From wherever it is, so that a stolen voice does not jump in level.
  void start() { stage_ = Stage::attack; }
  void release() { stage_ = is_idle() ? Stage::idle : Stage::release; }

  void stop() { stage_ = Stage::idle, level_ = 0; }

  [[nodiscard]] bool is_idle() const { return stage_ == Stage::idle; }
  [[nodiscard]] bool is_held() const { return stage_ == Stage::attack || stage_ == Stage::decay; }

  float next() {
    if (stage_ == Stage::attack) {
      level_ = std::min(level_ + rise_, 1.0);
      if (level_ == 1) stage_ = Stage::decay;
    } else if (stage_ != Stage::idle) {
      level_ = stage_ == Stage::decay ? sustain_ + (level_ - sustain_) * decay_ : level_ * release_;
      if (level_ < silent) level_ = 0, stage_ = Stage::idle;
    }
    return static_cast<float>(level_);
  }

private:
  static constexpr double silent = 1e-4;
  enum class Stage { idle, attack, decay, release };

  Stage stage_ = Stage::idle;
  double level_ = 0;
  double rise_ = 1;
  double decay_ = 0;
  double sustain_ = 1;
  double release_ = 0;
};

} // namespace synth
