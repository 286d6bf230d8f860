#include <memory>

#include "../support/allocations.hpp"
#include "../support/check.hpp"

using namespace support;
using namespace undula;

TEMPLATE_TEST_CASE("a bank is the sum of its partials, but for those at or past Nyquist", "", float,
                   double, q23) {
  for (const std::size_t count : {1U, 9U, 40U, 200U}) {
    Random random{count};
    const auto bank = std::make_unique<SineBank<TestType, 200>>();
    std::vector<double> expected(2500);
    for (std::size_t i = 0; i < count; ++i) {
      const double hz = i == 3 ? 24000 : random.between(-26000, 26000);
      const double amplitude = random.between(-1, 1) / static_cast<double>(count);
      const double phase = random.between(0, 1);
      bank->set_phase(i, phase);
      bank->set_partial(i, hz, amplitude);
      for (std::size_t n = 0; n < expected.size() && std::abs(hz) < 24000; ++n) {
        const double fade = std::min((24000 - std::abs(hz)) / 480, 1.0);
        expected[n] +=
            fade * amplitude * std::sin(2 * pi * (phase + static_cast<double>(n) * hz / 48000));
      }
    }
    CHECK(difference(play(*bank, expected.size()), expected) <
          (std::is_same_v<TestType, double> ? 1e-10 : 2e-4));
    bank->reset();
    CHECK(difference(play(*bank, expected.size()), expected) < 2e-4);
  }
}

TEMPLATE_TEST_CASE("an amplitude ramps across the next block, if asked", "", float, q23) {
  for (const double hz : {1000, 19000}) {
    SineBank<TestType, 4> bank;
    bank.set_partial(2, hz, 0.25);
    bank.next();
    CHECK(allocations_in([&] { bank.ramp_partial(2, hz, 0.75); }) == 0);
    const auto sine = [&](double n) { return std::sin(2 * pi * hz * n / 48000); };
    CHECK(difference(play(bank, 301), tabulate(301, [&](double n) {
                       return (0.25 + 0.5 * (n + 1) / 301) * sine(n + 1);
                     })) < 5e-5);
    CHECK(difference(play(bank, 50), tabulate(50, [&](double n) { return 0.75 * sine(n + 302); })) <
          5e-5);
  }
}

TEST_CASE("in float, a partial is within 0.01 cent, and within 0.01 dB after an hour") {
  // At a quarter of the rate the errors of a fused multiply-add repeat, and so add up fastest.
  const std::array pitches{20.0, 55.5, 440.0, 6000.0, 11990.0, 12000.0, 12010.0, 19000.0, 23950.0};
  SineBank<float, pitches.size()> bank;
  for (std::size_t i = 0; i < pitches.size(); ++i) bank.set_partial(i, pitches[i], 1);
  std::vector<float> second(48000);
  for (int i = 0; i < 3600 / (sweep_stride() * sweep_stride()); ++i) bank.process(second);
  const auto lines = spectrum(play(bank));
  for (std::size_t i = 0; i < pitches.size(); ++i) {
    CAPTURE(pitches[i]);
    CHECK_NEAR(cents(lines.peak_hz(pitches[i] - 0.9, pitches[i] + 0.9), pitches[i]), 0, 0.01);
    CHECK_NEAR(cents(bank.frequency(i), pitches[i]), 0, 0.01);
    CHECK_NEAR(lines.level_db(pitches[i]), db(std::min((24000 - pitches[i]) / 480, 1.0)), 0.01);
  }
}

TEST_CASE("a partial fades out as vibrato takes it across Nyquist") {
  SineBank<float, 1> bank;
  std::vector<double> x;
  for (int block = 0; block < 1500; ++block) {
    bank.ramp_partial(0, 24000 + 700 * std::sin(2 * pi * 5 * block / 1500), 0.5);
    for (const double sample : play(bank, 32)) x.push_back(sample);
  }
  CHECK(peak(x) > 0.49);
  // Turned down by half the rate, a click is a step. The partial itself moves by 0.046 at most.
  double step = 0;
  for (std::size_t n = 1; n < x.size(); ++n) step = std::max(step, std::abs(x[n] + x[n - 1]));
  CHECK(step < 0.5 * 2 * pi * 700 / 48000 * 1.02);
}

