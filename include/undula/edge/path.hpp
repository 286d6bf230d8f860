#pragma once

#include <cstddef>
#include <utility>

#include <undula/edge/search.hpp>

namespace undula::detail {

/// A chunk as steps. Step i arrives at sample i.
template <class R, Edges E> struct Path {
  using W = Word<R>;

  const Track<W>& track;
  const Step& before; ///< the chunk
  Doubts doubts;

  /// Makes `to` step i; it may be the one `before`. A glide has jolts only in its first two steps,
  /// and those after the `last_jolted` go without them.
  UNDULA_DETAIL_INLINE void write_step(std::size_t i, Step& to,
                                       std::size_t last_jolted = memory) const noexcept {
    if (track.phases || i <= last_jolted) return retrace(i, to);
    const Registers& start = track.start;
    to.to = start.glide().phase_at(i) + start.offset;
    to.acceleration = start.increment.slope, to.motion = start.increment.at(i - 1);
    to.motion_before = to.motion - to.acceleration, to.restart = to.cut = 0, to.jolts = {};
    if constexpr (has_widths) {
      to.first_width = as_signed(start.width.at(i - 1));
      to.last_width = as_signed(start.width.at(i));
      to.width_jump = 0, to.width_jolts = {};
    }
  }

  /// Calls `draw(phases, widths, i)` with the top words of each vector.
  template <std::size_t N, class F> UNDULA_DETAIL_INLINE void for_words(F draw) const noexcept {
    auto phases = track.template words<N>(), widths = track.width().template words<N>();
    const std::size_t count = track.count;
    std::size_t i = 0;
    do draw(phases.next(i), has_widths ? widths.next(i) : Lanes<W, N>{}, i);
    while ((i += N) < count);
  }

  /// The phase from which step 0 would come, had it no restart.
  [[nodiscard]] Phase entry() const noexcept { return before.to - track.start.latest.cut; }

  /// The whole glide is asked as one step, which changes as much as all of its own do.
  UNDULA_DETAIL_INLINE void search_glide() noexcept {
    const Registers& start = track.start;
    const Distance speed = distance_of(start.increment.value);
    const Distance entry_speed = distance_of(start.phase + start.offset - entry());
    const Distance first = entry_speed - distance_of(before.motion), second = speed - entry_speed;
    const Distance ramp = magnitude(distance_of(start.increment.slope));
    const Distance ramps = ramp + magnitude(distance_of(start.latest.acceleration));
    Motion<Distance> motion{whole_cycle, speed, magnitude(first) + 2 * (magnitude(second) + ramps),
                            0, 0};
    if constexpr (has_widths) {
      motion.widening = distance_of_share(as_signed(start.width.slope));
      const Distance jump = before.jump_to(as_signed(start.width.value), start.width.slope);
      motion.width_change = 2 * magnitude(jump) + magnitude(before.width_jump);
    }
    const Distance gain = ramp * as_signed(Phase{track.count}); // of speed, in the chunk
    if constexpr (E >= Edges::corners) find_rough(motion, gain, first, second);
    motion.change += gain;
    doubts.unsure = motion.template may_hide_edge<E>() < 0 ? ~Steps{0} : start.latest.restart != 0;
    doubts.forward = speed > greater<Distance>(motion.widening, 0) ? ~Steps{0} : 0;
  }

  /// Under inputs every step is asked, in lanes of top words.
  void search_trace() noexcept {
    doubts = {track.start.latest.restart != 0, E == Edges::every_corner ? ~Steps{0} : 0};
    with_widest_lanes<R, brief_loop>([this](auto n)
                                         UNDULA_DETAIL_INLINE_LAMBDA { search_lanes<n>(); });
  }

private:
  static constexpr bool has_widths = E != Edges::wraps;
  static constexpr std::size_t memory = Jolts<Distance>::length;

  /// Of a glide, from the changes of speed in its `first` and `second` steps.
  UNDULA_DETAIL_INLINE void find_rough(Motion<Distance> motion, Distance gain, Distance first,
                                       Distance second) noexcept {
    const Registers& start = track.start;
    const Distance ramp = distance_of(start.increment.slope), faint = motion.faint() / 2;
    const bool widened = as_signed(start.width.value) != before.last_width;
    const Steps changed = ramp != 0 || motion.widening != 0
                              ? ~Steps{0}
                              : Steps{first != 0 || widened} | Steps{second != 0} << 1;
    motion.speed = magnitude(motion.speed) + motion.change + gain;
    const auto is_short = [&](std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      return motion.has_short_side<1>(distance_of_share(as_signed(start.width.at(i)))) < 0;
    };
    if (E == Edges::every_corner || is_short(0) || is_short(track.count - 1)) {
      doubts.rough = changed;
    } else if (motion.change + motion.width_change > faint) {
      const Distance jolts = magnitude(first - distance_of(start.latest.acceleration)) +
                             magnitude(second - ramp) + motion.width_change +
                             before.jolts.largest() + before.width_jolts.largest();
      if (4 * jolts > faint) doubts.rough = changed & first_steps(memory + 1);
    }
  }

  /// Takes as many steps as step i remembers.
  UNDULA_DETAIL_APART void retrace(std::size_t i, Step& to) const noexcept {
    const Registers& start = track.start;
    const Move plain{0, start.increment.slope, 0, 0};
    PhaseStep phase{};
    WidthStep width{};
    const auto take = [&](std::size_t k, Phase bare, const Move& move) UNDULA_DETAIL_INLINE_LAMBDA {
      phase.go_on(bare + track.offset(k), move);
      if (has_widths) width.widen(track.width().at(k), start.width.slope);
    };
    if (i > memory) { // only a trace comes so far
      UNDULA_DETAIL_UNROLL
      for (std::size_t k = 0; k <= memory + 1; ++k)
        take(i - memory - 1 + k, track.phases[i - memory - 1 + k], plain);
    } else {
      phase = before, width = before;
      for (std::size_t k = 0; k <= i; ++k) take(k, track.phase(k), k == 0 ? start.latest : plain);
    }
    static_cast<PhaseStep&>(to) = phase;
    if (has_widths) static_cast<WidthStep&>(to) = width;
  }

  template <std::size_t N> UNDULA_DETAIL_INLINE void search_lanes() noexcept {
    using Small = std::make_signed_t<W>; // a part of a `cycle`, with room for sums
    using V = Lanes<Small, N>;
    constexpr Small cycle = Small{1} << (word_bits<W> - 5);
    const auto small = [](Distance x) UNDULA_DETAIL_INLINE_LAMBDA {
      return splat<N>(static_cast<Small>(sizeof(W) == sizeof x ? x * 8 : x >> 29));
    };
    const auto lanes_of = [&](const Jolts<Distance>& x) UNDULA_DETAIL_INLINE_LAMBDA {
      return Jolts<V>{small(x.a), small(x.b), small(x.c), small(x.d), small(x.e)};
    };
    const auto rise = [](auto& earlier, auto now) UNDULA_DETAIL_INLINE_LAMBDA { // from step to step
      return as_signed(decltype(now){now - delayed<1>(std::exchange(earlier, now), now)});
    };

    const Registers& start = track.start;
    const Distance ramp = distance_of(start.increment.slope),
                   entry_ramp = distance_of(start.latest.acceleration);
    auto phase = splat<N>(top<W>(entry())), width = splat<N>(top<W>(as<Phase>(before.last_width)));
    V speed = small(distance_of(before.motion) + entry_ramp - ramp);
    V widening =
        small(has_widths ? before.width_jump + distance_of_share(as_signed(start.width.slope)) : 0);
    Jolts<V> jolts = lanes_of(before.jolts), width_jolts = lanes_of(before.width_jolts);
    const V acceleration = small(ramp), most = small(magnitude(ramp) + magnitude(entry_ramp));
    auto widths = track.width().template words<N>();
    Doubts found = doubts;
    for (std::size_t i = 0; i < track.count; i += N) {
      jolts.push(rise(speed, V{rise(phase, load<N>(track.traced + i)) >> 5}) - acceleration);
      if constexpr (has_widths)
        width_jolts.push(rise(widening, V{rise(width, widths.next(i)) >> 3}));
      const Motion<V> motion{cycle, speed, most + magnitude(jolts.a), widening,
                             magnitude(width_jolts.a)};
      found.unsure |= steps_where(motion.template may_hide_edge<E>(), i);
      found.forward |= steps_where(V{greater(widening, V{}) + 2 - speed}, i);
      if constexpr (E == Edges::corners) {
        found.rough |= steps_where(V{motion.template has_short_side<1>(as_signed(width) >> 3) |
                                     motion.template jumps<1>(jolts, width_jolts)},
                                   i);
      }
    }
    doubts = found;
  }
};

} // namespace undula::detail
