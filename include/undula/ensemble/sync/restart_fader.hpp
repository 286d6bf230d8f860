#pragma once

// Band-limited restarts of any function of the phase, such as a sine or a wavetable.
//
// A BLEP needs the size of the jump in the wave and in each derivative, which a table cannot tell.
// So here the slave's phase is never restarted, but runs freely. Restart k opens a new *read head*,
// which reads the wave from the *origin* p_k: the free phase at the time t_k of that restart. The
// output fades from each head to the next along a band-limited unit step s:
//
//     y(t) = sum over k of  wave(p(t) - p_k) * (s(t - t_k) - s(t - t_k+1))
//
//     weight of head 0   ~~~~~~~~~~\_______________________
//     weight of head 1   __________/~~~~~~~~~~~~\__________
//     weight of head 2   _______________________/~~~~~~~~~~
//                                 t_1          t_2
//
// With a hard step that would be naive sync exactly. A product is as wide in frequency as both of
// its factors together, so the sum is formed at twice the rate, and then low-passed and decimated.
//
// A step starts to rise before its restart. So the heads read the phase `look_ahead` samples late,
// and that delay and the low-pass's make up the latency.

#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>

#include <undula/core/delay.hpp>
#include <undula/edge/residuals.hpp>
#include <undula/ensemble/members/traits.hpp>
#include <undula/ensemble/sync/internals.hpp>
#include <undula/oversampling/low_pass.hpp>

