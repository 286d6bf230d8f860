#pragma once

// A setting that moves in a straight line: as it was given, and in a register's integers.

#include <bit>
#include <cstddef>
#include <cstdint>

#include <undula/core/glide.hpp>

namespace undula::detail {

/// In samples. No note outlasts it.
inline constexpr std::size_t longest_ramp = ~std::size_t{0} >> (sizeof(std::size_t) > 4 ? 2 : 0);

/// In samples. A register's slope is a whole number, whose rounding adds up along a line. So a
/// longer ramp is drawn as several lines.
inline constexpr std::size_t longest_line = std::size_t{1} << 24;

/// Sample i has the value from + (to - from) * (i + 1) / samples. A held value has no samples.
struct Ramp {
  double from;
  double to;
  std::size_t samples;

  static constexpr Ramp held(double value) noexcept { return {value, value, 0}; }

  /// What is left of it, so many samples later.
  template <class T>
  [[nodiscard]] UNDULA_DETAIL_INLINE Ramp after(std::uint64_t done) const noexcept {
    if (done >= samples) return held(to);
    const double now =
        done == 0 ? from
                  : between<T>(from, to, as_signed(done), static_cast<std::int64_t>(samples));
    return {now, to, samples - static_cast<std::size_t>(done)};
  }

  /// For finite ends and a positive ratio.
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

/// An integer that moves in a straight line, modulo 2^64.
///
/// A `Scale` turns a setting into such an integer, which it holds within limits: `scale(value)`.
/// `scale.is_within(value)` tells whether it has no need to.
struct Register {
  std::uint64_t value; ///< at the coming sample
  std::uint64_t slope;

  [[nodiscard]] std::uint64_t at(std::size_t i) const noexcept { return value + i * slope; }
  [[nodiscard]] Glide glide() const noexcept { return {value, slope, 0}; }

  /// Sets out along a ramp. Gives the samples until its line ends or meets a limit, or 0 if it is
  /// held.
  template <class T, class Scale>
  UNDULA_DETAIL_INLINE std::size_t follow(const Ramp& ramp, const Scale& scale) noexcept {
    if (ramp.samples != 0) {
      if (ramp.samples > longest_line) [[unlikely]] {
        return set_out<T>(ramp.from, ramp.after<T>(longest_line).from, longest_line, scale);
      }
      return set_out<T>(ramp.from, ramp.to, ramp.samples, scale);
    }
    value = scale(ramp.to), slope = 0;
    return 0;
  }

private:
  template <class T, class Scale>
  UNDULA_DETAIL_NOINLINE std::size_t set_out(double from, double to, std::size_t samples,
                                             const Scale& scale) noexcept {
    if (!scale.is_within(from) || !scale.is_within(to))
      return to_limit<T>(from, to, samples, scale);
    return draw(scale(from), scale(to), samples, samples);
  }

  /// A ramp may wait at one limit, move, and rest at the other. This is the first of those parts.
  template <class T, class Scale>
  UNDULA_DETAIL_NOINLINE std::size_t to_limit(double from, double to, std::size_t samples,
                                              const Scale& scale) noexcept {
    const auto nth = [=](std::size_t n) UNDULA_DETAIL_NOINLINE {
      return Ramp{from, to, samples}.after<T>(n).from;
    };
    const auto side = [&](double x) { return scale.is_within(x) ? 0 : is_negative(x) ? -1 : 1; };
    const double first = nth(1);
    std::size_t part = 1;
    for (std::size_t more = std::bit_floor(samples); more > 0; more /= 2) {
      if (more <= samples - part && side(nth(part + more)) == side(first)) part += more;
    }
    return draw(scale(first), scale(nth(part)), greater<std::size_t>(part - 1, 1), part);
  }

  /// The last so many `samples` of a line. They are counted back from its end, which is then exact.
  UNDULA_DETAIL_INLINE std::size_t draw(std::uint64_t from, std::uint64_t to, std::size_t steps,
                                        std::size_t samples) noexcept {
    const std::int64_t half_way = (as_signed(to) >> 1) - (as_signed(from) >> 1);
    slope = 2 * as<std::uint64_t>(half_way / static_cast<std::int64_t>(steps));
    value = to - (samples - 1) * slope;
    return samples;
  }
};

} // namespace undula::detail
