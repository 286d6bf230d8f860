#pragma once

namespace synth {

enum class Waveform { saw, square, triangle };
enum class Method { blep, sws, sinc_m, dsf, naive };

/// The sound of all voices.
struct Patch {
  Waveform waveform = Waveform::saw;
  Method method = Method::blep;
  double width = 0.5;
  double sync_ratio = 1;   ///< above 1, the oscillator runs that much faster, synced to the note
  double unison_cents = 0; ///< above 0, several oscillators play, this far to either side
  double noise = 0;        ///< the share of pink noise, 0 to 1
  double lfo_hz = 5;
  double lfo_cents = 0; ///< its depth on pitch
  double lfo_width = 0; ///< and on width
  double attack_seconds = 0.005;
  double decay_seconds = 0.3;
  double sustain = 0.7;
  double release_seconds = 0.2;
  double gain = 0.2;
  double glide_seconds = 0; ///< from the note before
  double shape = 0; ///< above 0, it replaces waveform and method: triangle, through saw, to square
  int unison_voices = 5;
  double unison_spread = 0.8;
  double unison_blend = 1;

  bool operator==(const Patch&) const = default;
};

} // namespace synth
