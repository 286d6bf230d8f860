#pragma once

// The residual tables, and the loop that adds one residual to the output.
//
// An edge falls between two samples, and every tap of its residual has that same fraction. So the
// fraction picks one segment, and each tap is a cubic in the place within that segment.

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include <undula/core/scales.hpp>
#include <undula/edge/kernel_pieces.hpp>

namespace undula::detail {

/// A table's entry. Fixed point keeps only the lower half of each `Q28`, which holds it all.
template <class R> using Stored = std::conditional_t<std::floating_point<R>, R, std::int32_t>;

/// How the pieces are stored: a *row* for each segment and power, with all its taps side by side.
template <class R, class K, int SegmentBits, bool Vectors = (widest_lanes<R> > 1)>
struct TableLayout {
  static constexpr std::size_t taps = taps_of<K>;
  static constexpr int bits = SegmentBits;

  /// Vectors read beyond both ends of a row, and find so many zeros there.
  static constexpr std::size_t gap = Vectors ? widest_lanes<R> : 0;
  static constexpr std::size_t row_stride = taps + gap;

  /// A board keeps only the first half of the segments, whose mirror image is the second. In fixed
  /// point that would change the last bit, and every CPU must play the same bits.
  static constexpr bool halved = !Vectors && std::floating_point<R>;

  static constexpr std::size_t segments = (std::size_t{1} << bits) / (halved ? 2 : 1);
  static constexpr std::size_t rows_in_segment = Cubic{}.size();
  static constexpr std::size_t segment_stride = rows_in_segment * row_stride;
};

/// The orders beyond the BLAMP are smoother and fainter, and do with a quarter of the segments.
template <class R, class K, int Order>
using LayoutOf = TableLayout<R, K, (Order > 2 ? greater(segment_bits<K> - 2, 2) : segment_bits<K>)>;

template <class R, class K, int Order, class Layout = LayoutOf<R, K, Order>>
alignas(vector_alignment<R>) inline constexpr auto kernel_table = [] {
  constexpr std::size_t merged =
      segments_of<K> / (std::size_t{1} << Layout::bits); // pieces in a stored segment
  std::array<Stored<R>, Layout::gap + Layout::segments * Layout::segment_stride> table{};
  for (std::size_t segment = 0; segment < Layout::segments; ++segment) {
    Stored<R>* const rows = table.data() + Layout::gap + segment * Layout::segment_stride;
    for (std::size_t tap = 0; tap < Layout::taps; ++tap) {
      const Cubic* const pieces = &pieces_of<K, Order>[tap * segments_of<K> + segment * merged];
      const Cubic cubic = merged == 1 ? *pieces : fit_cubic([pieces](double u) {
        const auto piece = static_cast<std::size_t>(u * merged);
        return horner(pieces[piece], u * merged - static_cast<double>(piece));
      });
      for (std::size_t power = 0; power < cubic.size(); ++power) {
        const auto value = static_cast<R>(cubic[power]);
        if constexpr (std::floating_point<R>) {
          rows[power * Layout::row_stride + tap] = value;
        } else {
          rows[power * Layout::row_stride + tap] = static_cast<std::int32_t>(value.raw);
        }
      }
    }
  }
  return table;
}();

/// Adds `size` times the cubics of one segment, at the place `within` it, to the taps from
/// `sums[at]` on. A halved table may be read `backwards`.
///
/// The sums are touched in whole vectors on their own grid, up to one past the last tap, since a
/// load that straddles two recent stores stalls the CPU. It is the table that is read off its grid.
template <class Layout, std::size_t N, class R>
UNDULA_DETAIL_INLINE void add_segment(const Stored<R>* rows, R* sums, std::size_t at,
                                      bool backwards, R within, R size) noexcept {
  const std::size_t skew = at % N;
  rows -= skew;
  sums += at - skew;
  constexpr std::size_t touched = Layout::taps + (N > 1 ? N : 0);
  sweep<N, touched>([&](auto n, std::size_t tap) UNDULA_DETAIL_INLINE_LAMBDA {
    const auto term = [&](std::size_t power) UNDULA_DETAIL_INLINE_LAMBDA {
      if constexpr (std::floating_point<R>) {
        return load<n>(rows + power * Layout::row_stride + tap);
      } else {
        return Q28::from_raw(rows[power * Layout::row_stride + tap]);
      }
    };
    const auto u = splat<n>(within);
    const auto cubic = (term(3) * u + term(2)) * (u * u) + (term(1) * u + term(0));
    add_to(sums + (Layout::halved && backwards ? Layout::taps - 1 - tap : tap), cubic * size);
  });
}

/// Adds a residual from any table of this `Layout`. An `odd` one changes sign in its mirror image.
template <class Layout, class R>
UNDULA_DETAIL_INLINE void add_from_table(const Stored<R>* table, bool odd, R* sums, std::size_t at,
                                         SampleTime ago, R size) noexcept {
  constexpr auto last_time = static_cast<std::int32_t>(one_sample.raw - 1);
  auto time = static_cast<std::int32_t>(lesser<std::int64_t>(ago.raw, last_time));
  const bool mirrored = Layout::halved && time >= half_sample.raw;
  if (mirrored) time = last_time - time;

  // The top bits of the time pick the segment, and the rest are the place within it.
  constexpr int place_bits = SampleTime::fraction_bits - Layout::bits;
  const auto segment = static_cast<std::size_t>(time >> place_bits);
  const R within = to_real<R, place_bits>(time & ((1 << place_bits) - 1));

  with_widest_lanes<R, brief_loop>(
      [](auto n, auto... arguments)
          UNDULA_DETAIL_INLINE_LAMBDA { add_segment<Layout, n, R>(arguments...); },
      table + Layout::gap + segment * Layout::segment_stride, sums, at, mirrored, within,
      mirrored && odd ? -size : size);
}

/// Adds `size` times a kernel's `pieces_of` this `Order` to the taps from `sums[at]` on. The event
/// lies `ago` samples, 0 to 1, before the tap in the middle.
template <class K, int Order, class R>
void add_kernel(R* sums, std::size_t at, SampleTime ago, R size) noexcept {
  constexpr bool odd = Order % 2 == 1;
  add_from_table<LayoutOf<R, K, Order>>(kernel_table<R, K, Order>.data(), odd, sums, at, ago, size);
}

} // namespace undula::detail
