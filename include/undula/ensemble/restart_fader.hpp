#pragma once

// Band-limited restarts of any function of the phase. Each restart opens a new read head, and the
// output fades from the old head to the new along a band-limited step. That product is wider than
// either factor, so it is formed at twice the rate, and then low-passed.

#include <array>
#include <cstddef>
#include <cstdint>

#include <undula/core/delay.hpp>
#include <undula/edge/residuals.hpp>
#include <undula/ensemble/members.hpp>
#include <undula/oversampling/low_pass.hpp>

namespace undula::detail {

template <class T> class RestartFader {
  using R = Real<T>;

  /// At twice the rate. With a table's top harmonic, it ends under what the low-pass removes.
  using StepKernel = kernel::Kaiser<32, 62, 12>;
  static constexpr int step_taps = StepKernel::taps;
  static constexpr std::size_t look_ahead = step_taps / 4;
  using W = Word<R>;

  /// The odd half of a signal at twice the rate lies half a sample before the even half.
  enum Half : std::size_t { odd, even };
  using Filter = LowPass<T, kernel::Standard, 2, even>;

public:
  static constexpr int latency = look_ahead + Filter::span / 2;

  /// Starts afresh with one head, at the slave's own phase. It takes twice the latency to forget.
  void reset() noexcept { origin_ = 0, open_count_ = 0; }

  /// Keeps each head's phase within the cycle, as a turn goes from so many cycles to so many. The
  /// free-running phase was `old_phase`, and is `new_phase`.
  void rescale(std::uint32_t from, std::uint32_t to, Phase old_phase, Phase new_phase) noexcept {
    const auto head = [&](W origin) {
      return top<W>(new_phase) - W{(top<W>(old_phase) - origin) * from} / to;
    };
    origin_ = head(origin_);
    for (Restart& restart : open_) restart.origin = head(restart.origin);
    for (W& step : increments_.past())
      step = as<W>(as_signed(W{step * from}) / static_cast<std::make_signed_t<W>>(to));
    W phase = top<W>(new_phase);
    for (std::size_t i = look_ahead; i-- > 0;)
      phases_.past()[i] = phase -= increments_.past()[i + 1];
  }

  /// Opens a head at this moment of the latest step of a free-running slave.
  template <class Accumulator>
  UNDULA_DETAIL_NOINLINE void restart(SyncTime moment, const Accumulator& slave) noexcept {
    const SampleTime ago = sync_time_to_ago(moment);
    const bool early = ago >= constant<SampleTime>(0.5);
    open_[open_count_++] = {
        top<W>(slave.phase - slave.phase_since(moment)),
        static_cast<std::int32_t>((ago + ago - (early ? one_sample : SampleTime{})).raw),
        early ? 0 : 1};
  }

  /// Plays one chunk of that slave, scaled by 2^-`Shift`.
  template <std::size_t N, int Shift, class Slave, class Chunk>
  UNDULA_DETAIL_INLINE void run(Slave& slave, Chunk chunk, T* out) noexcept {
    const std::size_t count = chunk.count;
    Delayed delayed;
    chunk.template write_words<N>(&delayed.phases[look_ahead]);
    phases_.template pass<N>(delayed.phases, count);
    chunk.template write_increments<N>(&delayed.increments[look_ahead + 1]);
    increments_.template pass<N>(delayed.increments, count);

    typename decltype(positions_)::Buffer positions;
    if constexpr ((taken_by<Slave>() & takes::position) != 0) {
      chunk.position().template write_words<N>(&positions[look_ahead], count);
      positions_.template pass<N>(positions, count);
      chunk.position_input = positions.data();
    }

    const auto shape = Internals::shape_over<N>(slave, chunk);
    fade_and_filter<N, Shift>(shape, delayed, count, out);
  }

private:
  struct Restart {
    W origin;         ///< the free-running phase at that time
    std::int32_t ago; ///< a `Time` before the half sample in the middle of its step
    int start;        ///< of its step, in half samples from the start of the chunk
  };
  static constexpr std::size_t most_open = step_taps / 2 + 1;
  using Weights = std::array<Column<R>, 2>;

  /// The slave's phase words and their increments, `look_ahead` samples late.
  struct Delayed {
    typename Delay<W, look_ahead>::Buffer phases;
    typename Delay<W, look_ahead + 1>::Buffer increments;
  };

  /// This is long, and so both kinds of chunk share one copy of it.
  template <std::size_t N, int Shift, class Shape>
  UNDULA_DETAIL_INLINE void fade_and_filter(const Shape& shape, const Delayed& delayed,
                                            std::size_t count, T* out) noexcept {
    with_lanes<R, N>([&, count, out](auto /*lanes*/) UNDULA_DETAIL_INLINE_LAMBDA {
      typename Filter::Branches sums;
      this->template fade<N>(shape.template reader<N>(), delayed, count, sums);
      filter_.template run<N>(sums, count, out, [](auto x) UNDULA_DETAIL_INLINE_LAMBDA {
        return to_sample<T, Shift>(x);
      });
    });
  }

  /// A head's weight is the step of its own restart, less that of the next.
  template <std::size_t N, class Read>
  UNDULA_DETAIL_INLINE void fade(Read read, const Delayed& delayed, std::size_t count,
                                 typename Filter::Branches& sums) noexcept {
    const auto& [phases, increments] = delayed;
    std::array<Weights, 2> steps;
    for (std::size_t i = 0; i < count; i += N) {
      for (const Half half : {odd, even}) {
        store(&sums[half][Filter::span + i], Lanes<R, N>{});
        store(&steps[0][half][i], splat<N>(constant<R>(1)));
      }
    }
    constexpr Restart never{0, 0, 2 * static_cast<int>(chunk_length)};
    const std::size_t were_open = std::exchange(open_count_, 0);
    Restart own{origin_, 0, 0};
    for (std::size_t head = 0;; ++head) {
      const Restart next = head < were_open ? open_[head] : never;
      const Weights& rise = steps[head % 2];
      Weights& fall = steps[1 - head % 2];
      write_step<N>(next, count, fall);
      const std::size_t first = static_cast<std::size_t>(greater(own.start, 0)) / 2 / N * N;
      const std::size_t end =
          lesser(count, static_cast<std::size_t>(next.start + step_taps + 1) / 2);
      for (std::size_t half = 0; half < 2; ++half) {
        for (std::size_t i = first; i < end; i += N) {
          using V = Lanes<W, N>;
          const V phase = load<N>(&phases[i]);
          const V back = as<W>(as_signed(load<N>(&increments[i])) >> 1);
          const auto wave = read(V{phase - own.origin - (half == odd ? back : V{})}, i);
          add_to(&sums[half][Filter::span + i],
                 wide_times(wave, load<N>(&rise[half][i]) - load<N>(&fall[half][i])));
        }
      }
      if (head == were_open) return;
      keep(own = next, count);
    }
  }

  /// For the next chunk: as open, or as the oldest head if its step has ended.
  void keep(Restart restart, std::size_t count) noexcept {
    restart.start -= 2 * static_cast<int>(count);
    restart.start + step_taps > 0 ? void(open_[open_count_++] = restart)
                                  : void(origin_ = restart.origin);
  }

  /// The unit step of a restart and its residual, through the whole chunk.
  template <std::size_t N>
  UNDULA_DETAIL_INLINE static void write_step(const Restart& restart, std::size_t count,
                                              Weights& to) noexcept {
    using Index = std::make_signed_t<W>;
    const int middle = restart.start + step_taps / 2;
    const auto places = lane_numbers<Index, N>() * 2;
    for (const Half half : {odd, even}) {
      for (std::size_t i = 0; i < count; i += N) {
        const auto early = places < static_cast<Index>(middle) - static_cast<Index>(2 * i + half);
        store(&to[half][i], select(early, Lanes<R, N>{}, splat<N>(constant<R>(1))));
      }
    }
    if (restart.start < 2 * static_cast<int>(count)) add_residual(restart, count, to);
  }

  UNDULA_DETAIL_NOINLINE static void add_residual(Restart restart, std::size_t count,
                                                  Weights& to) noexcept {
    std::array<R, step_taps + widest_lanes<R>> residual{};
    add_kernel<StepKernel, 1>(residual.data(), 0, SampleTime::from_raw(restart.ago),
                              constant<R>(1));
    const int end = lesser(restart.start + step_taps, 2 * static_cast<int>(count));
    for (int place = greater(restart.start, 0); place < end; ++place) {
      const auto at = static_cast<std::size_t>(place);
      to[at % 2][at / 2] += residual[static_cast<std::size_t>(place - restart.start)];
    }
  }

  Delay<W, look_ahead> phases_;
  Delay<W, look_ahead + 1> increments_; // those that lead to them, for the odd half
  Delay<W, look_ahead> positions_;
  Filter filter_;
  std::array<Restart, most_open> open_{};
  std::size_t open_count_ = 0;
  W origin_ = 0; // of the head before those
};

} // namespace undula::detail
