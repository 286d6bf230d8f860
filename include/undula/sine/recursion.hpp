#pragma once

#include <cmath>
#include <concepts>
#include <cstddef>
#include <span>

#include <undula/core/controls/playable.hpp>
#include <undula/core/sinusoid.hpp>
#include <undula/sine/state.hpp>

namespace undula {

/// What a recursive sinusoid does with its state when its frequency changes. The output sample
/// never moves.
namespace retune {

/// Moves the second state to the new frequency's ellipse, which keeps phase and level. A level
/// that has strayed is restored.
struct Compensated {};

/// Leaves it, so that the level jumps as the papers describe.
struct Uncompensated {};

} // namespace retune

namespace detail {

/// The most that a node may reach.
template <class T> constexpr double node_limit(double for_floating_point) noexcept {
  if constexpr (is_fixed<T>) {
    return -static_cast<double>(T::lowest());
  } else {
    return for_floating_point;
  }
}

/// The angle w that the phase is to turn by each sample, or lanes of them.
template <class V> struct Angles {
  V half_turns;                                       ///< w / pi, from -1 to 1
  V half_sine = half_turns * sine_over_x(half_turns); ///< of w / 2
  V half_cosine = (1 - magnitude(half_turns)) * sine_over_x(1 - magnitude(half_turns));

  [[nodiscard]] double sine() const noexcept { return 2 * half_sine * half_cosine; }
  [[nodiscard]] double cosine() const noexcept { return 1 - 2 * half_sine * half_sine; }

  /// The sine that goes with a rounded cosine, turning the same way.
  [[nodiscard]] double sine_beside(double cosine) const noexcept {
    return std::copysign(std::sqrt((1 - cosine) * (1 + cosine)), half_turns);
  }
};
using Angle = Angles<double>;

/// The path of a form's state: where the output is sin p, the second state is
/// `by_sine` sin p + `by_cosine` cos p.
struct Ellipse {
  double turn = 0; ///< tells one pitch from another; it has the sign of w, and is 0 only with it
  double by_sine = 0;
  double by_cosine = 1;
};

/// Where a bias of 1 in every stored sum puts the middle of each state.
struct Centre {
  double output = 0;
  double second = 0;
};

/// All that the recursive sinusoids share. A `Form` holds its coefficients, of type `Factor`:
/// `tune(angle)` rounds them and gives the `Ellipse` that results, `radians()` the pitch and
/// `centre()` the `Centre`; and `step(output, second)` is its two equations.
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
      std::conditional_t<fed_back, Carrying<T, typename Form::Factor, Form::as_published>, T>;

public:
  static constexpr int latency = 0;
  static constexpr double level = 1;

  Recursion() noexcept : Recursion{default_sample_rate} {}
  explicit Recursion(double sample_rate) noexcept { set_sample_rate(sample_rate); }

  /// Keeps pitch and phase.
  void set_sample_rate(double hz) noexcept {
    rate_ = checked_rate(hz, rate_);
    per_nyquist_ = 2 / rate_;
    tune(this->ramps_.rest(Frequency{}).from);
  }
  [[nodiscard]] double sample_rate() const noexcept { return rate_; }

  /// What the rounded coefficients really play.
  [[nodiscard]] double frequency() const noexcept {
    return turn_ == 0 ? 0 : std::copysign(form_.radians(), turn_) * rate_ / (2 * pi);
  }

  /// In [0, 1), of the sample that `next` will give: read from the two states.
  [[nodiscard]] double phase() const noexcept {
    const Point point = read();
    return to_fraction(to_phase(fresh_ ? start_ : std::atan2(point.sine, point.cosine) / (2 * pi)));
  }

  void reset(double phase_cycles = 0) noexcept {
    start_ = to_cycles(to_phase(phase_cycles));
    fresh_ = true;
    until_check_ = check_interval;
    tune(this->ramps_.rest(Frequency{}).from);
  }

  /// The form's other state, beside the sample that `next` will give.
  [[nodiscard]] T second_output() const noexcept { return sample_of(second_); }

private:
  static constexpr bool follows_ramps = false;
  static constexpr std::size_t check_interval = 256;
  static constexpr double least_level = 0x1p-40;
  static constexpr double most_level = compensated ? 2 : 64;

  // At Nyquist every ellipse is flat, and the phase would be lost.
  static constexpr double fastest = 1 - 1e-3 / pi;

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
      const std::size_t count = lesser(out.size(), until_check_);
      const Form form = form_; // copies stay in registers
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
    fresh_ = false;
    if ((until_check_ -= count) == 0) bound_level();
  }

  /// Truncation lowers each stored sum by half a step on average, which moves the whole ellipse.
  [[nodiscard]] Centre centre_of(const Form& form) const noexcept {
    if constexpr (is_fixed<T> && !fed_back) {
      if (moving_ && std::same_as<typename T::rounding_type, rounding::Truncate>) {
        constexpr double bias = -power_of_two(-T::fraction_bits - 1);
        const Centre centre = form.centre();
        return {limit(bias * centre.output, 0.5), limit(bias * centre.second, 0.5)};
      }
    }
    return {};
  }

  [[nodiscard]] UNDULA_DETAIL_INLINE Point read() const noexcept {
    const Centre centre = is_fixed<T> ? centre_ : Centre{};
    const double sine = exact_value(output_) - centre.output;
    return {sine, (exact_value(second_) - centre.second - ellipse_.by_sine * sine) * per_cosine_};
  }

