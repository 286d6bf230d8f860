#pragma once

// What the page's controls ask for, and which of them each kind can follow.

#include <array>
#include <cstddef>
#include <optional>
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

/// One position of a waveform switch.
struct SwitchedShape {
  std::string_view name; ///< as `ClassicShape` spells it
  undula::theory::Shape ideal;
  bool has_width;
};

/// In the order of the values of `kinds::Setting::shape`.
inline constexpr std::array<SwitchedShape, 4> switched_shapes{
    {{"sine", undula::theory::Shape::sine, false},
     {"triangle", undula::theory::Shape::triangle, true},
     {"saw", undula::theory::Shape::saw, false},
     {"square", undula::theory::Shape::square, true}}};

struct Sound {
  double rate = 48000;
  double hz = 220;
  double width = 0.5;
  double position = 0;
  double fm = 0;    ///< a sine at the pitch moves the frequency by this many times the pitch
  double ratio = 1; ///< of a synced slave to its master, which plays the pitch
  std::size_t voices = 1;
  double cents = 0;
  std::optional<std::size_t> shape{}; ///< a place in `switched_shapes`, for a kind with a switch
};

/// Which controls change the sound.
struct Abilities {
  bool pitch, width, position, fm, sync, unison, detune, shape;
};

/// Two abilities depend on other controls: the width on the shape, and the detune on the unison.
template <class T> Abilities abilities_of(const kinds::Kind<T>& kind, const Sound& sound) {
  using kinds::Setting;
  const auto voice = kind.make();
  Abilities can{};
  can.pitch = voice->set(Setting::frequency, 440);
  can.width = voice->set(Setting::width, 0.5);
  can.position = voice->set(Setting::position, 0);
  can.fm = kind.takes_frequency;
  can.sync = kind.synced != nullptr;
  can.unison = can.pitch && kind.family != kinds::Family::bank;
  can.detune = can.unison && sound.voices > 1;
  can.shape = voice->set(Setting::shape, 0);
  if (can.shape && sound.shape) can.width = switched_shapes.at(*sound.shape).has_width;
  return can;
}

/// The sound with every control that is of no use put back to its rest.
inline Sound within(Sound sound, const Abilities& can) {
  const Sound rest;
  if (!can.width) sound.width = rest.width;
  if (!can.position) sound.position = rest.position;
  if (!can.fm) sound.fm = rest.fm;
  if (!can.sync) sound.ratio = rest.ratio;
  if (!can.unison) sound.voices = rest.voices;
  if (!can.detune) sound.cents = rest.cents;
  if (!can.shape) sound.shape = rest.shape;
  return sound;
}

/// The exact waveform that the sound stands for.
inline undula::theory::Tone tone_of(const kinds::About& kind, const Sound& sound) {
  const auto shape = sound.shape ? switched_shapes.at(*sound.shape).ideal : kind.shape;
  return {shape, sound.hz, sound.rate, sound.width};
}

/// Whether the kind plays a `WavetableSet`, and so can play the user's table.
inline bool plays_set(const kinds::About& kind) { return kind.arguments.ends_with("set"); }

/// The class that plays: the kind's own, or that in a `HardSync`.
template <class T> const kinds::Kind<T>& playing(const kinds::Kind<T>& kind, const Sound& sound) {
  return sound.ratio != 1 ? *kind.synced : kind;
}

/// Whether it has to be put into a `Unison`.
inline bool needs_unison(const kinds::About& kind, const Sound& sound) {
  return sound.voices > 1 && kind.family != kinds::Family::unison;
}

} // namespace playground
