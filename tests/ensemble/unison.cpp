#include "../support/check.hpp"

using namespace support;
using namespace undula;

namespace {

template <class U>
std::pair<std::vector<double>, std::vector<double>> stereo(U unison,
                                                           std::size_t count = record_length) {
  std::vector<typename U::sample_type> left(count);
  auto right = left;
  unison.process(left, right);
  const auto scaled = [&](const auto& x) {
    return tabulate(count, [&](double n) {
      return static_cast<double>(x[static_cast<std::size_t>(n)]) / U::level;
    });
  };
  return {scaled(left), scaled(right)};
}

template <class Osc, std::size_t Voices>
Unison<Osc, Voices> detuned(double spread, std::uint64_t seed = 1) {
  Unison<Osc, Voices> unison{48000, Seed{seed}};
  unison.set_frequency(3000);
  unison.set_detune(100);
  unison.set_spread(spread);
  return unison;
}

template <class T, std::size_t Voices> void check_loudness() {
  for (const double spread : {0.0, 0.6, 1.0}) {
    const auto [left, right] = stereo(detuned<Sine<T>, Voices>(spread));
    CAPTURE(Voices, spread);
    CHECK_NEAR(db(std::hypot(rms(left), rms(right))), 0, 0.05);
    if (spread == 0) CHECK(difference(left, play(detuned<Sine<T>, Voices>(1))) < 1e-5);
  }
}

} // namespace

TEMPLATE_TEST_CASE("loudness depends on neither the voices nor the spread", "", float, q23) {
  check_loudness<TestType, 1>();
  check_loudness<TestType, 2>();
  check_loudness<TestType, 7>();
  check_loudness<TestType, 16>();
}

TEST_CASE("voices lie evenly in cents, and the outer ones at either side") {
  const auto [left, right] = stereo(detuned<GordonSmith<double>, 5>(1));
  const auto at = [](const std::vector<double>& x, double detune) {
    return spectrum(x).amplitude(3000 * std::exp2(detune / 1200));
  };
  for (const double detune : {-100, -50, 0, 50, 100})
    CHECK_NEAR(std::hypot(at(left, detune), at(right, detune)), std::sqrt(0.4), 1e-6);
  CHECK_NEAR(at(left, 100), 0, 1e-6);
  CHECK_NEAR(at(right, -100), 0, 1e-6);
  CHECK(at(left, 50) > at(right, 50));
}

TEST_CASE("start phases follow the seed") {
  const auto first = play(detuned<Saw<float>, 3>(0, 1), 100);
  CHECK(difference(first, play(detuned<Saw<float>, 3>(0, 1), 100)) == 0);
  CHECK(difference(first, play(detuned<Saw<float>, 3>(0, 2), 100)) > 0.5);
}

TEST_CASE("a new seed changes the next reset, and nothing before it") {
  auto saws = detuned<Saw<float>, 3>(0, 1);
  saws.reseed(Seed{2});
  CHECK(difference(play(saws, 100), play(detuned<Saw<float>, 3>(0, 1), 100)) == 0);
  saws.reset();
  CHECK(difference(play(saws, 100), play(detuned<Saw<float>, 3>(0, 2), 100)) == 0);
}

TEMPLATE_TEST_CASE("set to fewer voices, it is a unison of so many", "", float, q23) {
  const auto check = [](auto few, std::size_t count) {
    auto many = detuned<Square<TestType>, 16>(0.7);
    many.set_voice_count(count);
    many.set_width(0.3), few.set_width(0.3);
    CHECK_NEAR(many.frequency(), few.frequency(), 1e-9);
    CHECK(difference(stereo(many, 512).first, stereo(few, 512).first) < 1e-5);

    // Those that join have every setting.
    play(many, 50);
    many.set_voice_count(99);
    many.reset();
    auto all = detuned<Square<TestType>, 16>(0.7);
    all.set_width(0.3);
    CHECK(difference(stereo(many, 512).second, stereo(all, 512).second) < 1e-5);
  };
  check(detuned<Square<TestType>, 1>(0.7), 0);
  check(detuned<Square<TestType>, 3>(0.7), 3);
}

