// A bell from the spurs of a very short table: Hartmann's second application (1987, section II).

#include <cmath>
#include <cstdio>
#include <vector>

#include <support/sound_file.hpp>
#include <undula/spectral.hpp>
#include <undula/undula.hpp>

int main(int argc, char** argv) {
  using namespace undula;
  return support::render_to_file(argc, argv, "bell.wav", [](const std::filesystem::path& path) {
    // With 3.4 samples to a cycle the spurs are loud, and lie at 3.4 k +- 1 times the frequency.
    constexpr int rate = 48000;
    const theory::Addressing setup{
        .length = 17, .cycles = 5, .numerator = 2, .denominator = 53, .sample_rate = rate};
    const auto table = Table<float>::sine(17, 5);
    Wavetable<float, lookup::Truncate> clang{rate, table};
    Wavetable<float, lookup::Sinc> hum{rate, table};
    clang.set_increment(setup.increment());
    hum.set_increment(setup.increment());

    std::vector<float> bell(5UL * rate);
    clang.process(bell);
    const auto spectrum = spectral::Analyser{}(bell, rate);
    std::printf("%10s %14s %14s\n", "Hz", "predicted, dB", "measured, dB");
    for (const theory::Line& line : theory::spurs<lookup::Truncate>(setup)) {
      if (line.amplitude < 0.03) continue;
      std::printf("%10.1f %14.2f %14.2f\n", line.hz, theory::to_db(line.amplitude),
                  spectrum.level_db(line.hz));
    }

    // The spurs die first, and leave the pure tone.
    for (std::size_t n = 0; n < bell.size(); ++n) {
      const float seconds = static_cast<float>(n) / rate;
      const float attack = 1 - std::exp(-2000 * seconds);
      bell[n] = attack * (0.55F * bell[n] * std::exp(-3 * seconds) +
                          0.25F * hum.next() * std::exp(-1.4F * seconds));
    }
    support::write_sound(path, bell, rate);
  });
}
