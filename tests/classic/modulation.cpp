#include <kinds/adapter.hpp>

#include "../support/check.hpp"
#include "../support/purity.hpp"

using namespace support;
using namespace undula;
using kinds::Setting;

namespace {

static_assert(kinds::TakesWidth<Square<q23>> && !kinds::TakesWidth<Saw<float>>);
static_assert(kinds::TakesSync<Wavetable<q15>> && !kinds::TakesSync<Saw<float, method::Sws<>>>);
static_assert(kinds::TakesFrequency<Waveguide<float>> && !kinds::TakesFrequency<Waveguide<q23>>);
static_assert(kinds::TakesWidth<Triangle<double, method::Dsf>> && !kinds::TakesPhase<Dsf<float>>);

constexpr double f = 261.626;

std::vector<float> modulator(double centre, double depth, double hz = f, double start = 0) {
  return tabulate<float>(record_length + 100, [=](double n) {
    return centre + depth * std::sin(2 * pi * (start + hz * n / 48000));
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

std::vector<float> wraps_of(double hz) {
  std::vector<float> wraps(record_length + 100);
  std::vector<float> unused(wraps.size());
  tuned<Phasor<float>>(hz).process(unused, {.sync_out = wraps});
  return wraps;
}

/// The worst alias from 100 to 1100 Hz, times `octave`, under a sine at `ratio` times the pitch.
template <class T>
double worst_alias(std::string_view name, std::span<const float> kinds::Signals<T>::*input,
                   double centre, double depth, double ratio = 1, double octave = 1) {
  double worst = -600;
  for (const double pitch : cases<double>({1099.3, 100.3, 261.626, 587.3, 1031.1})) {
    for (const double start : cases<double>({0.13, 0, 0.37, 0.61, 0.89})) {
      const double hz = pitch * octave;
      const double unit = input == &kinds::Signals<T>::frequency ? hz : 1;
      const double share = start > 0.5 ? 0.8 : 1;
      const auto values = modulator(unit * centre, unit * depth * share, ratio * hz, start);
      kinds::Signals<T> signals;
      signals.*input = values;
      worst = std::max(worst, alias_db(modulated<T>(name, hz, signals), hz));
    }
  }
  return worst;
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

TEMPLATE_TEST_CASE("PWM, PM and FM through zero are nearly as clean as a steady tone", "", float,
                   q23) {
  using In = kinds::Signals<TestType>;
  // The worst cases are edges at a stall, where the rounding of a `float` input shows.
  CHECK(worst_alias("saw", &In::frequency, 1, 2) <= -112);
  CHECK(worst_alias("square", &In::frequency, 1, 2) <= -114);
  CHECK(worst_alias("triangle", &In::frequency, 1, 2) <= -126);
  CHECK(worst_alias("saw", &In::phase, 0, 0.5) <= -120);
  CHECK(worst_alias("square", &In::width, 0.5, 0.4) <= -115);
  CHECK(worst_alias("triangle", &In::width, 0.5, 0.4) <= -96);
}

TEMPLATE_TEST_CASE("a triangle stays clean as its width sweeps all the way", "", float, q23) {
  constexpr double sweep_hz = 50.37;
  for (const double depth : {0.5, 0.499}) {
    for (const double start : cases<double>({0, 0.011, 0.023, 0.036})) {
      const auto width = modulator(0.5, depth, sweep_hz, start);
      const auto x = modulated<TestType>("triangle", 21 * sweep_hz, {.width = width});
      CAPTURE(depth, start);
      CHECK(alias_db(x, sweep_hz) <= -130);
    }
  }
}

TEST_CASE("a triangle with a vertical side is as clean under FM as any other") {
  const auto frequency = modulator(f, 2 * f, f, 0.13);
  const std::vector<float> width(frequency.size(), 0);
  CHECK(alias_db(modulated("triangle", f, {.frequency = frequency, .width = width}), f) <= -120);
}

TEST_CASE("a triangle's corner may land on either side of the sample at which a sweep stops") {
  // At these pitches a corner lies on a sample, and the two types put it on different sides.
  for (const auto& [hz, samples] : {std::pair{12000.0, 8.0}, {4800.0, 10.0}, {2000.0, 25.0}}) {
    for (const double from : {0.0, 0.25}) {
      const auto width = tabulate<float>(100, [from, length = samples](double n) {
        return std::lerp(from, 1.0, std::min(n / length, 1.0));
      });
      CAPTURE(hz, from);
      CHECK(difference(modulated<float>("triangle", hz, {.width = width}, width.size()),
                       modulated<q23>("triangle", hz, {.width = width}, width.size())) < 1e-3);
    }
  }
}

TEST_CASE("faster modulators and higher notes give up what the manual says") {
  using In = kinds::Signals<float>;
  struct Case {
    double ratio, octave;
    std::array<double, 4> limits;
  };
  for (const auto [ratio, octave, limits] : cases<Case>({{2, 1, {-101, -113, -108, -103}},
                                                         {4, 1, {-70, -86, -46, -66}},
                                                         {1, 2, {-99, -101, -100, -106}},
                                                         {1, 4, {-65, -68, -60, -62}}})) {
    CAPTURE(ratio, octave);
    CHECK(worst_alias("saw", &In::frequency, 1, 2, ratio, octave) <= limits[0]);
    CHECK(worst_alias("triangle", &In::frequency, 1, 2, ratio, octave) <= limits[1]);
    CHECK(worst_alias("saw", &In::phase, 0, 0.5, ratio, octave) <= limits[2]);
    CHECK(worst_alias("square", &In::width, 0.5, 0.4, ratio, octave) <= limits[3]);
  }
  CHECK(alias_db(modulated("saw-sws", f, {.frequency = modulator(f, 2 * f)}), f) <= -55);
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
