#pragma once

// Reads a table at a phase, with each of the lookups. `W` is a phase word, or lanes of them.

#include <bit>
#include <cstdint>

#include <undula/core/phase.hpp>
#include <undula/core/sinusoid.hpp>
#include <undula/detail/gather.hpp>
#include <undula/wavetable/lookups.hpp>
#include <undula/wavetable/table_view.hpp>

namespace undula::detail {

/// A place in a table: Hartmann's address register.
template <class W> struct Address {
  W whole;    ///< the index of the sample at or before the place
  W fraction; ///< how far the place is toward the next sample, where the whole word spans 1

  /// The fraction as a number from 0 to 1. It drops a bit, since signed words convert faster.
  template <class R> [[nodiscard]] UNDULA_DETAIL_INLINE Like<R, W> fraction_as() const noexcept {
    return to_real<R, word_bits<W> - 1>(as_signed(W{fraction >> 1}));
  }
};

/// The address of a phase in a table of 2^`bits` samples.
template <class W, class Bits>
UNDULA_DETAIL_INLINE Address<W> binary_address(W phase, Bits bits) noexcept {
  // One shift would be by the word's whole width for a table of one sample, which is undefined.
  return {phase >> 1 >> (word_bits<W> - 1 - bits), phase << bits};
}

/// The address of a phase in a table of any length: the upper and lower words of their product.
template <class W> UNDULA_DETAIL_INLINE Address<W> address(W phase, std::uint32_t length) noexcept {
  const bool is_power_of_two = (length & (length - 1)) == 0;
  if (is_power_of_two) return binary_address(phase, std::countr_zero(length));

  constexpr std::uint64_t low_half = 0xFFFF'FFFF;
  const std::uint64_t size = length;
  if constexpr (word_bits<W> == 64) {
    const W carry = (phase & low_half) * size >> 32;
    return {((phase >> 32) * size + carry) >> 32, phase * size};
  } else if constexpr (Vector<W>) { // a vector gives wide products for only every other lane
    const auto pairs = as<std::uint64_t>(phase);
    const auto even_lanes = (pairs & low_half) * size >> 32;
    const auto odd_lanes = (pairs >> 32) * size & ~low_half;
    return {as<Element<W>>(even_lanes | odd_lanes), phase * length};
  } else {
    return {static_cast<W>(phase * size >> 32), phase * length};
  }
}

/// A cubic through or near four samples a, b, c and d, at the point `t` from b (0) to c (1). In
/// Everett's form it is a straight line, plus the second differences at b and at c:
///
///     b + t (c - b) + weight_b (a - 2b + c) + weight_c (b - 2c + d)
///
/// The weights decide which cubic it is: Lagrange's, or a B-spline.
template <class T, class V>
UNDULA_DETAIL_INLINE V everett_cubic(const Fours<T>& samples, V t, V weight_b,
                                     V weight_c) noexcept {
  const auto [a, b, c, d] = samples;
  const V rise = from_sample(c) - from_sample(b);
  const V curvature_b = rise - (from_sample(b) - from_sample(a));
  const V curvature_c = from_sample(d) - from_sample(c) - rise;
  return from_sample(b) + wide_times(rise, t) + wide_times(curvature_b, weight_b) +
         wide_times(curvature_c, weight_c);
}

template <class T, class W>
UNDULA_DETAIL_INLINE auto read(lookup::Truncate /*lookup*/, TableView<T> table, W phase) noexcept {
  return from_sample(gather(table.samples, Indices{address(phase, table.length).whole}));
}

template <class T, class W>
UNDULA_DETAIL_INLINE auto read(lookup::Round /*lookup*/, TableView<T> table, W phase) noexcept {
  const auto [whole, fraction] = address(phase, table.length);
  const W past_halfway = fraction >> (word_bits<W> - 1);
  return from_sample(gather(table.samples, Indices<W>{whole + past_halfway}));
}

template <class T, class W>
UNDULA_DETAIL_INLINE auto read(lookup::Linear /*lookup*/, TableView<T> table, W phase) noexcept {
  const auto at = address(phase, table.length);
  const auto [a, b] = gather_pairs(table.samples, Indices{at.whole});
  const auto t = at.template fraction_as<Real<T>>();
  return from_sample(a) + wide_times(from_sample(b) - from_sample(a), t);
}

template <class T, class W>
UNDULA_DETAIL_INLINE auto read(lookup::Cubic /*lookup*/, TableView<T> table, W phase) noexcept {
  using R = Real<T>;
  const auto at = address(phase, table.length);
  const auto t = at.template fraction_as<R>();
  const auto lagrange_weight = [](auto x) UNDULA_DETAIL_INLINE_LAMBDA {
    return (x * x - constant<R>(1)) * x * constant<R>(1.0 / 6);
  };
  return everett_cubic(gather_fours(table.samples - 1, Indices{at.whole}), t,
                       lagrange_weight(-t + constant<R>(1)), lagrange_weight(t));
}

/// Interpolates from all N samples of the table. Let f be the distance from the nearest sample, and
/// x = (f - j) / N. The sample that lies j after the nearest then has the weight
///
///     (-1)^j sin(pi f) / (N sin(pi x)), times cos(pi x) if N is even.
///
/// Both sines are written as sin(y) / y, which leaves no 0 / 0 when the phase is on a sample.
template <class T, class W>
auto read(lookup::Sinc /*lookup*/, TableView<T> table, W phases) noexcept {
  using R = std::conditional_t<is_fixed<T>, Q28, double>;
  return generate<lane_count<W>>([&](std::size_t i) {
    const auto [whole, fraction] = address(lane(phases, i), table.length);
    const R f = to_real<R, word_bits<W>>(as_signed(fraction));
    const std::int64_t length = table.length;
    const std::int64_t nearest = as_signed(whole) + (as_signed(fraction) < 0 ? 1 : 0);
    const std::int64_t first = -(length - (f < R{} ? 0 : 1)) / 2; // keeps x within +-1/2
    R sum{};
    for (std::int64_t j = first; j < first + length; ++j) {
      const R distance = f - to_real<R, 0>(j);
      const R twice_x = ratio(distance + distance, to_real<R, 0>(length));
      const R signed_f = j % 2 == 0 ? f : -f;
      const R f_over_distance = j == 0 ? constant<R>(1) : ratio(signed_f, distance);
      R weight = ratio(f_over_distance, sine_over_x(twice_x));
      if (length % 2 == 0) { // the cosine, as the sine of the complementary angle
        const R complement = constant<R>(1) - magnitude(twice_x);
        weight = weight * complement * sine_over_x(complement);
      }
      const T sample = table.samples[(nearest + j + length) % length];
      sum += wide_times(static_cast<R>(from_sample(sample)), weight);
    }
    return static_cast<Real<T>>(wide_times(sum, sine_over_x(f + f)));
  });
}

} // namespace undula::detail
