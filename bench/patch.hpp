#pragma once

// What a synth really asks: 32 voices a semitone and a half apart from MIDI note 36 up, in blocks
// of 32, each retuned before every block and added to a bus.

#include <array>
#include <cmath>
#include <memory>
#include <vector>

#include <benchmark/benchmark.h>
#include <undula/core/note.hpp>
#include <undula/spectral/score.hpp>

#include "rows.hpp"

namespace bench {

inline constexpr std::size_t patch_voices = 32;
inline constexpr std::size_t patch_block = 32;

struct alignas(64) PatchBlock : std::array<float, patch_block> {};

struct Bus {
  PatchBlock left{}, right{};
  double knob = 0;         ///< sweeps from 0.25 to 0.35 and back, with the vibrato
  double vibrato_step = 0; ///< of each sample, over the pitch
};

inline double patch_hz(std::size_t voice) {
  return undula::note_to_hz(36 + 1.5 * static_cast<double>(voice));
}

/// The same vector loop for every row.
inline void add(PatchBlock& bus, const float* block, float gain = 0.125F) {
  using namespace undula::detail;
  sweep<native_lanes<float>, patch_block>(
      [&](auto n, std::size_t i) { add_to(&bus[i], load<n>(&block[i]) * gain); });
}

inline void add(PatchBlock& bus, const PatchBlock& block, float gain = 0.125F) {
  add(bus, block.data(), gain);
}

/// The length is hidden from the compiler, as a host's is.
inline std::span<float> host_span(PatchBlock& block) { return {block.data(), hidden(patch_block)}; }

/// The row of voices from `make(index)`, each of which `play(voice, hz, bus)` adds to the bus.
template <class Make, class Play> Row patch_row(const std::string& name, Make make, Play play) {
  const auto prepare = [make, play]() -> std::function<void()> {
    std::vector<decltype(make(std::size_t{}))> voices;
    std::array<double, patch_voices> pitches{};
    for (std::size_t v = 0; v < patch_voices; ++v) {
      voices.push_back(make(v));
      pitches[v] = patch_hz(v);
    }
    return [voices, pitches, play, blocks = 0U]() mutable {
      Bus bus;
      const double turn = std::abs(++blocks % 256 - 128.0) / 128;
      const double vibrato = 0.99 + turn / 50; // 1%, at 6 Hz
      bus.knob = 0.25 + 0.1 * turn;
      bus.vibrato_step = (blocks % 256 < 128 ? -1.0 : 1.0) / (6400 * patch_block);
      for (std::size_t v = 0; v < patch_voices; ++v) play(voices[v], pitches[v] * vibrato, bus);
      benchmark::DoNotOptimize(bus);
    };
  };
  return {"patch: " + name, prepare, patch_voices * patch_block};
}

/// Through a scratch block, as with any library.
inline constexpr auto retune_and_add = [](auto& voice, double hz, Bus& bus) {
  PatchBlock block;
  voice.set_frequency(hz);
  voice.process(host_span(block));
  add(bus.left, block);
};

/// With a new pitch before each `next()`, as a smoothed control gives it.
inline constexpr auto retune_each_sample = [](auto& voice, double hz, Bus& bus) {
  PatchBlock block;
  double now = hz;
  for (float& sample : host_span(block)) {
    voice.set_frequency(now += hz * bus.vibrato_step);
    sample = voice.next();
  }
  add(bus.left, block);
};

/// The row of the same voices in long blocks, with their pitch set before each. The parts of a
/// block all go onto the one short bus, which is as much work as a long bus would be.
template <class Make> Row long_block_row(const std::string& name, Make make) {
  constexpr std::size_t length = 256;
  Row made = patch_row(name + ", blocks of 256", make, [](auto& voice, double hz, Bus& bus) {
    alignas(64) std::array<float, length> block;
    voice.set_frequency(hz);
    voice.process(std::span{block.data(), hidden(length)});
    for (std::size_t first = 0; first < length; first += patch_block) add(bus.left, &block[first]);
  });
  made.units = patch_voices * length;
  return made;
}

/// The row of a plain waveform, with its alias at the patch's highest note.
template <class Make, class Play = decltype(retune_and_add)>
Row patch_row(const std::string& name, Make make, undula::theory::Shape shape,
              Play play = retune_and_add) {
  Row made = patch_row(name, make, play);
  made.alias_db = [make, shape] {
    const undula::theory::Tone tone{shape, patch_hz(patch_voices - 1)};
    auto voice = make(0);
    voice.set_frequency(tone.hz);
    std::vector<float> samples(3 << 16); // a peer may need time to settle
    voice.process(samples);
    return undula::spectral::score(samples, tone).alias_db;
  };
  return made;
}

} // namespace bench