TEMPLATE_TEST_CASE("in mono and in stereo, blocks sound as single samples do", "",
                   Triangle<double>) {
  using T = typename TestType::sample_type;
  auto in_blocks = detuned<TestType, 5>(1);
  auto singly = in_blocks;
  Random random{13};
  bool in_stereo = true;
  for (int round = 0; round < 900; ++round) {
    const std::size_t call = random.below(30);
    const double value = random.between(0, 1);
    for (auto* unison : {&in_blocks, &singly}) {
      if constexpr (requires { unison->set_width(value); }) {
        if (call == 0) unison->set_width(std::clamp(1.2 * value - 0.1, 0.0, 1.0));
      }
      if (call == 1) unison->set_spread(value);
      if (call == 2) unison->set_phase_offset(value);
      if (call == 3) unison->sync(value);
      if (call == 4) unison->reset(value);
      if (call == 5) unison->set_voice_count(static_cast<std::size_t>(6 * value));
      if (call == 6) unison->ramp_frequency(900 * value, 40);
      if (call == 7) unison->set_detune(700 * value);
      if (call == 8) unison->set_sample_rate(32000 + 64000 * value);
      if (call > 12) unison->set_frequency(std::pow(3000, value) * (call == 13 ? -1 : 1));
    }
    in_stereo = in_stereo != (random.below(12) == 0);
    std::vector<T> a(random.below(8) == 0 ? random.below(50) : 16 + 16 * random.below(9));
    auto b = a, a_right = a, b_right = a;
    in_stereo ? in_blocks.process(a, a_right) : in_blocks.process(a);
    for (std::size_t n = 0; n < b.size(); ++n) {
      in_stereo ? singly.process({&b[n], 1}, {&b_right[n], 1}) : void(b[n] = singly.next());
    }
    CAPTURE(round, call);
    REQUIRE(std::max(difference(a, b), difference(a_right, b_right)) < 1e-5);
    REQUIRE(in_blocks.frequency() == singly.frequency());
    auto copy = in_blocks, other = singly;
    REQUIRE(copy.voices()[0].phase() == other.voices()[0].phase());
    REQUIRE(copy.voices()[0].sync_out() == other.voices()[0].sync_out());
  }
}

TEST_CASE("voices that the caller holds stay its to ask and to set") {
  auto in_blocks = detuned<Saw<float>, 3>(1);
  auto singly = in_blocks;
  const auto held = in_blocks.voices(), others = singly.voices();
  std::vector<float> a(32), b(32);
  for (int round = 0; round < 20; ++round) {
    held[1].set_frequency(100 + 50 * round), others[1].set_frequency(100 + 50 * round);
    in_blocks.process(a);
    for (float& sample : b) sample = singly.next();
    REQUIRE(difference(a, b) < 1e-5);
    REQUIRE(held[2].phase() == others[2].phase());
  }
}

TEST_CASE("a user's own oscillator plays in unison") {
  struct Own { // no more than the concept asks for
    using sample_type = double;
    double cycles = 0, hz = 0, rate = 1;

    double next() { return std::sin(2 * pi * std::exchange(cycles, cycles + hz / rate)); }
    void process(std::span<double> out) {
      for (double& sample : out) sample = next();
    }
    void set_sample_rate(double value) { rate = value; }
    void set_frequency(double value) { hz = value; }
    void reset(double phase) { cycles = phase; }
    [[nodiscard]] double sample_rate() const { return rate; }
    [[nodiscard]] double frequency() const { return hz; }
  };
  CHECK(difference(stereo(detuned<Own, 3>(1), 500).first,
                   stereo(detuned<Sine<double>, 3>(1), 500).first) < 1e-9);
  CHECK(difference(play(tuned<WithLatency<Own, 5>>(440), 99), play(tuned<Sine<double>>(440), 99)) <
        1e-9);
}

TEST_CASE("synced voices have a master each, and so one voice's power, in stereo") {
  for (const double hz : {110.0, 440.0, 1099.3}) {
    auto saws = detuned<HardSync<Saw<float>>, 7>(1);
    saws.set_frequency(hz), saws.set_detune(25), saws.set_ratio(2.37);
    auto one = tuned<HardSync<Saw<float>>>(hz);
    one.set_ratio(2.37);
    const auto [left, right] = stereo(saws);
    const auto side = tabulate(left.size(), [&l = left, &r = right](double n) {
      return l[static_cast<std::size_t>(n)] - r[static_cast<std::size_t>(n)];
    });
    CHECK_NEAR(db(std::hypot(rms(left), rms(right)) / std::sqrt(2)), db(rms(play(one))), 0.8);
    CHECK(rms(side) > 0.5 * rms(left));
  }
}