TEST_CASE("a bank takes any amplitude, and a partial comes back from beyond Nyquist") {
  SineBank<float, 3> bank{32000};
  bank.set_partial(0, 20000, 0.5);
  bank.set_partial(1, 100, not_a_number);
  bank.set_partial(2, infinity, infinity);
  CHECK(peak(play(bank, 100)) == 0);
  bank.set_sample_rate(96000);
  CHECK_NEAR(spectral::fit_sine(play(bank, 999), 96000).amplitude, 0.5, 1e-5);
#ifdef NDEBUG
  bank.set_partial(3, 440, 1);
  bank.set_phase(3, 0.5);
  CHECK(bank.frequency(3) == 0);
#endif
}

TEMPLATE_TEST_CASE("that block is the caller's, also in mix_into", "", float, q23) {
  SineBank<TestType, 1> bank;
  bank.set_phase(0, 0.25), bank.ramp_partial(0, 0, 0.5);
  std::vector<TestType> bus(1024);
  mix_into(bus, bank, 1);
  CHECK(difference(bus, tabulate(1024, [](double n) { return 0.5 * (n + 1) / 1024; })) < 5e-6);
}

TEMPLATE_TEST_CASE("a ramp with a length moves pitch and amplitude, and loses no level", "", float,
                   double, q23) {
  for (const auto& [from, to] : {std::pair{200.0, 21000.0}, {15000, -9000}, {22000, 26000}}) {
    SineBank<TestType, 4> bank;
    bank.set_partial(1, from, 0.25);
    auto heard = play(bank, 101);
    bank.ramp_partial(1, to, 0.75, 777);
    for (const std::size_t count : {1U, 300U, 31U, 900U}) {
      for (const double sample : play(bank, count)) heard.push_back(sample);
    }
    double phase = 0;
    const auto expected = tabulate(heard.size(), [&, start = from, end = to](double n) {
      const double way = std::clamp((n - 100) / 777, 0.0, 1.0), hz = std::lerp(start, end, way);
      const double fade = std::clamp((24000 - std::abs(hz)) / 480, 0.0, 1.0);
      return fade * std::lerp(0.25, 0.75, way) *
             std::sin(2 * pi * std::exchange(phase, phase + hz / 48000));
    });
    CAPTURE(from, to);
    CHECK(difference(heard, expected) < (std::is_same_v<TestType, double> ? 1e-9 : 1e-4));
  }
}

TEST_CASE("a partial under vibrato is a ramped sine") {
  SineBank<float, 1> bank;
  auto sine = tuned<Sine<float>>(10000);
  bank.set_partial(0, 10000, 1);
  for (int block = 0; block < 500; ++block) {
    const double hz = 10000 * std::exp2(std::sin(block / 20.0) / 12);
    bank.ramp_partial(0, hz, 1, 64), sine.ramp_frequency(hz, 64);
    REQUIRE(difference(play(bank, 64), play(sine, 64)) < 2e-5);
  }
}

TEST_CASE("a partial's ramp of any length starts where the partial stands") {
  constexpr std::size_t longest = ~std::size_t{0};
  for (const std::size_t samples : {longest, longest / 7}) {
    SineBank<float, 1> bank{48000};
    bank.set_partial(0, 200, 1);
    bank.ramp_partial(0, 1000, 0, samples);
    const auto steady = tabulate(100, [](double n) { return std::sin(2 * pi * n * 200 / 48000); });
    CHECK(difference(play(bank, 100), steady) < 1e-5);
  }
}
