#pragma once

#include <array>
#include <cstddef>
#include <utility>

#include <undula/edge/search.hpp>

namespace undula::detail {

/// A chunk as steps. Step i arrives at sample i.
template <class R, Edges E> struct Path {
  using W = Word<R>;

  const Track<W>& track;
  const Past& before; ///< the chunk
  Doubts doubts;

  /// If it has jolts to go by, they are recalled into `past`.
  [[nodiscard]] UNDULA_DETAIL_INLINE Step step(std::size_t i, Past& past) const noexcept {
    const Move move = track.move(i);
    Step step{move.motion,
              move.acceleration,
              move.restart,
              move.cut,
              track.bare_phase(i) + track.offset(i),
              0,
              0,
              0,
              nullptr};
    if constexpr (has_widths) {
      step.first_width = i == 0 ? before.width : track.width.at(i - 1);
      step.last_width = track.width.at(i);
    }
    if constexpr (E >= Edges::corners)
      step.motion_before = i == 0   ? before.motion
                           : i == 1 ? track.entry.motion
                                    : track.motion(i - 1);
    if (track.trace || (i <= memory + 1 && is_jolted())) recall(i, past), step.past = &past;
    return step;
  }

  /// The past as it is after the chunk. It may be the one `before`.
  UNDULA_DETAIL_INLINE void leave(Past& past) const noexcept {
    const std::size_t last = track.count - 1;
    if (track.trace || last <= memory + 1) return recall(last, past);
    past.motion = track.glide.increment_at(last - 1), past.jolts = {};
    if constexpr (has_widths)
      past.width = track.width.at(last), past.width_jump = 0, past.width_jolts = {};
  }

  /// Without inputs, only the first two steps can have jolts of their own.
  UNDULA_DETAIL_INLINE void search_glide() noexcept {
    const auto size = [](Phase x) UNDULA_DETAIL_INLINE_LAMBDA {
      return (as_signed(x) ^ as_signed(x) >> 63) >> 8;
    };
    const Distance speed = distance_of(track.glide.increment);
    const Distance acceleration = size(track.glide.acceleration) | size(track.entry.acceleration);
    const Distance jolts = 2 * size(track.glide.increment - track.entry.motion) +
                           size(track.entry.motion - before.motion);
    Motion<Distance> phase{speed, acceleration * as_signed(Phase{track.count + 4}) + jolts, {}};
    Motion<Distance> widths{};
    if constexpr (has_widths) {
      widths.speed = distance_of_share(as_signed(track.width.ramp.slope));
      widths.jolts.a = 2 * magnitude(first_width_jump()) + magnitude(before.width_jump);
    }
    doubts.unsure = restarts() | (may_hide_edge<E>(phase, widths, whole_cycle) < 0 ? ~Steps{0} : 0);

    if constexpr (E >= Edges::corners) {
      doubts.rough =
          track.entry.motion != before.motion || track.width.at(0) != before.width ? 1 : 0;
      if (track.glide.acceleration == 0 && !track.width.moves()) {
        doubts.rough |= track.glide.increment != track.entry.motion ? 2U : 0U;
        return;
      }
      const auto side = [this](std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
        return shorter_side(distance_of_share(track.width.at(i)), whole_cycle);
      };
      phase = {magnitude(speed) + phase.acceleration, acceleration, {}}, widths.jolts = {};
      const bool rough =
          E == Edges::every_corner ||
          roughness<1>(phase, widths, lesser(side(0), side(track.count - 1)), whole_cycle) < 0;
      doubts.rough = rough ? ~Steps{0} : is_jolted() ? first_steps(memory + 2) : 0;
    }
  }

  /// Under inputs every step is asked, in lanes of top words.
  void search_trace() noexcept {
    Past past;
    const Step first = step(0, past);
    doubts = doubts_of<E>(first);
    doubts.unsure |= restarts();
    if constexpr (E == Edges::every_corner) doubts.rough = ~Steps{0};
    with_widest_lanes<R>([&](auto n) UNDULA_DETAIL_INLINE_LAMBDA { search_lanes<n>(first); });
  }

private:
  static constexpr bool has_widths = E != Edges::wraps;
  static constexpr std::size_t memory = 5; // of `Jolts`
  using Small = std::make_signed_t<W>;     // a part of a `cycle`, with room for sums
  static constexpr Small cycle = Small{1} << (word_bits<W> - 5);

  static Small small(Distance x) noexcept {
    return static_cast<Small>(sizeof(W) == sizeof x ? x * 8 : x >> 29);
  }

  [[nodiscard]] UNDULA_DETAIL_INLINE Steps restarts() const noexcept {
    return track.restarts << 1 | (track.entry.restart != 0 ? 1U : 0U);
  }

  [[nodiscard]] UNDULA_DETAIL_INLINE Distance first_width_jump() const noexcept {
    return before.jump_to(track.width.at(0), track.width.ramp.slope);
  }

  /// Whether the first steps of a glide remember a jolt.
  [[nodiscard]] bool is_jolted() const noexcept {
    return before.jolts.any() ||
           jolt_of(track.entry.motion - before.motion - track.entry.acceleration) != 0 ||
           jolt_of(track.glide.increment - track.entry.motion - track.glide.acceleration) != 0 ||
           (has_widths &&
            (before.width_jolts.any() || (before.width_jump | first_width_jump()) != 0));
  }

  /// The past up to and with step i.
  UNDULA_DETAIL_APART void recall(std::size_t i, Past& result) const noexcept {
    const std::size_t first = greater(i, memory) - memory;
    Past past = before;
    if (first == 0) past.add_motion(track.entry.motion, track.entry.acceleration);
    const Phase* const increments =
        track.trace && !track.trace->offset_moves ? track.trace->increment.data() : nullptr;
    for (std::size_t k = greater<std::size_t>(first, 1); k <= i; ++k) {
      past.add_motion(increments ? increments[k - 1] : track.motion(k), track.glide.acceleration);
    }
    result.motion = past.motion, result.jolts = past.jolts;
    if constexpr (has_widths) {
      if (first > 0) past.width = track.width.at(first - 1);
      for (std::size_t k = first; k <= i; ++k)
        past.add_width(track.width.at(k), track.width.ramp.slope);
      result.width = past.width, result.width_jump = past.width_jump,
      result.width_jolts = past.width_jolts;
    }
  }

  /// The speeds of `N` steps, and of those before them.
  template <std::size_t N> class Speeds {
    using V = Lanes<Small, N>;
    static constexpr std::size_t depth = E == Edges::corners ? memory : 1;

  public:
    /// Before the chunk stand those that would give the first step's jolts.
    UNDULA_DETAIL_INLINE Speeds(const Motion<Distance>& first, Small acceleration) noexcept
        : ramp_{acceleration}, first_{small(first.speed)} {
      const std::array jolts{first.jolts.a, first.jolts.b, first.jolts.c, first.jolts.d,
                             first.jolts.e};
      Small speed = first_;
      UNDULA_DETAIL_UNROLL
      for (std::size_t k = 0; k < depth; ++k) {
        speed = clamp(Small{speed - ramp_ - small(jolts[k])}, -cycle, cycle);
        rows_[k] = splat<N>(speed);
      }
    }

    /// From the speeds of the next steps. The very first is replaced by the one given.
    UNDULA_DETAIL_INLINE Motion<V> next(V speeds, bool first) noexcept {
      if (first) speeds = splice(1, splat<N>(first_), speeds);
      std::array<V, memory> jolts{};
      V later = speeds;
      UNDULA_DETAIL_UNROLL
      for (std::size_t k = 0; k < depth; ++k) {
        const V earlier = delayed<1>(std::exchange(rows_[k], later), later);
        jolts[k] = later - earlier - ramp_, later = earlier;
      }
      return {speeds, splat<N>(ramp_), {jolts[0], jolts[1], jolts[2], jolts[3], jolts[4]}};
    }

  private:
    Small ramp_;
    Small first_;
    std::array<V, depth> rows_; // row k is k steps late
  };

  template <std::size_t N> UNDULA_DETAIL_INLINE void search_lanes(const Step& first) noexcept {
    using V = Lanes<Small, N>;
    using Words = Lanes<W, N>;
    const Trace& trace = *track.trace;
    Speeds<N> speeds{phase_motion(first, first.past->jolts),
                     small(distance_of(track.glide.acceleration))};
    Speeds<N> widenings{
        has_widths ? width_motion(first, first.past->width_jolts) : Motion<Distance>{}, 0};
    Column<W> room;
    const W* const widths =
        has_widths ? track.width.template words<N>(room.data(), track.count) : nullptr;
    Words earlier{}, earlier_width{};
    Doubts found = doubts;
    for (std::size_t i = 0; i < track.count; i += N) {
      const Words phases = tops_of<W, N>([&](auto n, std::size_t k) UNDULA_DETAIL_INLINE_LAMBDA {
        const auto free = load<n>(&trace.phase[i + k]);
        return trace.offset_moves ? free + load<n>(&trace.offset[i + k]) : free;
      });
      const auto phase = speeds.next(
          as_signed(Words{phases - delayed<1>(std::exchange(earlier, phases), phases)}) >> 5,
          i == 0);
      Motion<V> width{};
      if constexpr (has_widths) {
        const Words now = load<N>(widths + i);
        width = widenings.next(
            as_signed(Words{now - delayed<1>(std::exchange(earlier_width, now), now)}) >> 3,
            i == 0);
      }
      found.unsure |= steps_where(may_hide_edge<E>(phase, width, cycle), i);
      if constexpr (E == Edges::corners) {
        const V side = shorter_side(V{as_signed(earlier_width) >> 3}, cycle);
        found.rough |= steps_where(roughness<1>(phase, width, side, cycle), i);
      }
    }
    doubts = found;
  }
};

} // namespace undula::detail
