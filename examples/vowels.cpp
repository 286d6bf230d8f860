// Sings five vowels with discrete summation formulas. One `Dsf` plays a row of harmonics, each a
// fixed ratio of the one before. A formant is two such rows: one rises to its peak, and one falls
// from it. Stilson and Smith 1996, Fig. 4.
//
//                 |
//               | | |
//           | | | | | | | .
//          [rising][falling]

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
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

using Vowel = std::array<Formant, 3>;

constexpr std::array<Vowel, 5> vowels{{{{{730, 110, 1}, {1090, 120, 0.5}, {2440, 170, 0.15}}}, // a
                                       {{{530, 90, 1}, {1840, 130, 0.35}, {2480, 170, 0.25}}}, // e
                                       {{{270, 70, 1}, {2290, 130, 0.15}, {3010, 170, 0.12}}}, // i
                                       {{{570, 90, 1}, {840, 110, 0.5}, {2410, 170, 0.04}}},   // o
                                       {{{300, 70, 1}, {870, 110, 0.2}, {2240, 170, 0.02}}}}}; // u

/// Gives the factor by which the vibrato multiplies the pitch at sample n.
double vibrato(std::size_t n) {
  constexpr double depth = 0.012;         // 21 cents
  constexpr double radians_a_second = 34; // 5.4 Hz
  return 1 + depth * std::sin(radians_a_second * static_cast<double>(n) / rate);
}

/// A run of neighbouring harmonics.
struct Row {
  double first; ///< the number of the lowest harmonic
  double count;
  double ratio; ///< the amplitude of each harmonic over that of the one before
  double peak;  ///< the amplitude of the loudest harmonic
};

void add_row(std::span<float> out, double pitch_hz, const Row& row) {
  // A `Dsf` is tuned to its lowest partial, and its spacing is a multiple of that frequency.
  undula::Dsf<float> dsf{rate};
  dsf.set_spacing(1 / row.first);
  dsf.set_partials(static_cast<std::size_t>(row.count));
  dsf.set_rolloff(row.ratio);

  std::vector<float> hz(out.size());
  for (std::size_t n = 0; n < hz.size(); ++n) {
    hz[n] = static_cast<float>(row.first * pitch_hz * vibrato(n));
  }
  std::vector<float> sound(out.size());
  dsf.process(sound, {.frequency = hz});

  // A `Dsf`'s amplitudes add up to 1, so the largest is one over this geometric sum.
  const double fall = std::min(row.ratio, 1 / row.ratio);
  const double sum = (1 - std::pow(fall, row.count)) / (1 - fall);
  const auto gain = static_cast<float>(row.peak * sum);
  for (std::size_t n = 0; n < out.size(); ++n) out[n] += sound[n] * gain;
}

void add_formant(std::span<float> out, double pitch_hz, const Formant& formant) {
  // By the end of the falling row, even the widest formant here is more than 100 dB down.
  constexpr double falling_harmonics = 20;
  const double centre = std::round(formant.hz / pitch_hz);
  const double fall = std::exp(-pitch_hz / formant.bandwidth_hz);
  const Row rising{.first = 1, .count = centre, .ratio = 1 / fall, .peak = formant.level};
  const Row falling{
      .first = centre + 1, .count = falling_harmonics, .ratio = fall, .peak = formant.level * fall};
  add_row(out, pitch_hz, rising);
  add_row(out, pitch_hz, falling);
}

/// Sets a note's level, and fades it in and out.
void apply_envelope(std::span<float> note) {
  constexpr float level = 0.2F;
  constexpr float fade_samples = 4000; // 83 ms
  for (std::size_t n = 0; n < note.size(); ++n) {
    const auto from_nearer_end = static_cast<float>(std::min(n, note.size() - n));
    note[n] *= level * std::min(1.F, from_nearer_end / fade_samples);
  }
}

} // namespace

int main(int argc, char** argv) {
  return support::render_to_file(argc, argv, "vowels.wav", [](const std::filesystem::path& path) {
    // Each vowel is sung for a second, on the notes A, B, C sharp, B and A.
    constexpr std::array pitches_hz{110.0, 123.47, 138.59, 123.47, 110.0};
    std::vector<float> song(vowels.size() * rate);
    for (std::size_t i = 0; i < vowels.size(); ++i) {
      const auto note = std::span{song}.subspan(i * rate, rate);
      for (const Formant& formant : vowels[i]) add_formant(note, pitches_hz[i], formant);
      apply_envelope(note);
    }
    support::write_sound(path, song, rate);
  });
}
