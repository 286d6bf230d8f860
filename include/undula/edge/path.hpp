#pragma once

#include <cstddef>

#include <undula/edge/doubts.hpp>

namespace undula::detail {

/// A chunk as steps. Step i arrives at sample i.
template <class R, Edges E> struct Path {
  using W = Word<R>;

  const Track<W>& track;
  const Step& before; ///< the chunk
  Doubts doubts;

  UNDULA_DETAIL_INLINE void search_glide() noexcept {
    doubts = doubts_of_glide<E>(track.start, track.count, before);
  }
  void search_trace() noexcept {
    with_widest_lanes<R, brief_loop>([this](auto n) UNDULA_DETAIL_INLINE_LAMBDA {
      doubts = doubts_of_trace<E, n>(track, before);
    });
  }

  /// Step i, as far as its edges need it: only recent jolts bend it, but older ones make it rough.
  UNDULA_DETAIL_INLINE void write_step(std::size_t i, Step& to) const noexcept {
    write_step(i, to, E >= Edges::corners && (doubts.rough >> i & 1) != 0 ? jolt_memory : 2);
  }

  /// The same in full. It may be written over the one `before`.
  UNDULA_DETAIL_INLINE void write_last_step(Step& to) const noexcept {
    write_step(track.count - 1, to, jolt_memory);
  }

  /// Calls `draw(phases, widths, i)` with the top words of each vector.
  template <std::size_t N, class F> UNDULA_DETAIL_INLINE void for_words(F draw) const noexcept {
    auto phases = track.template words<N>(), widths = track.width().template words<N>();
    const std::size_t count = track.count;
    std::size_t i = 0;
    do draw(phases.next(i), has_widths ? widths.next(i) : Lanes<W, N>{}, i);
    while ((i += N) < count);
  }

private:
  static constexpr bool has_widths = E != Edges::wraps;

  /// In a glide, the steps after the `last_jolted` go without the jolts of the first two.
  UNDULA_DETAIL_INLINE void write_step(std::size_t i, Step& to,
                                       std::size_t last_jolted) const noexcept {
    if (track.phases || i <= last_jolted) return retrace(i, to);
    const Registers& start = track.start;
    to.to = start.glide(start.offset).phase_at(i);
    to.acceleration = start.increment.slope, to.motion = start.increment.at(i - 1);
    to.motion_before = to.motion - to.acceleration, to.restart = to.cut = 0, to.jolts = {};
    if constexpr (has_widths) {
      to.first_width = as_signed(start.width.at(i - 1));
      to.last_width = as_signed(start.width.at(i));
      to.width_jump = 0, to.width_jolts = {};
    }
  }

  /// Takes as many steps as step i remembers.
  UNDULA_DETAIL_NOINLINE void retrace(std::size_t i, Step& to) const noexcept {
    const Registers& start = track.start;
    const Move plain{0, start.increment.slope, 0, 0};
    PhaseStep phase{};
    WidthStep width{};
    const auto take = [&](std::size_t k, Phase bare, const Move& move) UNDULA_DETAIL_INLINE_LAMBDA {
      phase.go_on(bare + track.offset(k), move);
      if (has_widths) width.widen(track.width().at(k), start.width.slope);
    };
    if (i > jolt_memory) { // only a trace comes so far
      const std::size_t first = i - jolt_memory - 1;
      UNDULA_DETAIL_UNROLL
      for (std::size_t k = 0; k < jolt_memory + 2; ++k)
        take(first + k, track.phases[first + k], plain);
    } else {
      phase = before, width = before;
      for (std::size_t k = 0; k <= i; ++k) take(k, track.phase(k), k == 0 ? start.latest : plain);
    }
    static_cast<PhaseStep&>(to) = phase;
    if (has_widths) static_cast<WidthStep&>(to) = width;
  }
};

} // namespace undula::detail
