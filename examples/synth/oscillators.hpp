#pragma once

// A synth with one kind of oscillator needs only `Synced<SwitchingClassic<float>>`. This one also
// shows off the shape knob and every other method, so it picks among them.

#include <cstddef>
#include <utility>
#include <variant>

#include <undula/undula.hpp>

#include "patch.hpp"

namespace synth {

inline constexpr std::size_t most_voices = 7;

template <class Osc> using Stack = undula::Unison<Osc, most_voices>;
template <class Osc> using Synced = Stack<undula::HardSync<Osc>>;

/// The shape knob, the waveform switch that plays `Method::blep`, and then each `Waveform` in each
/// of the other methods.
template <template <class, class> class... Wave>
using AnyOf = std::variant<
    Synced<undula::MorphingClassic<float>>, Synced<undula::SwitchingClassic<float>>,
    Stack<Wave<float, undula::method::Sws<>>>..., Stack<Wave<float, undula::method::SincM>>...,
    Stack<Wave<float, undula::method::Dsf>>..., Synced<Wave<float, undula::method::Naive>>...>;

/// Any of them as one `Oscillator`, so that `WithCrossfade` can fade from one to another.
struct AnyStack {
  using sample_type = float;
  using Stacks = AnyOf<undula::Saw, undula::Square, undula::Triangle>;
  Stacks stack{std::in_place_index<0>, 48000.0, undula::Seed{0}};

  /// A crossfade waits this long, so that the waveform has been switched before it fades in.
  static constexpr int latency = undula::SwitchingClassic<float>::latency;

  static std::size_t index_for(const Patch& patch) {
    if (patch.shape > 0) return 0;
    if (patch.method == Method::blep) return 1;
    constexpr std::size_t waveform_count = 3;
    const std::size_t methods_before = static_cast<std::size_t>(patch.method) - 1;
    return 2 + waveform_count * methods_before + static_cast<std::size_t>(patch.waveform);
  }

  template <std::size_t Index = 0> void choose(std::size_t index, undula::Seed seed) {
    if constexpr (Index < std::variant_size_v<Stacks>) {
      index == Index ? void(stack.emplace<Index>(sample_rate(), seed))
                     : choose<Index + 1>(index, seed);
    }
  }

  // clang-format off
  void set_sample_rate(double hz) { std::visit([=](auto& x) { x.set_sample_rate(hz); }, stack); }
  void set_frequency(double hz) { std::visit([=](auto& x) { x.set_frequency(hz); }, stack); }
  void reset(double cycles) { std::visit([=](auto& x) { x.reset(cycles); }, stack); }
  [[nodiscard]] double sample_rate() const { return std::visit([](auto& x) { return x.sample_rate(); }, stack); }
  [[nodiscard]] double frequency() const { return std::visit([](auto& x) { return x.frequency(); }, stack); }
  float next() { return std::visit([](auto& x) { return x.next(); }, stack); }
  void process(auto... sides) requires(std::same_as<decltype(sides), std::span<float>> && ...) {
    std::visit([=](auto& x) { x.process(sides...); }, stack);
  }
  // clang-format on
};

} // namespace synth
