#include "../support/check.hpp"

using namespace support;
using namespace undula;
using theory::Shape;

namespace {

double sine(double hz, double n) { return std::sin(2 * pi * fraction(hz * n / 48000) + 0.3); }

} // namespace

TEST_CASE("a line is read at its level and frequency, on a bin or between two") {
  for (const std::size_t length : {record_length, std::size_t{10007}, std::size_t{6000}}) {
    const auto x = tabulate(
        length, [](double n) { return 0.1 + 0.5 * sine(1234.567, n) + 1e-8 * sine(12000, n); });
    const auto lines = spectral::Analyser{length}(x, 48000);
    CHECK_NEAR(lines.amplitude(1234.567), 0.5, 1e-9);
    CHECK_NEAR(lines.level_db(12000), -160, 0.01);
    CHECK_NEAR(lines.peak_hz(20, 20000), 1234.567, 1e-6);
    CHECK_NEAR(lines.mean(), 0.1, 1e-9);
    CHECK(lines.level_db(5000) < -200);
  }
}

TEST_CASE("alias, droop and pitch are read from a saw with known faults") {
  constexpr double hz = 1501;
  double harmonics = 0;
  std::vector<double> x =
      tabulate(record_length, [](double n) { return 1e-4 * sine(777, n) + 0.01 * sine(21700, n); });
  for (int k = 1; k * hz < 24000; ++k) {
    const double amplitude = 2 / (pi * k) *
                             (k == 7    ? 0.9
                              : k == 12 ? 0.1
                                        : 1); // the 12th is past 16 kHz
    harmonics += amplitude * amplitude;
    for (std::size_t n = 0; n < x.size(); ++n)
      x[n] += amplitude * sine(k * hz, static_cast<double>(n));
  }
  const auto result = spectral::score(x, {Shape::saw, 1500});
  CHECK_NEAR(result.alias_db, db(1e-4 / std::sqrt(harmonics)), 0.001);
  CHECK_NEAR(result.droop_db, -db(0.9), 0.001);
  CHECK_NEAR(result.level_db, 0, 0.001);
  CHECK_NEAR(result.cents, cents(hz, 1500), 1e-4);
  CHECK_NEAR(result.dc, 0, 1e-9);
}

TEST_CASE("THD+N is what a fitted sine leaves") {
  for (const std::size_t length : {600U, 20000U}) {
    const auto fit = spectral::fit_sine(
        tabulate(length,
                 [](double n) { return 0.2 + 0.7 * sine(641.3, n) + 7e-4 * sine(9000, n); }),
        48000);
    CHECK_NEAR(fit.thd_n_db, -60, 0.05);
    CHECK_NEAR(fit.hz, 641.3, 0.01);
    CHECK_NEAR(fit.amplitude, 0.7, 1e-4);
    CHECK_NEAR(fit.offset, 0.2, 1e-4);
  }
  const auto rounded = tabulate<q15>(48000, [](double n) { return 0.999 * sine(997, n); });
  CHECK_NEAR(spectral::fit_sine(rounded, 48000).thd_n_db, -(6.02 * 16 + 1.76), 0.1);
}

TEST_CASE("the meter refuses what it cannot measure") {
  const spectral::Analyser analyser{64};
  const std::vector<double> silence(64);
  CHECK_THROWS_AS(analyser(std::vector<float>(63), 48000), std::invalid_argument);
  CHECK_THROWS_AS(analyser(std::vector(64, not_a_number), 48000), std::invalid_argument);
  CHECK_THROWS_AS(analyser(silence, 0), std::invalid_argument);
  CHECK_THROWS_AS(spectral::Analyser{1}, std::invalid_argument);
  CHECK_THROWS_AS(spectral::score(silence, {Shape::saw, 30000}), std::invalid_argument);
  CHECK_THROWS_WITH(spectral::score(silence, {Shape::saw, 3000}), "the record is silent");
  CHECK(spectral::fit_sine(silence, 48000).amplitude == 0);
}
