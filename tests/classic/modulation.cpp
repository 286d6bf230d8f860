#include <numeric>

#include <kinds/adapter.hpp>

#include "../support/check.hpp"
#include "exact.hpp"

using namespace support;
using namespace undula;
using kinds::Setting;
using theory::Shape;

namespace {

static_assert(kinds::TakesWidth<Square<q23>> && !kinds::TakesWidth<Saw<float>>);
static_assert(kinds::TakesSync<Wavetable<q15>> && !kinds::TakesSync<Saw<float, method::Sws<>>>);
static_assert(kinds::TakesFrequency<Waveguide<float>> && !kinds::TakesFrequency<Waveguide<q23>>);
static_assert(kinds::TakesWidth<Triangle<double, method::Dsf>> && !kinds::TakesPhase<Dsf<float>>);

constexpr double f = 261.626;

std::vector<float> modulator(double centre, double depth, double hz = f) {
  return tabulate<float>(record_length + 100, [=](double n) {
    return centre + depth * std::sin(2 * pi * hz * n / 48000);
  });
}

template <class T = float>
std::vector<double> modulated(std::string_view name, double hz, const kinds::Signals<T>& signals,
                              std::size_t count = record_length + 100) {
  const auto& kind = kinds::find<T>(name);
  const auto voice = kind.make();
  voice->set(Setting::frequency, hz);
  std::vector<T> out(count);
  voice->process(out, signals);
  return kinds::unscaled(out, kind.level);
}

/// All that is no multiple of `hz`, over all that is.
double alias_db(const std::vector<double>& x, double hz) {
  const auto lines = spectrum(x);
  const auto stray = lines.without(hz, static_cast<std::size_t>(24000 / hz));
  return db(std::sqrt(stray.band_power(20, 20000) /
                      (lines.band_power(0, 1e9) - stray.band_power(0, 1e9))));
}

std::vector<float> wraps_of(double hz) {
  std::vector<float> wraps(record_length + 100);
  std::vector<float> unused(wraps.size());
  tuned<Phasor<float>>(hz).process(unused, {.sync_out = wraps});
  return wraps;
}

struct Inputs {
  std::vector<float> frequency, phase, width, sync;
};

/// The exact waveform at 2048 points a sample, through the default kernel as its definition has it.
std::vector<double> brute_force(Shape shape, const Inputs& in) {
  constexpr std::size_t points = 2048;
  constexpr std::size_t taps = kernel::Standard::taps;
  const auto at = [](const std::vector<float>& input, std::size_t n, double t = 0) {
    return std::lerp(static_cast<double>(input[n]), static_cast<double>(input[n + 1]), t);
  };
  std::vector<double> fine;
  double phase = 0;
  for (std::size_t n = 0; n + 1 < in.sync.size(); ++n) {
    const double step = at(in.frequency, n) / 48000;
    const double restart = at(in.sync, n);
    const auto phase_at = [&](double t) {
      return restart > 0 && t >= restart ? (t - restart) * step : phase + t * step;
    };
    for (std::size_t i = 0; i < points; ++i) {
      const double t = (static_cast<double>(i) + 0.5) / points;
      fine.push_back(exact(shape, fraction(phase_at(t) + at(in.phase, n, t)), at(in.width, n, t)));
    }
    phase = phase_at(1);
  }
  static const auto filter = tabulate(taps * points, [](double i) {
    return kernel::Standard::at((i + 0.5) / points - taps / 2.0);
  });
  return tabulate(in.sync.size() - taps - 1, [&, area = mean(filter) * taps * points](double n) {
    return std::inner_product(filter.begin(), filter.end(),
                              &fine[static_cast<std::size_t>(n) * points], 0.0) /
           area;
  });
}

} // namespace

TEST_CASE("hard sync is as clean as none") {
  for (const double master : cases<double>({4 * f, f, 440})) {
    const auto wraps = wraps_of(master);
    for (const double ratio : {1.1, 1.5, 2.0, 2.37, 3.0, 4.9, 6.5, 8.0}) {
      for (const char* name : {"saw", "square", "triangle"}) {
        CAPTURE(master, ratio, name);
        CHECK(alias_db(modulated(name, master * ratio, {.sync = wraps}), master) <= -110);
      }
    }
  }
}

TEST_CASE("a synced sine is periodic, but aliases like a naive edge") {
  for (const char* name : {"sine", "table-linear"}) {
    CHECK(alias_db(modulated(name, 2.37 * f, {.sync = wraps_of(f)}), f) <= -25);
    CHECK(alias_db(modulated(name, 2 * f, {.sync = wraps_of(f)}), f) <= -120);
  }
}

TEST_CASE("a slave of equal latency restarts just as the master's audio wraps") {
  std::vector<float> master(2000);
  std::vector<float> slave(2000);
  std::vector<float> wraps(2000);
  tuned<Saw<float>>(331.7, 48000, 0.1).process(master, {.sync_out = wraps});
  tuned<Saw<float>>(331.7, 48000, 0.6).process(slave, {.sync = wraps});
  CHECK(difference(std::span{master}.subspan(200), std::span{slave}.subspan(200)) < 1e-5);
}

