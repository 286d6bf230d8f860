#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>

#include <undula/core/controls/ramp.hpp>

namespace undula::detail {

/// A setting as the phase accumulator holds it: an integer that moves in a straight line, modulo
/// 2^64. One `Ramp` may take several such *lines*, since a setting has limits at which it rests.
///
/// A `Scale` converts a setting to its integer with `scale(value)`, and holds it within its limits.
/// `scale.is_within(value)` tells whether the value is within them already.
struct IntegerRamp {
  std::uint64_t value; ///< at the coming sample
  std::uint64_t slope;

  [[nodiscard]] std::uint64_t at(std::size_t i) const noexcept { return value + i * slope; }

  /// Sets out along a ramp. Gives the samples until its first line ends, or 0 if it is held.
  template <class T, class Scale>
  UNDULA_DETAIL_INLINE std::size_t follow(const Ramp& ramp, const Scale& scale) noexcept {
    if (ramp.samples != 0) return set_out<T>(ramp.from, ramp.to, ramp.samples, scale);
    value = scale(ramp.to);
    slope = 0;
    return 0;
  }

private:
  template <class T, class Scale>
  UNDULA_DETAIL_NOINLINE std::size_t set_out(double from, double to, std::size_t samples,
                                             const Scale& scale) noexcept {
    const bool is_one_line =
        samples <= longest_line && scale.is_within(from) && scale.is_within(to);
    if (!is_one_line) return follow_first_line<T>(from, to, samples, scale);
    draw(scale(from), scale(to), samples, samples);
    return samples;
  }

  /// A ramp may wait at one limit, move, and rest at the other. This follows the first of those
  /// parts, whose end it finds by a binary search.
  template <class T, class Scale>
  UNDULA_DETAIL_RARE std::size_t follow_first_line(double from, double to, std::size_t samples,
                                                   const Scale& scale) noexcept {
    const auto value_after = [=](std::size_t n) UNDULA_DETAIL_NOINLINE {
      return Ramp{from, to, samples}.after<T>(n).from;
    };
    const auto part_of = [&](double x) {
      if (scale.is_within(x)) return 0;
      return is_negative(x) ? -1 : 1;
    };

    const double first = value_after(1);
    const std::size_t most = lesser(samples, longest_line);
    std::size_t length = 1;
    for (std::size_t more = std::bit_floor(most); more > 0; more /= 2) {
      if (more <= most - length && part_of(value_after(length + more)) == part_of(first)) {
        length += more;
      }
    }
    draw(scale(first), scale(value_after(length)), greater<std::size_t>(length - 1, 1), length);
    return length;
  }

  /// Takes the last so many `samples` of a line that has so many `steps`. They are counted back
  /// from its end, so that it arrives exactly.
  UNDULA_DETAIL_INLINE void draw(std::uint64_t from, std::uint64_t to, std::size_t steps,
                                 std::size_t samples) noexcept {
    // The whole distance might overflow.
    const std::int64_t half_distance = (as_signed(to) >> 1) - (as_signed(from) >> 1);
    slope = 2 * as<std::uint64_t>(half_distance / static_cast<std::int64_t>(steps));
    value = to - (samples - 1) * slope;
  }
};

} // namespace undula::detail
