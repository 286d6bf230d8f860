#pragma once

#include <concepts>
#include <cstdint>

#include <undula/core/phase.hpp>

namespace undula::detail {

/// Drops the bits of lanes of phase that an accumulator of so many `Bits` does not have.
template <int Bits, class P> UNDULA_DETAIL_INLINE constexpr P truncated(P phase) noexcept {
  static_assert(Bits >= 2 && Bits <= phase_bits, "a phase register has 2 to 64 bits");
  return phase & ~Phase{0} << (phase_bits - Bits);
}

/// Rounds lanes of phase to the nearest that such an accumulator holds.
template <int Bits, class P> UNDULA_DETAIL_INLINE constexpr P rounded(P phase) noexcept {
  constexpr Phase half_unit = half_cycle >> (Bits - 1) >> 1; // 0 for a full accumulator
  return truncated<Bits>(P{phase + half_unit});
}

/// Turns Hz into the increment of an accumulator of so many `Bits`. Setters and inputs both come
/// through here, and so tune alike to the last bit. A wave that is not band-limited `RoundsUp`, so
/// that its phase is never a hair short of an edge which falls on a sample.
template <class T, int Bits, bool RoundsUp = false> class Tuning {
  /// A `float` oscillator tunes to the 52 bits of a `double`'s mantissa, and leaves the rest 0.
  static constexpr int mantissa_bits = 52;
  static constexpr int unused_bits = phase_bits - mantissa_bits;
  static constexpr Phase float_unit = Phase{1} << unused_bits;

public:
  Tuning() noexcept = default;

  /// The speed stops just under half a cycle a sample, so that its direction is always clear.
  Tuning(double rate, std::uint32_t cycles_a_turn) noexcept {
    turns_per_hz_ = 1 / (rate * cycles_a_turn);
    fastest_ = as_signed(truncated<Bits>((half_cycle - float_unit) / cycles_a_turn));
    fastest_turns_ = scaled_double(fastest_ >> unused_bits, -mantissa_bits);

    // Under this frequency no rounding can take a product past the limit.
    constexpr double just_under = 1 - 0x1p-40;
    safe_hz_ = fastest_turns_ * (rate * cycles_a_turn) * just_under;
  }

  [[nodiscard]] double turns_per_hz() const noexcept { return turns_per_hz_; }

  /// The increment for a * b turns a sample, by integer arithmetic.
  [[nodiscard]] UNDULA_DETAIL_INLINE Phase exactly(double a, double b) const noexcept {
    return rounded<Bits>(as<Phase>(scaled_product(a, b, fastest_)));
  }

  /// Whether a frequency is clear of the limit. The shifts drop the sign bits.
  [[nodiscard]] UNDULA_DETAIL_INLINE bool is_within(double hz) const noexcept {
    return as<std::uint64_t>(hz) << 1 < as<std::uint64_t>(safe_hz_) << 1;
  }

  /// The increments for lanes of finite frequencies.
  template <class V> UNDULA_DETAIL_INLINE auto operator()(V hz) const noexcept {
    if constexpr (RoundsUp) {
      return rounded_up(nearest(hz));
    } else {
      return nearest(hz);
    }
  }

private:
  template <class V> UNDULA_DETAIL_INLINE auto nearest(V hz) const noexcept {
    if constexpr (Vector<V>) {
      return from_turns(clamp(hz * turns_per_hz_, -fastest_turns_, fastest_turns_));
    } else {
      if (!avoids_double<T> && is_within(hz)) return from_turns(hz * turns_per_hz_);
      return nearest_with_limit(hz);
    }
  }

  [[nodiscard]] UNDULA_DETAIL_NOINLINE Phase nearest_with_limit(double hz) const noexcept {
    if constexpr (avoids_double<T>) return exactly(hz, turns_per_hz_);
    return from_turns(limit(hz * turns_per_hz_, fastest_turns_));
  }

  template <class V> UNDULA_DETAIL_INLINE static auto from_turns(V turns) noexcept {
    if constexpr (std::same_as<T, double>) {
      return rounded<Bits>(as<Phase>(convert<std::int64_t>(turns * 0x1p64)));
    } else {
      // Few CPUs convert lanes of `double` to integers. But for a number in [1, 2) the mantissa is
      // such an integer, here of the turns plus a half.
      return rounded<Bits>((as<Phase>(turns + 1.5) << unused_bits) ^ half_cycle);
    }
  }

  /// Adds a margin that outweighs the rounding of the frequency, of `turns_per_hz_` and of their
  /// product. An increment of few bits is exact, and one at the speed limit has no room. The two
  /// flags are integers of 0 or 1, since SSE2 cannot compare lanes of 64 bits.
  template <class P> UNDULA_DETAIL_INLINE static P rounded_up(P increment) noexcept {
    constexpr int sign_bit_number = phase_bits - 1;
    constexpr int fine_bits = 40; // not all 0 for any other period under 2^29 samples
    constexpr Phase fine = (Phase{1} << fine_bits) - 1;
    const P speed = increment ^ (0 - (increment >> sign_bit_number));
    const P is_inexact = ((increment & fine) + fine) >> fine_bits;
    const P has_room = ~(speed + 4 * float_unit) >> sign_bit_number;
    const P product_rounding = (speed >> (mantissa_bits - 1)) + 2;
    const P margin = std::same_as<T, float> ? P{} + float_unit : product_rounding;
    return increment + (margin & (0 - (is_inexact & has_room)));
  }

  double turns_per_hz_ = 0;
  double safe_hz_ = 0;
  std::int64_t fastest_ = 0; // the largest increment
  double fastest_turns_ = 0;
};

} // namespace undula::detail
