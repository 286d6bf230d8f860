#pragma once

// The doubts of one step, of a glide and of a trace.

#include <cstddef>
#include <utility>

#include <undula/edge/search.hpp>

namespace undula::detail {

template <Edges E> UNDULA_DETAIL_INLINE Doubts doubts_of(const Step& step) noexcept {
  const bool changes = step.motion != step.motion_before || step.last_width != step.first_width;
  return {step.restart != 0 || motion_of(step).may_hide_edge<E>() < 0,
          E >= Edges::corners && changes && is_rough<E>(step)};
}

/// A glide is asked as one step, which changes as much as all of its own do. Only its first two
/// can have jolts.
template <Edges E>
UNDULA_DETAIL_INLINE Doubts doubts_of_glide(const Registers& start, std::size_t count,
                                            const Step& before) noexcept {
  const Distance speed = distance_of(start.increment.value),
                 ramp = distance_of(start.increment.slope);
  const Distance entry = distance_of(start.phase + start.offset + start.latest.cut - before.to);
  const Distance entry_ramp = distance_of(start.latest.acceleration);
  const Distance first = entry - distance_of(before.motion), second = speed - entry;
  const Distance change =
      magnitude(first) + 2 * (magnitude(second) + magnitude(ramp) + magnitude(entry_ramp));
  const Distance gain = magnitude(ramp) * as_signed(Phase{count}); // of speed, in the chunk
  Motion<Distance> motion{whole_cycle, speed, change + gain, 0, 0};
  const Share width = as_signed(start.width.value);
  if constexpr (E != Edges::wraps) {
    motion.widening = distance_of_share(as_signed(start.width.slope));
    motion.width_change =
        2 * magnitude(before.jump_to(width, start.width.slope)) + magnitude(before.width_jump);
  }
  const Steps unsure = motion.may_hide_edge<E>() < 0 ? all_steps : start.latest.restart != 0;
  Steps rough = 0;

  if constexpr (E >= Edges::corners) {
    const Steps in_entry = first != 0 || width != before.last_width ? 1 : 0;
    const Steps changed =
        ramp != 0 || motion.widening != 0 ? all_steps : in_entry | (second != 0 ? 2 : 0);
    motion.speed = magnitude(speed) + change + gain, motion.change = change;
    const Distance short_side =
        motion.has_short_side<1>(distance_of_share(width)) |
        motion.has_short_side<1>(distance_of_share(as_signed(start.width.at(count - 1))));
    if (E == Edges::every_corner || short_side < 0) {
      rough = changed;
    } else if (change + motion.width_change > motion.faint() / 2) {
      const bool jolted =
          magnitude(first - entry_ramp) + magnitude(second - ramp) + motion.width_change >
          motion.faint() / 8;
      if (jolted || before.jolts.any() || before.width_jolts.any())
        rough = changed & first_steps(jolt_memory + 1);
    }
  }
  return {unsure, rough, speed > greater<Distance>(motion.widening, 0) ? all_steps : 0};
}

/// Under inputs every step is asked, in lanes of top words.
template <Edges E, std::size_t N, class W>
UNDULA_DETAIL_INLINE Doubts doubts_of_trace(const Track<W>& track, const Step& before) noexcept {
  using Small = std::make_signed_t<W>; // a part of a `cycle`, with room for sums
  using V = Lanes<Small, N>;
  constexpr Small cycle = Small{1} << (word_bits<W> - 5);
  const auto narrowed = [](Distance x) UNDULA_DETAIL_INLINE_LAMBDA {
    return splat<N>(static_cast<Small>(sizeof(W) == sizeof x ? x * 8 : x >> 29));
  };
  const auto lanes_of = [&](const Jolts<Distance>& x) UNDULA_DETAIL_INLINE_LAMBDA {
    return Jolts<V>{narrowed(x.a), narrowed(x.b), narrowed(x.c), narrowed(x.d), narrowed(x.e)};
  };
  const auto rise = [](auto& earlier, auto now) UNDULA_DETAIL_INLINE_LAMBDA { // from step to step
    return as_signed(decltype(now){now - delayed<1>(std::exchange(earlier, now), now)});
  };

  const Registers& start = track.start;
  const Distance ramp = distance_of(start.increment.slope);
  const Distance entry_ramp = distance_of(start.latest.acceleration);
  const V acceleration = narrowed(ramp), most = narrowed(magnitude(ramp) + magnitude(entry_ramp));
  auto phase = splat<N>(top<W>(before.to - start.latest.cut));
  auto width = splat<N>(top<W>(as<Phase>(before.last_width)));
  V speed = narrowed(distance_of(before.motion) + entry_ramp - ramp), widening{};
  if (E != Edges::wraps)
    widening = narrowed(before.width_jump + distance_of_share(as_signed(start.width.slope)));
  Jolts<V> jolts = lanes_of(before.jolts), width_jolts = lanes_of(before.width_jolts);

  Steps at_nyquist = 0;
  auto widths = track.width().template words<N>();
  Doubts doubts{start.latest.restart != 0, E == Edges::every_corner ? all_steps : 0};
  for (std::size_t i = 0; i < track.count; i += N) {
    jolts.push(rise(speed, V{rise(phase, load<N>(track.traced + i)) >> 5}) - acceleration);
    if (E != Edges::wraps) width_jolts.push(rise(widening, V{rise(width, widths.next(i)) >> 3}));
    const Motion<V> motion{cycle, speed, most + magnitude(jolts.a), widening,
                           magnitude(width_jolts.a)};
    doubts.unsure |= steps_where(motion.template may_hide_edge<E>(), i);
    doubts.forward |= steps_where(V{greater(widening, V{}) + 2 - speed}, i);
    if constexpr (E == Edges::corners) {
      doubts.rough |= steps_where(motion.template has_short_side<1>(as_signed(width) >> 3), i) |
                      steps_where(motion.template jumps<1>(jolts, width_jolts), i);
      at_nyquist |= steps_where(V{(cycle / 2 - 2) - magnitude(speed)}, i);
    }
  }
  // There the words cannot tell which way it went, and the steps that follow remember that.
  for (std::size_t later = 1; later <= jolt_memory; ++later) doubts.rough |= at_nyquist << later;
  return doubts;
}

} // namespace undula::detail
