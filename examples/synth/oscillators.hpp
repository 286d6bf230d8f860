#pragma once

// A synth with one kind of oscillator needs only `Stack<HardSync<MorphingClassic<float>>>`. This
// one also shows off every method, so it picks among them.

#include <cstddef>
#include <utility>
#include <variant>

#include <undula/undula.hpp>

#include "patch.hpp"

namespace synth {

inline constexpr std::size_t unison_voices = 5;

template <class Osc> using Stack = undula::Unison<Osc, unison_voices>;
template <class Osc> using Synced = Stack<undula::HardSync<Osc>>;

/// The shape knob, and then each `Waveform` in each `Method`.
template <template <class, class> class... Wave>
using AnyOf = std::variant<
    Synced<undula::MorphingClassic<float>>, Synced<Wave<float, undula::method::Blep<>>>...,
    Stack<Wave<float, undula::method::Sws<>>>..., Stack<Wave<float, undula::method::SincM>>...,
    Stack<Wave<float, undula::method::Dsf>>..., Synced<Wave<float, undula::method::Naive>>...>;
using Oscillator = AnyOf<undula::Saw, undula::Square, undula::Triangle>;

inline std::size_t index_for(const Patch& patch) {
  if (patch.shape > 0) return 0;
  return 1 + 3 * static_cast<std::size_t>(patch.method) + static_cast<std::size_t>(patch.waveform);
}

template <std::size_t Index = 0>
void choose(Oscillator& oscillator, std::size_t index, double rate, undula::Seed seed) {
  if constexpr (Index < std::variant_size_v<Oscillator>) {
    if (index != Index) return choose<Index + 1>(oscillator, index, rate, seed);
    oscillator.emplace<Index>(rate, seed).set_spread(0.8);
  }
}

} // namespace synth
