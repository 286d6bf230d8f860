#pragma once

// What the recursive sinusoids share: everything but their two difference equations.
//
// A recursion has no phase accumulator. Its phase p and its level lie in its two states, which run
// round an ellipse (see form.hpp). A new frequency has another ellipse, and states that were left
// as they are would go on at another level. So retuning reads sin p and cos p off the old ellipse,
// and writes the second state for the new one:
//
//     cos p      = (second - old by_sine * sin p) / old by_cosine
//     new second = new by_sine * sin p + new by_cosine * cos p
//
// Where by_sine is 0, this is the amplitude coefficient of Nam 2005, Eq. 15, and the G of
// Dattorro 2002, Fig. 58.

#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <span>

#include <undula/core/controls/playable.hpp>
#include <undula/core/sinusoid.hpp>
#include <undula/sine/form.hpp>
#include <undula/sine/state.hpp>

namespace undula {

/// What a recursive sinusoid does with its state when its frequency changes. The output sample
/// never moves.
namespace retune {

/// Moves the second state to the new frequency's ellipse, which keeps phase and level. A level
/// that has strayed is restored.
struct Compensated {};

/// Leaves the second state as it is, so that the level jumps as the papers describe.
struct Uncompensated {};

} // namespace retune

namespace detail {

/// The base of the six recursive sinusoids. `Form` holds the coefficients and the equations, as
/// form.hpp describes. `Playable` adds `set_frequency`, `ramp_frequency`, `next` and `process`.
template <Sample T, class Form, class Retune, class Feedback = feedback::None>
class Recursion
    : public Playable<Recursion<T, Form, Retune, Feedback>, T, if_floating<T>(takes::frequency)> {
  friend typename Recursion::Playable;
  static_assert(OneOf<Retune, retune::Compensated, retune::Uncompensated>,
                "the second argument is a type from undula::retune");
  static_assert(OneOf<Feedback, feedback::None, feedback::Error>,
                "the last argument is a type from undula::feedback");
  static constexpr bool compensated = std::same_as<Retune, retune::Compensated>;
  static constexpr bool fed_back = std::same_as<Feedback, feedback::Error>;
  using State =
      std::conditional_t<fed_back,
                         StateWithError<T, typename Form::Factor, Form::dattorro_feedback>, T>;

public:
  static constexpr int latency = 0;
  static constexpr double level = 1;

  Recursion() noexcept : Recursion{default_sample_rate} {}
  explicit Recursion(double sample_rate) noexcept { set_sample_rate(sample_rate); }

  /// Changes the sample rate, and keeps the pitch and the phase.
  void set_sample_rate(double hz) noexcept {
    rate_ = checked_rate(hz, rate_);
    inverse_nyquist_ = 2 / rate_;
    tune(this->ramps_.rest(Frequency{}).from);
  }
  [[nodiscard]] double sample_rate() const noexcept { return rate_; }

  /// The frequency in Hz that the rounded coefficients really play.
  [[nodiscard]] double frequency() const noexcept {
    return tuning_ == 0 ? 0 : std::copysign(form_.radians(), tuning_) * rate_ / (2 * pi);
  }

  /// The phase in cycles, in [0, 1), of the sample that `next` will give. It is read from the
  /// states.
  [[nodiscard]] double phase() const noexcept {
    const Point point = read_states();
    return to_fraction(
        to_phase(at_start_ ? start_cycles_ : std::atan2(point.sine, point.cosine) / (2 * pi)));
  }

  /// Restarts at this phase, and at full level.
  void reset(double phase_cycles = 0) noexcept {
    start_cycles_ = to_cycles(to_phase(phase_cycles));
    at_start_ = true;
    until_level_check_ = level_check_interval;
    tune(this->ramps_.rest(Frequency{}).from);
  }

  /// The form's second state, at the same instant as the sample that `next` will give.
  [[nodiscard]] T second_output() const noexcept { return sample_of(second_); }

private:
  static constexpr bool follows_ramps = false;

  /// In floating point the level is checked once in this many samples, which spreads the cost of a
  /// square root thinly. The count runs across blocks, so their size does not change the stream.
  static constexpr std::size_t level_check_interval = 256;

  /// A decaying tone stops at -240 dB, which is far above the subnormals of `float`.
  static constexpr double lowest_level = 0x1p-40;

  /// A growing tone stops here. An uncompensated form needs room for the jumps that retuning
  /// causes.
  static constexpr double highest_level = compensated ? 2 : 64;

  /// The frequency stops a thousandth of a radian under Nyquist. There every ellipse is flat, and
  /// the phase would be lost.
  static constexpr double highest_half_turns = 1 - 1e-3 / pi;

  /// A lower frequency is 0 Hz, so that even the square of a coefficient is a normal `float`.
  static constexpr double lowest_half_turns = 1e-15;

  /// The level times sin p and cos p: the states, mapped from their ellipse to a circle.
  struct Point {
    double sine;
    double cosine;
  };

  UNDULA_DETAIL_INLINE T tick() noexcept {
    const T sample = sample_of(output_);
    if (moving_) {
      form_.step(output_, second_);
      count_steps(1);
    }
    return sample;
  }

  template <class In> void render(std::span<T> out, [[maybe_unused]] const In& in) noexcept {
    if constexpr (In::present) {
      if (in.frequency) return modulate(out, in.frequency);
    }
    if (!moving_) {
      for (T& sample : out) sample = sample_of(output_);
      return;
    }
    while (!out.empty()) {
      const std::size_t count = lesser(out.size(), until_level_check_);
      const Form form = form_; // Local copies stay in registers.
      State output = output_;
      State second = second_;
      for (T& sample : out.first(count)) {
        sample = sample_of(output);
        form.step(output, second);
      }
      output_ = output;
      second_ = second;
      count_steps(count);
      out = out.subspan(count);
    }
  }

  UNDULA_DETAIL_INLINE void count_steps(std::size_t count) noexcept {
    at_start_ = false;
    until_level_check_ -= count;
    if (until_level_check_ == 0) bound_level();
  }

  /// Gives the DC offset of each state. Truncation lowers each stored sum by half a step on
  /// average, which moves the whole ellipse.
  [[nodiscard]] Centre centre_of(const Form& form) const noexcept {
    if constexpr (is_fixed<T> && !fed_back) {
      if (moving_ && std::same_as<typename T::rounding_type, rounding::Truncate>) {
        constexpr double bias = -power_of_two(-T::fraction_bits - 1);
        // The gain at DC grows without bound toward 0 Hz. Half of full scale leaves room for a
        // tone.
        constexpr double largest_offset = 0.5;
        const Centre centre = form.centre();
        return {limit(bias * centre.output, largest_offset),
                limit(bias * centre.second, largest_offset)};
      }
    }
    return {};
  }

  [[nodiscard]] UNDULA_DETAIL_INLINE Point read_states() const noexcept {
    const Centre centre = is_fixed<T> ? centre_ : Centre{};
    const double sine = exact_value(output_) - centre.output;
    return {sine,
            (exact_value(second_) - centre.second - ellipse_.by_sine * sine) * inverse_by_cosine_};
  }

  UNDULA_DETAIL_INLINE void write_second(Point point) noexcept {
    const double second = ellipse_.by_sine * point.sine + ellipse_.by_cosine * point.cosine;
    assign(second_, is_fixed<T> ? second + centre_.second : second);
  }

  template <class V> [[nodiscard]] UNDULA_DETAIL_INLINE Angles<V> angle_of(V hz) const noexcept {
    const V wanted = clamp(hz * inverse_nyquist_, -highest_half_turns, highest_half_turns);
    return {select(magnitude(wanted) < lowest_half_turns, V{}, wanted)};
  }

  void apply(Frequency /*setting*/, const Ramp& hz) noexcept { tune(hz.to); }
  UNDULA_DETAIL_NOINLINE void tune(double hz) noexcept { set_angle(angle_of(hz)); }

  /// Plays under a `.frequency` input. It retunes at each sample just as the setter would, but
  /// works out the trigonometry beforehand, in vectors.
  void modulate(std::span<T> out, const double* hz) noexcept {
    std::array<double, chunk_length> half_turns;
    std::array<double, chunk_length> sines;
    std::array<double, chunk_length> cosines;
    sweep<native_lanes<double>>(out.size(), [&](auto n, std::size_t i) {
      const auto w = angle_of(load<n>(hz + i));
      store(&half_turns[i], w.half_turns);
      store(&sines[i], w.half_sine);
      if (Form::needs_sine) store(&cosines[i], w.half_cosine);
    });
    for (std::size_t i = 0; i < out.size(); ++i) {
      set_angle({half_turns[i], sines[i], Form::needs_sine ? cosines[i] : 0});
      out[i] = tick();
    }
  }

  /// Retunes the form, and moves the states to its new ellipse. At 0 Hz the states and their
  /// ellipse stay as they are, which is how the phase survives a sweep through zero.
  UNDULA_DETAIL_NOINLINE void set_angle(const Angle& w) noexcept {
    const Ellipse ellipse = form_.tune(w);
    if (!at_start_ && ellipse.tuning == tuning_) return;
    tuning_ = ellipse.tuning;
    moving_ = tuning_ != 0;
    if (!moving_ && !at_start_) return;

    const double cosine = read_states().cosine; // on the old ellipse
    const bool reversed = ellipse.by_cosine * ellipse_.by_cosine < 0;
    ellipse_ = moving_ ? ellipse : Ellipse{};
    inverse_by_cosine_ = 1 / ellipse_.by_cosine;
    centre_ = centre_of(form_);
    if (at_start_) [[unlikely]] {
      write_starting_states();
    } else if (compensated) {
      write_second(with_level_restored({read_states().sine, cosine}));
    } else {
      retune_uncompensated(reversed);
    }
  }

  UNDULA_DETAIL_INLINE void write_starting_states() noexcept {
    const double sine = sin_cycles(start_cycles_);
    assign(output_, sine);
    assign(second_, ellipse_.by_sine * sine + ellipse_.by_cosine * cos_cycles(start_cycles_));
    if (Form::dattorro_feedback) { // His error feedback starts with no error.
      output_ = State{sample_of(output_)};
      second_ = State{sample_of(second_)};
    }
  }

  /// Leaves the states alone, with two exceptions. A coefficient of cos w has no sign, so when the
  /// frequency is `reversed` it is the state that must turn round. And in floating point, which
  /// does not saturate, the jump in level stops at `highest_level`.
  UNDULA_DETAIL_INLINE void retune_uncompensated(bool reversed) noexcept {
    const Point point = read_states();
    const double largest_cosine =
        std::sqrt(greater(highest_level * highest_level - point.sine * point.sine, 0.0));
    const bool too_loud = !is_fixed<T> && magnitude(point.cosine) > largest_cosine;
    if (reversed || too_loud) {
      write_second({point.sine, limit(reversed ? -point.cosine : point.cosine, largest_cosine)});
    }
  }

  /// Brings a level that has strayed back to full, or to as much as the DC offset leaves room for.
  /// The output sample must not move, so only the cosine changes.
  [[nodiscard]] UNDULA_DETAIL_INLINE Point with_level_restored(Point point) const noexcept {
    // The squared level may be off by 0.002, or 0.01 dB, at a zero crossing. Near a peak the cosine
    // can mend it only by a jump in phase, so there the tolerance widens to 0.018, or 0.08 dB.
    constexpr double tolerance = 0.002;
    constexpr double more_at_peak = 0.016;

    const double full = is_fixed<T> ? lesser(node_limit<T>(1) - magnitude(centre_.output), 1.0) : 1;
    const double wanted_square = full * full - point.sine * point.sine;
    const double error = point.cosine * point.cosine - wanted_square;
    const bool near_enough = magnitude(error) < tolerance + more_at_peak * point.sine * point.sine;
    if (Form::clips || near_enough) [[likely]] {
      return point;
    }
    return {point.sine, std::copysign(std::sqrt(greater(wanted_square, 0.0)), point.cosine)};
  }

  /// Holds the level between its bounds. Floating point does not saturate, so a drift would
  /// otherwise end in infinity or in subnormals.
  UNDULA_DETAIL_NOINLINE void bound_level() noexcept {
    until_level_check_ = level_check_interval;
    if constexpr (std::floating_point<T>) {
      const auto [sine, cosine] = read_states();
      const double radius = std::sqrt(sine * sine + cosine * cosine);
      if (radius >= lowest_level && radius <= highest_level) return;

      // States that are all but 0 have no phase to keep, and would divide by 0. They restart at
      // phase 0.
      constexpr double vanished = 1e-30;
      const double factor = clamp(radius, lowest_level, highest_level) / greater(radius, vanished);
      assign(output_, sine * factor);
      write_second({sine * factor, radius < vanished ? lowest_level : cosine * factor});
    }
  }

  Form form_;
  State output_{};
  State second_{};
  std::size_t until_level_check_ = level_check_interval;
  Ellipse ellipse_;
  double inverse_by_cosine_ = 1;
  Centre centre_;
  double tuning_ = 0; // the ellipse's `tuning`, or 0 at 0 Hz
  double rate_ = default_sample_rate;
  double inverse_nyquist_ = 0;
  double start_cycles_ = 0;
  bool at_start_ = true; // The states have not moved since the last reset.
  bool moving_ = false;  // The rounded frequency is not 0.
};

} // namespace detail
} // namespace undula