TEST_CASE("a morphing wavetable plays in unison") {
  const auto frames =
      tabulate<float>(128, [](double n) { return n < 64 ? 0 : std::sin(2 * pi * n / 64); });
  const auto set = band_limit(frames, 64);
  Unison<MorphingWavetable<float>, 4> unison{48000, Seed{1}, set};
  unison.set_frequency(3000);
  unison.set_detune(100);
  std::vector<float> out(2000, 1);
  unison.process(out, {.position = out});
  CHECK(difference(out, play(detuned<Sine<float>, 4>(0), 2000)) < 1e-4);
}

TEST_CASE("every voice is in tune, set or ramped") {
  auto saws = detuned<Saw<float>, 3>(0);
  saws.set_frequency(2637.020455);
  CHECK_NEAR(saws.voices()[2].frequency(), 2637.020455 * std::exp2(1.0 / 12), 1e-10);
  saws.set_voice_cents(0, -1100), saws.set_frequency(100), saws.ramp_frequency(2637.020455, 50);
  play(saws, 20), saws.set_detune(-50), play(saws, 30);
  CHECK_NEAR(saws.frequency(), 2637.020455, 1e-10);
  CHECK_NEAR(saws.voices()[0].frequency(), 2637.020455 * std::exp2(-1050.0 / 1200), 1e-10);
  CHECK_NEAR(saws.voices()[2].frequency(), 2637.020455 * std::exp2(-50.0 / 1200), 1e-10);
}

TEST_CASE("a sync and the voices' own widths outlast a change of the count") {
  auto first = detuned<Square<float>, 16>(0), second = first;
  first.sync(0.5), first.set_voice_count(3);
  second.set_voice_count(3), second.sync(0.5);
  CHECK(difference(play(first, 100), play(second, 100)) == 0);

  auto kept = detuned<Square<float>, 16>(0);
  kept.voices()[9].set_width(0.1);
  auto changed = kept;
  changed.set_voice_count(2), play(changed, 10), changed.set_voice_count(16), changed.reset();
  CHECK(difference(play(changed, 100), play(kept, 100)) < 1e-6);
}

TEST_CASE("the blend lowers all but the middle voices, and keeps the power") {
  for (const std::size_t count : {5U, 4U}) {
    auto sines = detuned<Sine<float>, 7>(0);
    sines.set_voice_count(count), sines.set_blend(0.5);
    const auto x = play(sines);
    const auto lines = spectrum(x);
    const double middle = lines.amplitude(3000 * std::exp2(count == 5 ? 0 : 1.0 / 36));
    CHECK_NEAR(middle, 1 / std::sqrt(count == 5 ? 2.0 : 2.5), 1e-5);
    CHECK_NEAR(lines.amplitude(3000 * std::exp2(-1.0 / 12)), middle / 2, 1e-5);
    CHECK_NEAR(db(rms(x) * std::sqrt(2)), 0, 0.05);
  }
}

TEST_CASE("the phase spread scales the start phases, from the next reset on") {
  auto full = detuned<Saw<float>, 3>(0), half = full;
  half.set_phase_spread(0.5);
  CHECK(half.voices()[1].phase() == full.voices()[1].phase());
  half.reset();
  CHECK_NEAR(half.voices()[1].phase(), full.voices()[1].phase() / 2, 1e-12);

  for (std::uint64_t seed = 0; seed < 5; ++seed) {
    auto saws = detuned<Saw<float>, 7>(0, seed);
    saws.set_detune(0), saws.set_phase_spread(0), saws.reset();
    const auto one = play(tuned<Saw<float>>(3000), 50);
    CHECK(difference(play(saws, 50), tabulate(50, [&](double n) {
                       return std::sqrt(7) * one[static_cast<std::size_t>(n)];
                     })) < 1e-5);
  }
}

TEST_CASE("a user's oscillator that only takes inputs gets its ramps as inputs") {
  struct Wrapped {
    using sample_type = float;
    using Inputs = Sine<float>::Inputs;
    Sine<float> sine;

    float next() { return sine.next(); }
    void process(std::span<float> out, const Inputs& inputs = {}) { sine.process(out, inputs); }
    void set_sample_rate(double hz) { sine.set_sample_rate(hz); }
    void set_frequency(double hz) { sine.set_frequency(hz); }
    void reset(double phase) { sine.reset(phase); }
    [[nodiscard]] double sample_rate() const { return sine.sample_rate(); }
    [[nodiscard]] double frequency() const { return sine.frequency(); }
  };
  auto own = detuned<Wrapped, 7>(0);
  auto ours = detuned<Sine<float>, 7>(0);
  own.ramp_frequency(500, 200), ours.ramp_frequency(500, 200);
  CHECK(difference(play(own, 300), play(ours, 300)) < 2e-5);
}
