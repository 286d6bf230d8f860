#pragma once

#include <concepts>
#include <cstdint>
#include <type_traits>

#include <undula/edge/waves/saw_and_square.hpp>

namespace undula::detail {

/// The naive triangle at one width word, or at lanes of them. It rises from -1 at phase 0 to 1 at
/// the width, and falls back.
template <class R, class Width = Word<R>> class NaiveTriangle {
  using Signed = std::make_signed_t<Element<Width>>;
  static constexpr Signed one_cycle = Signed{1} << knob_word_bits<Width>;

  /// Fixed point holds a steepness with so many bits after the point. The product with a distance
  /// is at most 2, and so has room to spare in 64 bits.
  static constexpr int steepness_bits = 59;

public:
  /// The spare lanes of a vector may hold any word, so the sum on it is unsigned.
  UNDULA_DETAIL_INLINE explicit NaiveTriangle(Width width) noexcept
      : width_{width}, rising_{steepness(as_signed(width))},
        falling_{steepness(as_signed(Width{as<Element<Width>>(one_cycle) - width}))} {}

  [[nodiscard]] Width width() const noexcept { return width_; }

  template <class V> UNDULA_DETAIL_INLINE Like<R, V> operator()(V phases) const noexcept {
    constexpr std::size_t n = lane_count<V>;
    const auto is_rising = is_before_width(phases, width_);
    const auto phase = as_signed(V{phases >> knob_headroom});
    const auto from_trough = select(is_rising, phase, one_cycle - phase);
    const auto side = select(is_rising, splat<n>(rising_), splat<n>(falling_));
    if constexpr (std::floating_point<R>) {
      return convert<R>(from_trough) * side - constant<R>(1);
    } else {
      return to_real<R, steepness_bits>(from_trough * side.raw) - constant<R>(1);
    }
  }

private:
  /// The rise of a side of this length, for each unit of a knob word.
  template <class I> UNDULA_DETAIL_INLINE static Like<R, Width> steepness(I side) noexcept {
    const I length = greater(side, I{} + 1);
    if constexpr (std::floating_point<R>) {
      return constant<R>(2) / convert<R>(length);
    } else {
      return Q28::from_raw((std::int64_t{2} << steepness_bits) / length);
    }
  }

  Width width_;
  Like<R, Width> rising_;
  Like<R, Width> falling_;
};

} // namespace undula::detail
