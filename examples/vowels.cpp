// Five vowels from summation formulas. Each formant is two rows of harmonics, one rising to its
// peak and one falling from it. Stilson and Smith 1996, Fig. 4.

#include <array>
#include <cmath>
#include <vector>

#include <support/sound_file.hpp>
#include <undula/undula.hpp>

namespace {

constexpr int rate = 48000;

struct Formant {
  double hz;
  double bandwidth_hz;
  double level;
};

constexpr std::array<std::array<Formant, 3>, 5> vowels{
    {{{{730, 110, 1}, {1090, 120, 0.5}, {2440, 170, 0.15}}}, // a
     {{{530, 90, 1}, {1840, 130, 0.35}, {2480, 170, 0.25}}}, // e
     {{{270, 70, 1}, {2290, 130, 0.15}, {3010, 170, 0.12}}}, // i
     {{{570, 90, 1}, {840, 110, 0.5}, {2410, 170, 0.04}}},   // o
     {{{300, 70, 1}, {870, 110, 0.2}, {2240, 170, 0.02}}}}}; // u

/// Adds `count` harmonics from number `first` up, each `ratio` times the one before.
void add_row(std::span<float> out, double pitch, double first, double count, double ratio,
             double peak) {
  undula::Dsf<float> row{rate};
  row.set_spacing(1 / first);
  row.set_partials(static_cast<std::size_t>(count));
  row.set_rolloff(ratio);

  // A row's amplitudes add up to 1, so its largest is one over this.
  const double fall = std::min(ratio, 1 / ratio);
  const double sum = (1 - std::pow(fall, count)) / (1 - fall);

  std::vector<float> sound(out.size());
  for (std::size_t n = 0; n < sound.size(); ++n) {
    sound[n] = static_cast<float>(first * pitch *
                                  (1 + 0.012 * std::sin(34.0 * static_cast<double>(n) / rate)));
  }
  row.process(sound, {.frequency = sound});
  for (std::size_t n = 0; n < out.size(); ++n) out[n] += sound[n] * static_cast<float>(peak * sum);
}

} // namespace

int main(int argc, char** argv) {
  return support::render_to_file(argc, argv, "vowels.wav", [](const std::filesystem::path& path) {
    constexpr std::array pitches{110.0, 123.47, 138.59, 123.47, 110.0};
    std::vector<float> song(vowels.size() * rate);
    for (std::size_t i = 0; i < vowels.size(); ++i) {
      const auto note = std::span{song}.subspan(i * rate, rate);
      for (const Formant& formant : vowels[i]) {
        const double centre = std::round(formant.hz / pitches[i]);
        const double fall = std::exp(-pitches[i] / formant.bandwidth_hz);
        add_row(note, pitches[i], 1, centre, 1 / fall, formant.level);
        add_row(note, pitches[i], centre + 1, 20, fall, formant.level * fall);
      }
      for (std::size_t n = 0; n < note.size(); ++n) {
        note[n] *= 0.2F * std::min(1.F, static_cast<float>(std::min(n, note.size() - n)) / 4000);
      }
    }
    support::write_sound(path, song, rate);
  });
}
