#include "../support/check.hpp"

using namespace support;
using namespace undula;

namespace {
// Made and played before main.
const float early_sample = tuned<Saw<float>>(440, 48000, 0.75).next();
} // namespace

TEMPLATE_TEST_CASE("a phasor is the fraction of n f / rate, and never 1", "", float, double, q23,
                   q15, q22) {
  for (const double hz : {441.3, -441.3}) {
    CHECK(difference(play(tuned<Phasor<TestType>>(hz, 48000, 0.3), 900),
                     tabulate(900, [&](double n) { return fraction(0.3 + n * hz / 48000); })) <
          4e-5);
  }
  for (const double phase : {-1e-12, 0.99999999}) {
    const double sample = play(tuned<Phasor<TestType>>(0, 48000, phase), 20).back();
    CHECK(sample < 1);
    CHECK(sample > 0.9999);
  }
}

TEMPLATE_TEST_CASE("sync_out marks the point of the step at which the phase wraps", "", float,
                   q23) {
  for (const double hz : {4800.0, -4800.0}) {
    std::vector<TestType> out(12);
    std::vector<float> wraps(12);
    tuned<Phasor<TestType>>(hz, 48000, hz > 0 ? 0.675 : 0.325).process(out, {.sync_out = wraps});
    CHECK(difference(wraps, std::vector<double>{0, 0, 0, 0.25, 0, 0, 0, 0, 0, 0, 0, 0}) < 1e-6);
  }
}

TEMPLATE_TEST_CASE("a restart falls between the samples, and an offset does not accumulate", "",
                   float, q23) {
  auto phasor = tuned<Phasor<TestType>>(4800, 48000, 0.5);
  std::vector<TestType> out(4);
  phasor.process(
      out, {.phase = std::vector{0.F, 0.F, 7.5F, -3.F}, .sync = std::vector{0.F, 0.25F, 0.F, 0.F}});
  CHECK(difference(out, std::vector{0.5, 0.6, 0.575, 0.175}) < 1e-6);
  phasor.process(out, {.frequency = std::vector{0.F, 9600.F, -4800.F, 480.F}});
  CHECK(difference(out, std::vector{0.275, 0.275, 0.475, 0.375}) < 1e-6);
  CHECK_NEAR(phasor.frequency(), 480, 1e-9);
}

TEST_CASE("a very slow LFO is in tune") {
  CHECK_NEAR(tuned<Phasor<float>>(1e-4).frequency(), 1e-4, 1e-11);
  CHECK_NEAR(tuned<Phasor<q23>>(1e-4).frequency(), 1e-4, 1e-14);
}

TEST_CASE("an oscillator works before main") { CHECK_NEAR(early_sample, 0.5, 1e-5); }
