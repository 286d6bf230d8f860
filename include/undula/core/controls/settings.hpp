#pragma once

// The four settings that can ramp. Each has a tag type that names its setter, its ramp and its
// input, so that the code which moves a setting is written once for all of them.

#include <cstddef>
#include <cstdint>
#include <type_traits>

#include <undula/core/scales.hpp>

namespace undula::detail {

/// The ratio of a slave's frequency to its master's.
struct Ratio {
  static constexpr std::size_t index = 0;
  static constexpr double unset = 1;
  static constexpr double highest = 1024;
  static void set(auto& oscillator, double ratio) noexcept { oscillator.set_ratio(ratio); }
  static void ramp(auto& oscillator, double ratio, std::size_t samples) noexcept {
    oscillator.ramp_ratio(ratio, samples);
  }
  static const double* input(const auto& /*inputs*/) noexcept { return nullptr; }
  static double limited(double ratio) noexcept {
    return is_negative(ratio) ? 0 : limit(ratio, highest);
  }
};

struct Position {
  static constexpr std::size_t index = 1;
  static constexpr double unset = 0;
  static void set(auto& oscillator, double position) noexcept { oscillator.set_position(position); }
  static void ramp(auto& oscillator, double position, std::size_t samples) noexcept {
    oscillator.ramp_position(position, samples);
  }
  static auto* input(const auto& inputs) noexcept { return inputs.position; }
};

struct Width {
  static constexpr std::size_t index = 2;
  static constexpr double unset = 0.5;
  static void set(auto& oscillator, double width) noexcept { oscillator.set_width(width); }
  static void ramp(auto& oscillator, double width, std::size_t samples) noexcept {
    oscillator.ramp_width(width, samples);
  }
  static auto* input(const auto& inputs) noexcept { return inputs.width; }
};

struct Frequency {
  static constexpr std::size_t index = 3;
  static constexpr double unset = 0;
  static void set(auto& oscillator, double hz) noexcept { oscillator.set_frequency(hz); }
  static void ramp(auto& oscillator, double hz, std::size_t samples) noexcept {
    oscillator.ramp_frequency(hz, samples);
  }
  static auto* input(const auto& inputs) noexcept { return inputs.frequency; }
};

inline constexpr std::size_t setting_count = 4;

/// Turns a width or a position, as a user gives it, into a `KnobValue` from 0 to 1. NaN counts as a
/// `Setting` that was never made. `W` is the word of the oscillator, whose sample type is `T`.
template <class Setting, class T, class W> struct KnobScale {
  /// Converts one value, or lanes of an input, to knob words.
  template <class V> UNDULA_DETAIL_INLINE static Like<W, V> words(V fraction) noexcept {
    constexpr bool has_hardware =
        std::same_as<Element<V>, float> ? !is_fixed<T> : !avoids_double<T>;
    const V limited = limit_to_unit(fraction, constant<Element<V>>(Setting::unset));
    if constexpr (has_hardware) {
      constexpr auto one = constant<Element<V>>(power_of_two(knob_word_bits<W>));
      return as<W>(convert<std::make_signed_t<W>>(limited * one));
    } else {
      return convert<W>(fixed_point(to_double<T>(limited), knob_word_bits<W>));
    }
  }

  std::uint64_t operator()(double fraction) const noexcept {
    return as<std::uint64_t>(word_to_knob(words(fraction)));
  }

  /// Whether a value lies from 0 to 1. Read as an unsigned integer, any other is larger than 1.
  static bool is_within(double fraction) noexcept {
    return as<std::uint64_t>(fraction) <= as<std::uint64_t>(1.0);
  }
};

} // namespace undula::detail
