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

TEMPLATE_TEST_CASE("a whole period ends on its sample", "", float, double, q23) {
  using T = TestType;
  using Control = typename Phasor<T>::Inputs::value_type;
  for (const double rate : {44100, 48000}) {
    for (std::size_t period = 3; period < 3000; period += 1 + period / 200) {
      const double hz = rate / static_cast<double>(period);
      const std::size_t count = 2 * period + 1;
      CAPTURE(rate, period);
      auto phasor = tuned<Phasor<T>>(hz, rate);
      auto by_next = phasor;
      std::vector<T> out(count);
      std::vector<Control> wraps(count);
      phasor.process(out, {.sync_out = wraps});
      for (std::size_t n = 0; n < period; ++n) by_next.next();
      REQUIRE(static_cast<double>(by_next.sync_out()) > 0.99999);
      REQUIRE(by_next.next() == T{});
      REQUIRE(out[period] == T{});
      REQUIRE(out[2 * period] == T{});
      REQUIRE(static_cast<double>(wraps[period - 1]) > 0.99999);
      REQUIRE(wraps[period] == 0);
      REQUIRE(play(tuned<Phasor<T>>(-hz, rate), count)[period] == 0);

      REQUIRE(play(tuned<Saw<T, method::Naive>>(hz, rate), count)[period] < -0.99999);
      const auto square = play(tuned<Square<T, method::Naive>>(hz, rate), count);
      REQUIRE(square[period] > 0);
      REQUIRE(square[(period + 1) / 2] < 0);
    }
  }
}

TEMPLATE_TEST_CASE("a ramp of any length starts where the frequency stands", "", float, double,
                   q23) {
  constexpr std::size_t longest = ~std::size_t{0};
  for (const std::size_t samples : {longest, longest / 18000, std::size_t{1} << 30}) {
    auto phasor = tuned<Phasor<TestType>>(200);
    phasor.ramp_frequency(1000, samples);
    const double slope = 800 / static_cast<double>(samples);
    const auto expected = [&](double n) { return (200 * n + slope * n * (n + 1) / 2) / 48000; };
    CAPTURE(samples);
    CHECK(difference(play(phasor, 200), tabulate(200, expected)) < 3e-7);
  }
}

TEST_CASE("a ramp of minutes goes straight on, and arrives") {
  constexpr std::size_t quarter = 5'000'000;
  auto phasor = tuned<Phasor<float>>(200);
  phasor.ramp_frequency(1000, 4 * quarter);
  std::vector<float> block(quarter / 100);
  for (const double hz : cases<double>({400, 600, 800, 1000})) {
    for (int i = 0; i < 100; ++i) phasor.process(block);
    CHECK_NEAR(phasor.frequency(), hz, 1e-6);
  }
}
