#pragma once

#include <playground/player.hpp>

#include "../support/check.hpp"
#include "cases.hpp"

/// The program that the playground wrote plays what the playground does.
template <class T, class Written>
void check_same_sound(std::string_view name, const playground::Sound& sound) {
  using namespace playground;
  const auto& kind = kinds::find<T>(name);
  PlayerOf<T> player{kind, within(sound, abilities_of(kind, sound))};
  const auto written = std::make_unique<Written>();
  double loudest = 0;
  for (int round = 0; round < 4; ++round) {
    Block heard;
    std::array<T, block_length> samples;
    player.render(heard);
    written->render(samples);
    const auto scaled =
        kinds::unscaled(std::vector<T>{samples.begin(), samples.end()}, written->osc.level);
    CHECK(support::difference(heard, scaled) < 1e-5);
    loudest = std::max(loudest, support::peak(heard));
  }
  CHECK(loudest > 0.01);
}
