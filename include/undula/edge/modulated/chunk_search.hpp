#pragma once

// The tests of search.hpp over a whole chunk, with one step in each lane. Vectors find the few
// steps in which something happens, and scalar code then visits only those.

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include <undula/core/accumulator/chunks.hpp>
#include <undula/edge/modulated/search.hpp>

namespace undula::detail {

/// Some of the steps of a chunk. Bit i stands for the step that arrives at sample i.
using StepSet = std::conditional_t<(chunk_length > 32), std::uint64_t, std::uint32_t>;

/// The first `count` steps, from 1 to `chunk_length`.
constexpr StepSet first_steps(std::size_t count) noexcept {
  return ~StepSet{0} >> (word_bits<StepSet> - static_cast<int>(count));
}

/// The steps from `first` on whose lanes have their top bit set.
template <class V> UNDULA_DETAIL_INLINE StepSet steps_where(V tests, std::size_t first) noexcept {
  return StepSet{sign_bits(as_signed(tests))} << first;
}

/// Gives each lane the value of the step before its own.
template <class V> class OneStepBack {
public:
  /// The value before the first lane is the last lane of `earlier`.
  UNDULA_DETAIL_INLINE explicit OneStepBack(V earlier) noexcept : earlier_{earlier} {}

  UNDULA_DETAIL_INLINE V operator()(V now) noexcept {
    const V before = delayed<1>(earlier_, now);
    earlier_ = now;
    return before;
  }

private:
  V earlier_;
};

/// Gives, for each wave, the steps of a chunk that need a closer look. The step `before` is the
/// last of the chunk before. `widths` is read only if a wave has a width.
template <std::size_t N, class Method, class... Waves, class W>
UNDULA_DETAIL_INLINE std::array<StepSet, sizeof...(Waves)>
search_chunk(const ModulatedChunk<W>& chunk, const W* widths, const StepRecord& before) noexcept {
  constexpr Sensitivity sensitivity = sensitivity_of<Method, Waves...>();
  constexpr bool has_width = sensitivity != Sensitivity::phase;
  using Words = Lanes<W, N>;
  using V = Lanes<Coarse<W>, N>;
  const auto coarse = [](PhaseDelta x)
                          UNDULA_DETAIL_INLINE_LAMBDA { return splat<N>(delta_to_coarse<W>(x)); };
  const auto coarse_changes =
      [&](const IncrementChanges<PhaseDelta>& changes) UNDULA_DETAIL_INLINE_LAMBDA {
        const auto& x = changes.ago;
        return IncrementChanges<V>{
            {coarse(x[0]), coarse(x[1]), coarse(x[2]), coarse(x[3]), coarse(x[4])}};
      };

  // Step 0 has the ramps of the chunk before. The speeds before it are given here as if it had this
  // chunk's, so that every lane can take away the same slope.
  const AccumulatorState& start = chunk.start;
  const PhaseDelta slope = increment_to_delta(start.increment.slope);
  const PhaseDelta slope_before = increment_to_delta(start.latest.acceleration);
  const V acceleration = coarse(slope);
  const V most_acceleration = coarse(magnitude(slope) + magnitude(slope_before));
  OneStepBack<Words> phase_before{splat<N>(top<W>(before.to - start.latest.cut))};
  OneStepBack<Words> width_before{splat<N>(knob_to_word<W>(before.last_width))};
  OneStepBack<V> speed_before{coarse(increment_to_delta(before.motion) + slope_before - slope)};
  OneStepBack<V> widening_before{
      coarse(before.off_ramp + knob_to_delta(as_signed(start.width.slope)))};
  IncrementChanges<V> changes = coarse_changes(before.changes);
  IncrementChanges<V> width_changes = coarse_changes(before.width_changes);

  std::array<StepSet, sizeof...(Waves)> found{};
  StepSet unsure = start.latest.restart != no_restart ? 1 : 0;
  StepSet abrupt = sensitivity == Sensitivity::every_change ? ~StepSet{0} : 0;
  StepSet at_nyquist = 0;

  for (std::size_t i = 0; i < chunk.count; i += N) {
    const Words to = load<N>(chunk.words + i);
    const Words from = phase_before(to);
    const V speed = phase_words_to_coarse(Words{to - from});
    changes.push(speed - speed_before(speed) - acceleration);

    Words to_width{};
    Words from_width{};
    V widening{};
    if constexpr (has_width) {
      to_width = load<N>(widths + i);
      from_width = width_before(to_width);
      widening = knob_words_to_coarse(Words{to_width - from_width});
      width_changes.push(widening - widening_before(widening));
    }

    for_each_wave_type<Waves...>([&]<class Wave>(std::size_t k) UNDULA_DETAIL_INLINE_LAMBDA {
      found[k] |= steps_where(edge_bit<Wave>(from, to, from_width, to_width), i);
    });

    const StepSpeeds<V> speeds{coarse_cycle<W>, speed,
                               most_acceleration + magnitude(changes.ago[0]), widening,
                               magnitude(width_changes.ago[0])};
    unsure |= steps_where(speeds.template may_hide_edge<sensitivity>(), i);
    if constexpr (sensitivity == Sensitivity::abrupt_changes) {
      const V short_side = speeds.template has_short_side<1>(knob_words_to_coarse(to_width));
      const V after_jump = speeds.template follows_jump<1>(changes, width_changes);
      abrupt |= steps_where(V{short_side | after_jump}, i);
      at_nyquist |= steps_where(is_at_nyquist(coarse_cycle<W>, speed), i);
    }
  }

  // The changes that follow a step at Nyquist are wrong for as long as they are remembered.
  for (std::size_t later = 1; later <= remembered_changes; ++later) abrupt |= at_nyquist << later;

  constexpr std::array is_triangle{Waves::is_triangle...};
  for (std::size_t k = 0; k < found.size(); ++k) {
    found[k] = (found[k] | unsure | (is_triangle[k] ? abrupt : 0)) & first_steps(chunk.count);
  }
  return found;
}

/// Works out step i of a chunk in full, by going through the samples that it remembers. The result
/// may be written over the step `before` the chunk.
template <bool HasWidth, class W>
UNDULA_DETAIL_NOINLINE void write_step(const ModulatedChunk<W>& chunk, std::size_t i,
                                       const StepRecord& before, StepRecord& result) noexcept {
  const AccumulatorState& start = chunk.start;
  if constexpr (HasWidth) {
    // A width that rests has no past to go through.
    if (!chunk.width_input && before.rests_at(as_signed(start.width.value), start.width.slope)) {
      static_cast<WidthStep&>(result) = before;
      write_step<false>(chunk, i, before, result);
      return;
    }
  }
  const Advance within_chunk{0, start.increment.slope, no_restart, 0};
  PhaseStep phase{};
  WidthStep width{};
  const auto go_to = [&](std::size_t sample, const Advance& advance) UNDULA_DETAIL_INLINE_LAMBDA {
    phase.go_on(chunk.phase(sample) + chunk.offset(sample), advance);
    if constexpr (HasWidth) width.widen(chunk.width().at(sample), start.width.slope);
  };

  constexpr std::size_t remembered_samples = remembered_changes + 2;
  if (i + 1 >= remembered_samples) {
    const std::size_t first = i + 1 - remembered_samples;
    UNDULA_DETAIL_UNROLL
    for (std::size_t k = 0; k < remembered_samples; ++k) go_to(first + k, within_chunk);
  } else {
    phase = before;
    width = before;
    for (std::size_t k = 0; k <= i; ++k) go_to(k, k == 0 ? start.latest : within_chunk);
  }

  static_cast<PhaseStep&>(result) = phase;
  if constexpr (HasWidth) static_cast<WidthStep&>(result) = width;
}

} // namespace undula::detail
