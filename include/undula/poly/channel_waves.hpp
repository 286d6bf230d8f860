#pragma once

// The four waveforms of all channels, a frame at a time. It is the modulated route's `play_sample`
// with one channel in each lane:
//
//     1. Test the latest step of every channel, in vectors.
//     2. Give the few that may have a discontinuity the modulated route's closer look, one by one.
//     3. Put the naive waveforms in and take the finished samples out, in vectors.

#include <array>
#include <concepts>
#include <cstddef>

#include <undula/classic/switching_classic.hpp>
#include <undula/poly/blep_ring.hpp>
#include <undula/poly/channel_phases.hpp>
#include <undula/poly/channel_search.hpp>

namespace undula::detail {

// The waves are numbered in the order of `ClassicShape`, as they are in `SwitchedWaves`.

inline constexpr std::size_t wave_count = 4;

constexpr std::size_t number_of(ClassicShape shape) noexcept {
  return static_cast<std::size_t>(shape);
}

template <class Wave> constexpr ClassicShape classic_shape_of() noexcept {
  using R = typename Wave::Real;
  if (std::same_as<Wave, SawWave<R>>) return ClassicShape::saw;
  if (std::same_as<Wave, SquareWave<R>>) return ClassicShape::square;
  if (std::same_as<Wave, TriangleWave<R>>) return ClassicShape::triangle;
  return ClassicShape::sine;
}

/// Some of the four waves, with a bit for each.
using WaveSet = unsigned;

constexpr WaveSet wave_bit(ClassicShape shape) noexcept { return 1U << number_of(shape); }

template <class T, std::size_t Channels, class Kernel> class ChannelWaves {
  using R = Real<T>;
  using W = Word<R>;
  using Method = BlepMethod<R, Kernel>;
  static constexpr std::size_t taps = Method::span;

  static constexpr WaveSet sine = wave_bit(ClassicShape::sine);
  static constexpr WaveSet triangle = wave_bit(ClassicShape::triangle);
  static constexpr WaveSet saw = wave_bit(ClassicShape::saw);
  static constexpr WaveSet square = wave_bit(ClassicShape::square);

public:
  using Phases = ChannelPhases<T, Channels, taps / 2>;

  /// Where the frames of each wave go, by its number. Only the waves that are asked for are
  /// written.
  using Destinations = std::array<T*, wave_count>;

  static constexpr double level = level_for<T>(rippled_peak(Shape::square));

  /// Notes which waves are asked for. One that comes back must not play what it was left with.
  UNDULA_DETAIL_INLINE void ask_for(WaveSet waves) noexcept {
    if (waves == asked_) return;
    clear_rings(waves & ~asked_);
    asked_ = waves;
  }

  /// Fills a channel's BLEP buffers as if its note had always been playing. It plays the kernel's
  /// length of that past, as a single oscillator's pre-roll does. The channel must have run ahead.
  UNDULA_DETAIL_NOINLINE void pre_roll(const Phases& phases, std::size_t channel) noexcept {
    const StepRecord steady = phases.template latest_step<true>(channel);
    SwitchedWaves<R> waves;
    for (std::size_t number = 0; number < wave_count; ++number) {
      if (!contains(asked_, number)) continue;
      waves.chosen = number;
      BlepSums<R, taps> sums;
      StepRecord step = steady;
      step.to -= taps * step.motion;
      for (std::size_t i = 0; i < taps; ++i) {
        waves.visit([&](auto& wave) { ModulatedRoute<Method>::play_sample(step, &sums, wave); });
        step.to += step.motion;
      }
      rings_[number].assign(head_, channel, sums);
    }
  }

  /// Plays the frame `now` of `N` channels, from `first` on. In each of the `destinations`, that
  /// frame begins at `offset`.
  template <std::size_t N>
  UNDULA_DETAIL_INLINE void play(const Phases& phases, std::size_t now, std::size_t first,
                                 const Destinations& destinations, std::size_t offset) noexcept {
    const WaveSet asked = asked_;

    // 1. The tests. Spare lanes are left out, since their width of 0 would fail one in every frame.
    const auto tests = test_channels<N, R>(phases, now, first, sensitivity_of_set(asked));
    const ChannelSet restarted = phases.restarted() >> first;
    const ChannelSet suspects =
        (sign_bits(tests.at_zero | tests.at_width | tests.abrupt) | restarted) &
        lanes_in_use<N, Channels>(first);

    // 2. The closer look.
    if (suspects != 0) [[unlikely]] {
      look_closer(phases, suspects << first,
                  {.at_zero = ChannelSet{sign_bits(tests.at_zero)} << first,
                   .at_width = ChannelSet{sign_bits(tests.at_width)} << first,
                   .abrupt = ChannelSet{sign_bits(tests.abrupt)} << first});
    }

    // 3. The naive waveforms go in, and the finished samples come out.
    using Words = Lanes<W, N>;
    const Words phase_words = phases.template phase_words<N>(now, first);
    const Words width_words = phases.template width_words<N>(now, first);
    const std::size_t head = head_;
    for_each_wave_type<SawWave<R>, SquareWave<R>, TriangleWave<R>, SineWave<R>>(
        [&]<class Wave>(std::size_t /*place*/) UNDULA_DETAIL_INLINE_LAMBDA {
          constexpr std::size_t number = number_of(classic_shape_of<Wave>());
          if (!contains(asked, number)) return;
          const typename Wave::template Naive<Words> naive{width_words};
          const auto finished = rings_[number].exchange(head, first, naive(phase_words));
          constexpr int shift = level_shift(level);
          store_channels<Channels>(destinations[number] + offset, first,
                                   to_sample<T, shift>(finished));
        });
  }

  /// Goes on to the next frame, once all the channels have played.
  void end_frame() noexcept { head_ = Ring::after(head_, 1); }

private:
  using Ring = BlepRing<R, Phases::length, taps>;

  /// The channels for which each of the `ChannelTests` said yes.
  struct Findings {
    ChannelSet at_zero;
    ChannelSet at_width;
    ChannelSet abrupt;
  };

  UNDULA_DETAIL_INLINE static Sensitivity sensitivity_of_set(WaveSet waves) noexcept {
    if ((waves & triangle) != 0) return Sensitivity::abrupt_changes;
    return (waves & square) != 0 ? Sensitivity::width : Sensitivity::phase;
  }

  UNDULA_DETAIL_NOINLINE void clear_rings(WaveSet waves) noexcept {
    for (std::size_t number = 0; number < wave_count; ++number) {
      if (contains(waves, number)) rings_[number].clear();
    }
  }

  /// Adds the residuals of the `suspects`. Each wave is asked only about its own kinds of edge.
  UNDULA_DETAIL_NOINLINE void look_closer(const Phases& phases, ChannelSet suspects,
                                          const Findings& found) noexcept {
    for_each_channel(suspects, [&](std::size_t channel) {
      WaveSet waves = 0;
      if (contains(phases.restarted(), channel)) waves |= sine | triangle | saw | square;
      if (contains(found.at_zero, channel)) waves |= triangle | saw | square;
      if (contains(found.at_width, channel)) waves |= triangle | square;
      if (contains(found.abrupt, channel) && phases.has_changed(channel)) waves |= triangle;
      waves &= asked_;

      // Without the square and the triangle, the width needs no curve.
      if ((waves & (square | triangle)) != 0) {
        add_residuals<SineWave<R>, TriangleWave<R>, SawWave<R>, SquareWave<R>>(phases, channel,
                                                                               waves);
      } else if (waves != 0) {
        add_residuals<SineWave<R>, SawWave<R>>(phases, channel, waves);
      }
    });
  }

  /// Adds the residuals of a channel's latest step, for those of the `Waves` that are `wanted`.
  template <class... Waves>
  UNDULA_DETAIL_INLINE void add_residuals(const Phases& phases, std::size_t channel,
                                          WaveSet wanted) noexcept {
    const StepRecord step = phases.template latest_step<any_has_width<Waves...>>(channel);
    const std::array numbers{number_of(classic_shape_of<Waves>())...};
    typename Ring::Residuals residuals;
    const auto ask = [&](std::size_t place, auto add_with) UNDULA_DETAIL_INLINE_LAMBDA {
      if (!contains(wanted, numbers[place])) return;
      residuals.clear();
      add_with(Method{residuals.data(), head_, step.motion});
      rings_[numbers[place]].add(channel, residuals);
    };
    add_residuals_of_step<R, sensitivity_of<Method, Waves...>(), Waves...>(step, ask);
  }

  std::array<Ring, wave_count> rings_;
  WaveSet asked_ = 0;
  std::size_t head_ = 0; // the coming frame's row in every ring
};

} // namespace undula::detail
