#pragma once

#include <cstddef>
#include <cstdint>

#include <undula/core/phase.hpp>

namespace undula::detail {

/// The most samples in a ramp. No note outlasts it, and it fits a signed 64-bit integer with room
/// to spare.
inline constexpr std::size_t longest_ramp = ~std::size_t{0} >> (sizeof(std::size_t) > 4 ? 2 : 0);

/// The most samples in one straight line of integers. Its slope is a whole number, whose rounding
/// adds up along it, and so a longer ramp is drawn as several lines.
inline constexpr std::size_t longest_line = std::size_t{1} << 24;

/// A setting that moves in a straight line, as the user gave it. Sample i has the value
///
///     from + (to - from) * (i + 1) / samples
///
/// A setter gives a *held* ramp, which has no samples. `T` below is the oscillator's sample type,
/// which decides whether its arithmetic may use `double` hardware.
struct Ramp {
  double from;
  double to;
  std::size_t samples;

  static constexpr Ramp held(double value) noexcept { return {value, value, 0}; }

  /// What is left of the ramp when so many samples are `done`.
  template <class T>
  [[nodiscard]] UNDULA_DETAIL_INLINE Ramp after(std::uint64_t done) const noexcept {
    if (done >= samples) return held(to);
    if (done == 0) return *this;
    const double now = between<T>(from, to, as_signed(done), static_cast<std::int64_t>(samples));
    return {now, to, samples - static_cast<std::size_t>(done)};
  }

  /// The ramp with both ends multiplied. They must be finite, and the `ratio` positive.
  template <class T> [[nodiscard]] UNDULA_DETAIL_INLINE Ramp times(double ratio) const noexcept {
    return {detail::times<T>(from, ratio), detail::times<T>(to, ratio), samples};
  }

private:
  template <class T>
  UNDULA_DETAIL_NOINLINE static double between(double from, double to, std::int64_t part,
                                               std::int64_t whole) noexcept {
    if constexpr (avoids_double<T>) return between_by_bits(from, to, part, whole);
    return from + (to - from) * static_cast<double>(part) / static_cast<double>(whole);
  }
};

} // namespace undula::detail
