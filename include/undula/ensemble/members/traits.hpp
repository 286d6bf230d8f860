#pragma once

// A *member* is an oscillator that an ensemble holds: a unison's voice, a slave, or what a wrapper
// wraps. It may be a user's class with no more than `Oscillator` asks for, and so this file finds
// out what else it has.

#include <concepts>
#include <cstddef>
#include <span>
#include <type_traits>
#include <utility>

#include <undula/classic/switching_classic.hpp>
#include <undula/core/controls/playable.hpp>

namespace undula::detail {

// Constants.

/// The `takes` flags of a member's inputs.
template <class G> constexpr unsigned taken_by() noexcept {
  if constexpr (requires { G::Inputs::taken; }) return G::Inputs::taken;
  return takes::nothing;
}

template <class G> constexpr bool takes_input(unsigned input) noexcept {
  return (taken_by<G>() & input) != 0;
}

template <class G> constexpr int latency_of() noexcept {
  if constexpr (requires { int{G::latency}; }) return G::latency;
  return 0;
}

template <class G> constexpr double level_of() noexcept {
  if constexpr (requires { double{G::level}; }) return G::level;
  return 1;
}

// Forms of `process`.

template <class G> using InputsOf = Inputs<Control<typename G::sample_type>, taken_by<G>()>;
template <class G> using BlockOf = std::span<typename G::sample_type>;

/// Whether a member has `template <class In> process(out, const In&)`, which would accept a second
/// block too and so look stereo. Braces tell the two apart, since no type is deduced from braces.
template <class G>
concept HasGenericInputs = requires(G generator, BlockOf<G> block) {
  generator.process({block.data(), block.size()}, block);
}
&&!requires(G generator, BlockOf<G> block) {
  generator.process(block, {block.data(), block.size()});
};

template <class G>
concept ProcessesTwoBlocks = requires(G generator, BlockOf<G> block) {
  generator.process(block, block);
};

template <class G>
concept ProcessesTwoBlocksWithInputs = requires(G generator, BlockOf<G> block, InputsOf<G> inputs) {
  generator.process(block, block, inputs);
};

template <class G>
concept Stereo = (!HasGenericInputs<G> && ProcessesTwoBlocks<G>) || ProcessesTwoBlocksWithInputs<G>;

// Setters and ramps.

template <class G>
concept HasSyncCall = requires(G generator) {
  generator.sync(0.5);
};

template <class Osc>
concept HasWidthSetter = requires(Osc member) {
  member.set_width(0.5);
};

template <class Osc>
concept HasRatioSetter = requires(Osc member) {
  member.set_ratio(1.0);
};

template <class Osc>
concept HasShapeSwitch = requires(Osc member) {
  member.set_shape(ClassicShape::saw);
};

template <class Osc>
concept HasDcSwitch = requires(Osc member) {
  member.set_remove_dc(true);
};

template <class Osc, class Table>
concept TakesTable = requires(Osc member, Table&& table) {
  member.set_table(std::forward<Table>(table));
};

template <class Osc>
concept RampsFrequency = requires(Osc member) {
  member.ramp_frequency(1.0, std::size_t{1});
};

template <class Osc>
concept RampsWidth = requires(Osc member) {
  member.ramp_width(1.0, std::size_t{1});
};

template <class Osc>
concept RampsPosition = requires(Osc member) {
  member.ramp_position(1.0, std::size_t{1});
};

template <class Osc>
concept RampsRatio = HasRatioSetter<Osc> && requires(Osc member) {
  member.ramp_ratio(1.0, std::size_t{1});
};

/// Whether a member has the public ramp of the setting `S`.
template <class Osc, class S>
concept HasRampOf = (std::same_as<S, Frequency> && RampsFrequency<Osc>) ||
                    (std::same_as<S, Width> && RampsWidth<Osc>) ||
                    (std::same_as<S, Position> && RampsPosition<Osc>) ||
                    (std::same_as<S, Ratio> && RampsRatio<Osc>);

/// Whether a member can be passed a `Ramp` of each setting that it has. Any other member gets held
/// values, and its ramps as inputs.
template <class Osc>
concept TakesRamps = is_ours<Osc> ||
    (RampsFrequency<Osc> && (RampsWidth<Osc> || !takes_input<Osc>(takes::width)) &&
     (RampsPosition<Osc> || !takes_input<Osc>(takes::position)));

/// The `takes` flags of all that a member can be passed: its inputs, and the settings without one.
template <class Osc>
inline constexpr unsigned
    controls_of = taken_by<Osc>() | (HasWidthSetter<Osc> ? takes::width_setter : takes::nothing) |
                  (RampsRatio<Osc> ? takes::ratio : takes::nothing);

// Construction.

/// Whether a member's constructor takes the sample rate first. A plain struct has no constructor,
/// and its first field need not be its rate.
template <class Osc, class... Arguments>
concept TakesRate = std::constructible_from<Osc, double, Arguments...> && !std::is_aggregate_v<Osc>;

/// Whether `build_member` accepts these arguments after the rate.
template <class Osc, class... Arguments>
concept BuildsFrom = TakesRate<Osc, Arguments...> ||
    (sizeof...(Arguments) == 0 && std::default_initializable<Osc>);

/// Makes a member at this rate, through its constructor or else through `set_sample_rate`.
template <class Osc, class... Arguments>
Osc build_member(double sample_rate, Arguments&&... arguments) noexcept {
  if constexpr (TakesRate<Osc, Arguments...>) {
    return Osc(sample_rate, std::forward<Arguments>(arguments)...);
  } else {
    Osc member{};
    member.set_sample_rate(checked_rate(sample_rate));
    return member;
  }
}

} // namespace undula::detail