namespace undula::detail {

template <class T> class RestartFader {
  using R = Real<T>;
  using W = Word<R>;
  using SignedWord = std::make_signed_t<W>;

  /// The kernel of the step, at twice the rate. Its cutoff is low enough that whatever the product
  /// with a table's top harmonic folds back at that rate is removed by the low-pass.
  using StepKernel = kernel::Kaiser<32, 62, 12>;
  static constexpr int step_length = StepKernel::taps;       // in half samples
  static constexpr std::size_t look_ahead = step_length / 4; // half of the step, in samples

  /// A signal at twice the rate is kept as two arrays. Its even half lies on the samples, and its
  /// odd half lies half a sample before them. So half sample h is `[h % 2][h / 2]`.
  enum Half : std::size_t { odd, even };
  using Filter = LowPass<T, kernel::Standard, 2, even>;

public:
  static constexpr int latency = look_ahead + Filter::span / 2;

  /// Starts afresh with one head, at the slave's own phase. The delays take twice the latency to
  /// forget what came before.
  void reset() noexcept {
    oldest_origin_ = 0;
    fading_count_ = 0;
  }

  /// Keeps each head's place in the cycle when a new table changes the cycles in a turn of the
  /// slave's accumulator, which is given as it was `before` and as it is `after`.
  template <class Accumulator>
  void rescale(const Accumulator& before, const Accumulator& after) noexcept {
    const std::uint32_t old_cycles = before.cycles();
    const std::uint32_t new_cycles = after.cycles();
    const auto new_origin = [&](W origin) {
      const W in_cycle = (top<W>(before.phase) - origin) * old_cycles;
      return top<W>(after.phase) - in_cycle / new_cycles;
    };
    oldest_origin_ = new_origin(oldest_origin_);
    for (Restart& restart : fading_) restart.origin = new_origin(restart.origin);

    for (W& increment : increments_.past()) {
      const W in_cycles = increment * old_cycles;
      increment = as<W>(as_signed(in_cycles) / static_cast<SignedWord>(new_cycles));
    }

    // The delayed phases are laid out again, backwards from the new one.
    W phase = top<W>(after.phase);
    for (std::size_t i = look_ahead; i > 0; --i) {
      phase -= increments_.past()[i];
      phases_.past()[i - 1] = phase;
    }
  }

  /// Opens a head at this `time` of the slave's latest step.
  template <class Accumulator>
  UNDULA_DETAIL_NOINLINE void restart(SyncTime time, const Accumulator& slave) noexcept {
    const SampleTime ago = sync_time_to_ago(time);
    const bool in_first_half = ago >= half_sample;
    const SampleTime half_samples_ago = ago + ago - (in_first_half ? one_sample : SampleTime{});
    fading_[fading_count_] = {.origin = top<W>(slave.phase - slave.phase_since(time)),
                              .ago = static_cast<std::int32_t>(half_samples_ago.raw),
                              .start = in_first_half ? 0 : 1};
    ++fading_count_;
  }

  /// Plays one chunk of the slave, scaled by 2^-`Shift`, in vectors of `N`.
  template <std::size_t N, int Shift, class Slave, class Chunk>
  UNDULA_DETAIL_INLINE void run(Slave& slave, Chunk chunk, T* out) noexcept {
    const std::size_t count = chunk.count;
    DelayedPhase delayed;
    chunk.template write_words<N>(&delayed.phases[look_ahead]);
    phases_.template pass<N>(delayed.phases, count);
    chunk.template write_increments<N>(&delayed.increments[look_ahead + 1]);
    increments_.template pass<N>(delayed.increments, count);

    typename Delay<W, look_ahead>::Buffer positions;
    if constexpr (takes_input<Slave>(takes::position)) {
      chunk.position().template write_words<N>(&positions[look_ahead], count);
      positions_.template pass<N>(positions, count);
      chunk.position_input = positions.data();
    }

    const auto shape = Internals::shape_over<N>(slave, chunk);
    fade_and_filter<N, Shift>(shape, delayed, count, out);
  }

private:
  struct Restart {
    W origin;         ///< the free phase at the restart
    std::int32_t ago; ///< half samples from the restart to its step's middle tap: a raw `Q28`
    int start;        ///< where its step starts, in half samples from the start of the chunk
  };

  /// Restarts come at most once a sample. So many can be in their steps, with one that is new.
  static constexpr std::size_t most_fading = step_length / 2 + 1;

  /// The last head is closed by a restart that lies beyond any chunk.
  static constexpr Restart beyond_chunk{0, 0, 2 * static_cast<int>(chunk_length)};

  /// A step through one chunk, at twice the rate.
  using UnitStep = std::array<Column<R>, 2>;

  /// The slave's phase words and the increments that lead to them, `look_ahead` samples late.
  struct DelayedPhase {
    typename Delay<W, look_ahead>::Buffer phases;
    typename Delay<W, look_ahead + 1>::Buffer increments;
  };

  /// This code is long, and so both kinds of chunk call one copy of it.
  template <std::size_t N, int Shift, class Shape>
  UNDULA_DETAIL_INLINE void fade_and_filter(const Shape& shape, const DelayedPhase& delayed,
                                            std::size_t count, T* out) noexcept {
    with_lanes<R, N>([&, count, out](auto /*lanes*/) UNDULA_DETAIL_INLINE_LAMBDA {
      typename Filter::Branches sums;
      this->template sum_heads<N>(shape.template reader<N>(), delayed, count, sums);
      filter_.template run<N>(sums, count, out, [](auto x) UNDULA_DETAIL_INLINE_LAMBDA {
        return to_sample<T, Shift>(x);
      });
    });
  }

  /// The filter's products in fixed point must stay under 128. A damaged saved set can be louder
  /// than that, and is clipped.
  template <class V> UNDULA_DETAIL_INLINE static V filterable(V wave) noexcept {
    if constexpr (is_fixed<T>) {
      constexpr R loudest = constant<R>(32);
      return clamp(wave, -loudest, loudest);
    } else {
      return wave;
    }
  }

  /// Forms the sum at the top of this file. The step that closes one head opens the next.
  template <std::size_t N, class Read>
  UNDULA_DETAIL_INLINE void sum_heads(Read read, const DelayedPhase& delayed, std::size_t count,
                                      typename Filter::Branches& sums) noexcept {
    // The sums start at 0, and the step of the oldest head has risen to 1 already.
    std::array<UnitStep, 2> steps;
    for (std::size_t i = 0; i < count; i += N) {
      for (const Half half : {odd, even}) {
        store(&sums[half][Filter::span + i], Lanes<R, N>{});
        store(&steps[0][half][i], splat<N>(constant<R>(1)));
      }
    }

    const std::size_t restarts = std::exchange(fading_count_, 0);
    Restart opening{oldest_origin_, 0, 0};
    for (std::size_t head = 0;; ++head) {
      const Restart closing = head < restarts ? fading_[head] : beyond_chunk;
      const UnitStep& fade_in = steps[head % 2];
      UnitStep& fade_out = steps[1 - head % 2];
      write_step<N>(closing, count, fade_out);

      // A head is read only where it has weight, from a whole vector on.
      const auto first_heard = static_cast<std::size_t>(greater(opening.start, 0)) / 2;
      const auto first_silent = static_cast<std::size_t>(closing.start + step_length + 1) / 2;
      const std::size_t end = lesser(count, first_silent);
      for (std::size_t half = 0; half < 2; ++half) {
        for (std::size_t i = first_heard / N * N; i < end; i += N) {
          const auto wave = filterable(read(head_phases<N>(delayed, opening.origin, half, i), i));
          const auto weight = load<N>(&fade_in[half][i]) - load<N>(&fade_out[half][i]);
          add_to(&sums[half][Filter::span + i], wide_times(wave, weight));
        }
      }

      if (head == restarts) return;
      carry_over(closing, count);
      opening = closing;
    }
  }

  /// A vector of a head's phase words, from sample i on.
  template <std::size_t N>
  UNDULA_DETAIL_INLINE static Lanes<W, N> head_phases(const DelayedPhase& delayed, W origin,
                                                      std::size_t half, std::size_t i) noexcept {
    using Words = Lanes<W, N>;
    const Words on_sample = load<N>(&delayed.phases[i]) - origin;
    const Words half_increment = as<W>(as_signed(load<N>(&delayed.increments[i])) >> 1);
    return on_sample - (half == odd ? half_increment : Words{});
  }

  /// Keeps a restart for the next chunk. Once its step has ended, its head is the oldest one.
  void carry_over(Restart restart, std::size_t count) noexcept {
    restart.start -= 2 * static_cast<int>(count);
    if (restart.start + step_length > 0) {
      fading_[fading_count_] = restart;
      ++fading_count_;
    } else {
      oldest_origin_ = restart.origin;
    }
  }

  /// Writes a restart's band-limited step through the whole chunk: a hard step and its residual.
  template <std::size_t N>
  UNDULA_DETAIL_INLINE static void write_step(const Restart& restart, std::size_t count,
                                              UnitStep& to) noexcept {
    const auto middle = SignedWord{restart.start} + step_length / 2;
    const auto lane_offsets = lane_numbers<SignedWord, N>() * 2;
    for (const Half half : {odd, even}) {
      for (std::size_t i = 0; i < count; i += N) {
        const auto is_before = lane_offsets < middle - static_cast<SignedWord>(2 * i + half);
        store(&to[half][i], select(is_before, Lanes<R, N>{}, splat<N>(constant<R>(1))));
      }
    }
    if (restart.start < 2 * static_cast<int>(count)) add_residual(restart, count, to);
  }

  UNDULA_DETAIL_NOINLINE static void add_residual(Restart restart, std::size_t count,
                                                  UnitStep& to) noexcept {
    std::array<R, step_length + widest_lanes<R>> residual{};
    add_kernel<StepKernel, 1>(residual.data(), 0, SampleTime::from_raw(restart.ago),
                              constant<R>(1));
    const int end = lesser(restart.start + step_length, 2 * static_cast<int>(count));
    for (int place = greater(restart.start, 0); place < end; ++place) {
      const auto h = static_cast<std::size_t>(place);
      to[h % 2][h / 2] += residual[static_cast<std::size_t>(place - restart.start)];
    }
  }

  Delay<W, look_ahead> phases_;
  Delay<W, look_ahead + 1> increments_;
  Delay<W, look_ahead> positions_;
  Filter filter_;
  std::array<Restart, most_fading> fading_{}; // the restarts whose steps have not ended
  std::size_t fading_count_ = 0;
  W oldest_origin_ = 0; // of the head that the first of those closes
};

} // namespace undula::detail
