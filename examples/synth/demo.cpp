// Sixteen bars in D minor. Each family of oscillators has a part, and they enter one by one.

#include <chrono>

#include <recipes/recipes.hpp>
#include <support/sound_file.hpp>
#include <undula/spectral/band_limit.hpp>

#include "tape.hpp"

namespace {

using namespace undula;
using synth::Note;
using synth::Patch;
using synth::Tape;

constexpr double rate = Tape::rate;
constexpr int bars = 16;

/// Dm9, Bb maj7, F add9, C sus2, Gm9, Bb maj7, A sus4, A: bass first.
constexpr std::array<std::array<int, 5>, 8> chords{{{38, 57, 60, 64, 65},
                                                    {34, 57, 58, 62, 65},
                                                    {41, 57, 60, 65, 67},
                                                    {36, 55, 60, 62, 67},
                                                    {43, 58, 62, 65, 69},
                                                    {34, 57, 62, 65, 70},
                                                    {33, 57, 62, 64, 69},
                                                    {33, 57, 61, 64, 69}}};

const std::array<int, 5>& chord(int bar) {
  return chords.at(static_cast<std::size_t>(bar) % chords.size());
}

/// Gives `f(seconds)` for each sample of a number of `beats`.
template <class F> std::vector<float> curve(const Tape& tape, double beats, F f) {
  std::vector<float> values(tape.sample_at(beats));
  for (std::size_t n = 0; n < values.size(); ++n)
    values[n] = static_cast<float>(f(static_cast<double>(n) / rate));
  return values;
}

/// Plays a generator for a number of `beats`, at full level.
template <class G> std::vector<float> sound(const Tape& tape, double beats, G& generator) {
  return curve(tape, beats, [&](double /*seconds*/) {
    return static_cast<double>(generator.next()) / G::level;
  });
}

/// The envelope of a sound that dies away in this time.
Patch struck(double seconds, double gain) {
  return {.attack_seconds = 0.002,
          .decay_seconds = seconds,
          .sustain = 0,
          .release_seconds = 0.01,
          .gain = gain};
}

/// A wavetable that opens from a sine to a bright formant in every bar.
void pad(Tape& tape) {
  std::vector<float> frames;
  for (int frame = 0; frame < 16; ++frame) {
    const auto wave = Table<float>::from_function(1024, [frame](double p) {
      return std::sin(2 * std::numbers::pi * p * (1 + frame * p / 2)) *
             std::sin(std::numbers::pi * p);
    });
    frames.insert(frames.end(), wave.samples().begin(), wave.samples().end());
  }
  const auto set = band_limit(frames, 1024, {.remove_dc = true});
  for (int bar = 0; bar < bars; ++bar) {
    for (std::size_t voice = 1; voice < 5; ++voice) {
      Unison<MorphingWavetable<float>, 3> strings{rate, Seed{voice}, set};
      strings.set_frequency(note_to_hz(chord(bar)[voice] - 12));
      strings.set_detune(8);
      auto out = curve(tape, 5.5, [](double t) { return 0.4 - 0.4 * std::cos(2 * t); });
      strings.process(out, {.position = out});
      tape.add(4 * bar, out,
               {.attack_seconds = 0.7, .sustain = 1, .release_seconds = 1.2, .gain = 0.11},
               static_cast<double>(voice) / 2 - 1.25);
    }
  }
}

/// Struck bars from a bank of sines, doubled an octave up by a recursion in 24-bit fixed point.
void bells(Tape& tape) {
  constexpr std::array<std::size_t, 8> arpeggio{1, 3, 4, 2, 3, 4, 1, 4}; // a bar of eighths
  for (int step = 0; step < 8 * bars; ++step) {
    const int pitch = chord(step / 8)[arpeggio[static_cast<std::size_t>(step % 8)]] + 12;
    SineBank<float, 3> bar{rate};
    bar.set_partial(0, note_to_hz(pitch), 1);
    bar.set_partial(1, note_to_hz(pitch) * 3.98, 0.25);
    bar.set_partial(2, note_to_hz(pitch) * 9.2, 0.05);
    tape.add(step / 2.0, sound(tape, 3, bar), struck(1.5, step % 8 % 3 == 0 ? 0.16 : 0.09),
             step % 2 - 0.5);
    GordonSmith<q23> glint{rate};
    glint.set_frequency(note_to_hz(pitch + 12));
    if (step % 8 == 6) tape.add(step / 2.0 + 0.25, sound(tape, 3, glint), struck(1.5, 0.05), 0.8);
  }
}

/// The kick is a falling sine, the hat a short shift register, and the snare pink noise.
void drums(Tape& tape) {
  Lfsr<float, format::Cast> hat{Seed{1}};
  PinkNoise<float> snare{rate, Seed{2}};
  for (int step = 8 * 4; step < 8 * bars; ++step) {
    tape.add(step / 2.0, sound(tape, 0.5, hat), struck(step % 2 == 1 ? 0.2 : 0.08, 0.07), 0.3);
    if (step % 4 == 2 && step > 8 * 8)
      tape.add(step / 2.0, sound(tape, 1, snare), struck(0.45, 1.6));
    const int eighth = step % 8;
    const bool has_kick = eighth == 0 || eighth == 3 || eighth == 4;
    if (!has_kick) continue;
    auto kick = curve(tape, 1, [](double t) { return 48 + 140 * std::exp(-35 * t); });
    Sine<float>{rate}.process(kick, {.frequency = kick});
    tape.add(step / 2.0, kick, struck(0.55, 0.55));
  }
}

/// A summation formula whose brightness swells, with vibrato.
void horn(Tape& tape) {
  for (int bar = 4; bar < 8; ++bar) {
    Dsf<float> dsf{rate};
    const auto note = curve(tape, 4.2, [&](double t) {
      dsf.set_frequency(note_to_hz(chord(bar)[4] + 0.1 * t * std::sin(32 * t)));
      dsf.set_rolloff(0.3 + 0.35 * std::sin(1.2 * t));
      return dsf.next();
    });
    tape.add(4 * bar, note,
             {.attack_seconds = 0.25, .sustain = 1, .release_seconds = 0.5, .gain = 0.3}, -0.3);
  }
}

/// Plays a note by one of the recipes, which `steer(recipe, seconds)` changes as it goes.
template <class Recipe, class F>
std::vector<float> play_recipe(const Tape& tape, double beats, int note, F steer) {
  Recipe recipe;
  std::vector<float> out(tape.sample_at(beats) / recipes::length * recipes::length);
  for (std::size_t n = 0; n < out.size(); n += recipes::length) {
    steer(recipe, static_cast<double>(n) / rate);
    recipe.render(note_to_hz(note), recipes::Block{&out[n], recipes::length});
  }
  return out;
}

/// An FM piano, a pluck by phase distortion, and a formant that opens.
void keys(Tape& tape) {
  for (int bar = 2; bar < 12; ++bar) {
    const auto strike = [](auto& fm, double t) {
      fm.index = static_cast<float>(2 * std::exp(-4 * t));
    };
    tape.add(4 * bar + 1.5, play_recipe<recipes::TwoOperators>(tape, 2.5, chord(bar)[2], strike),
             struck(1.4, 0.1), 0.4);
    const auto pluck = [](auto& casio, double t) {
      casio.knee = static_cast<float>(0.5 - 0.45 * std::exp(-6 * t));
    };
    tape.add(4 * bar + 3, play_recipe<recipes::PhaseDistortion>(tape, 1, chord(bar)[1], pluck),
             struck(0.5, 0.08), -0.5);
    if (bar < 8) continue;
    const auto open = [](auto& vowel, double t) { vowel.formant_hz = 500 + 400 * t; };
    tape.add(4 * bar, play_recipe<recipes::Formant>(tape, 4, chord(bar)[0] + 12, open),
             {.attack_seconds = 0.3, .sustain = 1, .release_seconds = 0.4, .gain = 0.08});
  }
}

/// The synth engine: a pulse bass through leaky integrators, a synced lead that glides, and saws in
/// unison.
void synths(Tape& tape) {
  std::vector<Note> bass;
  std::vector<Note> stabs{
      {4 * bars, 3, 50}, {4 * bars, 3, 57}, {4 * bars, 3, 62}, {4 * bars, 3, 66}};
  for (int bar = 2; bar < bars; ++bar) {
    for (const double beat : {0.0, 1.5, 2.0, 3.5})
      bass.push_back({4 * bar + beat, 0.45, chord(bar)[0] + (beat > 3 ? 12 : 0)});
    for (std::size_t voice = 1; voice < 5 && bar >= 12; ++voice) {
      for (const double beat : {0.5, 2.0, 3.5})
        stabs.push_back({4 * bar + beat, 0.4, chord(bar)[voice]});
    }
  }
  bass.push_back({4 * bars, 3, 38});
  std::vector<Note> lead;
  double beat = 4 * 8;
  for (const auto& [pitch, length] : std::vector<std::pair<int, double>>{
           {74, 1.5}, {76, 0.5}, {77, 2}, {81, 1.5}, {77, 0.5}, {74, 2},   {72, 1.5}, {77, 0.5},
           {79, 1},   {81, 1},   {79, 3}, {76, 1},   {77, 1.5}, {79, 0.5}, {81, 1},   {82, 1},
           {86, 2},   {81, 1},   {77, 1}, {76, 3},   {74, 1},   {73, 2},   {76, 2},   {74, 3}}) {
    lead.push_back({beat, 0.95 * length, pitch - 12});
    beat += length;
  }
  tape.play({.waveform = synth::Waveform::square,
             .method = synth::Method::sws,
             .lfo_hz = 0.3,
             .lfo_width = 0.25,
             .gain = 0.09},
            bass);
  tape.play({.sync_ratio = 2.37,
             .lfo_cents = 12,
             .attack_seconds = 0.02,
             .gain = 0.2,
             .glide_seconds = 0.08,
             .shape = 0.15},
            lead);
  tape.play({.unison_cents = 18, .release_seconds = 0.8, .gain = 0.05}, stabs);
}

} // namespace

int main(int argc, char** argv) {
  return support::render_to_file(argc, argv, "demo.wav", [](const std::filesystem::path& path) {
    const auto start = std::chrono::steady_clock::now();
    Tape tape{4 * bars + 7, 104};
    for (const auto part : {pad, bells, horn, keys, synths}) part(tape);
    tape.echo(0.75, 0.25F);
    drums(tape);
    const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
    support::write_sound(path, tape.mixdown(), Tape::rate, 2);
    std::printf("Rendered %.0f s of music, %.0f times faster than real time\n", tape.seconds(),
                tape.seconds() / time.count());
  });
}
