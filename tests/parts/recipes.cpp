// The recipes for sync and for controls in docs/recipes.md, and those of docs/own-oscillator.md.

#include <recipes/controls.hpp>
#include <recipes/own_oscillator.hpp>
#include <recipes/sync.hpp>

#include "../support/check.hpp"
#include "../support/purity.hpp"
#include "own_waves.hpp"

using namespace support;
using namespace undula;

namespace part_recipe_tests {

constexpr std::size_t latency = Saw<float>::latency;
constexpr std::size_t lead_in = 512; // longer than a cycle of any note here

template <class Recipe>
std::vector<double> rendered(Recipe&& recipe, double hz, std::size_t count) {
  std::vector<float> out(count);
  for (std::size_t n = 0; n < count; n += recipes::length)
    recipe.render(hz, recipes::Block{&out[n], recipes::length});
  return {out.begin(), out.end()};
}

template <class Recipe> std::vector<double> steady(double hz) {
  return from_sample_on(rendered(Recipe{}, hz, lead_in + record_length), lead_in);
}

std::vector<double> differences(const std::vector<double>& x) {
  std::vector<double> steps(x.size() - 1);
  for (std::size_t n = 0; n < steps.size(); ++n) steps[n] = x[n + 1] - x[n];
  return steps;
}

/// A saw at `ratio` times `hz`, which a master at `hz` turns round.
std::vector<double> soft_synced(double hz, double ratio) {
  auto master = tuned<Phasor<float>>(hz);
  recipes::SoftSyncSaw slave;
  return tabulate(lead_in + record_length, [&](double /*n*/) {
    master.next();
    return slave.next(ratio * hz / 48000, master.sync_out());
  });
}

TEST_CASE("the manual's BLEP saw is clean") {
  recipes::BlepSaw saw;
  const auto x =
      tabulate(lead_in + record_length, [&](double /*n*/) { return saw.next(1031.0 / 48000); });
  CHECK(score(from_sample_on(x, lead_in), {theory::Shape::saw, 1031}).alias_db < -144);
}

TEST_CASE("soft sync is clean, and follows a phase that runs to and fro") {
  CHECK(alias_db(from_sample_on(soft_synced(1031, 2.37), lead_in), 1031.0 / 2) < -136);
  CHECK(alias_db(from_sample_on(soft_synced(3100, 2.37), lead_in), 3100.0 / 2) < -127);
  // At this ratio the saw turns round right at its own jump.
  CHECK(alias_db(from_sample_on(soft_synced(1031, 2.5), lead_in), 1031.0 / 2) < -135);

  // At a low pitch most samples are far from any edge, and equal the naive wave.
  const auto x = from_sample_on(soft_synced(53, 2.37), latency);
  const auto errors = tabulate(9600, [&](double n) {
    const double to_and_fro = 1 - std::abs(1 - 2 * fraction(n * 53 / 48000 / 2));
    return std::abs(x[static_cast<std::size_t>(n)] - (2 * fraction(0.5 + 2.37 * to_and_fro) - 1));
  });
  CHECK(median(errors) < 1e-7);
}

TEST_CASE("the manual's own class plays as Saw does, alone and in the ensembles") {
  static_assert(Oscillator<recipes::OwnSaw>);
  const auto notes = [](auto oscillator) {
    std::vector<float> out(900);
    oscillator.reset(0.3);
    oscillator.set_frequency(1031);
    oscillator.process(std::span{out}.first(300));
    oscillator.set_frequency(440);
    oscillator.process(std::span{out}.subspan(300, 300));
    oscillator.reset();
    mix_into(std::span{out}.last(300), oscillator, 0.5F);
    return out;
  };
  CHECK(difference(notes(recipes::OwnSaw{}), notes(Saw<float>{})) < 1e-6);
  CHECK(difference(notes(Unison<recipes::OwnSaw, 7>{48000, Seed{1}}),
                   notes(Unison<Saw<float>, 7>{48000, Seed{1}})) < 1e-6);
}

TEST_CASE("a synced pair is clean") {
  CHECK(alias_db(steady<recipes::SyncedPair>(1031), 1031) < -143);
  CHECK(alias_db(steady<recipes::SyncedPair>(3100), 3100) < -139);
}

TEST_CASE("a synced pair starts as if it had always been playing") {
  // Each of these pitches has whole cycles in 4800 samples, so the wave then repeats its start.
  recipes::SyncedPair pair;
  for (const double hz : {110.0, 1000.0, 1030.0, 3000.0, 7010.0}) {
    for (int twelfths = 0; twelfths < 12; ++twelfths) {
      INFO(hz << " Hz, from " << twelfths << "/12 of a cycle");
      pair.start(hz, twelfths / 12.0);
      const auto start = rendered(pair, hz, 480);
      CHECK_NEAR(pair.master.phase() - twelfths / 12.0,
                 std::round(pair.master.phase() - twelfths / 12.0 - hz / 100) + hz / 100, 1e-9);
      rendered(pair, hz, 4800 - 480);
      CHECK(difference(start, rendered(pair, hz, 480)) < 1e-6);
    }
  }
}

TEST_CASE("a sub-oscillator is a clean square an octave down, whose edges are the saw's") {
  const auto x = steady<recipes::SubOscillator>(1031);
  CHECK(alias_db(x, 1031.0 / 2) < -144);
  CHECK(alias_db(steady<recipes::SubOscillator>(3100), 3100.0 / 2) < -140);

  // The saw's first wrap, a whole cycle in, raises the square. So the square starts half way.
  auto expected = play(tuned<Saw<float>>(1031), lead_in + record_length);
  const auto square = play(tuned<Square<float>>(1031.0 / 2, 48000, 0.5), expected.size());
  for (std::size_t n = 0; n < expected.size(); ++n) expected[n] = (expected[n] + square[n]) / 2;
  CHECK(difference(x, from_sample_on(expected, lead_in)) < 1e-6);
}

TEST_CASE("the random LFOs reach a new level of the noise in each cycle") {
  constexpr double hz = 47;
  const auto levels = play(WhiteNoise<float>{Seed{1}}, 64);
  const auto level = [&](double n, std::size_t later) {
    return levels[static_cast<std::size_t>(n * hz / 48000) + later];
  };
  CHECK(rendered(recipes::SteppedRandom{}, hz, 48000) ==
        tabulate(48000, [&](double n) { return level(n, 0); }));

  const auto smooth = rendered(recipes::SmoothRandom{}, hz, 48000);
  const auto expected = tabulate(48000, [&](double n) {
    const double p = fraction(n * hz / 48000);
    return std::lerp(level(n, 0), level(n, 1), 3 * p * p - 2 * p * p * p);
  });
  CHECK(difference(smooth, expected) < 1e-6);
  // Over a distance under 2, the curve's slope stays under 3 a cycle and its bend under 12.
  CHECK(peak(differences(smooth)) < 3 * hz / 48000);
  CHECK(peak(differences(differences(smooth))) < 12 * std::pow(hz / 48000, 2));
}

TEST_CASE("a phase knob arrives the short way round, with no step in the wave") {
  constexpr double hz = 110;
  recipes::PhaseKnob recipe;
  std::vector<double> x;
  for (const double knob : {0.25, 0.74, 0.9, 0.1, 7.6, 0.0}) {
    const double distance = std::abs(std::remainder(knob - recipe.knob, 1.0));
    const double blocks = std::ceil(distance / recipe.fastest_hz * 48000 / recipes::length);
    recipe.knob = knob;
    const auto part =
        rendered(recipe, hz, (static_cast<std::size_t>(blocks) + 1) * recipes::length);
    x.insert(x.end(), part.begin(), part.end());
    const double phase = static_cast<double>(x.size() - 1) * hz / 48000 + knob;
    CHECK_NEAR(x.back(), std::sin(2 * pi * phase), 1e-6);
  }
  CHECK(peak(differences(x)) < 2 * pi * (hz + recipe.fastest_hz) / 48000 + 1e-6);
}

} // namespace part_recipe_tests
