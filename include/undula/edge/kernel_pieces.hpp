#pragma once

// A kernel and its integrals as piecewise cubics, which the compiler works out. The width of each
// tap is cut into *segments*, and over each segment the function is one cubic.

#include <array>
#include <cstddef>
#include <utility>

namespace undula::detail {

/// The coefficients of a cubic on [0, 1], lowest power first.
using Cubic = std::array<double, 4>;

template <class K> inline constexpr std::size_t taps_of = static_cast<std::size_t>(K::taps);

/// A longer kernel is a cleaner one, and needs finer segments for its table to be as clean.
template <class K> inline constexpr int segment_bits = K::taps > 16 ? 4 : K::taps > 8 ? 3 : 2;
template <class K> inline constexpr std::size_t segments_of = std::size_t{1} << segment_bits<K>;

/// The cubics of all segments of all taps, in order of time.
template <class K> using Pieces = std::array<Cubic, taps_of<K> * segments_of<K>>;

/// The cubic through a function's values at the four Gauss-Legendre nodes of [0, 1]. Its area is
/// right to the seventh order.
template <class F> constexpr Cubic fit_cubic(F f) noexcept {
  constexpr double n0 = 0.06943184420297371;
  constexpr double n1 = 0.33000947820757187;
  constexpr double n2 = 1 - n1;
  constexpr double n3 = 1 - n0;
  const double y0 = f(n0);
  const double y1 = f(n1);
  const double y2 = f(n2);

  // Newton's divided differences, and his form of the cubic multiplied out.
  const double first = (y1 - y0) / (n1 - n0);
  const double middle = (y2 - y1) / (n2 - n1);
  const double second = (middle - first) / (n2 - n0);
  const double third = (((f(n3) - y2) / (n3 - n2) - middle) / (n3 - n1) - second) / (n3 - n0);
  return {y0 - n0 * (first - n1 * (second - n2 * third)),
          first - (n0 + n1) * second + (n0 * n1 + n0 * n2 + n1 * n2) * third,
          second - (n0 + n1 + n2) * third, third};
}

constexpr double area(const Cubic& c) noexcept { return c[0] + c[1] / 2 + c[2] / 3 + c[3] / 4; }

/// The pieces of one tap of the kernel. Each tap is a constant of its own, to stay within the
/// compilers' limits on a single evaluation.
template <class K, std::size_t Tap>
inline constexpr auto fitted_tap = [] {
  std::array<Cubic, segments_of<K>> pieces{};
  for (std::size_t s = 0; s < pieces.size(); ++s) {
    pieces[s] = fit_cubic([s](double u) {
      return K::at(Tap - K::taps / 2.0 + (static_cast<double>(s) + u) / segments_of<K>);
    });
  }
  return pieces;
}();

/// The kernel, integrated `Order` times:
///
///     0   the band-limited impulse, of unit area
///     1   the BLEP residual: a band-limited unit step, less a hard one
///     2   the BLAMP residual: the same for a unit change of slope
///     3   the same for a unit change of curvature
///     4   the same for a unit change of the third derivative
template <class K, int Order>
inline constexpr Pieces<K> pieces_of = [] {
  constexpr double width = 1.0 / segments_of<K>;
  Pieces<K> pieces = pieces_of<K, Order - 1>;

  if constexpr (Order > 2) {
    // A kernel that is not quite flat lifts a parabola for good. The naive waveform is not lifted,
    // so that much of the impulse is taken away, and the residual ends at 0.
    double lift = 0;
    for (const Cubic& c : pieces) lift += area(c) * width;
    for (std::size_t i = 0; i < pieces.size(); ++i) {
      for (std::size_t power = 0; power < 4; ++power) {
        pieces[i][power] -= lift * pieces_of<K, 0>[i][power];
      }
    }
  }

  double total = 0;
  for (Cubic& c : pieces) {
    const bool is_at_the_edge = &c == &pieces[pieces.size() / 2];
    if (Order == 1 && is_at_the_edge) total -= 1; // takes the hard step away

    // The integral of a cubic is a quartic. Its top term u^4 gives way to the nearest cubic,
    // 2 u^3 - 9/7 u^2 + 2/7 u - 1/70, which has the same area.
    const double quartic = c[3] / 4 * width;
    const double start = total;
    total += area(c) * width;
    c = {start - quartic / 70, c[0] * width + quartic * 2 / 7, c[1] / 2 * width - quartic * 9 / 7,
         c[2] / 3 * width + quartic * 2};
  }
  return pieces;
}();

/// Fits the first half of the kernel, scales it to unit area, and mirrors it into the second half.
template <class K, std::size_t... Tap>
constexpr Pieces<K> fit_impulse(std::index_sequence<Tap...> /*first_half*/) noexcept {
  Pieces<K> pieces{};
  std::size_t count = 0;
  double total = 0;
  for (const auto* tap : {&fitted_tap<K, Tap>...}) {
    for (const Cubic& c : *tap) {
      pieces[count] = c;
      total += 2 * area(c) / segments_of<K>;
      ++count;
    }
  }
  for (std::size_t i = 0; i < count; ++i) {
    const auto [a, b, c, d] = pieces[i];
    pieces[i] = {a / total, b / total, c / total, d / total};
    pieces[2 * count - 1 - i] = {(a + b + c + d) / total, -(b + 2 * c + 3 * d) / total,
                                 (c + 3 * d) / total, -d / total};
  }
  return pieces;
}

template <class K>
inline constexpr Pieces<K>
    pieces_of<K, 0> = fit_impulse<K>(std::make_index_sequence<taps_of<K> / 2>{});

} // namespace undula::detail
