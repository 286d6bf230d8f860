#pragma once

#include <undula/sine/gliding_partial.hpp>

namespace undula::detail {

/// The settings of one sine of a `SineBank`. A recursion is ill-conditioned near Nyquist, so above
/// a quarter of the rate the partial is `mirrored`: its recursion runs half the rate lower, and
/// every odd sample is negated, which moves the tone back up.
template <class T> struct Partial {
  using R = Real<T>;

  double hz = 0;
  Phase start_phase = 0;
  R level{};               ///< the amplitude as the user set it
  R amplitude{};           ///< the amplitude that plays, with the fade near Nyquist
  R target{};              ///< what `amplitude` ramps to across the next block
  GlidingPartial<R> glide; ///< plays in place of the recursion while the pitch ramps
  bool mirrored = false;
  bool audible = true; ///< whether it lies under Nyquist

  /// Whether the bank must run this partial. `process` asks when a ramp ends, and in `Fixed` may
  /// use no floating point, so the frequency is tested by its bits.
  [[nodiscard]] bool in_use() const noexcept {
    const bool sounds = amplitude != R{} || target != R{};
    return magnitude_bits(hz) != 0 || glide.samples_left() > 0 || sounds;
  }

  /// Makes any amplitude safe to compute with. NaN becomes 0.
  static R safe_amplitude(double given) noexcept {
    // A product in `Q28` must stay under 128, and a sum in `float` finite.
    constexpr double largest = is_fixed<T> ? 32 : 1e6;
    // Anything under -300 dB is 0, so that no product is subnormal.
    constexpr double smallest = 1e-15;
    const double clamped = limit(given, largest);
    return static_cast<R>(magnitude(clamped) < smallest ? 0 : clamped);
  }

  /// Gives the amplitude `full` with the fade that a partial at this frequency has.
  static R faded(double at_hz, double rate, R full) noexcept {
    const double fade = (1 - 2 * magnitude(at_hz) / rate) / partial_fade_width;
    return fade >= 1 ? full : safe_amplitude(static_cast<double>(full) * greater(fade, 0.0));
  }
};

} // namespace undula::detail
