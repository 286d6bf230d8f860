#pragma once

// The oscillators that docs/own-oscillator.md builds on `BlepBuffer`.

#include <algorithm>
#include <cmath>
#include <span>

#include <undula/undula.hpp>

namespace recipes {

using namespace undula;

/// A whole band-limited saw. The phase is in cycles, and the increment is the frequency over the
/// sample rate, from 0 to 1/2.
struct BlepSaw {
  BlepBuffer<float> blep;
  double phase = 0;

  float next(double increment) {
    const float sample = blep.next(static_cast<float>(2 * phase - 1));
    phase += increment;
    if (phase >= 1) {
      phase -= 1;
      blep.add_step(phase / increment, -2);
    }
    return sample;
  }
};

/// A saw that turns round at each sync event, where hard sync would restart it.
struct SoftSyncSaw {
  BlepBuffer<float> blep;
  double phase = 0.5;   // where the saw is 0, so that it starts without a jump
  double direction = 1; // 1 forwards, -1 backwards

  /// `sync` is 0, or the point of an event in the step that follows this sample.
  float next(double increment, float sync) {
    const float sample = blep.next(static_cast<float>(2 * phase - 1));
    if (sync > 0) {
      const double ago = 1 - static_cast<double>(sync);
      advance(direction * increment, 1, ago);
      const double slope = 2 * direction * increment;
      blep.add_corner(ago, -2 * slope);
      direction = -direction;
      advance(direction * increment, ago, 0);
    } else {
      advance(direction * increment, 1, 0);
    }
    return sample;
  }

  /// Moves the phase through a part of the step, whose ends are in samples before the coming one.
  void advance(double velocity, double start_ago, double end_ago) {
    phase += velocity * (start_ago - end_ago);
    if (phase > 1) {
      phase -= 1;
      blep.add_step(end_ago + phase / velocity, -2);
    } else if (phase < 0) {
      blep.add_step(end_ago + phase / velocity, 2);
      phase += 1;
    }
  }
};

/// `BlepSaw` with the calls of the concept `Oscillator`, so that the ensembles can hold it.
class OwnSaw {
public:
  using sample_type = float;
  static constexpr int latency = BlepBuffer<float>::latency;

  void set_sample_rate(double hz) { rate_ = hz; }
  void set_frequency(double hz) { hz_ = hz; }
  double sample_rate() const { return rate_; }
  double frequency() const { return hz_ > 0 ? std::min(hz_, rate_ / 2) : 0; }

  void reset(double cycles = 0) {
    saw_.phase = cycles;
    started_ = false;
  }

  float next() {
    const double increment = frequency() / rate_;
    if (!started_) pre_roll(increment);
    return saw_.next(increment);
  }

  void process(std::span<float> out) {
    for (float& sample : out) sample = next();
  }

private:
  /// Fills the buffer with the steady wave. It waits for the first sample, when the pitch is known.
  void pre_roll(double increment) {
    saw_.phase -= latency * increment;
    saw_.phase -= std::floor(saw_.phase);
    for (int n = 0; n < 2 * latency; ++n) saw_.next(increment);
    started_ = true;
  }

  BlepSaw saw_;
  double rate_ = 48000;
  double hz_ = 0;
  bool started_ = false;
};

} // namespace recipes
