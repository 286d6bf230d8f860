// Plays each voice, and prints its name, a hash of its samples and its size in bytes.

#include <array>
#include <charconv>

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

void print_number(std::uint32_t value, const char* then) {
  std::array<char, 12> digits{};
  std::to_chars(digits.data(), digits.data() + digits.size(), value);
  print(digits.data());
  print(then);
}

template <int Number, class G> [[gnu::noinline]] void play(const char* name) {
  G generator = make<G>();
  std::array<q23, 48> block;
  std::array<float, block.size()> control{};
  for (std::size_t n = 0; n < control.size(); ++n)
    control[n] = n % 5 == 0 ? 700.25F : static_cast<float>(n) / 64 - 0.5F;

  std::uint32_t hash = 2166136261; // FNV-1a
  for (int round = 0; round < 300; ++round) {
    const int hz = std::array{440, -3001, 55, 9973}[static_cast<std::size_t>(round / 75)];
    if constexpr (Oscillator<G>) generator.set_frequency(hz);
    if constexpr (requires { generator.set_ratio(1); }) generator.set_ratio(2.375);
    if constexpr (requires { generator.ramp_frequency(0, 0); }) {
      if (round % 4 == 1) generator.ramp_frequency(hz + 100, 60);
    }
    if constexpr (requires { generator.set_partial(0, 0, 0); })
      generator.set_partial(static_cast<std::size_t>(round % 3), hz, 0.25);
    render<Number>(generator, block, std::span{control}.first(round % 4 == 3 ? control.size() : 0));
    for (const q23 sample : block)
      hash = (hash ^ static_cast<std::uint32_t>(sample.raw())) * 16777619;
  }
  print(name);
  print_number(hash, " ");
  print_number(sizeof generator, "\n");
}

} // namespace

void run() {
#define PLAY(number, name, ...)                                                                    \
  if constexpr (is_included(number)) play<number, __VA_ARGS__>(#name " ");
  FIRMWARE_VOICES(PLAY)
}

} // namespace firmware
