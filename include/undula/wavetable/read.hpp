#pragma once

#include <bit>
#include <cstdint>

#include <undula/core/phase.hpp>
#include <undula/core/sinusoid.hpp>
#include <undula/detail/gather.hpp>
#include <undula/wavetable/lookups.hpp>
#include <undula/wavetable/table_view.hpp>

namespace undula::detail {

/// Hartmann's address register, in lanes of phase words.
template <class W> struct Address {
  W whole;
  W fraction;

  template <class R> [[nodiscard]] UNDULA_DETAIL_INLINE Like<R, W> between() const noexcept {
    return to_real<R, word_bits<W> - 1>(as_signed(W{fraction >> 1}));
  }
};

/// The phase times the table's length.
template <class W> UNDULA_DETAIL_INLINE Address<W> address(W phase, std::uint32_t length) noexcept {
  constexpr std::uint64_t low = 0xFFFF'FFFF;
  const std::uint64_t size = length;
  if ((length & (length - 1)) == 0) {
    const int bits = std::countr_zero(length);
    return {phase >> 1 >> (word_bits<W> - 1 - bits), phase << bits};
  }
  if constexpr (word_bits<W> == 64) {
    return {((phase >> 32) * size + ((phase & low) * size >> 32)) >> 32, phase * size};
  } else if constexpr (Vector<W>) {
    const auto pairs = as<std::uint64_t>(phase);
    return {as<Element<W>>(((pairs & low) * size >> 32) | ((pairs >> 32) * size & ~low)),
            phase * length};
  } else {
    return {static_cast<W>(phase * size >> 32), phase * length};
  }
}

/// A cubic in Everett's form: the point `t` of the line between the middle two samples, and a bow
/// in proportion to the second difference at each end. The bows decide which cubic it is.
template <class T, class V>
UNDULA_DETAIL_INLINE V bowed_line(const Fours<T>& samples, V t, V first_bow,
                                  V second_bow) noexcept {
  const auto [a, b, c, d] = samples;
  const V rise = from_sample(c) - from_sample(b);
  return from_sample(b) + wide_times(rise, t) +
         wide_times(rise - (from_sample(b) - from_sample(a)), first_bow) +
         wide_times(from_sample(d) - from_sample(c) - rise, second_bow);
}

template <class T, class W>
UNDULA_DETAIL_INLINE auto read(lookup::Truncate /*lookup*/, TableView<T> table, W phase) noexcept {
  return from_sample(gather(table.samples, Indices{address(phase, table.length).whole}));
}

template <class T, class W>
UNDULA_DETAIL_INLINE auto read(lookup::Round /*lookup*/, TableView<T> table, W phase) noexcept {
  const auto [whole, fraction] = address(phase, table.length);
  return from_sample(gather(table.samples, Indices<W>{whole + (fraction >> (word_bits<W> - 1))}));
}

template <class T, class W>
UNDULA_DETAIL_INLINE auto read(lookup::Linear /*lookup*/, TableView<T> table, W phase) noexcept {
  const auto at = address(phase, table.length);
  const auto [a, b] = gather_pairs(table.samples, Indices{at.whole});
  return from_sample(a) +
         wide_times(from_sample(b) - from_sample(a), at.template between<Real<T>>());
}

template <class T, class W>
UNDULA_DETAIL_INLINE auto read(lookup::Cubic /*lookup*/, TableView<T> table, W phase) noexcept {
  using R = Real<T>;
  const auto at = address(phase, table.length);
  const auto t = at.template between<R>();
  const auto bow = [](auto x) UNDULA_DETAIL_INLINE_LAMBDA {
    return (x * x - constant<R>(1)) * x * constant<R>(1.0 / 6);
  };
  return bowed_line(gather_fours(table.samples - 1, Indices{at.whole}), t, bow(-t + constant<R>(1)),
                    bow(t));
}

/// With f the way from the nearest sample and x = (f - j) / N, sample j from there weighs
/// (-1)^j sin(pi f) / (N sin(pi x)), times cos(pi x) if N is even. Writing both sines as sin(y) / y
/// leaves no 0/0.
template <class T, class W>
auto read(lookup::Sinc /*lookup*/, TableView<T> table, W phases) noexcept {
  using R = std::conditional_t<is_fixed<T>, Q28, double>;
  return generate<lane_count<W>>([&](std::size_t i) {
    const auto [whole, fraction] = address(lane(phases, i), table.length);
    const R f = to_real<R, word_bits<W>>(as_signed(fraction));
    const std::int64_t length = table.length;
    const std::int64_t nearest = as_signed(whole) + (as_signed(fraction) < 0 ? 1 : 0);
    const std::int64_t first = -(length - (f < R{} ? 0 : 1)) / 2;
    R sum{};
    for (std::int64_t j = first; j < first + length; ++j) {
      const R distance = f - to_real<R, 0>(j);
      const R y = ratio(distance + distance, to_real<R, 0>(length));
      R weight =
          ratio(j == 0 ? constant<R>(1) : ratio(j % 2 == 0 ? f : -f, distance), sine_over_x(y));
      const R rest = constant<R>(1) - magnitude(y);
      if (length % 2 == 0) weight = weight * rest * sine_over_x(rest);
      sum += wide_times(static_cast<R>(from_sample(table.samples[(nearest + j + length) % length])),
                        weight);
    }
    return static_cast<Real<T>>(wide_times(sum, sine_over_x(f + f)));
  });
}

} // namespace undula::detail
