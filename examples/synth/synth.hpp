#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>

#include "voice.hpp"

namespace synth {

/// What a MIDI channel's controllers have set.
struct Channel {
  double bend = 0;       ///< from -1 to 1
  double bend_range = 2; ///< in semitones
  double volume = 1;
  double expression = 1;
  bool sustain = false;
  bool mono = false;
};

/// A sixteen-voice synthesizer. Nothing in it allocates, and its sound does not depend on the size
/// of the blocks. An event takes effect at the next sample, so cut the block where one falls.
class Synth {
public:
  static constexpr std::size_t voice_count = 16;

  /// Every oscillator starts at once, so a note does too. Only a change of its pitch or shape is
  /// heard later, by the oscillator's own latency, and that is no reason to move a whole track.
  static constexpr int latency = 0;

  explicit Synth(double sample_rate);

  void set_patch(const Patch& patch);

  // Channels are 0 to 15.
  void note_on(int note, double velocity, std::size_t channel = 0);
  void note_off(int note, std::size_t channel = 0);
  void release_all(std::size_t channel = 0); ///< acts as if each key came up
  void silence(std::size_t channel = 0);
  [[nodiscard]] const Channel& channel(std::size_t number) const { return channels_[number]; }
  void set_channel(std::size_t number, const Channel& settings);

  /// Writes the next samples over both sides, which are equally long.
  void process(std::span<float> left, std::span<float> right);

private:
  struct Slot {
    Voice voice;
    int note = 0;
    std::size_t channel = 0;
    double velocity = 0;
    bool key_down = false;
    std::uint64_t number = 0; // counts the notes, and so tells the oldest
  };

  [[nodiscard]] Controls controls_of(const Slot& slot) const;
  void update_voices();

  std::array<Slot, voice_count> slots_;
  std::array<Channel, 16> channels_;
  Patch patch_;
  double rate_;
  undula::Sine<double> lfo_;
  double lfo_value_ = 0;
  std::optional<int> last_note_;
  std::size_t until_control_ = 0; // samples left in the control interval
  std::uint64_t notes_played_ = 0;
};

} // namespace synth
