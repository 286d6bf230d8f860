#include "../support/check.hpp"

using namespace support;
using namespace undula;

namespace {

/// The largest correlation at any circular lag, in standard errors.
double worst_correlation(const std::vector<double>& a, const std::vector<double>& b, bool same) {
  const undula::detail::Fourier fourier{a.size()};
  auto x = fourier(std::vector<std::complex<double>>(a.begin(), a.end()));
  const auto y = fourier(std::vector<std::complex<double>>(b.begin(), b.end()));
  for (std::size_t k = 0; k < x.size(); ++k) x[k] *= std::conj(y[k]);
  x = fourier(x);
  double worst = 0;
  for (std::size_t lag = same ? 1 : 0; lag < x.size(); ++lag)
    worst = std::max(worst, std::abs(x[lag].real()));
  return worst / std::pow(static_cast<double>(a.size()), 1.5) / (rms(a) * rms(b));
}

/// The density of a colour at each frequency, in dB, with its slope taken out. The white noise of
/// the same seed is what went into its filter, so the chance of the draw divides out.
template <class Noise>
std::vector<double> densities_db(double rate, const std::vector<double>& frequencies) {
  const spectral::Analyser analyser{1 << 20, 8};
  const auto white = analyser(play(WhiteNoise<double>{Seed{4}}, 1 << 20), rate);
  const auto colour = analyser(play(Noise{rate, Seed{4}}, 1 << 20), rate);
  std::vector<double> result;
  result.reserve(frequencies.size());
  for (const double hz : frequencies) {
    // Each bin is weighted by the slope, so that a band may be wide.
    double weighted = 0;
    const double power = std::is_base_of_v<PinkNoise<typename Noise::sample_type>, Noise> ? 1 : 2;
    const auto first = static_cast<std::size_t>(hz / white.bin_hz());
    double input = 0;
    for (std::size_t k = first; k < first + 100; ++k) {
      weighted += colour.power()[k] * std::pow(static_cast<double>(k) * white.bin_hz(), power);
      input += white.power()[k];
    }
    result.push_back(db(std::sqrt(weighted / input / rate)));
  }
  return result;
}

} // namespace

TEMPLATE_TEST_CASE("white noise is uniform", "", float, double, q23) {
  const auto x = play(WhiteNoise<TestType>{Seed{0}}, 1 << 20);
  std::array<double, 64> counts{};
  for (const double sample : x) counts.at(static_cast<std::size_t>((sample + 1) * 32)) += 1;
  double chi_square = 0;
  for (const double count : counts) chi_square += (count - 16384) * (count - 16384) / 16384;
  CHECK(chi_square < 110); // 63 degrees of freedom
  CHECK_NEAR(rms(x), std::sqrt(1.0 / 3), 0.001);
}

TEST_CASE("white noise is flat, and seeds are unrelated, at every lag of five seconds") {
  std::vector<std::vector<double>> streams;
  for (const std::uint64_t seed : cases<std::uint64_t>({0, 1, 2, ~0ULL}, 2))
    streams.push_back(play(WhiteNoise<float>{Seed{seed}}, 1 << 19));
  for (std::size_t i = 0; i < streams.size(); ++i) {
    for (std::size_t j = i; j < streams.size(); ++j)
      CHECK(worst_correlation(streams[i], streams[j], i == j) < 6);
  }
}

TEST_CASE("each bit of white noise follows the 64-bit generator of Table 9") {
  std::vector<q23> x(1000);
  WhiteNoise<q23>{Seed{9}}.process(x);
  for (std::size_t n = 0; n + 64 < x.size(); ++n) {
    REQUIRE(((x[n].raw() ^ x[n + 1].raw() ^ x[n + 3].raw() ^ x[n + 4].raw()) | 1) ==
            x[n + 64].raw());
  }
}

TEMPLATE_TEST_CASE("a colour keeps its slope from 20 Hz to 20 kHz, at one level for every rate", "",
                   PinkNoise<float>, BrownNoise<float>, PinkNoise<q23>, BrownNoise<q23>) {
  const auto frequencies = tabulate(31, [](double third) { return 20 * std::pow(10, third / 10); });
  const double reference = densities_db<TestType>(48000, {1000})[0];
  for (const double rate : cases<double>({44100, 96000, 192000})) {
    const auto levels = densities_db<TestType>(rate, frequencies);
    CAPTURE(rate);
    CHECK(difference(levels, std::vector(levels.size(), reference)) < 0.2);
  }
  const auto x = play(TestType{48000, Seed{1}}, 1 << 22);
  CHECK_NEAR(db(rms(x)), db(0.125), 0.3);
  CHECK(peak(x) < 0.8);
}

TEMPLATE_TEST_CASE("a colour starts at its steady level", "", PinkNoise<double>,
                   BrownNoise<double>) {
  const auto first = tabulate(4000, [](double seed) {
    return TestType{48000, Seed{static_cast<std::uint64_t>(seed)}}.next();
  });
  CHECK_NEAR(db(rms(first)), db(0.125), 0.7);
}

TEST_CASE(
    "white noise spreads over the whole band, so a gain of sqrt(rate / 48000) keeps its loudness") {
  const auto x = play(undula::WhiteNoise<float>{undula::Seed{1}});
  const auto audible = [&](double rate) {
    return spectrum(x, rate).band_power(100, 10000) * rate / 48000;
  };
  CHECK_NEAR(db(std::sqrt(audible(192000) / audible(48000))), 0, 0.2);
}
