#pragma once

// The library's voices, as the patch builds them.

#include <undula/spectral/band_limit.hpp>
#include <undula/undula.hpp>

#include "patch.hpp"

namespace bench {

using namespace undula;

template <class G> constexpr auto plain = [](std::size_t /*voice*/) { return G{rate}; };

/// A waveform switch, set to this shape.
constexpr auto switched_to(ClassicShape shape) {
  return [shape](std::size_t /*voice*/) {
    SwitchingClassic<float> voice{rate};
    voice.set_shape(shape);
    return voice;
  };
}

/// 64 frames of 2048, from a saw to ever narrower pulses.
inline const WavetableSet<float>& frames() {
  static const auto set = [] {
    std::vector<float> samples;
    for (int frame = 0; frame < 64; ++frame) {
      for (int n = 0; n < 2048; ++n) {
        const int steps = n - (n + 16 * frame) % 2048 * frame / 64;
        samples.push_back(static_cast<float>(steps) / 1024 - 1);
      }
    }
    return band_limit(samples, 2048);
  }();
  return set;
}

template <class G> G between_frames(std::size_t /*voice*/) {
  G player{rate, frames()};
  player.set_position(0.3);
  return player;
}

template <class Osc, class... Arguments> HardSync<Osc> synced(const Arguments&... arguments) {
  HardSync<Osc> voice{rate, arguments...};
  voice.set_ratio(2.37);
  return voice;
}

} // namespace bench
