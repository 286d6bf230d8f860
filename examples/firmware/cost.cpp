// Plays the oscillators VOICES in one way, PLAY, in blocks of 32 near 440 Hz. Prints the
// instructions a sample, setters included, and the bytes of stack.

#include <array>

#include <undula/undula.hpp>

#include "board.hpp"

#ifndef VOICES
#define VOICES Saw<float>
#define PLAY ramped
#endif

namespace firmware {
namespace {

using namespace undula;

constexpr std::size_t length = 32;
constexpr std::uint32_t blocks = 64;
constexpr std::array pitches{438.5, 440.0, 441.5, 440.0};

enum Play { held, ramped, input, singly };
constexpr Play way = PLAY;

template <class Osc> struct Player {
  Osc osc{48000.0};
  std::array<typename Osc::sample_type, length> block{};
  std::array<float, length> hz{};

  Player() {
    if constexpr (requires { osc.set_ratio(1); }) osc.set_ratio(2.37);
    for (std::size_t n = 0; PLAY == input && n < length; ++n)
      hz[n] = 440 + static_cast<float>(n < 16 ? n : 32 - n) / 8;
  }

  [[gnu::noinline]] void play([[maybe_unused]] double pitch) {
    if constexpr (way == held || way == singly) osc.set_frequency(pitch);
    if constexpr (way == ramped) osc.ramp_frequency(pitch, length);
    if constexpr (way == input) {
      osc.process(block, {.frequency = hz});
    } else if constexpr (way == singly) {
      for (auto& sample : block) sample = osc.next();
    } else {
      osc.process(block);
    }
    __asm__ volatile("" : : "r"(block.data()) : "memory");
  }
};

template <class... Osc> struct Players : Player<Osc>... {
  void play(double pitch) { (Player<Osc>::play(pitch), ...); }
};

} // namespace

void run() {
  Players<VOICES> players;
  watch_stack();
  for (const double pitch : pitches) players.play(pitch); // the note's start counts for the stack
  const std::uint32_t before = instructions();
  for (std::size_t block = 0; block < blocks; ++block)
    players.play(pitches[block % pitches.size()]);
  const std::uint32_t spent = instructions() - before, stack = stack_used();
  print((spent + blocks * length / 2) / (blocks * length)), print(stack), print("\n");
}

} // namespace firmware
