// Plays a saved wavetable set straight from flash: in `q15`, or with FLOAT defined in `float`.
// Prints a hash of its samples, its instructions a sample on one mip level and on two, and its
// bytes of stack.

#include <array>
#include <bit>

#include <undula/undula.hpp>

#include "board.hpp"

#if __has_include("pad.hpp") // `check` writes it with make_pad.cpp
#include "pad.hpp"
#else
inline constexpr std::array<unsigned char, 1> pad_bytes{};
#endif

namespace firmware {
namespace {

#ifdef FLOAT
using T = float;
#else
using T = undula::q15;
#endif

using Pad = undula::MorphingWavetable<T>;
constexpr std::size_t block_length = 32;
using Block = std::array<T, block_length>;

/// What an audio interrupt would do.
[[gnu::noinline]] void play(Pad& pad, double hz, double position, Block& block) {
  pad.ramp_frequency(hz, block.size());
  pad.ramp_position(position, block.size());
  pad.process(block);
}

/// Hashes a glide through every mip level and every frame, by FNV-1a.
std::uint32_t hash_of_glide(Pad pad) {
  std::uint32_t hash = 2166136261;
  Block block;
  for (int hz = 16, step = 0; hz < 24000; hz += hz / 16, ++step) {
    play(pad, hz, step % 32 / 31.0, block);
    for (const T sample : block) {
      for (const std::uint8_t part : std::bit_cast<std::array<std::uint8_t, sizeof(T)>>(sample)) {
        hash = (hash ^ part) * 16777619;
      }
    }
  }
  return hash;
}

/// Counts the instructions a sample under a slight vibrato between two frames, ramps included.
std::uint32_t instructions_a_sample(Pad& pad, double hz, Block& block) {
  const std::array pitches{hz - 1.5, hz, hz + 1.5, hz};
  constexpr std::array positions{0.4, 0.45, 0.5, 0.45};
  constexpr std::uint32_t blocks = 64;
  pad.set_frequency(hz);
  const std::uint32_t before = instructions();
  for (std::size_t i = 0; i < blocks; ++i) {
    play(pad, pitches[i % pitches.size()], positions[i % positions.size()], block);
  }
  return (instructions() - before) / static_cast<std::uint32_t>(blocks * block_length);
}

} // namespace

void run() {
  const auto viewed = undula::view_set<T>(pad_bytes);
  if (!viewed) return print(viewed.error());
  undula::WavetableSet<T> set;
  set = *viewed; // a copy needs no heap either
  Pad pad{48000.0, set};
  print(hash_of_glide(pad));

  Block block;
  watch_stack();
  // The level of 60 harmonics fades into the next one from 437.5 to 466.7 Hz.
  const std::uint32_t on_one_level = instructions_a_sample(pad, 420, block);
  const std::uint32_t on_two_levels = instructions_a_sample(pad, 440, block);
  const std::uint32_t stack = stack_used();
  print(on_one_level);
  print(on_two_levels);
  print(stack);
  print("\n");
}

} // namespace firmware
