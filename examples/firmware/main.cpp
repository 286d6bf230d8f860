// Plays each voice. Prints its name, a hash of its samples, its size in bytes, and the stack that
// `next` and then `process` took.

#include <algorithm>
#include <array>
#include <bit>

#include "board.hpp"
#include "voices.hpp"

namespace firmware {
namespace {

template <class G> G make() {
  if constexpr (std::is_constructible_v<G, double, decltype(table)&>) {
    return G{rate, table};
  } else if constexpr (std::is_constructible_v<G, double, Seed>) {
    return G{rate, Seed{1}};
  } else if constexpr (std::is_constructible_v<G, Seed>) {
    return G{Seed{1}};
  } else {
    return G{rate};
  }
}

template <int Number, class G> [[gnu::noinline]] void play(const char* name) {
  G generator = make<G>();
  std::array<T, 48> block;
  std::array<float, block.size()> control{};
  for (std::size_t n = 0; n < control.size(); ++n)
    control[n] = n % 5 == 0 ? 700.25F : static_cast<float>(n) / 64 - 0.5F;

  std::uint32_t hash = 2166136261; // FNV-1a
  std::array<std::uint32_t, 2> stack{};
  for (int round = 0; round < 300; ++round) {
    const int hz = std::array{440, -3001, 55, 9973}[static_cast<std::size_t>(round / 75)];
    if constexpr (Oscillator<G>) generator.set_frequency(hz);
    if constexpr (requires { generator.set_ratio(1); }) generator.set_ratio(2.375);
    if constexpr (requires { generator.ramp_frequency(0, 0); }) {
      if (round % 4 == 1) generator.ramp_frequency(hz + 100, 60);
    }
    if constexpr (requires { generator.ramp_ratio(0, 0); }) {
      if (round % 8 == 1) generator.ramp_ratio(3.5, 70), generator.set_remove_dc(round > 100);
    }
    if constexpr (requires { generator.crossfade(); }) {
      if (round % 8 == 2) generator.crossfade(), generator.reset();
    }
    if constexpr (requires { generator.set_partial(0, 0, 0); })
      generator.ramp_partial(static_cast<std::size_t>(round % 3), hz, 0.25,
                             round % 2 == 0 ? 0 : 60);
    for (const bool singly : {true, false}) {
      if (round < 12) watch_stack();
      const std::span all{block};
      render<Number>(generator, singly ? all.first(1) : all.subspan(1),
                     std::span{control}.first(round % 4 == 3 ? control.size() : 0));
      if (round < 12) stack[singly ? 0 : 1] = std::max(stack[singly ? 0 : 1], stack_used());
    }
    for (const T sample : block) hash = (hash ^ std::bit_cast<std::uint32_t>(sample)) * 16777619;
  }
  print(name);
  for (const std::uint32_t number : {hash, std::uint32_t{sizeof generator}, stack[0], stack[1]})
    print(number);
  print("\n");
}

} // namespace

void run() {
#define PLAY(number, name, ...)                                                                    \
  if constexpr (is_included(number)) play<number, __VA_ARGS__>(#name);
  FIRMWARE_VOICES(PLAY)
}

} // namespace firmware
