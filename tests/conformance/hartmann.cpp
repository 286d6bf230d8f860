#include <numeric>

#include "judge.hpp"

using namespace exhibits;
using namespace undula;
using theory::Addressing;

namespace {

/// The measured size of satellite p, on the right or the left.
double satellite(const Spectrum& spectrum, const Addressing& setup, std::int64_t p, int side) {
  const double hz =
      setup.sample_rate * static_cast<double>(p) / static_cast<double>(setup.denominator) +
      side * hz_of(setup);
  return spectrum.amplitude(std::abs(std::remainder(hz, setup.sample_rate)));
}

} // namespace

TEST_CASE("Tables I and II hold") {
  judge(largest_spurs(), 0.11, 0.001);
  judge(total_distortion(), 0.006, 0.001);
}

TEST_CASE("Figs. 5 and 6 have the lines that direct simulation gives") {
  using Lines = std::vector<std::pair<int, double>>;
  const Lines fifth{{1247, -66.00}, {2849, -66.01}, {3295, -71.33}, {4897, -71.34},
                    {5343, -73.66}, {6945, -73.66}, {7391, -74.35}};
  const Lines sixth{{707, -71.34},  {1341, -66.00}, {2755, -73.66}, {3389, -74.35},
                    {5437, -66.01}, {6851, -73.66}, {7485, -71.33}};
  for (const int figure : {5, 6}) {
    const Exhibit exhibit = spur_spectrum(figure);
    judge(exhibit, 0, 0.001);
    CHECK(exhibit.rows.size() == 8);
    for (const auto& [hz, level] : figure == 5 ? fifth : sixth)
      CHECK_NEAR(measured(exhibit, std::to_string(hz) + " Hz"), level, 0.006);
  }
}

TEMPLATE_TEST_CASE("every spur is where and as loud as predicted, and there is no other line", "",
                   lookup::Truncate, lookup::Round, lookup::Linear, lookup::Cubic) {
  Random random{6};
  const auto draw = [&](std::int64_t low, std::int64_t high) {
    return low + static_cast<std::int64_t>(random.below(static_cast<std::size_t>(high - low + 1)));
  };
  for (int round = 0; round < 150 / sweep_stride(); ++round) {
    Addressing setup{draw(8, 700), draw(1, 3), 0, 0, draw(2, 24)};
    setup.whole = draw(0, setup.length / (2 * setup.cycles) - 1);
    setup.numerator = draw(1, setup.denominator - 1);
    CAPTURE(setup.length, setup.cycles, setup.whole, setup.numerator, setup.denominator);
    Spectrum rest = whole_period<TestType>(setup);
    for (const Line& line : theory::spurs<TestType>(setup)) {
      const double level = line.hz == 0 ? db(rest.mean()) : rest.level_db(line.hz);
      if (db(line.amplitude) > -240) CHECK_NEAR(level, db(line.amplitude), 0.05);
      rest = rest.without(line.hz);
    }
    CHECK(db(std::sqrt(rest.band_power(0, 1e9))) < -230);
  }
}

TEST_CASE("the five symmetries and the gamma-p theorem hold, in theory and in sound") {
  constexpr std::int64_t m = 16;
  constexpr double x = 1.0 / 53; // so short that left and right differ
  const auto sigma = [](std::int64_t gamma, std::int64_t p, int side) {
    return theory::structure_factor(x, gamma, m, p, side);
  };
  const Addressing plain{53, 1, 2, 1, m};
  const Spectrum first = whole_period<lookup::Truncate>(plain);
  for (std::int64_t gamma = 1; gamma < m; gamma += 2) {
    const Addressing setup{53, 1, 2, gamma, m};
    const Spectrum spectrum = whole_period<lookup::Truncate>(setup);
    for (const int side : {1, -1}) {
      for (std::int64_t p = 0; p < m; ++p) {
        CAPTURE(gamma, side, p);
        const double heard = satellite(spectrum, setup, p, side);
        CHECK_NEAR(heard, std::abs(sigma(gamma, p, side)), 1e-9);      // Eq. 25
        CHECK_NEAR(heard, std::abs(sigma(gamma, p + m, side)), 1e-9);  // periodic
        CHECK_NEAR(heard, std::abs(sigma(gamma, -p, -side)), 1e-9);    // inversion
        CHECK_NEAR(heard, std::abs(sigma(gamma, m - p, -side)), 1e-9); // reflection
        CHECK_NEAR(satellite(spectrum, setup, gamma * p % m, side),
                   theory::structure_factor(x, m, p, side), 1e-9); // Eq. 36
      }
      CHECK_NEAR(std::abs(sigma(gamma, m / 2, side) - sigma(1, m / 2, side)), 0,
                 1e-12); // the zone's centre, A
      CHECK_NEAR(satellite(spectrum, setup, m / 2, side), satellite(first, plain, m / 2, -side),
                 1e-9); // and B
    }
  }
}

TEST_CASE("rounding the address distorts exactly as much as truncating it") {
  for (const std::int64_t m : {2, 3, 8, 13}) {
    const Addressing setup{600, 1, 17, m - 1, m};
    CHECK_NEAR(distortion_db(whole_period<lookup::Round>(setup), hz_of(setup)),
               distortion_db(whole_period<lookup::Truncate>(setup), hz_of(setup)), 1e-6);
  }
}

TEST_CASE("doubling the table gains 6 dB, or 12 with linear lookup") {
  const Exhibit law = length_law();
  judge(law, 0.2, 0.01);
  CHECK_NEAR(measured(law, "truncated, L = 1024") - measured(law, "truncated, L = 2048"), 6.02,
             0.01);
  CHECK_NEAR(measured(law, "linear, L = 1024") - measured(law, "linear, L = 2048"), 12.04, 0.01);
  CHECK_NEAR(measured(law, "linear, L = 2048"), -128.934, 0.001);
}

TEST_CASE("N equal harmonics distort (N + 1)(2N + 1) / 6 times as much as one") {
  judge(harmonics_law(), 0.01, 0.001);
}

TEST_CASE("the designer's figures are the paper's") {
  CHECK_NEAR(db(theory::form_factor(24000, 48000)), -3.92, 0.01);
  CHECK(theory::form_factor(24000, 48000, 0) == 1);
  CHECK_NEAR(theory::frequency_resolution(50000, 24), 0.003, 3e-5);
  CHECK(theory::largest_alias_free_increment(512, 16) == 16);
  CHECK_NEAR(static_cast<double>(*theory::shortest_table<lookup::Truncate>(-96)),
             std::pow(10, (96 + 5.172) / 20), 20);
  CHECK_NEAR(static_cast<double>(*theory::shortest_table<lookup::Linear>(-120)),
             std::pow(10, (120 + 3.35) / 40), 2);
  CHECK_FALSE(theory::shortest_table<lookup::Round>(-150));
}
