#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "envelope.hpp"
#include "source.hpp"

namespace synth {

/// A sixteen-voice synthesizer. Nothing in it allocates, and its sound does not depend on the size
/// of the blocks. An event takes effect at the next sample, so cut the block where one falls.
class Synth {
public:
  static constexpr std::size_t voice_count = 16;

  explicit Synth(double sample_rate);

  void set_patch(const Patch& patch);
  void note_on(int note, double velocity);
  void note_off(int note);
  void release_all();
  void bend(double semitones);

  /// Overwrites both.
  void process(std::span<float> left, std::span<float> right);

private:
  struct Voice {
    Source source;
    Envelope envelope;
    undula::PinkNoise<float> noise{48000, undula::Seed{0}};
    int note = 0;
    double velocity = 0;
    std::uint64_t number = 0; // counts the notes, and so tells the oldest
  };

  void tune(Voice& voice) const;
  void tune_all();
  void mix(Voice& voice, std::span<float> left, std::span<float> right) const;

  std::array<Voice, voice_count> voices_;
  Patch patch_;
  double rate_;
  undula::Sine<double> lfo_;
  double lfo_value_ = 0;
  double bend_ = 0;
  std::size_t until_control_ = 0;
  std::uint64_t notes_played_ = 0;
};

} // namespace synth
