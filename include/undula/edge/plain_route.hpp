#pragma once

// The plain route: the textbook BLEP loop, for a note that is held or ramped.
//
//     1. Write the naive waveform for the whole chunk.
//     2. Lay under it what earlier chunks left in the BLEP buffer.
//     3. Count out the steps in which the phase passes an edge, and add a residual for each edge.
//     4. Keep in the buffer what reaches beyond the chunk.
//
// The phase is a parabola that never turns back. So the distance to the next edge tells how many
// steps can be skipped, and the quadratic formula tells when in its step the edge comes.

#include <array>
#include <cstddef>

#include <undula/edge/blep_sums.hpp>
#include <undula/edge/wave.hpp>
#include <undula/edge/waves/triangle_sides.hpp>

namespace undula::detail {

/// The phase through one step of the plain route. It passes an edge once at most.
template <class R> struct PlainCurve : StepParabola<R> {
  using PhaseWord = Word<R>;
  static constexpr bool is_costly = false;

  template <class F>
  UNDULA_DETAIL_INLINE void for_each_wrap(const StepPiece& piece, F visit) const noexcept {
    const int wraps = wraps_between(piece.begin, piece.end);
    if (wraps == 0) return;
    const bool forward = wraps > 0;
    const SampleTime ago = this->time_of(past_last_wrap(piece.end, forward));
    visit(Crossing{clamp(ago, piece.end.ago, piece.begin.ago), forward});
  }
};

/// A chunk that `is_plain` has accepted. Step i leads from sample i - 1 to sample i. Step 0 comes
/// from the chunk before, and so has the increment that was set then.
template <class R> struct PlainChunk : RampedChunk<Word<R>> {
  using W = Word<R>;
  using RampedChunk<W>::start;

  KnobValue width_before; ///< at the sample before the chunk

  // `is_plain` notes these on its way.
  bool forward = true;
  std::uint64_t fastest = 0;        ///< no edge comes nearer by more than this in one step
  bool has_irregular_start = false; ///< step 0 holds a restart, or a setter's change of the width
  bool has_pitch_corner = false;    ///< a setter's new pitch gives a triangle a corner at sample 0

  [[nodiscard]] UNDULA_DETAIL_INLINE Phase phase_at(std::size_t i) const noexcept {
    return start.parabola_with_offset().phase_at(i);
  }

  [[nodiscard]] UNDULA_DETAIL_INLINE KnobValue width_at(std::size_t i) const noexcept {
    return trimmed<W>(as_signed(start.width.at(i)));
  }

  /// Describes step i. The width is left out unless it is needed.
  template <bool HasWidth>
  [[nodiscard]] UNDULA_DETAIL_INLINE auto step(std::size_t i) const noexcept {
    const Phase increment = i == 0 ? start.latest.increment : start.increment.at(i - 1);
    const Phase slope = i == 0 ? start.latest.acceleration : start.increment.slope;
    const PhaseDelta travel = increment_to_delta(increment);
    const PhaseDelta acceleration = increment_to_delta(slope);

    StepCurves<PlainCurve<R>, HasWidth> curves{};
    curves.to = phase_at(i);
    curves.motion = increment;
    curves.phase = {{travel, acceleration}};
    if constexpr (HasWidth) {
      curves.first_width = i == 0 ? trimmed<W>(width_before) : width_at(i - 1);
      curves.last_width = width_at(i);
      const PhaseDelta widening = knob_to_delta(curves.last_width - curves.first_width);
      curves.width_moves = widening != 0;
      curves.own_lead = {{travel - widening, acceleration}};
    }
    return curves;
  }

  /// How far a wave at this `phase` and `width` has to go to its next edge, on the scale of a
  /// `PhaseDelta`.
  template <class Wave>
  [[nodiscard]] UNDULA_DETAIL_INLINE std::uint64_t
  distance_to_edge(Phase phase, KnobValue width) const noexcept {
    const auto distance_to = [&](Phase edge) UNDULA_DETAIL_INLINE_LAMBDA {
      const Phase past = phase - Wave::lag - edge;
      return forward ? ~past : past;
    };
    Phase nearest = ~Phase{0};
    if constexpr (Wave::has_edge_at_zero) nearest = distance_to(0);
    if constexpr (Wave::has_edge_at_width) {
      nearest = lesser(nearest, distance_to(knob_to_phase(width)));
    }
    return as<std::uint64_t>(phase_to_delta(nearest));
  }
};

/// Plays plain chunks. The `Method` says what is summed; see blep_method.hpp.
template <class Method> class PlainRoute {
  using R = typename Method::Real;
  using W = Word<R>;
  using Buffer = BlepSums<R, Method::span>;
  static constexpr auto latency = static_cast<std::size_t>(Method::latency);

public:
  /// Plays a chunk of some waves, each with a buffer of its own. The `mixer` turns their sums into
  /// the output.
  template <class Mixer, class T, class... Waves>
  UNDULA_DETAIL_INLINE static void play(const PlainChunk<R>& chunk, Buffer* buffers, Mixer& mixer,
                                        T* out, Waves&... waves) noexcept {
    with_widest_lanes<R, brief_loop>(
        [](auto n, const PlainChunk<R>* c, Buffer* b, Mixer* m, T* o, Waves*... w)
            UNDULA_DETAIL_INLINE_LAMBDA { play_in_vectors<n>(*c, b, *m, o, *w...); },
        &chunk, buffers, &mixer, out, &waves...);
  }

private:
  template <std::size_t N, class Mixer, class T, class... Waves>
  UNDULA_DETAIL_INLINE static void play_in_vectors(const PlainChunk<R>& chunk, Buffer* buffers,
                                                   Mixer& mixer, T* out, Waves&... waves) noexcept {
    const std::size_t count = chunk.count;
    std::array<typename Buffer::ChunkSums, sizeof...(Waves)> sums;

    // 1. The naive waveforms, which are heard `latency` samples late.
    if constexpr (Method::integrates) {
      static_assert(sizeof...(Waves) == 1, "such a method knows its one wave");
      Method::write_slopes(chunk, chunk.width_before, &sums[0][latency]);
    } else {
      const auto draw_all = [&](auto phases) UNDULA_DETAIL_INLINE_LAMBDA {
        const auto draw = [&](auto& wave, std::size_t k) UNDULA_DETAIL_INLINE_LAMBDA {
          draw_naive<Method, N>(wave, phases, chunk.width(), &sums[k][latency], count);
        };
        for_each_wave(draw, waves...);
      };
      with_words_of<W, N>(chunk.start.parabola_with_offset(), draw_all);
    }

    // 2. What earlier chunks left.
    for (std::size_t k = 0; k < sums.size(); ++k) {
      buffers[k].template lay_under<N, latency>(sums[k].data(), count);
    }

    // 3. The residuals.
    if (!is_board && chunk.has_irregular_start) [[unlikely]] {
      add_first_step<Waves...>(chunk, sums);
    }
    const auto add = [&]<class Wave>(Wave& /*wave*/, std::size_t k) UNDULA_DETAIL_INLINE_LAMBDA {
      if constexpr (Wave::is_triangle) {
        if (chunk.has_pitch_corner) add_pitch_corner<Wave>(chunk, sums[k].data());
      }
      if constexpr (Wave::has_edge_at_zero || Wave::has_edge_at_width) {
        count_out_edges<Wave>(chunk, sums[k].data());
      }
    };
    for_each_wave(add, waves...);

    // 4. What reaches beyond the chunk waits for the next, and the rest is finished.
    for (std::size_t k = 0; k < sums.size(); ++k) buffers[k].template keep<N>(&sums[k][count]);
    mixer.template mix_chunk<N>(chunk, sums, out);
  }

  /// Goes from edge to edge. It skips the steps in which the phase could not get to the next edge
  /// even at its fastest. A held note so lands right on each edge, and a ramp may stop a little
  /// short and go on from there.
  template <class Wave>
  UNDULA_DETAIL_INLINE static void count_out_edges(const PlainChunk<R>& chunk, R* sums) noexcept {
    // The distance is measured at the sample from which step i sets out.
    std::size_t i = 0;
    auto distance = chunk.template distance_to_edge<Wave>(
        chunk.phase_at(0) - chunk.start.latest.increment, trimmed<W>(chunk.width_before));
    if (chunk.has_irregular_start) [[unlikely]] {
      i = 1;
      distance = chunk.template distance_to_edge<Wave>(chunk.phase_at(0), chunk.width_at(0));
    }

    while (distance < (chunk.count - i) * chunk.fastest) {
      i += static_cast<std::size_t>(distance / chunk.fastest);
      distance = add_edges_of_step<Wave>(chunk, i, sums);
      ++i;
    }
  }

  /// Adds the residuals of step i, and gives the distance from its end to the next edge.
  template <class Wave>
  UNDULA_DETAIL_NOINLINE static std::uint64_t add_edges_of_step(const PlainChunk<R>& chunk,
                                                                std::size_t i, R* sums) noexcept {
    auto step = chunk.template step<Wave::has_edge_at_width>(i);
    const auto distance = chunk.template distance_to_edge<Wave>(step.to, step.last_width);
    step.to -= Wave::lag;
    Wave::add_edges(step, step.whole(), Method{sums, i, step.motion});
    return distance;
  }

  /// A restart or a jump of the width can take the phase to any place. So step 0 is then looked at
  /// whatever the distances say, and is worked out once for all the waves.
  template <class... Waves, class Sums>
  UNDULA_DETAIL_NOINLINE static void add_first_step(const PlainChunk<R>& chunk,
                                                    Sums& sums) noexcept {
    const Advance& advance = chunk.start.latest;
    const auto step = chunk.template step<any_has_width<Waves...>>(0);
    const Restart restart = step.restart_at(advance.restart, advance.cut);
    for_each_wave_type<Waves...>([&]<class Wave>(std::size_t k) UNDULA_DETAIL_INLINE_LAMBDA {
      StepPieces pieces;
      step.write_pieces(restart, pieces);
      add_discontinuities<Wave>(step, pieces, Method{sums[k].data(), 0, step.motion});
    });
  }

  /// A new pitch holds from sample 0 on, which is the very start of step 1.
  template <class Wave>
  UNDULA_DETAIL_INLINE static void add_pitch_corner(const PlainChunk<R>& chunk, R* sums) noexcept {
    const AccumulatorState& start = chunk.start;
    const R change =
        TriangleSides<R>::slope_change(chunk.phase_at(0) - Wave::lag, chunk.width_at(0),
                                       start.latest.increment, start.increment.value);
    Method{sums, 1, start.increment.value}.add_corner(one_sample, change);
  }
};

} // namespace undula::detail
