#include "../support/check.hpp"

using namespace support;
using namespace undula;

namespace {

constexpr auto in_flash = StaticTable<q15, 4096>::sine();
static_assert(in_flash.samples()[1024] == q15::highest() && in_flash.samples()[0] == q15{});

template <class O, class Table>
concept SwapsTo = requires(O oscillator) {
  oscillator.set_table(std::declval<Table>());
};
static_assert(!std::is_constructible_v<Wavetable<float>, double, Table<float>>);
static_assert(!std::is_constructible_v<Wavetable<float>, double, StaticTable<float, 8>>);
static_assert(!std::is_constructible_v<MorphingWavetable<float>, double, WavetableSet<float>>);
static_assert(!std::is_constructible_v<Unison<Wavetable<float>, 2>, double, Seed, Table<float>>);
static_assert(!SwapsTo<Wavetable<float>, Table<float>> && SwapsTo<Wavetable<float>, Table<float>&>);
static_assert(!SwapsTo<MorphingWavetable<float>, WavetableSet<float>>);

template <class Lookup, class T, class Table>
std::vector<double> at_increment(const Table& table, double increment, std::size_t count,
                                 double phase = 0) {
  Wavetable<T, Lookup> oscillator{48000, table};
  oscillator.set_increment(increment);
  oscillator.reset(phase);
  return play(oscillator, count);
}

} // namespace

TEMPLATE_TEST_CASE("each lookup reads between the samples as its name says", "", float, double,
                   q23) {
  using T = TestType;
  const std::vector values{0.5, -0.25, 0.75, 0.0, -0.5};
  const Table<T> table{values};
  const auto at = [&](double index) {
    return values[static_cast<std::size_t>(std::floor(index) + 5) % 5];
  };
  const auto expect = [](auto f) { return tabulate(200, [&](double n) { return f(n / 3); }); };
  CHECK(difference(at_increment<lookup::Truncate, T>(table, 1.0 / 3, 200), expect(at)) == 0);
  CHECK(difference(at_increment<lookup::Round, T>(table, 1.0 / 3, 200),
                   expect([&](double x) { return at(x + 0.5); })) == 0);
  CHECK(difference(at_increment<lookup::Linear, T>(table, 1.0 / 3, 200), expect([&](double x) {
                     return std::lerp(at(x), at(x + 1), fraction(x));
                   })) < 5e-7);
  CHECK(difference(at_increment<lookup::Cubic, T>(table, 1.0 / 3, 200), expect([&](double x) {
                     const double t = fraction(x);
                     return -at(x - 1) * t * (t - 1) * (t - 2) / 6 +
                            at(x) * (t + 1) * (t - 1) * (t - 2) / 2 -
                            at(x + 1) * (t + 1) * t * (t - 2) / 2 +
                            at(x + 2) * (t + 1) * t * (t - 1) / 6;
                   })) < 5e-7);
}

TEMPLATE_TEST_CASE("the sinc lookup gives back the harmonics that a table was built from", "",
                   float, double, q23) {
  const std::vector amplitudes{0.4, 0.0, -0.2, 0.1, 0.2};
  const std::vector phases{0.1, 0.0, 0.3};
  for (const std::size_t length : {11U, 12U, 600U}) {
    const auto table = Table<TestType>::from_harmonics(length, amplitudes, phases);
    const auto expected = tabulate(90, [&](double n) {
      const double p = n * 0.375 / static_cast<double>(length);
      return 0.4 * std::sin(2 * pi * (p + 0.1)) - 0.2 * std::sin(2 * pi * (3 * p + 0.3)) +
             0.1 * std::sin(8 * pi * p) + 0.2 * std::sin(10 * pi * p);
    });
    CHECK(difference(at_increment<lookup::Sinc, TestType>(table, 0.375, 90), expected) <
          (std::is_same_v<TestType, double> ? 1e-13 : 1e-6));
  }
}

TEMPLATE_TEST_CASE("Hartmann's machine plays bit for bit", "", float, q23) {
  const auto table = Table<TestType>::from_function(32768, [](double p) { return p; });
  Wavetable<TestType, lookup::Truncate, AddressBits<24>> machine{50000, table};
  machine.set_frequency(1234.5678);
  const double resolution = theory::frequency_resolution(50000, 24);
  const auto increment = static_cast<std::uint32_t>(std::lround(1234.5678 / resolution));
  CHECK_NEAR(machine.frequency(), increment * resolution, 1e-9);
  CHECK(machine.increment() == increment / 512.0);
  std::uint32_t address = 0;
  CHECK(difference(play(machine, 50000), tabulate(50000, [&](double /*n*/) {
                     return (std::exchange(address, (address + increment) & 0xFF'FFFF) >> 9) /
                            32768.0;
                   })) == 0);
}

TEST_CASE("an increment in thirds keeps its pattern in float, at any length") {
  for (const std::size_t length : {600UL, 2048UL, (1UL << 24) - 1, 1UL << 24}) {
    const auto table = Table<float>::from_function(
        length, [&](double p) { return std::round(p * static_cast<double>(length)); });
    const auto expected = tabulate(200'000, [&](double n) {
      return std::fmod(std::floor(n * 301 / 3), static_cast<double>(length));
    });
    CHECK(difference(at_increment<lookup::Truncate, float>(table, 100 + 1.0 / 3, expected.size()),
                     expected) == 0);
  }
}

TEST_CASE("tables of any length and any number of cycles play in tune, and swap in phase") {
  const std::array tables{Table<float>::sine(256), Table<float>::sine(600),
                          Table<float>::sine(2048), Table<float>::sine(3001, 7)};
  Wavetable<float> swapped;
  swapped.set_frequency(440);
  auto sine = tuned<Sine<double>>(440);
  for (const auto& table : {0U, 3U, 1U, 3U, 2U}) {
    swapped.set_table(tables[table]);
    const auto x = play(swapped, 20001);
    CHECK_NEAR(cents(spectral::fit_sine(x, 48000).hz, 440), 0, 0.001);
    CHECK(difference(x, play(sine, 20001)) < 1e-4);
  }
  swapped.set_table(tables[3]);
  swapped.reset(0.125);
  swapped.set_phase_offset(-2.875);
  CHECK_NEAR(swapped.next(), 1, 1e-4);
}

TEMPLATE_TEST_CASE("odd tables and odd phases stay in bounds", "", lookup::Truncate, lookup::Round,
                   lookup::Linear, lookup::Cubic, lookup::Sinc) {
  for (const double phase : {0.0, -1e-20, -1e-17, 0.99999994, 0.5}) {
    const auto played = [&](const Table<float>& table) {
      return at_increment<TestType, float>(table, 0, 20, phase);
    };
    CHECK(peak(played({})) == 0);
    CHECK(peak(played(Table<float>::sine(0))) == 0);
    CHECK(peak(played(Table<float>{std::vector{not_a_number, infinity}})) == 0);
    CHECK_NEAR(played({0.5F}).back(), 0.5, 1e-6);
    CHECK_NEAR(played({0.25F, 0.25F, 0.25F}).back(), 0.25, 1e-6);
    CHECK(peak(played({3e38F, -3e38F, 3e38F})) < 1e31);
  }
}

TEST_CASE("a table that the compiler built plays like any other") {
  CHECK(difference(at_increment<lookup::Linear, q15>(in_flash, 17.3, 999),
                   at_increment<lookup::Linear, q15>(Table<q15>::sine(4096), 17.3, 999)) == 0);
}
