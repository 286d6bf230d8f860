// Plays strummed chords on the polysynth, and then a sweep of hard sync on the modular VCO.

#include <array>
#include <cstddef>
#include <vector>

#include <support/sound_file.hpp>

#include "modular_vco.hpp"
#include "polysynth.hpp"

namespace {

constexpr std::size_t rate = 48000;

/// Three seconds, as one block.
std::vector<float> strummed_chords() {
  using Chord = std::array<int, 5>;
  constexpr std::array chords{Chord{45, 52, 60, 64, 71}, Chord{41, 48, 57, 64, 67},
                              Chord{43, 50, 59, 62, 69}};
  constexpr std::size_t between_notes = rate / 25;
  constexpr std::size_t held = rate * 3 / 4;

  std::vector<poly::Polysynth::Event> events;
  std::size_t start = 0;
  for (const Chord& chord : chords) {
    for (std::size_t k = 0; k < chord.size(); ++k) {
      events.push_back({.sample = start + k * between_notes, .note = chord[k], .velocity = 0.9F});
    }
    for (const int note : chord) {
      events.push_back({.sample = start + held, .note = note, .velocity = 0});
    }
    start += rate;
  }

  std::vector<float> out(start);
  poly::Polysynth{rate}.process(out, events);
  return out;
}

/// Two seconds. The sine of channel 0 is patched to the sync of channel 1, whose pitch rises.
std::vector<float> sync_sweep() {
  poly::ModularVco vco{rate};
  poly::ModularVco::Inputs in;
  poly::ModularVco::Outputs jacks;
  std::vector<float> out(2 * rate);
  for (std::size_t n = 0; n < out.size(); ++n) {
    const float progress = static_cast<float>(n) / static_cast<float>(out.size());
    in.pitch[1] = 3 * progress;
    in.sync[1] = jacks.sine[0];
    vco.process({.octaves = -1.25F}, in, jacks);
    out[n] = 0.3F * (1 - progress) * jacks.saw[1] / poly::ModularVco::peak_volts;
  }
  return out;
}

} // namespace

int main(int argc, char** argv) {
  return support::render_to_file(argc, argv, "poly.wav", [](const std::filesystem::path& path) {
    std::vector<float> sound = strummed_chords();
    const std::vector<float> sweep = sync_sweep();
    sound.insert(sound.end(), sweep.begin(), sweep.end());
    support::write_sound(path, sound, rate);
  });
}
