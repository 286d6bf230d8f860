#include <array>
#include <memory>

#include <benchmark/benchmark.h>
#include <kinds/kinds.hpp>
#include <recipes/recipes.hpp>
#include <undula/spectral.hpp>

#include "voices.hpp"

namespace bench {
namespace {

using kinds::Family;
using kinds::Setting;
using Work = std::function<void()>;

template <class T> struct Block { alignas(64) std::array<T, block_length> samples{}; };

/// The row of a kind, which `play(voice, block)` drives.
template <class T, class Play>
Row kind_row(const kinds::Kind<T>& kind, const std::string& suffix, double hz, Play play) {
  return {std::string{kind.name} + suffix, [&kind, hz, play]() -> Work {
            const std::shared_ptr<kinds::Voice<T>> voice = kind.make(rate);
            voice->set(Setting::frequency, hz);
            voice->set(Setting::position, 0.3);
            voice->set(Setting::detune, 20);
            voice->set(Setting::ratio, 2.37);
            return [voice, play, block = Block<T>{}]() mutable {
              play(*voice, std::span<T>{block.samples});
            };
          }};
}

template <class T>
Row steady_row(const kinds::Kind<T>& kind, const std::string& suffix, double hz) {
  Row made = kind_row(kind, suffix, hz, [](auto& voice, auto out) { voice.process(out); });
  if (kind.family == Family::noise || kind.family == Family::unison) return made;
  const auto voice = kind.make(rate);
  voice->set(Setting::frequency, hz);
  if (voice->frequency() == 0) return made; // a form that cannot reach the pitch
  made.alias_db = [&kind, hz] {
    // A pitch that divides the rate hides its aliases, so they are measured a little above it.
    undula::theory::Tone tone{kind.shape, hz};
    tone.hz =
        undula::detail::revealing_pitch(tone, undula::detail::Resolution::of(rate, 1 << 17), true);
    return undula::spectral::score(kinds::render(kind, tone, 1 << 17), tone).alias_db;
  };
  return made;
}

/// A block of each input: one cycle of a sine, and a restart in each block.
struct Inputs {
  std::array<float, block_length> frequency{}, top_frequency{}, phase{}, unit{}, sync{}, sync_out{};

