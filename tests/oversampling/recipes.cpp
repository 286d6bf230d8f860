// Each recipe, against the figures in docs/recipes.md.

#include <recipes/recipes.hpp>

#include "../support/check.hpp"
#include "../support/purity.hpp"

using namespace support;

namespace {

template <class Recipe> std::vector<double> sound(Recipe recipe, double hz) {
  std::vector<float> out(record_length + 4096);
  for (std::size_t n = 0; n < out.size(); n += recipes::length)
    recipe.render(hz, recipes::Block{&out[n], recipes::length});
  return {out.begin(), out.end()};
}

template <class Recipe> void check(const Recipe& recipe, double at_1031_hz, double at_3100_hz) {
  const auto x = sound(recipe, 1031);
  CHECK(rms(x) > 0.25);
  CHECK(alias_db(x, 1031) < at_1031_hz);
  CHECK(alias_db(sound(recipe, 3100), 3100) < at_3100_hz);
}

} // namespace

TEST_CASE("each recipe is as clean as the manual says") {
  const auto set = undula::band_limit(saw_frame(), 2048);
  recipes::PhaseBend bend;
  bend.table.set_table(set);
  check(recipes::RingModulation{}, -139, -139);
  check(bend, -111, -120);
  check(recipes::PhaseDistortion{}, -104, -81);
  check(recipes::Feedback{}, -133, -80);
  check(recipes::TwoOperators{}, -140, -91);
  check(recipes::Formant{}, -139, -138);
  check(recipes::DeepFm{}, -128, -104);
}

TEST_CASE("the sidebands of two operators are at their Bessel levels") {
  const auto lines = spectrum(sound(recipes::TwoOperators{}, 1031));
  for (int k = -6; k <= 6; ++k)
    CHECK_NEAR(lines.level_db(1031.0 * std::abs(1 + 3 * k)), db(bessel_j(k, 2)), 0.01);
}
