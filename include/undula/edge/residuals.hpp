#pragma once

// A kernel and its integrals as tables that the compiler builds. Each sample's width is cut into
// segments, and over each segment every tap is a cubic in the event's position.

#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>

#include <undula/core/curve.hpp>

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

/// How the pieces are stored: by segment, power and tap, so that all taps of a power lie side by
/// side. Vectors need a gap of zeros on either side of those. Without them, floating point keeps
/// only the first half of the segments, whose mirror image is the second; in fixed point that would
/// change the last bit.
template <class R, class K, int SegmentBits, bool Vectors = (widest_lanes<R> > 1)>
struct TableLayout {
  static constexpr std::size_t taps = taps_of<K>;
  static constexpr int bits = SegmentBits;
  static constexpr std::size_t gap = Vectors ? widest_lanes<R> : 0;
  static constexpr bool halved = !Vectors && std::floating_point<R>;
  static constexpr std::size_t rows = std::size_t{halved ? 2 : 4} << bits;
};

/// The higher orders are smoother and fainter, and do with a quarter of the segments.
template <class R, class K, int Order>
using LayoutOf = TableLayout<R, K, (Order > 2 ? greater(segment_bits<K> - 2, 2) : segment_bits<K>)>;

template <class R, class K, int Order, class Layout = LayoutOf<R, K, Order>>
alignas(vector_alignment<R>) inline constexpr auto kernel_table = [] {
  constexpr std::size_t stride = Layout::taps + Layout::gap,
                        merged = segments_of<K> / (std::size_t{1} << Layout::bits);
  std::array<Stored<R>, stride * Layout::rows + Layout::gap> table{};
  Stored<R>* const rows = table.data() + Layout::gap;
  for (std::size_t segment = 0; segment < Layout::rows / 4; ++segment) {
    for (std::size_t tap = 0; tap < Layout::taps; ++tap) {
      const Cubic* const pieces = &pieces_of<K, Order>[tap * segments_of<K> + segment * merged];
      const Cubic cubic = merged == 1 ? *pieces : fit_cubic([pieces](double u) {
        const auto piece = static_cast<std::size_t>(u * merged);
        return horner(pieces[piece], u * merged - static_cast<double>(piece));
      });
      for (std::size_t power = 0; power < 4; ++power) {
        const auto value = static_cast<R>(cubic[power]);
        if constexpr (std::floating_point<R>) {
          rows[(4 * segment + power) * stride + tap] = value;
        } else {
          rows[(4 * segment + power) * stride + tap] = static_cast<std::int32_t>(value.raw);
        }
      }
    }
  }
  return table;
}();

/// The sums are touched in whole vectors, up to one past the last tap, since a load that straddles
/// two recent stores stalls the CPU. So it is the table that is read off its vectors' grid.
template <class Layout, class R>
UNDULA_DETAIL_INLINE void add_taps(const Stored<R>* table, bool odd, R* sums, std::size_t at,
                                   Time ago, R size) noexcept {
  constexpr int point = Time::fraction_bits - Layout::bits;
  constexpr std::size_t stride = Layout::taps + Layout::gap;
  auto moment = static_cast<std::int32_t>(lesser(ago.raw, one_sample.raw - 1));
  const bool mirrored = Layout::halved && moment >= one_sample.raw / 2;
  if (mirrored) moment = static_cast<std::int32_t>(one_sample.raw - 1) - moment;
  with_widest_lanes<R, brief_loop>(
      [](auto lanes, const Stored<R>* row, R* to, std::size_t first, bool backwards, R within,
         R gain) UNDULA_DETAIL_INLINE_LAMBDA {
        const std::size_t skew = first % lanes;
        row -= skew, to += first - skew;
        sweep<lanes, Layout::taps + (lanes > 1 ? lanes : 0)>(
            [&](auto n, std::size_t tap) UNDULA_DETAIL_INLINE_LAMBDA {
              const auto power = [&](std::size_t p) UNDULA_DETAIL_INLINE_LAMBDA {
                if constexpr (std::floating_point<R>) {
                  return load<n>(row + p * stride + tap);
                } else {
                  return Q28::from_raw(row[p * stride + tap]);
                }
              };
              const auto u = splat<n>(within);
              add_to(to + (Layout::halved && backwards ? Layout::taps - 1 - tap : tap),
                     ((power(3) * u + power(2)) * (u * u) + (power(1) * u + power(0))) * gain);
            });
      },
      table + Layout::gap + 4 * stride * static_cast<std::size_t>(moment >> point), sums, at,
      mirrored, to_real<R, point>(moment & ((1 << point) - 1)), mirrored && odd ? -size : size);
}

/// Adds `size` times the `pieces_of` a kernel to the taps from `sums[at]` on, for an event `ago`
/// samples, 0 to 1, before the tap in the middle.
template <class K, int Order, class R>
void add_kernel(R* sums, std::size_t at, Time ago, R size) noexcept {
  add_taps<LayoutOf<R, K, Order>>(kernel_table<R, K, Order>.data(), Order % 2 == 1, sums, at, ago,
                                  size);
}

} // namespace undula::detail
