#pragma once

// The leaky integrators that turn an impulse train into a classic waveform: one for the saw or the
// square, and two in series for the triangle. Stilson and Smith 1996, 4.1 and 4.3.
//
// Integrators that start from 0 thump while they settle. To start in the steady state, an
// oscillator must know what the leak does to its waveform. A leaky integrator is a lossless one and
// a high-pass filter. With time in cycles, and a = 2 pi corner / frequency, that filter is
//
//     1 / (1 + a / s)    =  1 -   (a / s) +   (a / s)^2 - ...
//     1 / (1 + a / s)^2  =  1 - 2 (a / s) + 3 (a / s)^2 - ...      for two of them
//
// Each 1 / s is one more integral of the waveform, and the integrals of a saw are Bernoulli's
// polynomials. A square is the difference of two saws, and a triangle is the integral of a square.
// `leaked` sums all the terms after the 1.

#include <array>
#include <cmath>
#include <cstddef>

#include <undula/core/one_pole.hpp>
#include <undula/edge/shapes.hpp>

namespace undula::detail {

/// The type in which a leaky waveform computes. A floating-point triangle takes `double`, because
/// its two integrators would raise the rounding noise of `float` to -70 dB.
template <class T, Shape S>
using LeakyReal = std::conditional_t<S == Shape::triangle && !is_fixed<T>, double, Real<T>>;

/// The integrators of one waveform. Their input and their states are `Zoom` times too large, which
/// gives fixed point finer steps. All other values are at their true size.
template <class R, Shape S, int Zoom = 1> class Integrators {
public:
  static constexpr bool is_triangle = S == Shape::triangle;

  /// Sets the corner frequency, which takes effect at the next `tune`.
  void set_leak(double hz) noexcept { leak_hz_ = greater(limit(hz, largest_hz), 0.0); }

  /// Applies the leak at this sample rate. The corner is at least `least_radians` a sample.
  void tune(double rate, double least_radians = 0) noexcept {
    const double asked = greater(2 * pi * leak_hz_ / rate, least_radians);
    const double corner = clamp(asked, lowest_corner, highest_corner);
    if (corner == radians_) return;
    radians_ = corner;
    const double old_loss = loss();
    for (auto& stage : stages_) stage.set_loss(-std::expm1(-corner));

    // The triangle's first stage holds the slope, less the loss times the sum of its earlier
    // outputs. It is moved to suit the new loss, so that the slope stays.
    if constexpr (is_triangle) {
      const double earlier_sum = value() - static_cast<double>(stages_[0].state) / Zoom;
      add(0.0, (old_loss - loss()) * earlier_sum);
    }
  }

  /// The part of its state that each integrator loses in a sample.
  [[nodiscard]] double loss() const noexcept { return stages_[0].loss(); }

  /// The state of the last integrator.
  [[nodiscard]] double value() const noexcept {
    return static_cast<double>(stages_.back().state) / Zoom;
  }

  void clear() noexcept {
    for (auto& stage : stages_) stage.clear();
  }

  /// Adds a `value` to the last integrator, and a `slope` to the first of the triangle's two.
  void add(R value, R slope) noexcept {
    stages_.back().state += value * constant<R>(Zoom);
    if (is_triangle) stages_[0].state += slope * constant<R>(Zoom);
  }
  void add(double value, double slope) noexcept requires(!std::same_as<R, double>) {
    add(static_cast<R>(value), static_cast<R>(slope));
  }

  /// Integrates `count` samples in place. They must be no more than `chunk_length`.
  template <std::size_t N> UNDULA_DETAIL_INLINE void run(R* x, std::size_t count) noexcept {
    if constexpr (is_triangle) {
      // Two running sums lead a double integral by a sample, and fall short of it by a twelfth of
      // their input. So they are read a sample late, and that twelfth is added.
      std::array<R, chunk_length + 1> sums;
      sums[0] = stages_[1].state;
      sweep<N>(count, [&](auto n, std::size_t i)
                          UNDULA_DETAIL_INLINE_LAMBDA { store(&sums[i + 1], load<n>(x + i)); });
      for (auto& stage : stages_) stage.template run<N>(&sums[1], count);
      sweep<N>(count, [&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
        const auto zoomed = load<n>(&sums[i]) + load<n>(x + i) * constant<R>(1.0 / 12);
        const auto triangle = zoomed * constant<R>(1.0 / Zoom);
        store(x + i, clamp(triangle, constant<R>(-largest_output), constant<R>(largest_output)));
      });
    } else {
      stages_[0].template run<N>(x, count);
    }
  }

  /// Gives what the leak adds to the steady waveform at `phase`, after 1 or 2 `stages`.
  [[nodiscard]] double leaked(int stages, Phase phase, Phase increment,
                              KnobValue width) const noexcept {
    // Under the slowest speed, `a` is tapered to 0. A note there starts ever closer to the lossless
    // waveform, and has to settle.
    const double speed = to_cycles(increment);
    const double slowest_squared = radians_ * radians_ / (largest_a * largest_a);
    const double a = radians_ * speed / greater(speed * speed, slowest_squared);

    const double duty = clamp(knob_to_fraction(width), narrowest, 1 - narrowest);
    const Polynomials saw = bernoulli(phase);
    const Polynomials delayed_saw = bernoulli(phase - to_phase(duty));
    double total = 0;
    double power = 1;
    for (std::size_t term = 1; term <= series_terms; ++term) {
      const std::size_t order = term + stage_count;
      const double integral = S == Shape::saw ? saw[order] : delayed_saw[order] - saw[order];
      const double weight = stages == 2 ? static_cast<double>(term + 1) : 1;
      power *= -a;
      total += power * weight * integral;
    }
    return 2 * total / (is_triangle ? duty * (1 - duty) : 1);
  }

private:
  static constexpr std::size_t stage_count = is_triangle ? 2 : 1;

  /// The limits of the corner, in radians a sample. At the lowest, a `float` pole still holds the
  /// loss within 1%. The highest is the most that `OnePole` takes.
  static constexpr double lowest_corner = 4e-6;
  static constexpr double highest_corner = 1.0 / 16;

  /// The triangle's output stops here. No steady note comes near it, so it only bounds a transient.
  static constexpr double largest_output = 4;

  /// Each term of the series is about a / (2 pi) times the one before. At the largest `a`, where
  /// the note is 2.5 times the corner, that is 0.4, and the last term is 0.4^9, or -72 dB.
  static constexpr std::size_t series_terms = 9;
  static constexpr double largest_a = 2.5;

  /// The width stays this far from 0 and from 1, since the triangle is divided by both its sides.
  static constexpr double narrowest = 1e-6;

  /// The orders run from 0 to that of the triangle's last term.
  using Polynomials = std::array<double, series_terms + 3>;

  /// Gives B_m(p) / m! for each order m, where p is the phase in cycles. Order 1 is the saw p -
  /// 1/2, and each further order is the integral of the one before, without a mean.
  static Polynomials bernoulli(Phase phase) noexcept {
    // These are Bernoulli's numbers, B_m / m!.
    constexpr Polynomials numbers{1,           -1.0 / 2, 1.0 / 12,       0, -1.0 / 720,     0,
                                  1.0 / 30240, 0,        -1.0 / 1209600, 0, 1.0 / 47900160, 0};
    Polynomials result{};
    const double p = static_cast<double>(phase) * power_of_two(-phase_bits);
    double term = 1; // p^i / i!
    for (std::size_t i = 0; i < result.size(); ++i) {
      for (std::size_t m = i; m < result.size(); ++m) result[m] += numbers[m - i] * term;
      term *= p / static_cast<double>(i + 1);
    }
    return result;
  }

  std::array<OnePole<R>, stage_count> stages_;
  double leak_hz_ = 1;
  double radians_ = 0; // the corner that applies, in radians a sample
};

} // namespace undula::detail