  Inputs() {
    for (std::size_t n = 0; n < block_length; ++n) {
      const auto sine = static_cast<float>(
          std::sin(2 * std::numbers::pi * static_cast<double>(n) / block_length));
      frequency[n] = 440 + 220 * sine;
      top_frequency[n] = 22000 + 1000 * sine;
      phase[n] = 0.1F * sine;
      unit[n] = 0.5F + 0.4F * sine;
    }
    sync[17] = 0.3F;
  }
};

Inputs& inputs() {
  static Inputs block;
  return block;
}

void add_inputs(Rows& rows, const kinds::Kind<float>& kind) {
  const auto add = [&](bool taken, const char* suffix, double hz, kinds::Signals<float> signals) {
    if (taken)
      rows.push_back(kind_row(kind, suffix, hz,
                              [signals](auto& voice, auto out) { voice.process(out, signals); }));
  };
  Inputs& in = inputs();
  add(kind.takes_frequency, " .frequency", 440, {.frequency = in.frequency});
  add(kind.takes_phase, " .phase", 440, {.phase = in.phase});
  add(kind.takes_width, " .width", 440, {.width = in.unit});
  add(kind.takes_position, " .position", 440, {.position = in.unit});
  add(kind.takes_sync, " .sync", 440, {.sync = in.sync});
  add(kind.gives_sync, " .sync_out", 440, {.sync_out = in.sync_out});
  add(kind.family != Family::noise, ", worst case", 23000,
      {in.top_frequency, in.phase, in.unit, in.unit, in.unit, in.sync_out});
}

void add_short_blocks(Rows& rows, const kinds::Kind<float>& kind) {
  for (const std::size_t length : {std::size_t{16}, std::size_t{1}}) {
    rows.push_back(kind_row(kind, ", blocks of " + std::to_string(length), 440,
                            [length](auto& voice, auto out) {
                              for (std::size_t n = 0; n < out.size(); n += length)
                                voice.process(out.subspan(n, length));
                            }));
  }
  rows.push_back(kind_row(kind, " next()", 440, [](auto& voice, auto out) { voice.step(out); }));
}

/// Voices at pitches of their own, from 220 to 880 Hz.
Row polyphony(std::size_t count) {
  const auto prepare = [count]() -> Work {
    std::vector<undula::Saw<float>> saws(count);
    for (std::size_t i = 0; i < count; ++i) {
      saws[i].set_frequency(220 * std::exp2(2 * std::fmod(0.618034 * static_cast<double>(i), 1)));
    }
    return [saws, block = Block<float>{}]() mutable {
      for (auto& saw : saws) saw.process(block.samples), benchmark::DoNotOptimize(block);
    };
  };
  return {"saw, each of " + std::to_string(count), prepare,
          static_cast<double>(count * block_length)};
}

Row bank(std::size_t partials) {
  Row made = row("sine-bank, each of " + std::to_string(partials), [partials] {
    auto sines = std::make_shared<undula::SineBank<float, 10000>>();
    for (std::size_t i = 0; i < partials; ++i)
      sines->set_partial(i, 20 + 2 * static_cast<double>(i), 1e-4);
    return [sines](std::span<float> out) { sines->process(out); };
  });
  made.units *= static_cast<double>(partials);
  return made;
}

Row stereo_unison() {
  return row("unison-saw, stereo", [] {
    undula::Unison<undula::Saw<float>, 7> saws{rate, undula::Seed{1}};
    saws.set_frequency(440);
    saws.set_detune(20);
    saws.set_spread(1);
    return [saws, right = Block<float>{}](std::span<float> left) mutable {
      saws.process(left, right.samples);
    };
  });
}

/// What the start of a note costs: new start phases before every block.
Row restarted_unison() {
  return kind_row(kinds::find<float>("unison-saw"), ", reseeded and reset each block", 440,
                  [seed = 0.0](auto& voice, auto out) mutable {
                    voice.set(Setting::reseed, ++seed);
                    voice.set(Setting::reset, 0);
                    voice.process(out);
                  });
}

template <class Recipe> Row recipe(const std::string& name) {
  return row("recipe: " + name, [] {
    Recipe made;
    if constexpr (requires { made.table; }) made.table.set_table(frames());
    return [made](std::span<float> out) mutable {
      for (std::size_t n = 0; n < out.size(); n += recipes::length)
        made.render(1031, recipes::Block{&out[n], recipes::length});
    };
  });
}

template <int Factor> Row decimator() {
  return row("Decimator by " + std::to_string(Factor), [] {
    return [down = undula::Decimator<float, Factor>{},
            fast = std::vector(Factor * block_length, 0.5F)](std::span<float> out) mutable {
      down.process(fast, out);
    };
  });
}

Row gliding_bank() {
  Row made = row("sine-bank, each of 100, ramped", [] {
    return [sines = undula::SineBank<float, 100>{}, hz = 20.0](std::span<float> out) mutable {
      hz = 41 - hz;
      for (std::size_t i = 0; i < 100; ++i)
        sines.ramp_partial(i, hz * static_cast<double>(i + 1), 0.01, out.size());
      sines.process(out);
    };
  });
  made.units *= 100;
  return made;
}

Row notes() {
  return row("note_to_hz",
             [] { return [](std::span<float> hz) { undula::note_to_hz(inputs().unit, hz); }; });
}

/// The paper's Fig. 5: the same train as a sum of sines.
void add_crossover(Rows& rows) {
  for (const int hz : {440, 1000, 2000, 4186, 9000, 16000}) {
    const std::string pitch = ", " + std::to_string(hz) + " Hz";
    rows.push_back(steady_row(kinds::find<float>("blit-sws"), pitch, hz));
    rows.push_back(row("sine-bank of its harmonics" + pitch, [hz] {
      undula::SineBank<float, 64> sines;
      for (int k = 1; k * hz < rate / 2; ++k)
        sines.set_partial(static_cast<std::size_t>(k - 1), k * hz, 0.01);
      return [sines](std::span<float> out) mutable { sines.process(out); };
    }));
  }
}

} // namespace

std::span<const float> frequency_input() { return inputs().frequency; }

Row row(const std::string& name, const std::function<Player()>& make,
        std::optional<undula::theory::Tone> tone) {
  Row made{name, [make]() -> Work {
             return [play = make(), block = Block<float>{}]() mutable { play(block.samples); };
           }};
  if (!tone) return made;
  made.alias_db = [make, tone] {
    std::vector<float> samples(3 << 16); // a peer may need time to settle
    make()(samples);
    return undula::spectral::score(samples, *tone).alias_db;
  };
  return made;
}

void add_saw(Rows& rows, const std::string& name, const std::function<Player(double hz)>& make) {
  for (const double hz : {440, 4186}) {
    rows.push_back(row(
        name + (hz == 440 ? "" : ", 4186 Hz"), [=] { return make(hz); },
        undula::theory::Tone{.hz = hz}));
  }
}

void add_library(Rows& rows) {
  for (const auto& kind : kinds::all<float>()) rows.push_back(steady_row(kind, "", 440));
  for (const auto& kind : kinds::all<float>()) {
    if (kind.name.starts_with("saw")) rows.push_back(steady_row(kind, ", 4186 Hz", 4186));
  }
  add_saw(rows, "saw-48-taps", [](double hz) {
    undula::Saw<float, undula::method::Blep<undula::kernel::Kaiser<48, 86, 15>>> saw{rate};
    saw.set_frequency(hz);
    return [saw](std::span<float> out) mutable { saw.process(out); };
  });
  rows.push_back(steady_row(kinds::find<float>("morphing"), ", on one level", 410));
  rows.push_back(kind_row(kinds::find<float>("saw"), ", retuned each block", 440,
                          [hz = 440.0](auto& voice, auto out) mutable {
                            voice.set(Setting::frequency, hz = 881 - hz);
                            voice.process(out);
                          }));
  rows.push_back(stereo_unison());
  rows.push_back(restarted_unison());
  rows.insert(
      rows.end(),
      {notes(), gliding_bank(), decimator<2>(), decimator<4>(), decimator<8>(),
       recipe<recipes::RingModulation>("ring modulation"), recipe<recipes::PhaseBend>("phase bend"),
       recipe<recipes::PhaseDistortion>("phase distortion"), recipe<recipes::Feedback>("feedback"),
       recipe<recipes::TwoOperators>("two operators"), recipe<recipes::Formant>("formant"),
       recipe<recipes::DeepFm>("deep FM")});
  for (const std::size_t count : {10U, 1000U}) rows.push_back(polyphony(count));
  for (const std::size_t count : {100U, 1024U, 10000U}) rows.push_back(bank(count));
  for (const char* name : {"saw", "sine", "table-linear", "saw-sws", "morphing", "white-noise"}) {
    add_short_blocks(rows, kinds::find<float>(name));
  }
  add_crossover(rows);
  for (const auto& kind : kinds::all<float>()) add_inputs(rows, kind);
  for (const auto& kind : kinds::all<double>()) rows.push_back(steady_row(kind, ", double", 440));
  for (const auto& kind : kinds::all<undula::q23>()) rows.push_back(steady_row(kind, ", q23", 440));
}

} // namespace bench
