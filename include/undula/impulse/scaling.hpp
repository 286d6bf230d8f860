#pragma once

// How high the pulses of a train are. Pulses of unit area have a power that rises with the pitch,
// and a peak that depends on the bandwidth. Stilson and Smith 1996, 4.3, ask for one of the two to
// be held: the power for a sound, and the peak for a control signal.
//
// At a frequency of f cycles a sample, a train of pulses h(t) with the spectrum H has
//
//     the peak       h(0) + 2 h(1 / f) + 2 h(2 / f) + ...
//     the harmonics  2 f H(f), 2 f H(2 f), ...
//
// The periodic sinc has these sums in closed form. For a windowed sinc the compiler tabulates them.

#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <numbers>

#include <undula/core/phase.hpp>
#include <undula/impulse/dsf.hpp>
#include <undula/impulse/series.hpp>

namespace undula {

/// What `BlitSws` and `BlitSincM` keep the same at every pitch.
namespace scaling {

/// Each pulse has unit area, which is what an integrator needs.
struct ByArea {};

/// Each pulse peaks at 1.
using ByPeak = dsf::ByPeak;

/// The harmonics together are as loud as a full sine.
using ByPower = dsf::ByPower;

} // namespace scaling

namespace detail {

template <class S>
concept Scaling = OneOf<S, scaling::ByArea, scaling::ByPeak, scaling::ByPower>;

/// By power, pulses grow with the root of the period. They stop growing at a period of this many
/// samples (3 Hz at 48 kHz), or a frequency that passes through 0 would make one without bound.
inline constexpr double longest_scaled_period = 16384;

/// The room that a train needs. By power, a pulse of the longest period is 90 to 115 high.
template <class S> inline constexpr int train_peak = std::same_as<S, scaling::ByPower> ? 128 : 2;

/// By power, the two trains of a bipolar one have half of the power each.
template <bool Bipolar>
inline constexpr double share_of_level = Bipolar ? 1 / std::numbers::sqrt2 : 1;

/// The gain for a `SincSeries` of these harmonics, at `frequency` cycles a sample.
template <class S, bool Bipolar> double sinc_gain(Band band, double frequency) noexcept {
  if (frequency == 0) return 0; // a stopped train is silent, and does not rest on a pulse
  if constexpr (std::same_as<S, scaling::ByArea>) {
    return frequency;
  } else if constexpr (std::same_as<S, scaling::ByPeak>) {
    return 1 / (1 + 2 * (band.full + band.weight));
  } else {
    // A fundamental that fades is not lifted, so the count is at least 1.
    const double count = greater(band.full + band.weight * band.weight, 1.0);
    const double half_peak = std::sqrt(lesser(count, longest_scaled_period / 2)) / 2;
    return share_of_level<Bipolar> * half_peak / count;
  }
}

/// The tables below have an entry at each multiple of 2^-8 cycles a sample, up to Nyquist. A
/// straight line between two entries is then right to a few hundredths of a decibel.
inline constexpr int pitch_grid_bits = 8;
inline constexpr std::size_t pitch_grid = std::size_t{1} << pitch_grid_bits;
template <class R> using PitchTable = std::array<R, pitch_grid / 2 + 1>;

/// The right half of a kernel, in the middle of each eighth of a sample.
template <class K> struct HalfKernel {
  static constexpr std::size_t points = 8;
  std::array<double, static_cast<std::size_t>(K::taps) * points / 2> values{};
  double area = 0; ///< of both halves

  constexpr HalfKernel() noexcept {
    for (std::size_t i = 0; i < values.size(); ++i) {
      values[i] = K::at((static_cast<double>(i) + 0.5) / points);
      area += 2 * values[i] / points;
    }
  }

  /// H(f), which is 1 at f = 0. The cosines come from a recursion, to spare the compiler.
  [[nodiscard]] constexpr double spectrum(double frequency) const noexcept {
    const double twice_step = 2 * cos_cycles(frequency / points);
    double cosine = cos_cycles(frequency / points / 2);
    double before = cosine;
    double sum = 0;
    for (const double value : values) {
      sum += value * cosine;
      const double after = twice_step * cosine - before;
      before = cosine;
      cosine = after;
    }
    return 2 * sum / points / area;
  }
};

template <class K> inline constexpr HalfKernel<K> half_kernel{};

/// The peak of a train of unit area at each pitch: one pulse, and the tails of its neighbours.
template <class R, class K>
inline constexpr PitchTable<R> train_peaks = [] {
  PitchTable<R> peaks{};
  for (std::size_t pitch = 0; pitch < peaks.size(); ++pitch) {
    double sum = K::at(0);
    for (std::size_t m = 1; 2 * m * pitch_grid < pitch * static_cast<std::size_t>(K::taps); ++m) {
      sum += 2 * K::at(static_cast<double>(m * pitch_grid) / static_cast<double>(pitch));
    }
    peaks[pitch] = static_cast<R>(sum / half_kernel<K>.area);
  }
  return peaks;
}();

/// The sum of that train's squared harmonics, divided by its frequency so that it varies little.
template <class R, class K>
inline constexpr PitchTable<R> train_powers = [] {
  PitchTable<double> spectrum{};
  for (std::size_t i = 0; i < spectrum.size(); ++i) {
    spectrum[i] = half_kernel<K>.spectrum(static_cast<double>(i) / pitch_grid);
  }
  PitchTable<R> powers{};
  for (std::size_t pitch = 1; pitch < powers.size(); ++pitch) {
    double sum = 0;
    for (std::size_t i = pitch; i < spectrum.size(); i += pitch) sum += spectrum[i] * spectrum[i];
    const double frequency = static_cast<double>(pitch) / pitch_grid;
    powers[pitch] = static_cast<R>(4 * frequency * greater(sum, 1.0)); // as in `sinc_gain`
  }
  powers[0] = powers[1] + powers[1] - powers[2];
  return powers;
}();

template <std::floating_point R> R square_root(R x) noexcept { return std::sqrt(x); }

/// The root of a number from 0 to 1024, bit by bit, to 26 places.
inline Q28 square_root(Q28 x) noexcept {
  const std::uint64_t square = static_cast<std::uint64_t>(x.raw) << 24;
  std::uint32_t root = 0;
  for (std::uint32_t bit = std::uint32_t{1} << 31; bit != 0; bit >>= 1) {
    const std::uint64_t trial = root | bit;
    if (trial * trial <= square) root |= bit;
  }
  return Q28::from_raw(std::int64_t{root} << 2);
}

/// Scales one windowed sinc of the area `area`, in a train whose phase advances by `increment`.
template <class S, class K, bool Bipolar, class R>
R scaled_area(R area, [[maybe_unused]] Phase increment) noexcept {
  if constexpr (std::same_as<S, scaling::ByArea>) {
    return area;
  } else {
    // The frequency is in cycles a sample times 2^31, and so in entries times 2^`point`.
    constexpr int point = 31 - pitch_grid_bits;
    constexpr auto lowest = static_cast<std::int32_t>(0x1p31 / longest_scaled_period);
    constexpr std::int32_t highest = (1 << 30) - 1;
    const auto frequency =
        clamp(static_cast<std::int32_t>(speed_of(increment) >> 33), lowest, highest);
    const auto look_up = [frequency](const PitchTable<R>& table) {
      const auto entry = static_cast<std::size_t>(frequency >> point);
      const R between = to_real<R, point>(frequency & ((1 << point) - 1));
      return table[entry] + (table[entry + 1] - table[entry]) * between;
    };

    if constexpr (std::same_as<S, scaling::ByPeak>) {
      return ratio(area, look_up(train_peaks<R, K>));
    } else {
      // The power is worked out `pitch_grid` times too large, where fixed point is finer.
      constexpr double root_of_grid = 1 << (pitch_grid_bits / 2);
      const R power = wide_times(to_real<R, point>(frequency), look_up(train_powers<R, K>));
      return ratio(area * constant<R>(root_of_grid * share_of_level<Bipolar>), square_root(power));
    }
  }
}

} // namespace detail
} // namespace undula
