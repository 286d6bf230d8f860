#pragma once

#include <cstddef>

#include <undula/core/accumulator/parabola.hpp>
#include <undula/core/controls/ramp.hpp>
#include <undula/core/scales.hpp>
#include <undula/core/sinusoid.hpp>

namespace undula::detail {

/// A partial fades out over this last part of the band under Nyquist, so that a vibrato can take it
/// across without a click. At 44.1 kHz the fade begins at 21.6 kHz, above hearing.
inline constexpr double partial_fade_width = 0.02;

/// A partial of a `SineBank` while its pitch ramps. No recursion keeps its level then, so it plays
/// from a phase accumulator, as a `Sine` does. Its speed, which is its frequency in cycles a
/// sample, may pass Nyquist, where it is silent.
///
/// Both ramps are counted back from their targets, so that they arrive exactly:
///
///     speed = target speed - samples left * speed slope
///     level = target level + remainder * level gap,    remainder = samples left / length
template <class R> class GlidingPartial {
  using W = Word<R>;

  /// A speed has 8 bits before the point, so that it can pass Nyquist without wrapping. Shifting
  /// them out gives a phase increment.
  static constexpr int speed_whole_bits = 8;
  static constexpr int speed_fraction_bits = 64 - speed_whole_bits;

  /// Speeds are clamped to this, so that the difference of two still fits those bits with its sign.
  static constexpr double highest_speed = 32;

  /// The remainder runs from 1 to 0, and needs a bit for the 1 and one for a sign.
  static constexpr int remainder_whole_bits = 2;

public:
  Phase phase = 0;

  /// The samples until the ramp ends; 0 when there is no ramp.
  [[nodiscard]] std::size_t samples_left() const noexcept { return samples_left_; }

  /// The speed at the latest sample.
  [[nodiscard]] double speed() const noexcept {
    constexpr double unit = power_of_two(-speed_fraction_bits);
    return static_cast<double>(speed_at(samples_left_)) * unit;
  }

  /// The level at the latest sample, before any fade near Nyquist.
  [[nodiscard]] R level() const noexcept { return level_of(top<W>(remainder_at(samples_left_))); }

  /// The phase increment at the end of the ramp.
  [[nodiscard]] Phase last_increment() const noexcept {
    return as<Phase>(target_speed_) << speed_whole_bits;
  }

  void start(const Ramp& speed, R from_level, R to_level) noexcept {
    const auto to_integer = [](double cycles) {
      return as_signed(fixed_point(limit(cycles, highest_speed), speed_fraction_bits));
    };
    samples_left_ = lesser(speed.samples, longest_ramp);
    target_speed_ = to_integer(speed.to);
    const PhaseDelta speed_change = target_speed_ - to_integer(speed.from);
    constexpr Phase whole_ramp = Phase{1} << (64 - remainder_whole_bits);
    speed_slope_ = speed_change / as_signed(Phase{samples_left_});
    remainder_step_ = whole_ramp / samples_left_;

    // The lines are counted back from their ends. What their slopes round off would be heard at
    // the start of a very long one, so that one starts exactly instead.
    const bool is_long = samples_left_ > longest_line;
    shortfall_ = is_long ? speed_change % as_signed(Phase{samples_left_}) : 0;
    last_remainder_ = is_long ? whole_ramp % samples_left_ : 0;
    target_level_ = to_level;
    level_gap_ = from_level - to_level;
  }

  void stop() noexcept { samples_left_ = 0; }

  /// Adds `count` samples, no more than are left, to `sums`. It writes on to the end of the last
  /// vector.
  template <std::size_t N>
  UNDULA_DETAIL_INLINE void add_to_sums(R* sums, std::size_t count) noexcept {
    constexpr R fade_slope = constant<R>(2 / partial_fade_width); // per cycle a sample
    const auto speed = as<Phase>(speed_at(samples_left_ - 1));
    const auto slope = as<Phase>(speed_slope_);
    const PhaseParabola glide{phase, speed << speed_whole_bits, slope << speed_whole_bits};
    ParabolaWords<W, N> phases{glide};
    ParabolaWords<W, N> speeds{{speed, slope, 0}};
    ParabolaWords<W, N> remainders{{remainder_at(samples_left_ - 1), 0 - remainder_step_, 0}};
    for (std::size_t i = 0; i < count; i += N) {
      const auto cycles =
          magnitude(to_real<R, word_bits<W> - speed_whole_bits>(as_signed(speeds.next())));
      const auto under_nyquist = -cycles + constant<R>(0.5);
      const auto fade = clamp(wide_times(under_nyquist, splat<N>(fade_slope)), R{}, constant<R>(1));
      add_to(sums + i, sine<R>(phases.next()) * fade * level_of(remainders.next()));
    }
    phase = glide.phase_at(count);
    samples_left_ -= count;
  }

private:
  [[nodiscard]] PhaseDelta speed_at(std::size_t before_end) const noexcept {
    return target_speed_ - shortfall_ - as_signed(Phase{before_end}) * speed_slope_;
  }
  [[nodiscard]] Phase remainder_at(std::size_t before_end) const noexcept {
    return last_remainder_ + before_end * remainder_step_;
  }

  /// Gives the level for lanes of the remainder's top word.
  template <class V> [[nodiscard]] UNDULA_DETAIL_INLINE auto level_of(V remainder) const noexcept {
    return to_real<R, word_bits<W> - remainder_whole_bits>(as_signed(remainder)) * level_gap_ +
           target_level_;
  }

  std::size_t samples_left_ = 0;
  PhaseDelta target_speed_ = 0;
  PhaseDelta speed_slope_ = 0;
  PhaseDelta shortfall_ = 0;
  Phase remainder_step_ = 0;
  Phase last_remainder_ = 0;
  R target_level_{};
  R level_gap_{};
};

} // namespace undula::detail