  UNDULA_DETAIL_INLINE void write_second(Point point) noexcept {
    const double second = ellipse_.by_sine * point.sine + ellipse_.by_cosine * point.cosine;
    assign(second_, is_fixed<T> ? second + centre_.second : second);
  }

  template <class V> [[nodiscard]] UNDULA_DETAIL_INLINE Angles<V> angle_of(V hz) const noexcept {
    const V wanted = clamp(hz * per_nyquist_, -fastest, fastest);
    return {select(magnitude(wanted) < 1e-15, V{}, wanted)};
  }

  void apply(Frequency /*setting*/, const Ramp& hz) noexcept { tune(hz.to); }
  UNDULA_DETAIL_NOINLINE void tune(double hz) noexcept { turn_to(angle_of(hz)); }

  /// What the setter would do sample by sample, with the trigonometry in lanes.
  void modulate(std::span<T> out, const double* hz) noexcept {
    std::array<double, chunk_length> half_turns, sines, cosines;
    sweep<native_lanes<double>>(out.size(), [&](auto n, std::size_t i) {
      const auto w = angle_of(load<n>(hz + i));
      store(&half_turns[i], w.half_turns), store(&sines[i], w.half_sine);
      if (Form::needs_sine) store(&cosines[i], w.half_cosine);
    });
    for (std::size_t i = 0; i < out.size(); ++i) {
      turn_to({half_turns[i], sines[i], Form::needs_sine ? cosines[i] : 0});
      out[i] = tick();
    }
  }

  /// At 0 Hz the state and its ellipse stay as they are, which is how the phase gets through.
  UNDULA_DETAIL_NOINLINE void turn_to(const Angle& w) noexcept {
    const Ellipse ellipse = form_.tune(w);
    if (!fresh_ && ellipse.turn == turn_) return;
    turn_ = ellipse.turn;
    moving_ = turn_ != 0;
    if (!moving_ && !fresh_) return;

    const double cosine = read().cosine;
    const bool reversed = ellipse.by_cosine * ellipse_.by_cosine < 0;
    ellipse_ = moving_ ? ellipse : Ellipse{};
    per_cosine_ = 1 / ellipse_.by_cosine;
    centre_ = centre_of(form_);
    if (fresh_) [[unlikely]] {
      const double sine = sin_cycles(start_);
      assign(output_, sine);
      assign(second_, ellipse_.by_sine * sine + ellipse_.by_cosine * cos_cycles(start_));
      if (Form::as_published)
        output_ = State{sample_of(output_)}, second_ = State{sample_of(second_)};
    } else if (compensated) { // Nam's Eq. 15, and Dattorro's G
      write_second(restored({read().sine, cosine}));
    } else {
      const Point point = read();
      const double most =
          std::sqrt(greater(most_level * most_level - point.sine * point.sine, 0.0));
      // A cosine coefficient has no direction, so it is the state that turns round.
      if (reversed || (!is_fixed<T> && magnitude(point.cosine) > most)) {
        write_second({point.sine, limit(reversed ? -point.cosine : point.cosine, most)});
      }
    }
  }

  /// Brings a level that has strayed back to full, or to as much as its centre leaves room for.
  /// Near a peak the cosine can do that only by a leap of phase, so there it is more patient.
  [[nodiscard]] UNDULA_DETAIL_INLINE Point restored(Point point) const noexcept {
    const double full = is_fixed<T> ? lesser(node_limit<T>(1) - magnitude(centre_.output), 1.0) : 1;
    const double room = full * full - point.sine * point.sine;
    const double error = point.cosine * point.cosine - room;
    if (Form::clips || magnitude(error) < 0.002 + 0.016 * point.sine * point.sine) [[likely]] {
      return point;
    }
    return {point.sine, std::copysign(std::sqrt(greater(room, 0.0)), point.cosine)};
  }

  /// Floating point does not saturate, so a drift would end in infinity or in subnormals.
  UNDULA_DETAIL_NOINLINE void bound_level() noexcept {
    until_check_ = check_interval;
    if constexpr (std::floating_point<T>) {
      const auto [sine, cosine] = read();
      const double radius = std::sqrt(sine * sine + cosine * cosine);
      if (radius >= least_level && radius <= most_level) return;
      const double factor = clamp(radius, least_level, most_level) / greater(radius, 1e-30);
      assign(output_, sine * factor);
      write_second({sine * factor, radius < 1e-30 ? least_level : cosine * factor});
    }
  }

  Form form_;
  State output_{};
  State second_{};
  std::size_t until_check_ = check_interval;
  Ellipse ellipse_;
  double per_cosine_ = 1; // 1 / by_cosine
  Centre centre_;
  double turn_ = 0; // the ellipse's, or 0 while it stands still
  double rate_ = default_sample_rate;
  double per_nyquist_ = 0;
  double start_ = 0;
  bool fresh_ = true; // it has not moved since its reset
  bool moving_ = false;
};

/// What a form is unless it says otherwise.
struct PlainForm {
  static constexpr bool clips = false; ///< and so holds its own level
  /// Whether its feedback is Dattorro's own, which starts from no error and forgets a saturated
  /// one.
  static constexpr bool as_published = false;
  static constexpr bool needs_sine = false; ///< of the whole angle, as `Angle` gives it
};

} // namespace detail
} // namespace undula
