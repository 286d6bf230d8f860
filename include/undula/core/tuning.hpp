#pragma once

#include <concepts>
#include <cstdint>

#include <undula/core/phase.hpp>

namespace undula::detail {

/// Lanes of phase as a register of `Bits` holds them.
template <int Bits, class P> UNDULA_DETAIL_INLINE constexpr P truncated(P phase) noexcept {
  static_assert(Bits >= 2 && Bits <= 64, "a phase register has 2 to 64 bits");
  return phase & ~Phase{0} << (64 - Bits);
}
template <int Bits, class P> UNDULA_DETAIL_INLINE constexpr P rounded(P phase) noexcept {
  return truncated<Bits>(P{phase + (half_cycle >> (Bits - 1) >> 1)});
}

/// Turns Hz into a register's increment. Setters and inputs both come through here, and so tune
/// alike to the last bit. A wave that is not band-limited `RoundsUp`, so that its phase is never a
/// hair short of an edge which falls on a sample.
template <class T, int Bits, bool RoundsUp = false> class Tuning {
public:
  Tuning() noexcept = default;

  /// The speed stops just under half a cycle a sample, so that its direction is never in doubt.
  Tuning(double rate, std::uint32_t cycles_a_turn) noexcept
      : turns_per_hz_{1 / (rate * cycles_a_turn)}, fastest_{as_signed(truncated<Bits>(
                                                       (half_cycle - (1 << 12)) / cycles_a_turn))},
        fastest_turns_{scaled_double(fastest_ >> 12, -52)} {
    safe_hz_ = fastest_turns_ * (rate * cycles_a_turn) * (1 - 0x1p-40);
  }

  [[nodiscard]] double turns_per_hz() const noexcept { return turns_per_hz_; }

  /// a * b turns, by integer arithmetic.
  [[nodiscard]] UNDULA_DETAIL_INLINE Phase exactly(double a, double b) const noexcept {
    return rounded<Bits>(as<Phase>(scaled_product(a, b, fastest_)));
  }

  [[nodiscard]] UNDULA_DETAIL_INLINE bool is_within(double hz) const noexcept {
    return as<std::uint64_t>(hz) << 1 < as<std::uint64_t>(safe_hz_) << 1;
  }

  /// For lanes of finite `double`.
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
      return of_turns(clamp(hz * turns_per_hz_, -fastest_turns_, fastest_turns_));
    } else {
      return !avoids_double<T> && is_within(hz) ? of_turns(hz * turns_per_hz_) : limited(hz);
    }
  }

  /// Adds a margin that outweighs the rounding of the frequency, of `turns_per_hz_` and of their
  /// product. An increment of few bits is exact, and one at the speed limit has no room.
  template <class P> UNDULA_DETAIL_INLINE static P rounded_up(P increment) noexcept {
    constexpr Phase float_step = 1 << 12;
    constexpr int fine_bits = 40; // not all 0 for any other period under 2^29 samples
    constexpr Phase fine = (Phase{1} << fine_bits) - 1;
    const P speed = increment ^ (0 - (increment >> 63));
    const P is_inexact = ((increment & fine) + fine) >> fine_bits;
    const P has_room = ~(speed + 4 * float_step) >> 63;
    const P margin = std::same_as<T, float> ? P{} + float_step : (speed >> 51) + 2;
    return increment + (margin & (0 - (is_inexact & has_room)));
  }

  [[nodiscard]] UNDULA_DETAIL_NOINLINE Phase limited(double hz) const noexcept {
    if constexpr (avoids_double<T>) return exactly(hz, turns_per_hz_);
    return of_turns(limit(hz * turns_per_hz_, fastest_turns_));
  }

  template <class V> UNDULA_DETAIL_INLINE static auto of_turns(V turns) noexcept {
    if constexpr (std::same_as<T, double>) {
      return rounded<Bits>(as<Phase>(convert<std::int64_t>(turns * 0x1p64)));
    } else {
      // Few CPUs convert lanes of double to integers, but in [1, 2) the mantissa is one.
      return rounded<Bits>((as<Phase>(turns + 1.5) << 12) ^ half_cycle);
    }
  }

  double turns_per_hz_ = 0;
  double safe_hz_ = 0; // a little under the limit
  std::int64_t fastest_ = 0;
  double fastest_turns_ = 0;
};

} // namespace undula::detail
