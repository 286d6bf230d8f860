#include "../support/check.hpp"

using namespace support;
using namespace undula;

namespace {

/// A naive saw as a stranger might write it, with faults to order. It has only `next()`.
struct StrangersSaw {
  double detuning = 1;
  bool rounds_its_period = false;
  double level = 1;
  double phase = 0;
  double increment = 0;

  void set_frequency(float hz) {
    const double period = 48000 / (static_cast<double>(hz) * detuning);
    increment = 1 / (rounds_its_period ? std::round(period) : period);
  }
  float next() {
    phase = fraction(phase + increment);
    return static_cast<float>(level * (2 * phase - 1));
  }
};

/// A sine that has only `process`, and is silent for its first 20000 samples.
struct LateBlockSine {
  double hz = 0;
  double time = 0;

  void set_frequency(double value) { hz = value; }
  void process(std::span<double> block) {
    for (double& sample : block) {
      sample = time < 20000 ? 0 : std::sin(2 * pi * fraction(hz * time / 48000));
      ++time;
    }
  }
};

/// A naive saw's harmonics past Nyquist hold 2 f / rate of its pi^2 / 6, and about three quarters
/// of that folds to under 20 kHz.
double naive_saw_alias_db(double hz) {
  return 10 * std::log10(0.77 * 2 * hz / 48000 / (pi * pi / 6));
}

} // namespace

TEST_CASE("a sweep scores a stranger's oscillator at pitches that show its aliases") {
  // Each of the three pitches that are asked for divides the rate.
  const auto result = spectral::sweep(StrangersSaw{.level = 0.5},
                                      {.low_hz = 250, .high_hz = 1000, .pitches_per_octave = 1});
  REQUIRE(result.pitches.size() == 3);
  double asked_hz = 250;
  for (const auto& [hz, each] : result.pitches) {
    CHECK_NEAR(hz, asked_hz, 0.2);
    CHECK((hz >= 250 && hz <= 1000));
    CHECK_NEAR(each.alias_db, naive_saw_alias_db(hz), 0.5);
    asked_hz *= 2;
  }
  CHECK(result.worst.alias_db == result.pitches.back().score.alias_db);
  CHECK_NEAR(result.worst.level_db, db(0.5), 0.01);
  CHECK(result.worst.droop_db < 0.1);
}

TEST_CASE("a sweep follows an oscillator that is out of tune, and is not fooled by whole periods") {
  const auto sharp =
      spectral::sweep(StrangersSaw{.detuning = 1000.0 / 990}, {.low_hz = 990, .high_hz = 990});
  CHECK_NEAR(sharp.worst.alias_db, naive_saw_alias_db(1000), 0.5);
  CHECK_NEAR(sharp.worst.cents, cents(1000, 990), 0.01);

  const auto rounded =
      spectral::sweep(StrangersSaw{.rounds_its_period = true}, {.low_hz = 990, .high_hz = 990});
  CHECK_FALSE(is_finite(rounded.worst.alias_db));
}

TEST_CASE("a sweep plays blocks, lets them settle, and allows for the headroom of fixed point") {
  const spectral::SweepOptions options{
      .shape = theory::Shape::sine, .low_hz = 440, .high_hz = 440, .settle_samples = 20000};
  CHECK(spectral::sweep(LateBlockSine{}, options).worst.alias_db < -190);

  const auto fixed = spectral::sweep(Saw<q23>{48000.0}, {.low_hz = 440, .high_hz = 440});
  CHECK_NEAR(fixed.worst.level_db, 0, 0.01);
}

TEST_CASE("a sweep refuses bad options") {
  using Options = spectral::SweepOptions;
  for (const Options& options :
       {Options{.sample_rate = 0}, Options{.width = 2}, Options{.low_hz = 0},
        Options{.low_hz = not_a_number}, Options{.low_hz = 200, .high_hz = 100},
        Options{.low_hz = 30000, .high_hz = 40000}, Options{.pitches_per_octave = 0},
        Options{.shape = theory::Shape::square, .width = 0}}) {
    CHECK_THROWS_AS(spectral::sweep(StrangersSaw{}, options), std::invalid_argument);
  }
  CHECK_THROWS_AS(spectral::sweep(Saw<q23>{96000.0}, {.sample_rate = 48000}),
                  std::invalid_argument);
}
