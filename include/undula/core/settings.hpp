#pragma once

// The four settings that can ramp. Each type names one, with its setter, its ramp and its input.

#include <cstddef>
#include <cstdint>

#include <undula/core/phase.hpp>

namespace undula::detail {

struct Frequency {
  static constexpr std::size_t index = 3;
  static void set(auto& oscillator, double hz) noexcept { oscillator.set_frequency(hz); }
  static void ramp(auto& oscillator, double hz, std::size_t samples) noexcept {
    oscillator.ramp_frequency(hz, samples);
  }
  static auto* input(const auto& inputs) noexcept { return inputs.frequency; }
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

struct Position {
  static constexpr std::size_t index = 1;
  static constexpr double unset = 0;
  static void set(auto& oscillator, double position) noexcept { oscillator.set_position(position); }
  static void ramp(auto& oscillator, double position, std::size_t samples) noexcept {
    oscillator.ramp_position(position, samples);
  }
  static auto* input(const auto& inputs) noexcept { return inputs.position; }
};

/// Of a slave's frequency to its master's.
struct Ratio {
  static constexpr std::size_t index = 0;
  static void set(auto& oscillator, double ratio) noexcept { oscillator.set_ratio(ratio); }
  static void ramp(auto& oscillator, double ratio, std::size_t samples) noexcept {
    oscillator.ramp_ratio(ratio, samples);
  }
  static const double* input(const auto& /*inputs*/) noexcept { return nullptr; }
  static double limited(double ratio) noexcept {
    return is_negative(ratio) ? 0 : limit(ratio, 1024.0);
  }
};

/// A width or a position in a register. It has two bits more above the point than a phase, so that
/// it can be 1.
using Share = std::int64_t;
inline constexpr Share whole_share = Share{1} << 62;

template <class W> constexpr Share share_of(W word) noexcept {
  return static_cast<Share>(Phase{word} << (64 - word_bits<W>));
}

/// Without the bits that a word lacks, so that comparing words agrees with comparing phases.
template <class W> constexpr Share trimmed(Share share) noexcept {
  return share_of(top<W>(static_cast<Phase>(share)));
}

/// Turns such a `Setting` into a share, from 0 to 1. NaN counts as a setting never made.
template <class Setting, class T, class W> struct ShareScale {
  /// The top words of lanes of it.
  template <class V> UNDULA_DETAIL_INLINE static Like<W, V> words(V fraction) noexcept {
    const V held = limit_to_unit(fraction, constant<Element<V>>(Setting::unset));
    if constexpr (std::same_as<Element<V>, float> ? !is_fixed<T> : !avoids_double<T>) {
      constexpr auto one = constant<Element<V>>(power_of_two(word_bits<W> - 2));
      return as<W>(convert<std::make_signed_t<W>>(held * one));
    } else {
      return convert<W>(fixed_point(to_double<T>(held), word_bits<W> - 2));
    }
  }

  std::uint64_t operator()(double x) const noexcept { return as<Phase>(share_of(words(x))); }
  static bool is_within(double x) noexcept { return as<Phase>(x) <= as<Phase>(1.0); }
};

} // namespace undula::detail
