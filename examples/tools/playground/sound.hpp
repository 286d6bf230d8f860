#pragma once

// What the page's controls ask for, and which of them each kind can follow.

#include <array>
#include <cstddef>
#include <string_view>

#include <kinds/kinds.hpp>

namespace playground {

inline constexpr std::size_t block_length = 128; // an AudioWorklet's
inline constexpr std::size_t most_voices = 7;
inline constexpr std::array<std::string_view, 4> type_names{"float", "double", "q23", "q15"};

/// Calls `use(T{})` for the sample type at this place in `type_names`.
template <class F> decltype(auto) with_type(std::size_t type, F use) {
  switch (type) {
  case 0: return use(float{});
  case 1: return use(double{});
  case 2: return use(undula::q23{});
  default: return use(undula::q15{});
  }
}

struct Sound {
  double rate = 48000;
  double hz = 220;
  double width = 0.5;
  double position = 0;
  double fm = 0;    ///< a sine at the pitch moves the frequency by this many times the pitch
  double ratio = 1; ///< of a synced slave to its master, which plays the pitch
  std::size_t voices = 1;
  double cents = 0;
};

struct Abilities {
  bool pitch, width, position, fm, sync, unison;
};

template <class T> Abilities abilities_of(const kinds::Kind<T>& kind) {
  using kinds::Setting;
  const auto voice = kind.make();
  const bool pitch = voice->set(Setting::frequency, 440);
  return {pitch,
          voice->set(Setting::width, 0.5),
          voice->set(Setting::position, 0),
          kind.takes_frequency,
          kind.synced != nullptr,
          pitch && kind.family != kinds::Family::bank};
}

/// The sound with every control that is of no use put back to its rest.
inline Sound within(Sound sound, const Abilities& can) {
  const Sound rest;
  if (!can.width) sound.width = rest.width;
  if (!can.position) sound.position = rest.position;
  if (!can.fm) sound.fm = rest.fm;
  if (!can.sync) sound.ratio = rest.ratio;
  if (!can.unison) sound.voices = rest.voices;
  if (sound.voices == 1) sound.cents = rest.cents;
  return sound;
}

/// The class that plays: the kind's own, or that in a `HardSync`.
template <class T> const kinds::Kind<T>& playing(const kinds::Kind<T>& kind, const Sound& sound) {
  return sound.ratio != 1 ? *kind.synced : kind;
}

/// Whether it has to be put into a `Unison`.
inline bool needs_unison(const kinds::About& kind, const Sound& sound) {
  return sound.voices > 1 && kind.family != kinds::Family::unison;
}

} // namespace playground
