#pragma once

// The audio-rate inputs, as a caller names them.

#include <concepts>
#include <span>
#include <type_traits>

#include <undula/detail/compiler.hpp>

namespace undula::detail {

/// Flags for the inputs and settings that a class honours. Its `Taken` is the sum of its flags.
namespace takes {
inline constexpr unsigned nothing = 0;
inline constexpr unsigned frequency = 1;
inline constexpr unsigned phase = 2;
inline constexpr unsigned width = 4;
inline constexpr unsigned position = 8;
inline constexpr unsigned sync = 16;
inline constexpr unsigned sync_out = 32;
inline constexpr unsigned motion = frequency | phase | sync | sync_out;
inline constexpr unsigned inputs = motion | width | position;
inline constexpr unsigned width_setter = 64;    ///< `set_width`, with or without the input
inline constexpr unsigned ratio = 128;          ///< ramps of a sync ratio, which has no input
inline constexpr unsigned whole_periods = 256;  ///< edges that fall on their samples: see `Tuning`
inline constexpr unsigned clean_restarts = 512; ///< band-limited restarts, worth timing on a curve
} // namespace takes

/// Gives `inputs` for floating point, and none for `Fixed`. It is for a class that needs `double`
/// to retune, which `process` may not use in fixed point.
template <class T> constexpr unsigned if_floating(unsigned inputs) noexcept {
  return std::floating_point<T> ? inputs : takes::nothing;
}

/// The type of an input's values, for the sample type `T`.
template <class T> using Control = std::conditional_t<std::same_as<T, double>, double, float>;

template <class Values>
concept InputValues = std::convertible_to<const Values&, std::span<const float>> ||
    std::convertible_to<const Values&, std::span<const double>>;

/// Stands in `Inputs` where a class has no such input. Giving it values is an error, whose message
/// names this type and the manual's page. For a deleted constructor clang would say only that no
/// `process` matches, so there the constructor is marked unavailable.
struct ThisOscillatorDoesNotTakeThisInput {
  explicit ThisOscillatorDoesNotTakeThisInput() = default;

#ifdef __clang__
  template <InputValues Values>
  __attribute__((unavailable("see docs/classes.md")))
  // NOLINTNEXTLINE(google-explicit-constructor): it is the conversion that must be refused
  ThisOscillatorDoesNotTakeThisInput(const Values& /*values*/);
#else
  template <InputValues Values>
  ThisOscillatorDoesNotTakeThisInput(const Values& /*see docs/classes.md*/) = delete;
#endif
};

/// The named inputs of `process`, with one value for each sample. Each class calls its own
/// `Inputs`.
template <class C, unsigned Taken> struct Inputs {
  using value_type = C;
  static constexpr unsigned taken = Taken;

  template <unsigned Input, class Value = const C>
  using Span = std::conditional_t<(Taken & Input) != 0, std::span<Value>,
                                  ThisOscillatorDoesNotTakeThisInput>;

  /// In Hz, for the step that follows each sample.
  Span<takes::frequency> frequency = Span<takes::frequency>();

  /// In cycles, added to the phase.
  Span<takes::phase> phase = Span<takes::phase>();

  /// From 0 to 1.
  Span<takes::width> width = Span<takes::width>();
  Span<takes::position> position = Span<takes::position>();

  /// 0, or the point in (0, 1] of the following step at which the phase restarts.
  Span<takes::sync> sync = Span<takes::sync>();

  /// An output: the oscillator's own wraps and restarts, in the form of `sync`.
  Span<takes::sync_out, C> sync_out = Span<takes::sync_out, C>();
};

} // namespace undula::detail
