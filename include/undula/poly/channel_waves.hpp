#pragma once

// The four waveforms of all channels, a frame at a time. It is the modulated route's `play_sample`
// with one channel in each lane:
//
//     1. Test the latest step of every channel, in vectors.
//     2. Give the few that may have a discontinuity the modulated route's closer look, one by one.
//     3. Put the naive waveforms in and take the finished samples out, in vectors.

#include <array>
#include <cstddef>

#include <undula/classic/switching_classic.hpp>
#include <undula/poly/blep_ring.hpp>
#include <undula/poly/channel_phases.hpp>
#include <undula/poly/channel_search.hpp>

namespace undula::detail {

/// Some of the four waves, with a bit for each in the order of `ClassicShape`.
using WaveSet = unsigned;
inline constexpr std::size_t wave_count = 4;

constexpr std::size_t number_of(ClassicShape shape) noexcept {
  return static_cast<std::size_t>(shape);
}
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

  /// Where a frame of each wave goes, in the order of `ClassicShape`; null if it is not asked for.
  using Frames = std::array<T*, wave_count>;

  static constexpr double level = level_for<T>(rippled_peak(Shape::square));

  /// Notes which waves are asked for. One that comes back must not play what it was left with.
  UNDULA_DETAIL_INLINE void ask_for(WaveSet waves) noexcept {
    if (waves == asked_) return;
    clear_rings(waves & ~asked_);
    asked_ = waves;
  }

  /// Plays the kernel's length of a channel's past, as a single oscillator's pre-roll does. The
  /// channel must have run ahead.
  UNDULA_DETAIL_NOINLINE void pre_roll(const Phases& motion, std::size_t channel) noexcept {
    const Step steady = motion.template step<true>(channel);
    SwitchedWaves<R> waves;
    for (waves.chosen = 0; waves.chosen < wave_count; ++waves.chosen) {
      if ((asked_ >> waves.chosen & 1) == 0) continue;
      BlepSums<R, taps> sums;
      Step step = steady;
      step.to -= taps * step.motion;
      for (std::size_t i = 0; i < taps; ++i) {
        waves.visit([&](auto& wave) { ModulatedRoute<Method>::play_sample(step, &sums, wave); });
        step.to += step.motion;
      }
      rings_[waves.chosen].assign(head_, channel, sums);
    }
  }

  /// Plays the coming frame of `N` channels, from `first` on.
  template <std::size_t N>
  UNDULA_DETAIL_INLINE void play(const Phases& motion, std::size_t now, std::size_t first,
                                 const Frames& frames, std::size_t offset) noexcept {
    const WaveSet asked = asked_;

    // 1. and 2.
    const auto tests = test_channels<N, R>(motion, now, first, (asked & (square | triangle)) != 0,
                                           (asked & triangle) != 0);
    constexpr ChannelSet all_lanes = (ChannelSet{1} << N) - 1;
    const ChannelSet restarted = motion.restarted() >> first & all_lanes;
    if ((sign_bits(tests.at_zero | tests.at_width | tests.abrupt) | restarted) != 0) [[unlikely]] {
      look_closer(motion, first, sign_bits(tests.at_zero), sign_bits(tests.at_width),
                  sign_bits(tests.abrupt), restarted);
    }

    // 3.
    using Words = Lanes<W, N>;
    const Words phases = motion.template phases<N>(now, first);
    const Words widths = motion.template widths<N>(now, first);
    const std::size_t head = head_;
    const auto put = [&]<class Wave>(ClassicShape shape) UNDULA_DETAIL_INLINE_LAMBDA {
      if ((asked & wave_bit(shape)) == 0) return;
      const typename Wave::template Naive<Words> naive{widths};
      const auto finished = rings_[number_of(shape)].exchange(head, first, naive(phases));
      constexpr int shift = level_shift(level);
      store_channels<Channels>(frames[number_of(shape)] + offset, first,
                               to_sample<T, shift>(finished));
    };
    put.template operator()<SawWave<R>>(ClassicShape::saw);
    put.template operator()<SquareWave<R>>(ClassicShape::square);
    put.template operator()<TriangleWave<R>>(ClassicShape::triangle);
    put.template operator()<SineWave<R>>(ClassicShape::sine);
  }

  /// Goes on to the next frame, once all the channels have played.
  void end_frame() noexcept { head_ = Ring::after(head_, 1); }

private:
  using Ring = BlepRing<R, Phases::length, taps>;

  UNDULA_DETAIL_NOINLINE void clear_rings(WaveSet waves) noexcept {
    for (std::size_t k = 0; k < wave_count; ++k) {
      if ((waves >> k & 1) != 0) rings_[k].clear();
    }
  }

  /// Asks each wave about the channels that may have one of its own edges. In the four sets, bit 0
  /// is the channel `first`.
  UNDULA_DETAIL_NOINLINE void look_closer(const Phases& motion, std::size_t first,
                                          ChannelSet at_zero, ChannelSet at_width,
                                          ChannelSet abrupt, ChannelSet restarted) noexcept {
    for_each_channel(at_zero | at_width | abrupt | restarted, [&](std::size_t lane) {
      const std::size_t channel = first + lane;
      if (channel >= Channels) return; // a spare lane
      const auto is_in = [lane](ChannelSet set) { return (set >> lane & 1) != 0; };

      WaveSet waves = 0;
      if (is_in(restarted)) waves |= sine | triangle | saw | square;
      if (is_in(at_zero)) waves |= triangle | saw | square;
      if (is_in(at_width)) waves |= triangle | square;
      if (is_in(abrupt) && motion.has_changed(channel)) waves |= triangle;
      waves &= asked_;

      // Without the square and the triangle, the width needs no curve.
      if ((waves & (square | triangle)) != 0) {
        add_residuals<SineWave<R>, TriangleWave<R>, SawWave<R>, SquareWave<R>>(motion, channel,
                                                                               waves, {0, 1, 2, 3});
      } else if (waves != 0) {
        add_residuals<SineWave<R>, SawWave<R>>(
            motion, channel, waves, {number_of(ClassicShape::sine), number_of(ClassicShape::saw)});
      }
    });
  }

  /// Adds the residuals of a channel's latest step to those of the `Waves` that are in the set
  /// `asked`. Their `numbers` are their places in `ClassicShape`.
  template <class... Waves>
  UNDULA_DETAIL_INLINE void
  add_residuals(const Phases& motion, std::size_t channel, WaveSet asked,
                std::array<std::size_t, sizeof...(Waves)> numbers) noexcept {
    const Step step = motion.template step<any_has_width<Waves...>>(channel);
    typename Ring::Residuals residuals;
    const auto ask = [&](std::size_t k, auto add_with) UNDULA_DETAIL_INLINE_LAMBDA {
      if ((asked >> numbers[k] & 1) == 0) return;
      residuals.clear();
      add_with(Method{residuals.data(), head_, step.motion});
      rings_[numbers[k]].add(channel, residuals);
    };
    add_residuals_of_step<R, sensitivity_of<Method, Waves...>(), Waves...>(step, ask);
  }

  std::array<Ring, wave_count> rings_;
  WaveSet asked_ = 0;
  std::size_t head_ = 0;
};

} // namespace undula::detail
