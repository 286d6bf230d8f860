// The conformance tests must be able to fail. Each of these gives one a fault to find.

#include "../../support/check.hpp"
#include "../exhibits/papers.hpp"

using namespace exhibits;

TEST_CASE("Nam's FM fails without its modulation, with half of it, and with 1% too little") {
  for (const int figure : {13, 15}) {
    for (const double share_of_depth : {0.0, 0.5, 0.99}) {
      CAPTURE(figure, share_of_depth);
      CHECK_FALSE(elliptical_fm(figure, share_of_depth).passes());
    }
  }
}

TEST_CASE("Table 8 fails with a direct form that has lost one bit") {
  CHECK_FALSE(direct_form_purity(1).passes());
}

TEST_CASE("a spectrum fails with a line that is wrong, missing or not predicted") {
  const std::vector<Line> predicted{{1000.3, 1, true}, {2000.6, 0.5, true}, {7000, 1e-4, false}};
  const auto agrees = [&](const std::vector<Line>& played) {
    const auto samples = tabulate(1 << 14, [&](double n) {
      double sum = 0;
      for (const Line& line : played)
        sum += line.amplitude * std::sin(2 * pi * line.hz * n / 48000);
      return sum;
    });
    Exhibit exhibit;
    add_agreement(exhibit, "", Analyser{samples.size()}(samples, 48000), predicted,
                  {-100, -100, 3});
    return exhibit.passes();
  };
  CHECK(agrees(predicted));
  CHECK_FALSE(agrees({predicted[0], predicted[1]}));
  CHECK_FALSE(agrees({predicted[0], predicted[1], {7000, 1.1e-4, false}}));
  for (const double hz : {40.0, 1500.0, 7100.0, 23900.0}) {
    CAPTURE(hz);
    CHECK_FALSE(agrees({predicted[0], predicted[1], predicted[2], {hz, 1.2e-5, false}}));
  }
}

TEST_CASE("an exhibit fails if it judges nothing, or if a measurement is not a number") {
  CHECK_FALSE(Exhibit{"", "", "", {{"no limit", 1, 1, 1}}}.passes());
  CHECK_FALSE(Row{"no value in the paper", {}, 1, 1, {near_paper(1)}}.passes());
  for (const Limit limit : {near_paper(1), near_theory(1), at_most(1), at_least(1)}) {
    CHECK(Row{"right", 1, 1, 1, {limit}}.passes());
    CHECK_FALSE(Row{"not a number", 1, 1, not_a_number, {limit}}.passes());
  }
}
