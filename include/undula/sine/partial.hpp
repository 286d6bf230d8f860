#pragma once

#include <undula/sine/gliding_partial.hpp>

namespace undula::detail {

/// The settings of one sine of a bank. Its recursion is ill-conditioned near Nyquist, so above a
/// quarter of the rate it is `mirrored`: it runs half the rate lower, and odd samples are negated.
template <class T> struct Partial {
  using R = Real<T>;

  double hz = 0;
  Phase start = 0;
  R level{}; ///< as it was set. The next two are with its fade
  R amplitude{};
  R goal{};
  GlidingPartial<R> glide; ///< plays in its place, on the way to those
  bool mirrored = false;
  bool audible = true;

  /// By integers, since a ramp ends in `process`.
  [[nodiscard]] bool in_use() const noexcept {
    return magnitude_bits(hz) != 0 || glide.left() > 0 || amplitude != R{} || goal != R{};
  }

  static R safe(double given) noexcept {
    const double held = limit(given, is_fixed<T> ? 32 : 1e6);
    return static_cast<R>(magnitude(held) < 1e-15 ? 0 : held);
  }

  /// Over the last 2% under Nyquist.
  static R faded(double at_hz, double rate, R full) noexcept {
    const double room = (1 - 2 * magnitude(at_hz) / rate) / 0.02;
    return room >= 1 ? full : safe(static_cast<double>(full) * greater(room, 0.0));
  }
};

} // namespace undula::detail
