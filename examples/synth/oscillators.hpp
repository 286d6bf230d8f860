#pragma once

// A synth with one kind of oscillator needs only `Stack<HardSync<MorphingClassic<float>>>`. This
// one also shows off every method, so it picks among them.

#include <cstddef>
#include <utility>
#include <variant>

#include <undula/undula.hpp>

#include "patch.hpp"

namespace synth {

inline constexpr std::size_t most_voices = 7;

template <class Osc> using Stack = undula::Unison<Osc, most_voices>;
template <class Osc> using Synced = Stack<undula::HardSync<Osc>>;

/// The shape knob, and then each `Waveform` in each `Method`.
template <template <class, class> class... Wave>
using AnyOf = std::variant<
    Synced<undula::MorphingClassic<float>>, Synced<Wave<float, undula::method::Blep<>>>...,
    Stack<Wave<float, undula::method::Sws<>>>..., Stack<Wave<float, undula::method::SincM>>...,
    Stack<Wave<float, undula::method::Dsf>>..., Synced<Wave<float, undula::method::Naive>>...>;

/// Any of them as one `Oscillator`, so that `WithCrossfade` can fade from one to another.
struct AnyStack {
  using sample_type = float;
  using Stacks = AnyOf<undula::Saw, undula::Square, undula::Triangle>;
  Stacks stack{std::in_place_index<0>, 48000.0, undula::Seed{0}};

  static std::size_t index_for(const Patch& patch) {
    if (patch.shape > 0) return 0;
    return 1 + 3 * static_cast<std::size_t>(patch.method) +
           static_cast<std::size_t>(patch.waveform);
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
