// The closed forms of Eqs. 12 to 17 are checked with Dattorro's.

#include "judge.hpp"

using namespace exhibits;

TEST_CASE("Table 1: the nodes peak as the paper says") {
  const Exhibit table = node_peaks();
  for (const Row& row : table.rows) {
    INFO(row.label);
    const bool misprinted = row.label.ends_with("44.1 kHz");
    CHECK_NEAR(row.measured, misprinted ? 6.799 : row.paper.value_or(-1), misprinted ? 1e-3 : 1e-6);
    const double envelope = row.predicted.value_or(-1);
    CHECK(row.measured <= envelope + 1e-9);
    CHECK(row.measured >= envelope * std::cos(pi / 12) - 1e-9); // 12 samples may straddle the top
  }
}

TEST_CASE("a step from 1278 to 2005 Hz changes the level, but not with the amplitude coefficient") {
  const Exhibit step = frequency_step();
  judge(step, 1e-9, 1e-9);
  CHECK(measured(step, "without") < 0.7);
}

TEST_CASE("Fig. A-1: at a constant pitch in double, only rounding is left") {
  judge(constant_purity(), 0, 8);
}

TEST_CASE("under FM the floor between the sidebands is below -250 dB") {
  for (const Row& row : modulation_floor().rows) {
    INFO(row.label);
    CHECK(row.measured < -250);
  }
}
