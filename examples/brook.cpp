// Makes two sounds from low-passed noise: a rumble, and then a gurgling brook. Dattorro 2002, 8.1
// and its footnote 127.

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <span>
#include <vector>

#include <support/sound_file.hpp>
#include <undula/undula.hpp>

namespace {

constexpr int rate = 48000;

/// The paper's noise generator, through two one-pole low-pass filters.
class Rumble {
public:
  Rumble(double corner_hz, undula::Seed seed)
      : noise_{seed}, coefficient_{coefficient_for(corner_hz)} {}

  float next() {
    float x = noise_.next();
    for (float& state : states_) {
      state += coefficient_ * (x - state);
      x = state;
    }
    // The power that the filters pass is about proportional to their coefficient, so this keeps
    // much the same level for any corner.
    return level * x / std::sqrt(coefficient_);
  }

private:
  static constexpr float level = 0.25F;

  static float coefficient_for(double corner_hz) {
    return static_cast<float>(1 - std::exp(-2 * std::numbers::pi * corner_hz / rate));
  }

  undula::Lfsr<float> noise_;
  float coefficient_;
  std::array<float, 2> states_{};
};

void write_rumble(std::span<float> out) {
  constexpr double corner_hz = 400;
  Rumble rumble{corner_hz, undula::Seed{0}};
  for (float& sample : out) sample = rumble.next();
}

/// Adds four narrow bands of noise. Each is a rumble, ring-modulated by a sine that moves it up to
/// the sine's pitch. One such band is symmetric about that pitch, so they come in pairs a few Hz
/// apart, which break the symmetry.
void add_brook(std::span<float> out) {
  constexpr double pitch_over_corner = 15;
  constexpr float band_level = 0.6F;
  std::uint64_t seed = 0;
  for (const double hz : {597, 603, 1096, 1104}) {
    ++seed;
    Rumble narrow{hz / pitch_over_corner, undula::Seed{seed}};
    undula::GordonSmith<float> carrier{rate};
    carrier.set_frequency(hz);
    for (float& sample : out) sample += band_level * narrow.next() * carrier.next();
  }
}

void fade_in_and_out(std::span<float> sound) {
  constexpr float fade_samples = 9600; // 0.2 s
  for (std::size_t n = 0; n < sound.size(); ++n) {
    const auto from_nearer_end = static_cast<float>(std::min(n, sound.size() - n));
    sound[n] *= std::min(1.F, from_nearer_end / fade_samples);
  }
}

} // namespace

int main(int argc, char** argv) {
  return support::render_to_file(argc, argv, "brook.wav", [](const std::filesystem::path& path) {
    constexpr std::size_t length = 6UL * rate;
    std::vector<float> sound(2 * length);
    const auto rumble = std::span{sound}.first(length);
    const auto brook = std::span{sound}.last(length);
    write_rumble(rumble);
    add_brook(brook);
    fade_in_and_out(rumble);
    fade_in_and_out(brook);
    support::write_sound(path, sound, rate);
  });
}
