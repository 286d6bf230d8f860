// A waveform switch inside the ensembles.

#include "../support/check.hpp"

using namespace support;
using namespace undula;

namespace {

using Switched = SwitchingClassic<float>;
using SwitchedStack = WithCrossfade<Unison<WithLatency<HardSync<Switched>, 40>, 2>, 256>;

template <class O>
concept SwitchesShape = requires(O oscillator) {
  oscillator.set_shape(ClassicShape::sine);
};
static_assert(!SwitchesShape<Unison<Saw<float>, 2>> && !SwitchesShape<HardSync<Saw<float>>>);

/// A user's class that plays the number of its shape.
struct ShapeNumber {
  using sample_type = float;
  float number = 0;

  void set_shape(ClassicShape shape) { number = static_cast<float>(shape); }
  [[nodiscard]] float next() const { return number; }
  void process(std::span<float> block) const { std::fill(block.begin(), block.end(), number); }
  static void set_sample_rate(double /*hz*/) {}
  static void set_frequency(double /*hz*/) {}
  static void reset(double /*cycles*/) {}
  static double sample_rate() { return 48000; }
  static double frequency() { return 0; }
};

SwitchedStack stack_of_shape(ClassicShape shape) {
  SwitchedStack stack{48000, Seed{1}};
  stack.set_frequency(100);
  stack.set_detune(10);
  stack.set_shape(shape);
  return stack;
}

} // namespace

TEST_CASE("a switch reaches a user's voices, the idle ones too") {
  Unison<ShapeNumber, 4> unison{48000, Seed{1}};
  unison.set_voice_count(1);
  unison.set_shape(ClassicShape::square);
  CHECK_NEAR(unison.next(), 3, 1e-6);
  unison.set_voice_count(4);
  CHECK_NEAR(unison.next(), 3 * std::sqrt(4), 1e-6);
}

TEST_CASE("a shape that is set before a note is there from its first sample") {
  auto late = tuned<WithLatency<HardSync<Switched>, 40>>(100);
  late.set_ratio(1);
  play(late, 77);
  late.reset(0.3);
  late.set_shape(ClassicShape::sine);
  const auto sine = tabulate(200, [](double n) { return std::sin(2 * pi * (0.3 + n / 480)); });
  CHECK(difference(play(late, 200), sine) < 1e-5);
}

TEST_CASE("a switch is heard after the whole latency") {
  auto late = tuned<WithLatency<HardSync<Switched>, 40>>(100);
  late.set_shape(ClassicShape::sine);
  play(late, 20);
  late.set_shape(ClassicShape::square);

  // The square is high here, so the step from the sine is half done at its own sample.
  const auto heard = play(late, 100);
  const auto sine_at = [](double n) { return std::sin(2 * pi * (20 + n) / 480); };
  constexpr std::size_t before_ringing = 40 - Switched::latency;
  CHECK(difference(std::span{heard}.first(before_ringing), tabulate(before_ringing, sine_at)) <
        1e-5);
  CHECK_NEAR(heard[40], (sine_at(40) + 1) / 2, 0.005);
  CHECK_NEAR(heard[40 + Switched::latency], 1, 1e-5);
}

TEST_CASE("a switch passes through nested ensembles, and a crossfade takes its click") {
  const auto largest_step_of_switch = [](bool fades) {
    auto stack = stack_of_shape(ClassicShape::sine);
    auto triangles = stack_of_shape(ClassicShape::triangle);
    play(stack, 200);
    play(triangles, 200);
    if (fades) stack.crossfade();
    stack.set_shape(ClassicShape::triangle);
    const auto heard = play(stack, 400);
    play(triangles, 400);
    CHECK(difference(play(stack, 300), play(triangles, 300)) < 1e-5);
    return difference(std::span{heard}.last(399), std::span{heard}.first(399));
  };

  // Two sines in phase are the steepest that either sound can be.
  const double steepest = std::sqrt(2) * 2 * pi * 100 / 48000;
  CHECK(largest_step_of_switch(true) < steepest);
  CHECK(largest_step_of_switch(false) > 5 * steepest);
}

TEST_CASE("the mean that is removed follows a switch") {
  // The slave plays two whole cycles, which have no mean, and then p of a third.
  constexpr double ratio = 2.2;
  constexpr double p = 0.2;
  constexpr double width = 0.3;
  const auto area_of_saw = p * (p - 1);
  const std::vector<std::pair<ClassicShape, double>> areas{
      {ClassicShape::sine, (1 - std::cos(2 * pi * p)) / (2 * pi)},
      {ClassicShape::triangle, p * (p / width - 1)},
      {ClassicShape::square, p * 2 * (1 - width)},
      {ClassicShape::saw, area_of_saw},
      {ClassicShape::sine, (1 - std::cos(2 * pi * p)) / (2 * pi)},
      {static_cast<ClassicShape>(9), area_of_saw}};

  auto kept = tuned<HardSync<Switched>>(100);
  kept.set_ratio(ratio);
  kept.set_width(width);
  auto removed = kept;
  removed.set_remove_dc(true);
  for (const auto& [shape, area] : areas) {
    CAPTURE(static_cast<int>(shape));
    for (auto* synced : {&kept, &removed}) {
      synced->set_shape(shape);
      play(*synced, 128); // far less than the cycle that a measured mean would need
    }
    const auto with_mean = play(kept, 480);
    const auto without = play(removed, 480);
    CHECK_NEAR(with_mean[0] - without[0], area / ratio, 1e-5);
    CHECK_NEAR(mean(without), 0, 1e-5);
  }
}
