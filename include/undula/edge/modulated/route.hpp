#pragma once

// The modulated route, for `next()` and for audio-rate inputs. Here the phase is whatever the
// samples say: it may speed up, turn back or jump. So each step is tested for an edge (search.hpp),
// and the few that may have one are drawn as a curve and looked at closely (residuals_of_step.hpp).
//
// `play_sample` is the simplest statement of this, and the reference for everything else: the
// random tests hold both routes' chunks to it. docs/modulated-route.md derives the mathematics.

#include <array>
#include <bit>
#include <cstddef>

#include <undula/edge/blep_sums.hpp>
#include <undula/edge/modulated/chunk_search.hpp>
#include <undula/edge/modulated/residuals_of_step.hpp>

namespace undula::detail {

/// The `Method` says what is summed; see blep_method.hpp.
template <class Method> class ModulatedRoute {
  using R = typename Method::Real;
  using W = Word<R>;
  using Buffer = BlepSums<R, Method::span>;
  static constexpr auto latency = static_cast<std::size_t>(Method::latency);

public:
  /// Plays the sample at the end of a step, and gives each wave's finished sum.
  template <class... Waves>
  UNDULA_DETAIL_INLINE static std::array<R, sizeof...(Waves)>
  play_sample(const StepRecord& step, Buffer* buffers, Waves&... waves) noexcept {
    constexpr Sensitivity sensitivity = sensitivity_of<Method, Waves...>();
    const W phase = top<W>(step.to);
    const W width = knob_to_word<W>(step.last_width);

    // 1. The naive waveforms, which are heard `latency` samples late.
    const auto draw = [&]<class Wave>([[maybe_unused]] Wave& wave,
                                      std::size_t k) UNDULA_DETAIL_INLINE_LAMBDA {
      if constexpr (Method::integrates) {
        buffers[k][latency] += Method::slope(step.motion, step.first_width, step.last_width);
      } else {
        buffers[k][latency] += Method::base(wave.held_at(width), W{phase - top<W>(Wave::lag)});
      }
    };
    for_each_wave(draw, waves...);

    // 2. The residuals, if the step may hold a discontinuity.
    const bool unsure =
        step.restart != no_restart || speeds_of(step).template may_hide_edge<sensitivity>() < 0;
    if (unsure || (may_need_residual<Waves, sensitivity>(step) || ...)) [[unlikely]] {
      add_to_buffers<Waves...>(step, buffers);
    }

    // 3. The finished sums.
    std::array<R, sizeof...(Waves)> finished;
    for (std::size_t k = 0; k < finished.size(); ++k) finished[k] = buffers[k].pop();
    return finished;
  }

  /// Plays a chunk as `play_sample` would. `latest` is the step before the chunk, and the `mixer`
  /// turns the sums into the output.
  template <class Mixer, class T, class... Waves>
  static void play(const ModulatedChunk<W>& chunk, const StepRecord& latest, Buffer* buffers,
                   Mixer& mixer, T* out, Waves&... waves) noexcept {
    with_widest_lanes<R, brief_loop>([&, buffers, out](auto n) UNDULA_DETAIL_INLINE_LAMBDA {
      play_in_vectors<n>(chunk, latest, buffers, mixer, out, waves...);
    });
  }

private:
  template <std::size_t N, class Mixer, class T, class... Waves>
  UNDULA_DETAIL_INLINE static void play_in_vectors(const ModulatedChunk<W>& chunk,
                                                   const StepRecord& latest, Buffer* buffers,
                                                   Mixer& mixer, T* out, Waves&... waves) noexcept {
    const std::size_t count = chunk.count;
    std::array<typename Buffer::ChunkSums, sizeof...(Waves)> sums;

    // 1. The naive waveforms, over what earlier chunks left.
    const auto draw = [&]<class Wave>([[maybe_unused]] Wave& wave,
                                      std::size_t k) UNDULA_DETAIL_INLINE_LAMBDA {
      R* const to = &sums[k][latency];
      if constexpr (Method::integrates) {
        Method::write_slopes(chunk, latest.last_width, to);
      } else {
        draw_naive<Method, N>(wave, StoredWords<W, N>{chunk.words}, chunk.width(), to, count);
      }
      buffers[k].template lay_under<N, latency>(sums[k].data(), count);
    };
    for_each_wave(draw, waves...);

    // 2. The residuals of the steps that may hold a discontinuity.
    const auto found = find_steps<N, Waves...>(chunk, latest);
    StepSet left = 0;
    for (const StepSet of_wave : found) left |= of_wave;
    for (; left != 0; left &= left - 1) {
      const auto i = static_cast<std::size_t>(std::countr_zero(left));
      add_to_chunk<Waves...>(chunk, i, latest, found, sums);
    }

    // 3. What reaches beyond the chunk waits for the next, and the rest is finished.
    for (std::size_t k = 0; k < sums.size(); ++k) buffers[k].template keep<N>(&sums[k][count]);
    mixer.template mix_chunk<N>(chunk, sums, out);
  }

  /// Gives, for each wave, the steps of a chunk that need a closer look.
  template <std::size_t N, class... Waves>
  UNDULA_DETAIL_INLINE static auto find_steps(const ModulatedChunk<W>& chunk,
                                              const StepRecord& latest) noexcept {
    if constexpr (any_has_width<Waves...>) {
      return find_steps_with_width<N, Waves...>(chunk, latest);
    } else {
      return search_chunk<N, Method, Waves...>(chunk, static_cast<const W*>(nullptr), latest);
    }
  }

  template <std::size_t N, class... Waves>
  UNDULA_DETAIL_INLINE_IF_ROOM static auto
  find_steps_with_width(const ModulatedChunk<W>& chunk, const StepRecord& latest) noexcept {
    Column<W> widths;
    chunk.width().template write_words<N>(widths.data(), chunk.count);
    return search_chunk<N, Method, Waves...>(chunk, widths.data(), latest);
  }

  template <class Wave, Sensitivity S>
  UNDULA_DETAIL_INLINE static bool may_need_residual(const StepRecord& step) noexcept {
    const Phase found =
        edge_bit<Wave>(step.from(), step.to, as<Phase>(trimmed<W>(step.first_width)),
                       as<Phase>(trimmed<W>(step.last_width)));
    if (as_signed(found) < 0) return true;
    const bool changes = step.motion != step.motion_before || step.width_moves_or_stops();
    return Wave::is_triangle && changes && is_abrupt<S>(step);
  }

  template <class... Waves>
  UNDULA_DETAIL_RARE static void add_to_buffers(const StepRecord& step, Buffer* buffers) noexcept {
    std::array<R*, sizeof...(Waves)> sums;
    for (std::size_t k = 0; k < sums.size(); ++k) sums[k] = buffers[k].data();
    add_residuals<Waves...>(step, sums, buffers[0].head());
  }

  template <class... Waves, class Found, class Sums>
  UNDULA_DETAIL_INLINE static void add_to_chunk(const ModulatedChunk<W>& chunk, std::size_t i,
                                                const StepRecord& before, const Found& found,
                                                Sums& sums) noexcept {
    StepRecord step;
    write_step<any_has_width<Waves...>>(chunk, i, before, step);
    std::array<R*, sizeof...(Waves)> asked;
    for (std::size_t k = 0; k < asked.size(); ++k) {
      asked[k] = (found[k] >> i & 1) != 0 ? sums[k].data() : nullptr;
    }
    add_residuals<Waves...>(step, asked, i);
  }

  /// Adds a step's residuals to each wave that has `sums`. The step arrives at `at + latency`.
  template <class... Waves>
  UNDULA_DETAIL_RARE static void add_residuals(const StepRecord& step,
                                               std::array<R*, sizeof...(Waves)> sums,
                                               std::size_t at) noexcept {
    add_residuals_of_step<R, sensitivity_of<Method, Waves...>(), Waves...>(
        step, [&](std::size_t k, auto add) UNDULA_DETAIL_INLINE_LAMBDA {
          if (sums[k]) add(Method{sums[k], at, step.motion});
        });
  }
};

} // namespace undula::detail
