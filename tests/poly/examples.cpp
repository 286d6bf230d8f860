// The modular VCO and the polysynth of examples/poly, and the figures of docs/poly-vco.md.

#include <complex>

#include <poly/modular_vco.hpp>
#include <poly/polysynth.hpp>

#include "../support/allocations.hpp"
#include "../support/check.hpp"
#include "../support/purity.hpp"

namespace poly_example_tests {

using namespace support;
using namespace undula;
using poly::ModularVco;
using poly::Polysynth;
using theory::Shape;

constexpr double rate = 48000;
constexpr std::size_t lead_in = 1024; // longer than a cycle, the latency and the attack

/// The four outputs of one channel, scaled to a peak of 1.
struct Record {
  std::vector<double> saw;
  std::vector<double> square;
  std::vector<double> triangle;
  std::vector<double> sine;
};

/// Records the first channels of a VCO, whose jacks `patch(seconds, inputs)` sets for each frame.
template <class Patch>
std::vector<Record> record(const ModularVco::Knobs& knobs, std::size_t channels, Patch patch) {
  ModularVco vco{rate};
  ModularVco::Inputs in;
  ModularVco::Outputs out;
  std::vector<Record> records(channels);
  for (std::size_t n = 0; n < lead_in + record_length; ++n) {
    patch(static_cast<double>(n) / rate, in);
    vco.process(knobs, in, out);
    if (n < lead_in) continue;
    for (std::size_t c = 0; c < channels; ++c) {
      records[c].saw.push_back(static_cast<double>(out.saw[c]) / 5);
      records[c].square.push_back(static_cast<double>(out.square[c]) / 5);
      records[c].triangle.push_back(static_cast<double>(out.triangle[c]) / 5);
      records[c].sine.push_back(static_cast<double>(out.sine[c]) / 5);
    }
  }
  return records;
}

float five_volt_sine(double hz, double seconds) {
  return static_cast<float>(5 * std::sin(2 * pi * hz * seconds));
}

/// Plays `count` samples in blocks, and hands each block its own events.
std::vector<float> perform(const std::vector<Polysynth::Event>& events, std::size_t count,
                           std::size_t block_length) {
  Polysynth synth{rate};
  std::vector<float> out(count);
  for (std::size_t start = 0; start < count; start += block_length) {
    const std::size_t length = std::min(block_length, count - start);
    std::vector<Polysynth::Event> within;
    for (const Polysynth::Event& event : events) {
      if (event.sample < start || event.sample >= start + length) continue;
      within.push_back({event.sample - start, event.note, event.velocity});
    }
    synth.process(std::span{out}.subspan(start, length), within);
  }
  return out;
}

std::vector<double> after_lead_in(const std::vector<float>& x) {
  return {x.begin() + std::ptrdiff_t{lead_in}, x.end()};
}

TEST_CASE("the modular VCO plays volts an octave, FM, PWM and sync, each on a channel of its own") {
  enum Channel : std::size_t { low, high, through_zero, pulsed, synced, count };
  const double hz = note_hz(72); // the knob is an octave up
  const double master_hz = 441.3;
  const ModularVco::Knobs knobs{.octaves = 1, .fm_depth = 2, .width = 0.4F, .pwm_depth = 0.25F};
  const auto records = record(knobs, count, [&](double seconds, ModularVco::Inputs& in) {
    in.pitch[low] = -2;
    in.pitch[high] = 1.25F;
    in.fm[through_zero] = five_volt_sine(2 * hz, seconds);
    in.pwm[pulsed] = 2 + five_volt_sine(hz, seconds) / 2;
    in.pitch[synced] = 1;
    in.sync[synced] = five_volt_sine(master_hz, seconds);
  });

  for (const auto& [channel, octaves] : {std::pair{low, -2.0}, std::pair{high, 1.25}}) {
    const Record& played = records[channel];
    for (const auto& [wave, shape] :
         {std::pair{&played.saw, Shape::saw}, std::pair{&played.square, Shape::square},
          std::pair{&played.triangle, Shape::triangle}, std::pair{&played.sine, Shape::sine}}) {
      CAPTURE(shape);
      const spectral::Score found = score(*wave, {shape, hz * std::exp2(octaves), rate, 0.4});
      CHECK_NEAR(found.cents, 0, 0.01);
      CHECK_NEAR(found.level_db, 0, 0.01);
      CHECK(found.alias_db < -135);
    }
  }

  // A deviation of 2f by a modulator at 2f is an index of 1. Summed step by step, from a phase that
  // starts the latency ahead, that gives sin(w t + offset - cos 2 w t). Its sidebands at 3f and -3f
  // meet in one line.
  constexpr double latency = PolyVco<float, 16>::latency;
  const std::complex<double> turn = std::polar(1.0, 1 + (latency + 0.5) * 2 * pi * hz / rate);
  const std::complex<double> at_3f = turn * std::complex<double>{0, -bessel_j(1, 1)};
  const std::complex<double> at_minus_3f = turn * -bessel_j(2, 1);
  CHECK_NEAR(spectrum(records[through_zero].sine).amplitude(3 * hz),
             std::abs(at_3f - std::conj(at_minus_3f)), 0.002);
  CHECK(alias_db(records[through_zero].saw, hz) < -127);

  // The width is 0.5 + 0.125 sin, in step with the note. The square falls where the phase meets it.
  double duty = 0.5;
  for (int round = 0; round < 50; ++round) {
    duty = 0.5 + 0.125 * std::sin(2 * pi * (duty - latency * hz / rate));
  }
  CHECK(alias_db(records[pulsed].square, hz) < -124);
  const auto is_high = [](double sample) { return sample > 0; };
  const std::vector<double>& pulses = records[pulsed].square;
  const auto high_count = std::count_if(pulses.begin(), pulses.end(), is_high);
  CHECK_NEAR(static_cast<double>(high_count) / record_length, duty, 0.003);

  // Only a slave that follows its master has all its power on the master's harmonics.
  CHECK(alias_db(records[synced].saw, master_hz) < -137);
  CHECK(alias_db(records[synced].square, master_hz) < -137);
  CHECK(alias_db(records[synced].triangle, master_hz) < -137);
  CHECK(alias_db(records[synced].sine, master_hz) < -137);
}

TEST_CASE("the modular VCO restarts where its sync input crossed zero, after both latencies") {
  constexpr double crossing = 100.3; // in samples
  ModularVco vco{rate};
  ModularVco::Inputs in;
  ModularVco::Outputs out;
  for (int n = 0; n < 200; ++n) {
    in.sync[9] = static_cast<float>((n - crossing) / 50);
    vco.process({}, in, out);
  }
  const double since = 199 - crossing - SyncDetector<float>::latency - PolyVco<float, 16>::latency;
  CHECK_NEAR(out.sine[9], 5 * std::sin(2 * pi * note_hz(60) * since / rate), 1e-4);
  CHECK_NEAR(out.sine[8], 5 * std::sin(2 * pi * note_hz(60) * 199 / rate), 1e-4);
}

TEST_CASE("the polysynth plays a clean saw in tune, through the filter that it states") {
  const double hz = note_hz(70);
  const auto x = after_lead_in(perform({{0, 70, 1}}, lead_in + record_length, 512));
  const spectral::Score found = score(x, {Shape::saw, hz});
  CHECK_NEAR(found.cents, 0, 0.001);
  CHECK(found.alias_db < -135);

  const spectral::Spectrum lines = spectrum(x);
  for (const int k : {1, 6, 20}) {
    // The bilinear transform of an analogue two-pole low-pass.
    const double w = std::tan(pi * k * hz / rate) / std::tan(pi * Polysynth::open_hz / rate);
    const double response = 1 / std::hypot(1 - w * w, static_cast<double>(Polysynth::damping) * w);
    const double expected = static_cast<double>(Polysynth::voice_gain) * response * 2 / (pi * k);
    CHECK_NEAR(lines.level_db(k * hz), db(expected), 0.01);
  }
}

TEST_CASE("a note on the polysynth starts and ends at its very sample") {
  constexpr std::size_t held = 701;
  constexpr auto release = static_cast<std::size_t>(Polysynth::release_seconds * rate);
  constexpr std::size_t length = held + release + 10;
  const auto at_once = perform({{0, 60, 1}, {held, 60, 0}}, length, length);
  const auto unreleased = perform({{0, 60, 1}}, held + 1, length);
  CHECK(at_once[1] != 0); // at sample 0 the saw is in the middle of its edge
  CHECK(at_once[held - 1] == unreleased[held - 1]);
  CHECK(at_once[held] != unreleased[held]);
  CHECK(at_once[length - 20] != 0);
  CHECK(at_once.back() == 0);

  for (const std::size_t start : {1U, 63U, 64U, 77U}) {
    CAPTURE(start);
    const auto later = perform({{start, 60, 1}, {start + held, 60, 0}}, start + length, 64);
    CHECK(peak(std::span{later}.first(start)) == 0);
    CHECK(difference(std::span{later}.subspan(start), at_once) < 1e-6);
  }
}

TEST_CASE("the polysynth's chord is the sum of its notes, and a seventeenth takes the quietest") {
  constexpr std::size_t length = 1500;
  std::vector<Polysynth::Event> events;
  std::vector<float> sum(length);
  for (std::size_t voice = 0; voice < Polysynth::voices; ++voice) {
    events.push_back({7 * voice, 50 + static_cast<int>(voice), voice == 5 ? 0.1F : 0.8F});
    const auto alone = perform({events.back()}, length, length);
    for (std::size_t n = 0; n < length; ++n) sum[n] += alone[n];
  }
  CHECK(difference(perform(events, length, 100), sum) < 1e-6);

  // Note 55 has lost its voice, so its end changes nothing.
  events.push_back({500, 90, 1});
  const auto stolen = perform(events, length, 100);
  CHECK(difference(stolen, sum) > 0.05);
  events.push_back({600, 55, 0});
  Polysynth synth{rate};
  CHECK(allocations_in([&] { synth.process(sum, events); }) == 0);
  CHECK(difference(sum, stolen) == 0);
}

TEST_CASE("kernel::Short gives PolyVco the latency and the alias that the manual says") {
  using Vco = PolyVco<float, 1, kernel::Short>;
  static_assert(Vco::latency == 4);

  // The new pitch is that of the step from `sine[0]` to `sine[1]`, and is heard 4 frames later.
  Vco vco;
  std::array<float, 8> sine{};
  vco.process({.sine = std::span{sine}.first(1)});
  vco.set_frequency(0, 1000);
  vco.process({.sine = sine});
  CHECK(sine[4] == 0);
  CHECK_NEAR(sine[5], std::sin(2 * pi * 1000 / rate), 1e-6);

  vco.set_frequency(0, 1031);
  std::vector<float> saw(lead_in + record_length);
  std::vector<float> square(saw.size());
  std::vector<float> triangle(saw.size());
  vco.process({.saw = saw, .square = square, .triangle = triangle});
  CHECK(score(after_lead_in(saw), {Shape::saw, 1031}).alias_db < -79);
  CHECK(score(after_lead_in(square), {Shape::square, 1031}).alias_db < -81);
  CHECK(score(after_lead_in(triangle), {Shape::triangle, 1031}).alias_db < -110);
}

} // namespace poly_example_tests
