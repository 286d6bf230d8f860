#pragma once

// How many of a row of evenly spaced partials fit under Nyquist.

#include <cstddef>
#include <cstdint>

#include <undula/core/sinusoid.hpp>

namespace undula::detail {

/// The longest series that plays. It fills the band for any note from 0.023 Hz up, at 48 kHz.
inline constexpr std::size_t most_partials = std::size_t{1} << 20;

/// The partials that play: `full` of them, then one more at a `weight` from 0 to 1. That one fades
/// as it nears Nyquist, so that a rising note loses it without a click. `V` is `double`, or lanes
/// of it.
template <class V> struct Partials {
  V full{};
  V weight{};

  /// Counts the partials at `first + k * gap` cycles a sample that lie under Nyquist, up to
  /// `wanted`.
  UNDULA_DETAIL_INLINE static Partials
  below_nyquist(V first, V gap, std::size_t wanted = most_partials, bool fade = true) noexcept {
    // The band ends just short of Nyquist, so that a partial on it stays out, however it rounds.
    constexpr double band_edge = 0.5 - 1e-12;
    // The fade takes the last 4% of the band, which lies above 21 kHz at a rate of 44.1 kHz. A
    // smaller gap shortens it, so that no two partials fade at once.
    constexpr double broadest_fade = 0.02;
    // These two keep a gap of 0 from dividing.
    constexpr double narrowest_fade = 1e-9;
    constexpr double least_gap = 1e-30;

    constexpr std::size_t n = lane_count<V>;
    if (wanted == 0) return {};
    const V room = greater(band_edge - first, V{});
    const auto most = static_cast<double>(lesser(wanted, most_partials) - 1);
    const V last = whole_part(lesser(room / greater(gap, splat<n>(least_gap)), splat<n>(most)));
    const V weight =
        clamp((room - last * gap) / clamp(gap, narrowest_fade, broadest_fade), 0.0, 1.0);
    return {last, fade ? weight : select(0.0 < room, splat<n>(1.0), V{})};
  }

  [[nodiscard]] std::uint32_t count() const noexcept { return static_cast<std::uint32_t>(full); }
};
using Band = Partials<double>;

} // namespace undula::detail
