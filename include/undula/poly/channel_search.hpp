#pragma once

// The modulated route's tests (edge/modulated/search.hpp), with one channel in each lane. They find
// the few channels whose latest step may hold a discontinuity, and say of which kind.

#include <cstddef>

#include <undula/edge/modulated/search.hpp>
#include <undula/edge/waves/saw_and_square.hpp>

namespace undula::detail {

/// The reasons to give a channel's latest step a closer look. Each member is negative in the lanes
/// of the channels for which its reason holds.
template <class V> struct ChannelTests {
  V at_zero{};  ///< the phase may have passed 0
  V at_width{}; ///< the phase may have passed the width
  V abrupt{};   ///< a jump of pitch or width, or a very short side, may have bent the triangle
};

/// Tests the step that arrives at the frame `now`, for `N` channels from `first` on. It makes only
/// the tests that waves of this `sensitivity` need.
template <std::size_t N, class R, class Phases>
UNDULA_DETAIL_INLINE auto test_channels(const Phases& phases, std::size_t now, std::size_t first,
                                        Sensitivity sensitivity) noexcept {
  using W = Word<R>;
  using Words = Lanes<W, N>;
  using V = Lanes<Coarse<W>, N>;

  // These three give a quantity as it was so many frames `ago`.
  const auto speed = [&](std::size_t ago) UNDULA_DETAIL_INLINE_LAMBDA -> V {
    return phase_words_to_coarse(phases.template increment_words<N>(now - ago, first));
  };
  const auto width = [&](std::size_t ago) UNDULA_DETAIL_INLINE_LAMBDA -> Words {
    return phases.template width_words<N>(now - ago, first);
  };
  const auto widening = [&](std::size_t ago) UNDULA_DETAIL_INLINE_LAMBDA -> V {
    return knob_words_to_coarse(Words{width(ago) - width(ago + 1)});
  };

  const Words from = phases.template phase_words<N>(now - 1, first);
  const Words to = phases.template phase_words<N>(now, first);
  StepSpeeds<V> speeds{.cycle = coarse_cycle<W>,
                       .speed = speed(0),
                       .change = magnitude(V{speed(0) - speed(1)}),
                       .widening = V{},
                       .width_change = V{}};
  ChannelTests<V> tests;
  tests.at_zero = as_signed(edge_bit<SawWave<R>>(from, to, Words{}, Words{})) |
                  speeds.template may_hide_edge<Sensitivity::phase>();
  if (sensitivity == Sensitivity::phase) return tests;

  // The one edge of a `SawAtWidthWave` is at the width.
  speeds.widening = widening(0);
  speeds.width_change = magnitude(V{widening(0) - widening(1)});
  tests.at_width = as_signed(edge_bit<SawAtWidthWave<R>>(from, to, width(1), width(0))) |
                   speeds.template may_hide_edge<Sensitivity::width>();
  if (sensitivity == Sensitivity::width) return tests;

  constexpr int margin = 1; // coarse values are rounded, so the tests must err toward yes
  tests.abrupt = speeds.template has_short_side<margin>(knob_words_to_coarse(width(0)));
  if (sign_bits(speeds.template changes_now<margin>()) != 0) {
    const auto changes_of = [](auto value) UNDULA_DETAIL_INLINE_LAMBDA {
      return IncrementChanges<V>{{value(0) - value(1), value(1) - value(2), value(2) - value(3),
                                  value(3) - value(4), value(4) - value(5)}};
    };
    const V jumped = speeds.template follows_jump<margin>(changes_of(speed), changes_of(widening));
    tests.abrupt = tests.abrupt | jumped;
  }
  return tests;
}

} // namespace undula::detail
