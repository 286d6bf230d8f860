#pragma once

// The modulated route's tests (edge/modulated/search.hpp), with one channel in each lane. They find
// the few channels whose latest step may hold a discontinuity, wave by wave.

#include <array>
#include <cstddef>
#include <cstdint>

#include <undula/edge/modulated/search.hpp>
#include <undula/edge/waves/saw_and_square.hpp>

namespace undula::detail {

/// Each member has its top bit set in the lanes of the channels that need a closer look.
template <class V> struct ChannelTests {
  V at_zero{};  ///< the phase may have passed 0
  V at_width{}; ///< it may have passed the width
  V abrupt{};   ///< a triangle's step may be abrupt
};

/// Tests the latest step of `N` channels from `first` on. The last two tests are made only if they
/// are needed, `for_width` and `for_corners`.
template <std::size_t N, class R, class Phases>
UNDULA_DETAIL_INLINE auto test_channels(const Phases& motion, std::size_t now, std::size_t first,
                                        bool for_width, bool for_corners) noexcept {
  using W = Word<R>;
  using Words = Lanes<W, N>;
  using V = Lanes<Coarse<W>, N>;
  const auto speed = [&](std::size_t ago) UNDULA_DETAIL_INLINE_LAMBDA -> V {
    return phase_words_to_coarse(motion.template increments<N>(now - ago, first));
  };
  const auto width = [&](std::size_t ago) UNDULA_DETAIL_INLINE_LAMBDA -> Words {
    return motion.template widths<N>(now - ago, first);
  };
  const auto widening = [&](std::size_t ago) UNDULA_DETAIL_INLINE_LAMBDA -> V {
    return knob_words_to_coarse(Words{width(ago) - width(ago + 1)});
  };

  const Words from = motion.template phases<N>(now - 1, first);
  const Words to = motion.template phases<N>(now, first);
  StepSpeeds<V> speeds{coarse_cycle<W>, speed(0), magnitude(V{speed(0) - speed(1)}), V{}, V{}};
  ChannelTests<V> tests;
  tests.at_zero = as_signed(edge_bit<SawWave<R>>(from, to, Words{}, Words{})) |
                  speeds.template may_hide_edge<Sensitivity::phase>();
  if (!for_width) return tests;

  speeds.widening = widening(0);
  speeds.width_change = magnitude(V{widening(0) - widening(1)});
  tests.at_width = as_signed(edge_bit<LaggingSawWave<R>>(from, to, width(1), width(0))) |
                   speeds.template may_hide_edge<Sensitivity::width>();
  if (!for_corners) return tests;

  tests.abrupt = speeds.template has_short_side<1>(knob_words_to_coarse(width(0)));
  if (sign_bits(speeds.template changes_now<1>()) != 0) {
    const auto changes_of = [](auto value) UNDULA_DETAIL_INLINE_LAMBDA {
      return IncrementChanges<V>{{value(0) - value(1), value(1) - value(2), value(2) - value(3),
                                  value(3) - value(4), value(4) - value(5)}};
    };
    tests.abrupt =
        tests.abrupt | speeds.template follows_jump<1>(changes_of(speed), changes_of(widening));
  }
  return tests;
}

} // namespace undula::detail
