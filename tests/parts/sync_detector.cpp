#include <undula/parts.hpp>

#include "../support/allocations.hpp"
#include "../support/check.hpp"
#include "../support/purity.hpp"
#include "own_waves.hpp"

using namespace support;
using namespace undula;

namespace sync_detector_tests {

constexpr std::size_t latency = SyncDetector<float>::latency;
constexpr std::size_t lead_in = 512; // longer than a cycle of any master here

template <class T> using Events = std::vector<decltype(SyncDetector<T>{}.next(T{}))>;

template <class T> std::vector<T> as_samples(const std::vector<double>& audio) {
  std::vector<T> samples(audio.size());
  for (std::size_t n = 0; n < audio.size(); ++n) samples[n] = static_cast<T>(audio[n]);
  return samples;
}

template <class T> Events<T> detect(const std::vector<double>& audio) {
  Events<T> events(audio.size());
  SyncDetector<T>{}.process(as_samples<T>(audio), events);
  return events;
}

/// When the audio crossed 0, in samples from its start.
template <class T = float> std::vector<double> crossings(const std::vector<double>& audio) {
  const auto events = detect<T>(audio);
  std::vector<double> times;
  for (std::size_t n = 0; n < events.size(); ++n) {
    if (events[n] != 0)
      times.push_back(static_cast<double>(n) - latency + static_cast<double>(events[n]));
  }
  return times;
}

/// A master's samples, from `shape(phase)`. It starts in the second half of its cycle.
template <class Shape>
std::vector<double> master(double hz, Shape shape, std::size_t count = lead_in + record_length) {
  return tabulate(count, [&](double n) { return shape(fraction(0.6 + n * hz / 48000)); });
}

double sine(double phase) { return 0.9 * std::sin(2 * pi * phase); }

/// The shape `sine` with uniform white noise, whose power is `noise_db` against the sine's.
auto noisy_sine(double noise_db) {
  const double reach = 0.9 * std::sqrt(1.5) * std::pow(10, noise_db / 20);
  return [reach, random = Random{1}](double phase) mutable {
    return sine(phase) + random.between(-reach, reach);
  };
}

/// The alias of a saw at 2.37 times `hz`, synced to this audio.
template <class T = float> double slave_alias_db(const std::vector<double>& audio, double hz) {
  const auto detected = detect<T>(audio);
  const std::vector<float> events(detected.begin(), detected.end());
  std::vector<float> out(audio.size());
  tuned<Saw<float>>(2.37 * hz).process(out, {.sync = events});
  return alias_db(from_sample_on({out.begin(), out.end()}, lead_in), hz);
}

template <class T> void check_blocks_against_next() {
  Random random{33};
  const std::array odd{0.0, -0.0, not_a_number, infinity, -infinity, 1e-42, 1e-310, 1e30};
  const auto audio = as_samples<T>(tabulate(4000, [&](double n) {
    if (n < 1000) return sine(n / 300);
    return random.below(6) == 0 ? odd[random.below(odd.size())] : random.between(-1, 1);
  }));
  SyncDetector<T> single;
  Events<T> expected;
  for (const T sample : audio) expected.push_back(single.next(sample));
  CHECK(std::count(expected.begin(), expected.end(), 0) < 3400);
  CHECK(peak(expected) <= 1);
  CHECK(*std::min_element(expected.begin(), expected.end()) == 0);

  SyncDetector<T> detector;
  Events<T> events(audio.size(), 7);
  const std::size_t allocations = allocations_in([&] {
    for (std::size_t done = 0; done < audio.size();) {
      const std::size_t count =
          std::min(random.below(random.below(2) == 0 ? 9 : 200), audio.size() - done);
      SyncDetector<T> copy = detector;
      copy.process(std::span{audio}.subspan(done, count), std::span{events}.subspan(done, count));
      detector = copy;
      done += count;
      for (std::size_t singles = random.below(4); singles > 0 && done < audio.size(); --singles) {
        events[done] = detector.next(audio[done]);
        ++done;
      }
    }
  });
  CHECK(allocations == 0);
  CHECK(events == expected);
}

template <class T> void check_gates() {
  const auto gate = [](double low, double high) {
    return crossings<T>(tabulate(60, [=](double n) { return n >= 20 && n < 40 ? high : low; }));
  };
  CHECK(difference(gate(0, 0.5), std::array{19.0}) < 1e-8);
  CHECK(difference(gate(-0.0, 0x1p-15), std::array{19.0}) < 1e-8);
  CHECK(difference(gate(not_a_number, infinity), std::array{19.0}) < 1e-8);
  CHECK(difference(gate(-0.5, 0.5), std::array{19.5}) < 1e-7);
  CHECK(gate(-0.5, 0).empty());
  CHECK(gate(0, not_a_number).empty());
  CHECK(gate(0, 1e-310).empty());
}

TEST_CASE("a SyncDetector times a sine's crossings, at any level") {
  const auto error = [](auto sample, double hz, double gain) {
    const auto audio = master(
        hz, [=](double phase) { return gain * sine(phase); }, 2000);
    const auto times = crossings<decltype(sample)>(audio);
    const auto cycles = static_cast<std::size_t>(0.6 + (2000 - latency) * hz / 48000);
    const auto exact = tabulate(cycles, [=](double k) { return (k + 0.4) * 48000 / hz; });
    REQUIRE(times.size() == cycles);
    return difference(from_sample_on(times, 1), from_sample_on(exact, 1)); // past the onset
  };
  for (const double gain : {1e-30, 1.0, 1e30}) CHECK(error(float{}, 1031, gain) < 1e-7);
  CHECK(error(double{}, 1031, 1e300) < 5e-8);
  CHECK(error(q31{}, 1031, 1) < 5e-8);
  // Half a step of q15, over the sine's slope, and a margin for what the curve makes of that.
  using Rounded = Fixed<16, 15, rounding::Nearest>;
  CHECK(error(Rounded{}, 1031, 1) < 1.5 * 0x1p-16 / (0.9 * 2 * pi * 1031 / 48000));
}

TEST_CASE("a saw synced through a SyncDetector is as clean as the manual says") {
  const auto alias = [](double hz, auto shape) { return slave_alias_db(master(hz, shape), hz); };
  const auto played = [](auto oscillator) {
    return slave_alias_db(play(oscillator, lead_in + record_length), oscillator.frequency());
  };
  CHECK(alias(1031, sine) < -140);
  CHECK(alias(4186, sine) < -115);
  CHECK(slave_alias_db<q23>(master(1031, sine), 1031) < -132);
  CHECK(slave_alias_db<q15>(master(1031, sine), 1031) < -85);
  CHECK(played(tuned<Triangle<float>>(1031)) < -114);
  CHECK(played(tuned<Saw<float>>(1031)) < -140);
  CHECK(played(tuned<Saw<float>>(2093)) < -48);
  CHECK(played(tuned<Saw<float>>(4186)) < -24);
  CHECK(played(tuned<Square<float>>(1031)) < -41);
  CHECK(alias(1031, [](double phase) { return phase < 0.5 ? 1.0 : 0.0; }) < -13);
  CHECK(alias(1031, noisy_sine(-60)) < -49);
}

TEST_CASE("noise triggers a SyncDetector twice only where it outruns the wave") {
  const auto in_a_second = [](double hz, double noise_db) {
    return crossings(master(hz, noisy_sine(noise_db), 48000)).size();
  };
  CHECK(in_a_second(1031, -25) == 1031);
  CHECK(in_a_second(110, -45) == 110);
  CHECK(in_a_second(110, -30) > 200);
}

TEST_CASE("a gate that rises from exactly 0 triggers once, at its last 0") {
  check_gates<float>();
  check_gates<double>();
  check_gates<q15>();
}

TEST_CASE(
    "a wave with a sample of exactly 0 triggers once if it passes, and not if it turns back") {
  CHECK(difference(crossings({0, -2, -1, 0, 1, 2, 2, 2, 2, 2}), std::array{3.0}) < 1e-8);
  CHECK(crossings({0, -2, -1, 0, -1, -2, -2, -2, -2, -2}).empty());
}

TEST_CASE("on noise, each rise gets one event, at a root of the curve through eight samples") {
  Random random{8};
  const auto audio = tabulate(4000, [&](double /*n*/) { return random.between(-1, 1); });
  const auto events = detect<double>(audio);
  std::size_t misplaced = 0;
  double worst = 0;
  for (std::size_t n = 7; n < audio.size(); ++n) {
    const bool rises = audio[n - latency] <= 0 && audio[n - latency + 1] > 0;
    if (rises != (events[n] > 0)) ++misplaced;
    if (!rises) continue;
    double lagrange = 0;
    for (std::size_t i = 0; i < 8; ++i) {
      double term = audio[n - 7 + i];
      for (std::size_t j = 0; j < 8; ++j) {
        const auto node = static_cast<double>(j);
        if (j != i) term *= (3 + events[n] - node) / (static_cast<double>(i) - node);
      }
      lagrange += term;
    }
    worst = std::max(worst, std::abs(lagrange));
  }
  CHECK(misplaced == 0);
  CHECK(worst < 1e-7);
}

TEST_CASE("a SyncDetector's blocks and next() give the same events, whatever the samples") {
  check_blocks_against_next<float>();
  check_blocks_against_next<double>();
  check_blocks_against_next<q15>();
}

TEST_CASE("a SyncDetector works in place, is small, and after reset has heard only silence") {
  const auto audio = master(1031, sine, 200);
  auto samples = as_samples<float>(audio);
  SyncDetector<float> detector;
  for (const float sample : {-1.0F, 1.0F}) detector.next(sample);
  detector.reset();
  detector.process(samples, samples);
  CHECK(samples == detect<float>(audio));
  CHECK(difference(crossings(std::vector(20, 1.0)), std::array{-1.0}) < 1e-8);
  static_assert(sizeof(SyncDetector<float>) <= 36);
}

#ifdef NDEBUG
TEST_CASE("a SyncDetector counts missing audio as 0, and does not read what is left over") {
  const std::vector<float> audio{-1, 1, -1, 1};
  std::vector<float> events(12, 7);
  SyncDetector<float> detector;
  detector.process(audio, std::span{events}.first(2));
  detector.process({}, std::span{events}.subspan(2));
  CHECK(events == detect<float>({-1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0}));
}
#endif

} // namespace sync_detector_tests
