// Makes a bell from the spurs of a very short table: Hartmann's second application (1987, section
// II).
//
// A truncating lookup distorts a sine, and with 3.4 samples to a cycle its spurs are loud. They lie
// at 3.4 k +- 1 times the frequency, and so are inharmonic, as a bell's partials are. That clang
// dies away first, and leaves the hum of the same table read exactly.

#include <cmath>
#include <cstdio>
#include <vector>

#include <support/sound_file.hpp>
#include <undula/spectral.hpp>
#include <undula/undula.hpp>

namespace {

using namespace undula;

constexpr int rate = 48000;
constexpr std::size_t bell_length = 5UL * rate;

/// Prints the predicted and the measured level of each loud line of the clang.
void print_spurs(const theory::Addressing& setup, const std::vector<float>& clang) {
  constexpr double faintest = 0.03; // -30 dB, which keeps the list short
  const auto spectrum = spectral::Analyser{}(clang, rate);
  std::printf("%10s %14s %14s\n", "Hz", "predicted, dB", "measured, dB");
  for (const theory::Line& line : theory::spurs<lookup::Truncate>(setup)) {
    if (line.amplitude < faintest) continue;
    std::printf("%10.1f %14.2f %14.2f\n", line.hz, theory::to_db(line.amplitude),
                spectrum.level_db(line.hz));
  }
}

/// Mixes the two sounds under the envelopes of a struck bell.
std::vector<float> strike(const std::vector<float>& clang, const std::vector<float>& hum) {
  constexpr float clang_level = 0.55F;
  constexpr float hum_level = 0.25F;

  // Each rate is one over a time constant in seconds.
  constexpr float attack_rate = 2000;
  constexpr float clang_decay_rate = 3;
  constexpr float hum_decay_rate = 1.4F;

  std::vector<float> bell(bell_length);
  for (std::size_t n = 0; n < bell.size(); ++n) {
    const float seconds = static_cast<float>(n) / rate;
    const float attack = 1 - std::exp(-attack_rate * seconds);
    const float clang_now = clang_level * clang[n] * std::exp(-clang_decay_rate * seconds);
    const float hum_now = hum_level * hum[n] * std::exp(-hum_decay_rate * seconds);
    bell[n] = attack * (clang_now + hum_now);
  }
  return bell;
}

/// Plays the sine table of `setup` with one kind of lookup.
template <class Lookup> std::vector<float> play(const theory::Addressing& setup) {
  const auto table = Table<float>::sine(static_cast<std::size_t>(setup.length),
                                        static_cast<std::size_t>(setup.cycles));
  Wavetable<float, Lookup> oscillator{rate, table};
  oscillator.set_increment(setup.increment());
  std::vector<float> sound(bell_length);
  oscillator.process(sound);
  return sound;
}

} // namespace

int main(int argc, char** argv) {
  return support::render_to_file(argc, argv, "bell.wav", [](const std::filesystem::path& path) {
    // The table holds 5 cycles in 17 samples. A step of 2/53 of a sample plays it at 533 Hz.
    const theory::Addressing setup{
        .length = 17, .cycles = 5, .numerator = 2, .denominator = 53, .sample_rate = rate};
    const auto clang = play<lookup::Truncate>(setup);
    const auto hum = play<lookup::Sinc>(setup);
    print_spurs(setup, clang);
    const auto bell = strike(clang, hum);
    support::write_sound(path, bell, rate);
  });
}
