#pragma once

#include <array>
#include <cmath>
#include <cstddef>

#include <undula/core/one_pole.hpp>
#include <undula/edge/shapes.hpp>

namespace undula::detail {

/// The triangle's two integrators would raise the rounding noise of `float` to -70 dB.
template <class T, Shape S>
using LeakyReal = std::conditional_t<S == Shape::triangle && !is_fixed<T>, double, Real<T>>;

/// The leaky integrators that turn a train into a shape: one, or two for the triangle.
/// They take their input `Zoom` times too large, which gives fixed point finer steps.
/// Stilson and Smith 1996, 4.1 and 4.3.
template <class R, Shape S, int Zoom = 1> class Integrators {
public:
  static constexpr bool twice = S == Shape::triangle;

  void set_leak(double hz) noexcept { leak_hz_ = greater(limit(hz, 1e30), 0.0); }

  /// Applies the leak at this rate, or `least` radians a sample if that is more.
  void tune(double rate, double least = 0) noexcept {
    const double wanted = clamp(greater(2 * pi * leak_hz_ / rate, least), 4e-6, 1.0 / 16);
    if (wanted == radians_) return;
    radians_ = wanted;
    const double before = loss();
    for (auto& stage : stages_) stage.set_loss(-std::expm1(-wanted));
    // The first stage holds the slope, less the loss times the sum of its outputs before this one.
    const double sum = value() - static_cast<double>(stages_[0].state) / Zoom;
    if (twice) add(0.0, (before - loss()) * sum);
  }

  [[nodiscard]] double loss() const noexcept { return stages_[0].loss(); }
  [[nodiscard]] double value() const noexcept {
    return static_cast<double>(stages_.back().state) / Zoom;
  }

  void clear() noexcept {
    for (auto& stage : stages_) stage.clear();
  }

  void add(R value, R slope) noexcept {
    stages_.back().state += value * constant<R>(Zoom);
    if (twice) stages_[0].state += slope * constant<R>(Zoom);
  }
  void add(double value, double slope) noexcept requires(!std::same_as<R, double>) {
    add(static_cast<R>(value), static_cast<R>(slope));
  }

  /// In place, for a chunk at most.
  template <std::size_t N> UNDULA_DETAIL_INLINE void run(R* x, std::size_t count) noexcept {
    if constexpr (twice) {
      // Two sums lead a double integral by a sample, and exceed it by a twelfth of their input.
      std::array<R, chunk_length + 1> sums;
      sums[0] = stages_[1].state;
      sweep<N>(count, [&](auto n, std::size_t i)
                          UNDULA_DETAIL_INLINE_LAMBDA { store(&sums[i + 1], load<n>(x + i)); });
      for (auto& stage : stages_) stage.template run<N>(&sums[1], count);
      sweep<N>(count, [&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
        const auto zoomed = load<n>(&sums[i]) + load<n>(x + i) * constant<R>(1.0 / 12);
        store(x + i, clamp(zoomed * constant<R>(1.0 / Zoom), constant<R>(-4), constant<R>(4)));
      });
    } else {
      stages_[0].template run<N>(x, count);
    }
  }

  /// What the leak adds to the steady shape at `phase`, after `stages` integrators.
  ///
  /// A leak is a high-pass 1 / (1 + a / s), with a its corner over the frequency. That is a power
  /// series in integrals, and the integrals of a saw are Bernoulli's polynomials. Below 2.5 times
  /// the corner the series fails; there a shape starts ever closer to the exact one, and settles.
  [[nodiscard]] double leaked(int stages, Phase phase, Phase motion,
                              KnobValue width) const noexcept {
    const double speed = to_cycles(motion);
    const double a = radians_ * speed / greater(speed * speed, radians_ * radians_ / 6.25);
    const double w = clamp(knob_to_fraction(width), 1e-6, 1 - 1e-6);
    const Polynomials here = bernoulli(phase);
    const Polynomials lagged = bernoulli(phase - to_phase(w));
    double total = 0;
    double power = 1;
    for (std::size_t j = 1; j + 2 < here.size(); ++j) {
      const std::size_t order = j + (twice ? 2 : 1);
      power *= -a;
      total += power * (stages == 2 ? static_cast<double>(j + 1) : 1) *
               (S == Shape::saw ? here[order] : lagged[order] - here[order]);
    }
    return 2 * total / (twice ? w * (1 - w) : 1);
  }

private:
  using Polynomials = std::array<double, 12>;

  /// B_m(p) / m!
  static Polynomials bernoulli(Phase phase) noexcept {
    constexpr Polynomials numbers{1,           -1.0 / 2, 1.0 / 12,       0, -1.0 / 720,     0,
                                  1.0 / 30240, 0,        -1.0 / 1209600, 0, 1.0 / 47900160, 0};
    Polynomials result{};
    double term = 1;
    for (std::size_t i = 0; i < result.size(); ++i) {
      for (std::size_t m = i; m < result.size(); ++m) result[m] += numbers[m - i] * term;
      term *= static_cast<double>(phase) * 0x1p-64 / static_cast<double>(i + 1);
    }
    return result;
  }

  std::array<OnePole<R>, twice ? 2 : 1> stages_;
  double leak_hz_ = 1;
  double radians_ = 0;
};

} // namespace undula::detail
