#pragma once

// Times a rising zero crossing on the polynomial through the eight samples around it.
//
//                          o    o    o    o
//     ------------------x---------------------
//      o    o    o    o
//     -3   -2   -1    0  t 1    2    3    4      time, in samples
//
// A straight line between samples 0 and 1 would miss the wave's bend. That error differs from cycle
// to cycle, and a synced slave makes aliases of it. Every sample type is timed in integers here, so
// the result is the same on any CPU, with any compiler flags, and at any level of the signal.

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include <undula/core/real.hpp>

namespace undula::detail {

/// The samples around a zero crossing, which lies between the middle two.
inline constexpr std::size_t crossing_window = 8;
inline constexpr std::size_t before_crossing = crossing_window / 2 - 1;
using CrossingSamples = std::array<Q28, crossing_window>;

/// A sample as a `double` in proportion to it, made with integers only. NaN gives 0.
template <class T> double proportional_double(T sample) noexcept {
  if constexpr (is_fixed<T>) {
    return scaled_double(sample.raw(), 0);
  } else {
    return is_nan(sample) ? 0 : widen(sample);
  }
}

/// Scales samples by the power of two that brings their peak between 1/4 and 1/2. Their seventh
/// difference is then under 64, which leaves the products of `Q28` their room.
template <class T>
CrossingSamples normalised(std::span<const T, crossing_window> samples) noexcept {
  std::array<double, crossing_window> values{};
  std::uint64_t peak_bits = 0;
  for (std::size_t i = 0; i < crossing_window; ++i) {
    values[i] = proportional_double(samples[i]);
    peak_bits = greater(peak_bits, magnitude_bits(values[i]));
  }
  constexpr std::uint64_t exponent_of_quarter = 1023 - 2; // as a `double` stores it
  const std::uint64_t gain_bits = exponent_of_quarter - Unpacked{peak_bits}.exponent;
  CrossingSamples result{};
  for (std::size_t i = 0; i < crossing_window; ++i) {
    const Unpacked value{as<std::uint64_t>(values[i])};
    result[i] = Q28::from_raw(as_signed(value.scaled(gain_bits + Q28::fraction_bits)));
  }
  return result;
}

/// The polynomial through the samples, by Gauss's forward formula. Its terms take in the samples
/// from the middle outwards, at the times 0, 1, -1, 2, -2 and so on, which keeps rounding small:
///
///     p(t) = d0 + t / 1 (d1 + (t - 1) / 2 (d2 + (t + 1) / 3 (d3 + ...)))
///
/// Each dk is the k-th difference of the first k + 1 of those samples.
class CrossingCurve {
public:
  struct Tangent {
    Q28 value;
    Q28 slope;
  };

  explicit CrossingCurve(CrossingSamples row) noexcept {
    for (std::size_t order = 0; order < crossing_window; ++order) {
      differences_[order] = row[before_crossing - order / 2];
      for (std::size_t i = 0; i + order + 1 < crossing_window; ++i) row[i] = row[i + 1] - row[i];
    }
  }

  /// Evaluates the polynomial and its derivative from the innermost bracket outwards.
  [[nodiscard]] Tangent at(Q28 time) const noexcept {
    constexpr std::array times{Q28{0}, Q28{1}, Q28{-1}, Q28{2}, Q28{-2}, Q28{3}, Q28{-3}};
    constexpr std::array reciprocals{Q28{1},       Q28{1.0 / 2}, Q28{1.0 / 3}, Q28{1.0 / 4},
                                     Q28{1.0 / 5}, Q28{1.0 / 6}, Q28{1.0 / 7}};
    Q28 value = differences_.back();
    Q28 slope{};
    UNDULA_DETAIL_UNROLL
    for (std::size_t terms = times.size(); terms > 0; --terms) {
      const std::size_t k = terms - 1;
      const Q28 factor = (time - times[k]) * reciprocals[k];
      slope = slope * factor + value * reciprocals[k];
      value = value * factor + differences_[k];
    }
    return {value, slope};
  }

private:
  CrossingSamples differences_{};
};

/// When the wave passes 0, from 0 to 1 between the middle two samples. The first of those must be 0
/// or less, and the second 0 or more. Newton's method starts from the straight line's answer. Where
/// it would leave the interval that holds the crossing, as on noise, that interval is halved.
UNDULA_DETAIL_NOINLINE inline Q28 time_zero_crossing(const CrossingSamples& samples) noexcept {
  // Newton's method squares its error, so what remains after so small a correction is rounding.
  constexpr Q28 last_correction{0x1p-14};
  // A tone takes one to three rounds. This many find the crossing to 2^-16 by halving alone.
  constexpr int most_rounds = 16;

  const Q28 before = samples[before_crossing];
  const Q28 after = samples[before_crossing + 1];
  if (before >= Q28{}) return Q28{};

  const CrossingCurve curve{samples};
  Q28 earliest{};
  Q28 latest = constant<Q28>(1);
  Q28 time = ratio(-before, after - before);
  for (int rounds = 0; rounds < most_rounds; ++rounds) {
    const auto [value, slope] = curve.at(time);
    if (value == Q28{}) break;
    if (value < Q28{}) {
      earliest = time;
    } else {
      latest = time;
    }
    const bool tangent_stays_inside = magnitude(value) <= slope * (latest - earliest);
    if (tangent_stays_inside) {
      const Q28 correction = ratio(value, slope);
      time = clamp(time - correction, earliest, latest);
      if (magnitude(correction) < last_correction) break;
    } else {
      time = (earliest + latest) * constant<Q28>(0.5);
    }
  }
  return time;
}

} // namespace undula::detail
