#include <functional>
#include <memory>

#include "../support/check.hpp"
#include "../support/purity.hpp"

using namespace support;
using namespace undula;

namespace {

double largest_step(std::span<const double> x) {
  return difference(x.subspan(1), x.first(x.size() - 1));
}

void append(std::vector<double>& x, const std::vector<double>& more) {
  x.insert(x.end(), more.begin(), more.end());
}

} // namespace

TEMPLATE_TEST_CASE("the old sound goes on for the latency, and then fades into the new", "",
                   Saw<float>, Sine<q23>) {
  auto faded = tuned<WithCrossfade<TestType, 100>>(440);
  play(faded, 77);
  TestType before = faded;
  faded.crossfade();
  faded.set_frequency(700), faded.reset(0.3);
  const auto old = play(before, 200), fresh = play(tuned<TestType>(700, 48000, 0.3), 200);
  CHECK(difference(play(faded, 200), tabulate(200, [&](double n) {
                     const auto i = static_cast<std::size_t>(n);
                     return std::lerp(old[i], fresh[i],
                                      std::clamp((n + 1 - TestType::latency) / 100, 0.0, 1.0));
                   })) < 1e-6);
}

TEMPLATE_TEST_CASE("no change of a unison makes a step, nor a second within its fade", "", float,
                   q23) {
  using Sines = WithCrossfade<Unison<Sine<TestType>, 5>, 256>;
  const std::vector<std::function<void(Sines&)>> changes{
      [](Sines& x) { x.set_voice_count(2); }, [](Sines& x) { x.set_spread(1); },
      [](Sines& x) { x.set_blend(0); }, [](Sines& x) { x.reset(0.5); },
      [](Sines& x) { x.reseed(Seed{2}), x.reset(), x.set_frequency(97); }};
  for (std::size_t i = 0; i < 25; ++i) {
    for (const bool stereo : {false, true}) {
      Sines sines{48000, Seed{1}};
      sines.set_frequency(100), sines.set_detune(10);
      std::vector<double> x;
      const auto go_on = [&](std::size_t count) {
        std::vector<TestType> left(count), right(count);
        stereo ? mix_into(left, right, sines, 1, 1) : mix_into(right, sines, 1);
        for (const TestType sample : right) x.push_back(static_cast<double>(sample) / Sines::level);
      };
      go_on(500 + 19 * i);
      sines.crossfade(), changes[i / 5](sines), go_on(100);
      sines.crossfade(), changes[i % 5](sines), go_on(400);
      CAPTURE(i, stereo);
      CHECK(largest_step(x) < 3 * 2 * pi * 100 / 48000);
    }
  }
}

TEST_CASE("a set may be freed as soon as another is set") {
  auto first = std::make_unique<WavetableSet<float>>(
      band_limit(tabulate<float>(64, [](double n) { return std::sin(2 * pi * n / 64); }), 64));
  const auto second =
      band_limit(tabulate<float>(64, [](double n) { return std::cos(4 * pi * n / 64) / 2; }), 64);
  WithCrossfade<MorphingWavetable<float>, 256> pad{48000, *first};
  pad.set_frequency(110);
  auto x = play(pad, 100);
  pad.crossfade(), pad.set_table(second), first.reset();
  append(x, play(pad, 400));
  CHECK(largest_step(x) < 1.5 * 2 * pi * 110 / 48000);
}

TEST_CASE("a fade goes on from the last value of a phase input, and around a user's own class") {
  auto sine = tuned<WithCrossfade<Sine<float>, 256>>(100);
  std::vector<float> out(100, 0.3F);
  sine.process(out, {.phase = out});
  sine.crossfade();
  CHECK_NEAR(sine.next(), static_cast<double>(out.back()), 0.02);

  struct Level { // no more than the concept asks for
    using sample_type = double;
    double value = 0;

    [[nodiscard]] double next() const { return value; }
    void process(std::span<double> block) const { std::fill(block.begin(), block.end(), value); }
    static void set_sample_rate(double /*hz*/) {}
    static void set_frequency(double /*hz*/) {}
    void reset(double level) { value = level; }
    static double sample_rate() { return 1; }
    static double frequency() { return 0; }
  };
  WithCrossfade<Level, 4> own;
  own.crossfade(), own.reset(1);
  CHECK(play(own, 5) == std::vector{0.25, 0.5, 0.75, 1.0, 1.0});
}
