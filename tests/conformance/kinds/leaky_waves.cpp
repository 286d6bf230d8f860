// Stilson and Smith 1996, 3.8 and section 4, for every kind that sums or integrates a train.

#include <kinds/kinds.hpp>

#include "../../support/check.hpp"

using namespace support;
using namespace undula;
using kinds::Setting;
using theory::Shape;

namespace {

template <class T, class F> void for_each_leaky(F check) {
  for (const auto& kind : kinds::all<T>()) {
    INFO("kind " << kind.name);
    if (kind.family == kinds::Family::leaky) check(kind);
  }
}

/// The largest mean of any cycle.
double worst_cycle_mean(const std::vector<double>& x, double period) {
  const auto whole = static_cast<std::size_t>(period);
  double worst = 0;
  for (std::size_t first = 0; first + whole < x.size(); first += whole) {
    worst = std::max(worst, std::abs(mean(std::span{x}.subspan(first, whole))));
  }
  return worst;
}

template <class T>
std::vector<double> take(const kinds::Kind<T>& kind, kinds::Voice<T>& voice, std::size_t count) {
  std::vector<T> samples(count);
  voice.process(samples);
  return kinds::unscaled(samples, kind.level);
}

} // namespace

TEST_CASE("each leaky method is clean and level from 55 Hz to 5 kHz") {
  for_each_leaky<float>([](const auto& kind) {
    for (int step = 0; step <= 26; step += sweep_stride()) {
      const theory::Tone tone{kind.shape, 55 * std::pow(5000.0 / 55, step / 26.0), 48000,
                              step % 3 == 1 ? 0.2 : 0.5};
      const auto result = score(kinds::render(kind, tone, record_length), tone);
      CAPTURE(tone.hz, tone.width);
      CHECK(result.alias_db <= (kind.shape == Shape::triangle ? -85 : -105));
      CHECK(result.droop_db <= 2);
      CHECK_NEAR(result.level_db, 0, 0.2);
    }
  });
}

TEMPLATE_TEST_CASE("the leaky methods start without a thump, and jump without one", "", float,
                   double, q23) {
  for_each_leaky<TestType>([](const auto& kind) {
    Random random{7};
    for (int round = 0; round < 60 / sweep_stride(); ++round) {
      // Whole periods, so that the samples of a cycle have the waveform's mean.
      const double period = 2 * std::round(random.log_between(round == 0 ? 436 : 10, 436.1));
      const double width = random.between(0.05, 0.95);
      const auto voice = kind.make();
      voice->set(Setting::frequency, 48000 / period);
      voice->set(Setting::width, width);
      voice->set(Setting::reset, round % 4 == 0 ? 0 : random.between(0, 1));
      CAPTURE(round, period, width);
      CHECK(worst_cycle_mean(take(kind, *voice, 20000 + random.below(900)), period) < 0.01);

      const double new_period =
          period * std::array{0.5, period < 436 ? 2.0 : 0.5, 1.0}[random.below(3)];
      voice->set(Setting::frequency, 48000 / new_period);
      if (new_period == period) voice->set(Setting::width, 1 - width);
      take(kind, *voice, 2 * static_cast<std::size_t>(kind.latency));
      CHECK(worst_cycle_mean(take(kind, *voice, 20000), new_period) < 0.05);
    }
  });
}

TEMPLATE_TEST_CASE("the leak is the same in Hz at every rate", "", method::Sws<>, method::SincM,
                   method::Dsf) {
  for (const double rate : {44100, 192000}) {
    auto saw = tuned<Saw<double, TestType>>(40, rate);
    saw.set_leak(10);
    const auto samples = play(saw, static_cast<std::size_t>(rate));
    CHECK_NEAR(spectral::score(samples, {Shape::saw, 40, rate}).level_db,
               -10 * std::log10(1 + 1.0 / 16), 0.01);
    CHECK_NEAR(mean(std::span{samples}.first(static_cast<std::size_t>(rate / 10))), 0, 1e-3);
  }
}

TEMPLATE_TEST_CASE("a change of leak does not throw the triangle", "", method::Sws<>,
                   method::SincM) {
  auto triangle = tuned<Triangle<float, TestType>>(1000);
  triangle.set_leak(10);
  play(triangle, 9600);
  triangle.set_leak(1);
  CHECK(worst_cycle_mean(play(triangle, 48000), 48) < 0.05);
}

TEST_CASE("a glide from 200 to 4000 Hz has no click where a harmonic leaves") {
  // A click is broad, and a glide has nothing under its fundamental.
  const auto click_db = [](std::string_view name, bool fade) {
    const auto voice = kinds::find<float>(name).make();
    voice->set(Setting::rolloff, 1);
    voice->set(Setting::fade, fade ? 1 : 0);
    auto x =
        tabulate<float>(4 * 48000UL, [](double n) { return 200 * std::pow(20, n / (4 * 48000)); });
    const auto hz = x;
    voice->process(x, {.frequency = x});
    const spectral::Analyser analyser{2048, 14};
    double worst = 0;
    for (std::size_t first = 48000; first + 2048 <= x.size(); first += 512) {
      const auto frame = analyser(std::span{x}.subspan(first, 2048), 48000);
      const auto fundamental = static_cast<double>(hz[first]);
      worst = std::max(worst, frame.band_power(0.4 * fundamental, 0.6 * fundamental) /
                                  frame.band_power(0, 24000));
    }
    return db(std::sqrt(worst));
  };
  for (const char* name : {"blit-sws", "blit-sincm", "dsf", "saw-sws", "saw-sincm", "saw-dsf",
                           "square-sincm", "triangle-dsf"}) {
    INFO(name);
    CHECK(click_db(name, true) < -80);
  }
  CHECK(click_db("blit-sincm", false) > -60);
  CHECK(click_db("dsf", false) > -60);
}
