#pragma once

// A kernel and its integrals as tables that the compiler builds. Each sample's width is cut into
// segments, and over each segment every tap is a cubic in the event's position.

#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>

#include <undula/edge/step.hpp>

namespace undula::detail {

using Cubic = std::array<double, 4>;

template <class K> inline constexpr std::size_t taps_of = static_cast<std::size_t>(K::taps);
template <class K> inline constexpr int segment_bits = K::taps > 16 ? 4 : K::taps > 8 ? 3 : 2;
template <class K> inline constexpr std::size_t segments_of = std::size_t{1} << segment_bits<K>;
template <class K> using Pieces = std::array<Cubic, taps_of<K> * segments_of<K>>;

/// The cubic on [0, 1] through a function's values at the four Gauss-Legendre nodes. Its area is
/// right to the seventh order.
template <class F> constexpr Cubic fit_cubic(F f) noexcept {
  constexpr double n0 = 0.06943184420297371;
  constexpr double n1 = 0.33000947820757187;
  constexpr double n2 = 1 - n1;
  constexpr double n3 = 1 - n0;
  const double y0 = f(n0);
  const double y1 = f(n1);
  const double y2 = f(n2);
  const double first = (y1 - y0) / (n1 - n0); // Newton's divided differences
  const double middle = (y2 - y1) / (n2 - n1);
  const double second = (middle - first) / (n2 - n0);
  const double third = (((f(n3) - y2) / (n3 - n2) - middle) / (n3 - n1) - second) / (n3 - n0);
  return {y0 - n0 * (first - n1 * (second - n2 * third)),
          first - (n0 + n1) * second + (n0 * n1 + n0 * n2 + n1 * n2) * third,
          second - (n0 + n1 + n2) * third, third};
}

constexpr double area(const Cubic& c) noexcept { return c[0] + c[1] / 2 + c[2] / 3 + c[3] / 4; }

/// One tap of the kernel. Each is a constant of its own, to stay within the compilers' limits on
/// a single evaluation.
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

/// The impulse of unit area (`Order` 0), or what band-limiting adds to a unit step (1, the BLEP),
/// to a unit corner (2, the BLAMP), and so on.
template <class K, int Order>
inline constexpr Pieces<K> pieces_of = [] {
  constexpr double width = 1.0 / segments_of<K>;
  Pieces<K> pieces = pieces_of<K, Order - 1>;
  if constexpr (Order > 2) {
    // A kernel that is not quite flat lifts a parabola for good. The exact waveform is not lifted,
    // so that much of the impulse is taken away, and the residual ends at 0.
    double lift = 0;
    for (const Cubic& c : pieces) lift += area(c) * width;
    for (std::size_t i = 0; i < 4 * pieces.size(); ++i) {
      pieces[i / 4][i % 4] -= lift * pieces_of<K, 0>[i / 4][i % 4];
    }
  }
  double total = 0;
  for (Cubic& c : pieces) {
    if (Order == 1 && &c == &pieces[pieces.size() / 2]) total -= 1; // less the exact step
    // The quartic term gives way to the cubic nearest to it, which has the same area.
    const double quartic = c[3] / 4 * width;
    const double start = total;
    total += area(c) * width;
    c = {start - quartic / 70, c[0] * width + quartic * 2 / 7, c[1] / 2 * width - quartic * 9 / 7,
         c[2] / 3 * width + quartic * 2};
  }
  return pieces;
}();

template <class K>
inline constexpr Pieces<K> pieces_of<K, 0> = []<std::size_t... Tap>(std::index_sequence<Tap...>) {
  Pieces<K> pieces{};
  std::size_t count = 0;
  double total = 0;
  for (const auto* tap : {&fitted_tap<K, Tap>...}) {
    for (const Cubic& c : *tap) total += 2 * area(pieces[count++] = c) / segments_of<K>;
  }
  for (std::size_t i = 0; i < count; ++i) {
    const auto [a, b, c, d] = pieces[i];
    pieces[i] = {a / total, b / total, c / total, d / total};
    pieces[2 * count - 1 - i] = {(a + b + c + d) / total, -(b + 2 * c + 3 * d) / total,
                                 (c + 3 * d) / total, -d / total}; // its mirror image
  }
  return pieces;
}
(std::make_index_sequence<taps_of<K> / 2>{});

template <class R> using Stored = std::conditional_t<std::floating_point<R>, R, std::int32_t>;

template <class R> inline constexpr std::size_t row_gap = std::floating_point<R> ? most_lanes : 0;

/// The pieces by segment, power and tap, so that all taps of a power lie side by side, with a gap
/// of zeros on either side.
template <class R, class K, int Order>
alignas(64) inline constexpr auto kernel_table = [] {
  std::array<Stored<R>, 4 * (taps_of<K> + row_gap<R>)*segments_of<K> + row_gap<R>> table{};
  Stored<R>* to = table.data();
  const Cubic* pieces = pieces_of<K, Order>.data();
  for (std::size_t row = 0; row < 4 * segments_of<K>; ++row) {
    to += row_gap<R>;
    for (std::size_t tap = 0; tap < taps_of<K>; ++tap) {
      const auto value = static_cast<R>(pieces[tap * segments_of<K> + row / 4][row % 4]);
      if constexpr (std::floating_point<R>) {
        *to++ = value;
      } else {
        *to++ = static_cast<std::int32_t>(value.raw);
      }
    }
  }
  return table;
}();

/// Adds `size` times a `kernel_table` to the taps from `sums[at]` on, for an event `ago` samples,
/// 0 to 1, before the tap in the middle. Returns the sum of all that it added.
///
/// The sums are touched in whole vectors, up to one past the last tap, since a load that straddles
/// two recent stores stalls the CPU. So it is the table that is read off its vectors' grid.
template <std::size_t N, class K, class R, class Sums>
UNDULA_DETAIL_INLINE R add_kernel(const Stored<R>* table, Sums sums, std::size_t at, Time ago,
                                  R size) noexcept {
  constexpr std::size_t stride = taps_of<K> + row_gap<R>;
  const std::size_t skew = at % N;
  constexpr int point = Time::fraction_bits - segment_bits<K>;
  const auto moment = static_cast<std::int32_t>(lesser(ago.raw, one_sample.raw - 1));
  const Stored<R>* row =
      table + row_gap<R> - skew + 4 * stride * static_cast<std::size_t>(moment >> point);
  const R within = to_real<R, point>(moment & ((1 << point) - 1));

  R total{};
  sweep<N, taps_of<K> + (N > 1 ? N : 0)>([&](auto n, std::size_t tap) UNDULA_DETAIL_INLINE_LAMBDA {
    const auto power = [&](std::size_t p) UNDULA_DETAIL_INLINE_LAMBDA {
      if constexpr (std::floating_point<R>) {
        return load<n>(row + p * stride + tap);
      } else {
        return Q28::from_raw(row[p * stride + tap]);
      }
    };
    const auto u = splat<n>(within);
    const auto added = ((power(3) * u + power(2)) * (u * u) + (power(1) * u + power(0))) * size;
    add_to(sums + (at - skew + tap), added);
    total += sum(added);
  });
  return total;
}

} // namespace undula::detail
