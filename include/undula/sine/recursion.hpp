#pragma once

#include <cmath>
#include <concepts>
#include <cstddef>
#include <span>

#include <undula/core/inputs.hpp>
#include <undula/core/phase.hpp>
#include <undula/fixed/accumulator.hpp>

namespace undula {

/// What a recursive sinusoid does with its state when its frequency changes.
namespace retune {

/// Moves it to the new frequency's ellipse, keeping the phase and restoring full level.
struct Compensated {};

/// Leaves it, so that the level jumps as the papers describe.
struct Uncompensated {};

} // namespace retune

namespace detail {

/// A coefficient in [-2, 2) with the word length of the signal, but at least 24 bits. `Finer` adds
/// a bit for those that stay within +-1, which then have q23's steps and can still be 1.
template <class T, int Finer = 0> struct CoefficientOf { using type = T; };
template <int B, int F, class R, class O, int Finer>
struct CoefficientOf<Fixed<B, F, R, O>, Finer> {
  static constexpr int bits = lesser(greater(B, 24) + Finer, 32);
  using type = Fixed<bits, bits - 2>;
};
template <class T> using Coefficient = typename CoefficientOf<T>::type;
template <class T> using UnitCoefficient = typename CoefficientOf<T, 1>::type;

/// A product that a sum may follow before anything is rounded.
template <class K, class T> auto times(K k, T x) noexcept {
  if constexpr (is_fixed<T>) {
    return product(k, x);
  } else {
    return k * x;
  }
}

/// Where a sum is stored. Recursions run at full scale, so they saturate whatever `T` would do.
template <class T, class Sum> T stored(Sum sum) noexcept {
  if constexpr (is_fixed<T>) {
    return T::from_raw(sum.template to<Saturating<T>>().raw());
  } else {
    return static_cast<T>(sum);
  }
}

/// The most that a node may reach.
template <class T> constexpr double node_limit(double for_floating_point) noexcept {
  if constexpr (is_fixed<T>) {
    return -static_cast<double>(T::lowest());
  } else {
    return for_floating_point;
  }
}

/// The path of a form's state: where the output is sin p, the second state is
/// `by_sine` sin p + `by_cosine` cos p, and p grows by `radians` a sample.
struct Ellipse {
  double radians = 0;
  double by_sine = 0;
  double by_cosine = 1;
};

/// The angle that a rounded cosine stands for, turning the way of `wanted`.
template <class K> double angle_of(K cosine, double wanted) noexcept {
  return (wanted < 0 ? -1 : 1) * std::acos(static_cast<double>(cosine));
}

/// All that the recursive sinusoids share. A `Form` holds its coefficients: `tune(radians)` rounds
/// them and gives the `Ellipse` that results, and `step(output, second)` is its two equations.
template <Sample T, class Form, class Retune> class Recursion {
  static constexpr bool compensated = std::same_as<Retune, retune::Compensated>;
  static_assert(compensated || std::same_as<Retune, retune::Uncompensated>,
                "the second argument is a type from undula::retune");

public:
  using sample_type = T;
  using Inputs = detail::Inputs<Control<T>, if_floating<T>(takes::frequency)>;
  static constexpr int latency = 0;
  static constexpr double level = 1;

  Recursion() noexcept : Recursion{default_sample_rate} {}
  explicit Recursion(double sample_rate) noexcept : rate_{checked_rate(sample_rate)} { reset(); }

  /// Keeps pitch and phase.
  void set_sample_rate(double hz) noexcept {
    rate_ = checked_rate(hz, rate_);
    tune();
  }
  [[nodiscard]] double sample_rate() const noexcept { return rate_; }

  void set_frequency(double hz) noexcept {
    hz_ = finite_hz(hz);
    tune();
  }

  /// What the rounded coefficients really play.
  [[nodiscard]] double frequency() const noexcept { return radians_ * rate_ / (2 * pi); }

  void reset(double phase_cycles = 0) noexcept {
    start_ = to_cycles(to_phase(phase_cycles));
    fresh_ = true;
    until_check_ = check_interval;
    tune();
  }

  /// The form's other state, beside the sample that `next` will give.
  [[nodiscard]] T second_output() const noexcept { return second_; }

  T next() noexcept {
    T sample{};
    process({&sample, 1});
    return sample;
  }

  void process(std::span<T> out) noexcept {
    if (!moving_) {
      for (T& sample : out) sample = output_;
      return;
    }
    while (!out.empty()) {
      const std::size_t count = lesser(out.size(), until_check_);
      Form form = form_; // copies stay in registers
      T output = output_;
      T second = second_;
      for (T& sample : out.first(count)) {
        sample = output;
        form.step(output, second);
      }
      form_ = form;
      output_ = output;
      second_ = second;
      fresh_ = false;
      out = out.subspan(count);
      if ((until_check_ -= count) == 0) check_level();
    }
  }

  void process(std::span<T> out, const Inputs& inputs) noexcept {
    process_by_setters(*this, out, inputs);
  }

private:
  static constexpr std::size_t check_interval = 256;

  // At Nyquist every ellipse is flat, and the phase would be lost.
  static constexpr double fastest = pi - 1e-3;

  struct Point {
    double sine;
    double cosine;

    [[nodiscard]] Point with_level(double least, double most) const noexcept {
      const double radius = std::sqrt(sine * sine + cosine * cosine);
      if (radius < 1e-30) return {0, least};
      const double factor = clamp(radius, least, most) / radius;
      return {sine * factor, cosine * factor};
    }
  };

  [[nodiscard]] Point read() const noexcept {
    const auto sine = static_cast<double>(output_);
    return {sine, (static_cast<double>(second_) - ellipse_.by_sine * sine) / ellipse_.by_cosine};
  }

  void write(Point point) noexcept {
    output_ = nearest_sample<T>(point.sine);
    second_ = nearest_sample<T>(ellipse_.by_sine * point.sine + ellipse_.by_cosine * point.cosine);
  }

  /// At 0 Hz the state and its ellipse stay as they are, which is how the phase gets through.
  void tune() noexcept {
    const double wanted = clamp(2 * pi * hz_ / rate_, -fastest, fastest);
    Form form;
    const Ellipse ellipse = form.tune(magnitude(wanted) < 1e-15 ? 0 : wanted);
    if (!fresh_ && ellipse.radians == radians_) return;
    radians_ = ellipse.radians;
    moving_ = radians_ != 0;
    if (!moving_ && !fresh_) return;

    const Point before = fresh_ ? Point{sin_cycles(start_), cos_cycles(start_)} : read();
    const bool reversed = ellipse.by_cosine * ellipse_.by_cosine < 0;
    form_ = form;
    ellipse_ = moving_ ? ellipse : Ellipse{};
    if (fresh_) return write(before);
    if (compensated) return write(before.with_level(1, 1));
    if (reversed) write({read().sine, -read().cosine}); // a cosine coefficient has no direction
    bound_level();
  }

  void check_level() noexcept {
    until_check_ = check_interval;
    bound_level();
  }

  /// Floating point does not saturate, so a drift would end in infinity or in subnormals.
  void bound_level() noexcept {
    if constexpr (std::floating_point<T>) {
      constexpr double least = 0x1p-40;
      constexpr double most = compensated ? 2 : 64;
      const Point point = read();
      const double square = point.sine * point.sine + point.cosine * point.cosine;
      if (square > most * most || square < least * least) write(point.with_level(least, most));
    }
  }

  Form form_;
  T output_{};
  T second_{};
  std::size_t until_check_ = check_interval;
  Ellipse ellipse_;
  double radians_ = 0;
  double rate_;
  double hz_ = 0;
  double start_ = 0;
  bool fresh_ = true; // it has not moved since its reset
  bool moving_ = false;
};

} // namespace detail
} // namespace undula
