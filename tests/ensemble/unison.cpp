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
