// Layers in phase, and on a bus.

#include "../support/allocations.hpp"
#include "../support/check.hpp"

using namespace support;
using namespace undula;

TEMPLATE_TEST_CASE("a sine with a saw's latency stays in phase with it", "", float, q23) {
  Saw<TestType> saw;
  WithLatency<Sine<TestType>, Saw<TestType>::latency> sine;
  const auto both = [&](auto call) { call(saw), call(sine); };
  const auto check = [&] {
    both([](auto& layer) { play(layer, 300), layer.set_frequency(1500), play(layer, 40); });
    // Over whole cycles, the saw's fundamental is minus the sine, and has nothing of the cosine.
    const auto a = play(saw, 320), b = play(sine, 328);
    const auto product = [&](std::size_t lead) {
      return mean(tabulate(320, [&](double n) {
        return a[static_cast<std::size_t>(n)] * b[static_cast<std::size_t>(n) + lead];
      }));
    };
    play(saw, 8);
    CHECK_NEAR(std::atan2(product(8), -product(0)), 0, 1e-4);
    CHECK_NEAR(std::remainder(saw.phase() - sine.phase(), 1), 0, 1e-9);
  };
  both([](auto& layer) { layer.set_frequency(110), layer.ramp_frequency(900, 100); });
  check();
  both([](auto& layer) {
    layer.set_frequency(110), layer.reset(0.3), play(layer, 77), layer.set_frequency(1610);
  });
  check();
  const auto hz = tabulate<float>(200, [](double n) { return 3000 * std::cos(n / 7); });
  std::vector<TestType> out(hz.size());
  both([&](auto& layer) { layer.reset(), layer.sync(0.4), layer.process(out, {.frequency = hz}); });
  check();
}

TEST_CASE("a latency may be added to one that is there") {
  auto own = tuned<Saw<float>>(700);
  auto later = tuned<WithLatency<Saw<float>, 100>>(700);
  auto expected = play(own, 10 + 84), heard = play(later, 10);
  own.set_frequency(2000), later.set_frequency(2000);
  for (const double sample : play(own, 116)) expected.push_back(sample);
  for (const double sample : play(later, 200)) heard.push_back(sample);
  CHECK(difference(heard, expected) < 1e-6);
}

TEMPLATE_TEST_CASE("mix_into adds a gain times the source", "", float, double, q23) {
  using T = TestType;
  using C = std::conditional_t<std::same_as<T, double>, double, float>;
  constexpr std::size_t count = 301;
  const auto envelope = tabulate<C>(count, [](double n) { return n / 600; });
  const auto hz = tabulate<C>(count, [](double n) { return 400 + n; });
  const auto bus = tabulate<T>(count, [](double n) { return std::sin(n) / 4; });
  const auto check = [&](const std::vector<T>& mixed, const std::vector<T>& source, auto gain) {
    CHECK(difference(mixed, tabulate(count, [&](double n) {
                       const auto i = static_cast<std::size_t>(n);
                       return static_cast<double>(bus[i]) +
                              gain(n) * static_cast<double>(source[i]);
                     })) < 2e-7);
  };
  const auto half = [](double /*n*/) { return 0.5; };
  const auto rising = [](double n) { return n / 600; };
  auto left = bus, right = bus, a = bus, b = bus;

  auto saw = tuned<Saw<T>>(440);
  Saw<T>{saw}.process(a, {.frequency = hz});
  CHECK(allocations_in([&] { mix_into(left, saw, envelope, {.frequency = hz}); }) == 0);
  check(left, a, rising);

  WhiteNoise<T> noise{Seed{1}};
  WhiteNoise<T>{noise}.process(a);
  mix_into(left = bus, right, noise, T{0.5}, envelope);
  check(left, a, half), check(right, a, rising);

  Unison<Saw<T>, 3> saws{48000, Seed{1}};
  saws.set_frequency(440), saws.set_detune(30), saws.set_spread(1);
  Unison{saws}.process(a, b, {.frequency = hz});
  mix_into(left = bus, right = bus, saws, 0.5F, envelope, {.frequency = hz});
  check(left, a, half), check(right, b, rising);

  mix_into(left = bus, saw, not_a_number);
  CHECK(difference(left, bus) == 0);
}

TEST_CASE("in fixed point the bus saturates, even if its type wraps, and keeps its last bit") {
  using Wrapping = Fixed<32, 31, rounding::Truncate, overflow::Wrap>;
  auto sine = tuned<Sine<Wrapping>>(0, 48000, 0.25);
  std::array bus{Wrapping{0.75}, Wrapping{-0.75}, Wrapping::from_raw(1)};
  mix_into(bus, sine, std::array{1.F, -1.F, 0.F});
  CHECK((bus == std::array{Wrapping::highest(), Wrapping::lowest(), Wrapping::from_raw(1)}));
}

TEST_CASE("an integer gain is itself, but for 64 in fixed point") {
  auto sine = tuned<Sine<float>>(0, 48000, 0.25);
  std::array<float, 2> bus{};
  mix_into(bus, sine, 32767);
  CHECK_NEAR(bus[1], 32767, 0.01);
  auto small = tuned<Sine<Fixed<32, 16>>>(0, 48000, 0.25);
  std::array<Fixed<32, 16>, 2> wide{};
  mix_into(wide, small, ~std::uint64_t{0});
  CHECK_NEAR(wide[1], 64, 0.01);
}

TEST_CASE("a late recursion's second output is in step with its first") {
  auto late = tuned<WithLatency<CoupledForm<float>, 16>>(1000);
  for (int round = 0; round < 40; ++round) {
    late.set_frequency(500 + 100 * round), play(late, static_cast<std::size_t>(round));
    const double phase = late.phase();
    CHECK_NEAR(late.second_output(), std::cos(2 * pi * phase), 1e-3);
    CHECK_NEAR(late.next(), std::sin(2 * pi * phase), 1e-3);
  }
}