TEST_CASE("a synced triangle turns its corner wherever in a block the restart falls") {
  for (std::size_t restart = 0; restart < 140; ++restart) {
    auto in_blocks = tuned<Triangle<float>>(100, 48000, 0.55); // on its way down
    play(in_blocks, 10);
    in_blocks.set_frequency(80);
    auto singly = in_blocks;
    std::vector<float> sync(200);
    sync[restart] = 0.999F; // too late for its step to hold the new slope
    std::vector<float> out(sync.size());
    in_blocks.process(out, {.sync = sync});
    for (float& sample : sync) singly.sync(static_cast<double>(sample)), sample = singly.next();
    CAPTURE(restart);
    CHECK(difference(out, sync) < 1e-6);
  }
}

TEST_CASE("PWM, PM and FM through zero stay clean") {
  CHECK(alias_db(modulated("square", f, {.width = modulator(0.5, 0.4)}), f) <= -85);
  CHECK(alias_db(modulated("saw", f, {.phase = modulator(0, 0.5)}), f) <= -75);
  CHECK(alias_db(modulated("saw", f, {.frequency = modulator(f, 2 * f)}), f) <= -60);
  CHECK(alias_db(modulated("saw-sws", f, {.frequency = modulator(f, 2 * f)}), f) <= -55);
  CHECK(alias_db(modulated("triangle", f, {.frequency = modulator(f, 2 * f)}), f) <= -85);
}

TEST_CASE("a width that overtakes the phase neither doubles nor drops an edge") {
  const auto width = modulator(0.5, 0.45, 370);
  const auto signs_changed = [](const std::vector<double>& x) {
    int count = 0;
    for (std::size_t n = 1; n < x.size(); ++n) count += (x[n] > 0) != (x[n - 1] > 0);
    return count;
  };
  const auto naive = modulated("square-naive", 110, {.width = width}, 9600);
  for (const char* name : {"square", "square-sws", "square-sincm", "square-dsf"}) {
    const auto lag = static_cast<std::size_t>(kinds::find<float>(name).latency);
    // The latency passes before the inputs are heard, so start that much earlier in the cycle.
    const auto voice = kinds::find<float>(name).make();
    voice->set(Setting::frequency, 110);
    voice->set(Setting::reset, -110.0 * static_cast<double>(lag) / 48000);
    std::vector<float> out(naive.size() + lag);
    voice->process(out, {.width = width});
    const auto with_mean = tabulate(naive.size(), [&](double n) {
      const auto i = static_cast<std::size_t>(n);
      return out[i + lag] + 2 * width[i] - 1;
    });
    INFO(name);
    CHECK_NEAR(signs_changed(with_mean), signs_changed(naive), 2);
    CHECK_NEAR(mean(with_mean), mean(naive), 0.01);
  }
}

TEMPLATE_TEST_CASE("under all inputs at once, the output is the exact waveform filtered", "", float,
                   q23) {
  constexpr std::size_t count = 400;
  constexpr std::size_t taps = kernel::Standard::taps;
  Random random{11};
  for (int round = 0; round < 12 / sweep_stride(); ++round) {
    const auto wander = [&](double centre, double depth) {
      const double speed = random.log_between(0.01, 0.1);
      const double start = random.between(0, 7);
      return tabulate<float>(
          count, [=](double n) { return centre + depth * std::sin(start + speed * n); });
    };
    const double pitch = random.log_between(100, 6000);
    const Inputs in{wander(pitch, 2 * pitch), wander(0, 1), wander(0.5, 0.45),
                    tabulate<float>(count, [&](double /*n*/) {
                      return std::max(random.between(-20, 1), 0.0);
                    })};
    for (const char* name : {"saw", "square", "triangle"}) {
      const auto voice = kinds::find<TestType>(name).make();
      voice->set(Setting::reset, -static_cast<double>(in.frequency[0]) * taps / 2 / 48000);
      std::vector<TestType> out(count);
      voice->process(
          out, {.frequency = in.frequency, .phase = in.phase, .width = in.width, .sync = in.sync});
      const auto expected = brute_force(kinds::find<TestType>(name).shape, in);
      auto error = kinds::unscaled(out, kinds::find<TestType>(name).level);
      error.erase(error.begin(), error.begin() + taps);
      error.pop_back();
      for (std::size_t n = 0; n < error.size(); ++n) error[n] -= expected[n];
      CAPTURE(round, name);
      // A moving width curves the triangle's sides, which are drawn straight within a sample.
      const bool curved = name == std::string_view{"triangle"};
      CHECK(peak(error) < (curved ? 0.03 : 0.01));
      CHECK(db(rms(error)) < (curved ? -45 : -54));
    }
  }
}

TEST_CASE("a setter between blocks is as free of clicks as an input") {
  auto square = tuned<Square<float>>(100, 48000, 0.3);
  auto x = play(square, 40);
  square.set_phase_offset(0.25); // over the falling edge
  for (const double sample : play(square, 60)) x.push_back(sample);
  // A bare step would have as much at Nyquist as at any other frequency.
  double at_nyquist = 0;
  for (std::size_t n = 1; n < x.size(); ++n)
    at_nyquist += (x[n] - x[n - 1]) * (n % 2 == 0 ? 1 : -1);
  CHECK_NEAR(x.back() - x.front(), -2, 1e-5);
  CHECK(std::abs(at_nyquist) < 0.2);
}
