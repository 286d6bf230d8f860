#pragma once

// Band-limited restarts of any function of the phase. Each restart opens a new read head, and the
// output fades from the old head to the new along a band-limited step. That product is wider than
// either factor, so it is formed at twice the rate, and then low-passed.

#include <array>
#include <cstddef>

#include <undula/core/delay.hpp>
#include <undula/edge/residuals.hpp>
#include <undula/impulse/kernels.hpp>

namespace undula::detail {

/// The odd half of a signal at twice the rate lies half a sample before the even half.
enum Half : std::size_t { odd, even };

/// The default kernel at every half sample, from its end to its middle.
template <class R>
inline constexpr auto decimator_taps = [] {
  using K = kernel::Standard;
  std::array<double, K::taps> taps{};
  double area = 0;
  for (std::size_t i = 0; i < taps.size(); ++i) {
    taps[i] = K::at((K::taps - 1 - static_cast<double>(i)) / 2) / (i + 1 == taps.size() ? 2 : 1);
    area += 2 * taps[i];
  }
  std::array<R, K::taps> rounded{};
  for (std::size_t i = 0; i < taps.size(); ++i) rounded[i] = static_cast<R>(taps[i] / area);
  return rounded;
}();

template <class R> class RestartFader {
  /// At twice the rate. With a table's top harmonic, it ends under what the low-pass removes.
  using StepKernel = kernel::Kaiser<32, 62, 12>;
  static constexpr std::size_t step_taps = taps_of<StepKernel>;
  static constexpr std::size_t look_ahead = step_taps / 4;
  static constexpr std::size_t filter_span = taps_of<kernel::Standard>;
  using W = Word<R>;
  using Phases = Delay<Phase, look_ahead>;
  using Sums = Delay<R, filter_span>;

public:
  static constexpr int latency = look_ahead + filter_span / 2;

  /// Starts afresh, with the head so far behind the free-running phase.
  void reset(Phase origin) noexcept {
    *this = {};
    origin_ = origin;
  }

  /// One chunk of a free-running phase, which restarts at `wraps`, a `.sync` input. `read` is the
  /// waveform, and `give(sums, index)` takes lanes of the result.
  template <std::size_t N, class C, class Read, class Give>
  UNDULA_DETAIL_INLINE void run(const Trace& trace, const C* wraps, std::size_t count, Read read,
                                Give give) noexcept {
    std::array<typename Phases::Buffer, 2> phases;
    std::array<typename Sums::Buffer, 2> sums;
    delay_phases(trace, count, phases);
    Restarts restarts;
    const std::size_t restart_count =
        gather(trace, events_in<N>(wraps, count), wraps, count, restarts);

    // A head's weight is the step of its own restart, less that of the next.
    std::array<Steps, 2> steps;
    for (std::size_t i = 0; i < count; i += N) {
      for (const Half half : {odd, even}) {
        store(&sums[half][filter_span + i], Lanes<R, N>{});
        store(&steps[0][half][i], splat<N>(constant<R>(1)));
      }
    }
    for (std::size_t head = 0; head <= restart_count; ++head) {
      const Restart never{2 * static_cast<int>(chunk_length), {}, 0};
      const Restart own = head > 0 ? restarts[head - 1] : Restart{0, {}, origin_};
      const Restart next = head < restart_count ? restarts[head] : never;
      const Steps& rise = steps[head % 2];
      Steps& fall = steps[1 - head % 2];
      write_step<N>(next, count, fall);
      const std::size_t first = static_cast<std::size_t>(greater(own.start, 0)) / 2 / N * N;
      const std::size_t end = lesser(count, static_cast<std::size_t>(next.end() + 1) / 2);
      for (std::size_t part = 0; part < 2; ++part) {
        for (std::size_t i = first; i < end; i += N) {
          const auto wave = read(load_tops<W, N>(&phases[part][i]) - top<W>(own.origin), i);
          const auto weight = load<N>(&rise[part][i]) - load<N>(&fall[part][i]);
          add_to(&sums[part][filter_span + i], wide_times(wave, weight));
        }
      }
    }
    keep(restarts, restart_count, count);
    decimate<N>(sums, count, give);
  }

private:
  struct Restart {
    int start;    ///< of its step, in half samples from the start of the chunk
    Time ago;     ///< before the half sample in the middle of that step
    Phase origin; ///< the free-running phase at that time

    [[nodiscard]] int end() const noexcept { return start + static_cast<int>(step_taps); }
  };
  static constexpr std::size_t most_open = step_taps / 2 + 1;
  using Restarts = std::array<Restart, most_open + chunk_length>;
  struct alignas(vector_alignment<R>) Steps : std::array<std::array<R, chunk_length>, 2> {};

  UNDULA_DETAIL_INLINE void delay_phases(const Trace& trace, std::size_t count,
                                         std::array<typename Phases::Buffer, 2>& phases) noexcept {
    for (std::size_t i = 0; i < count; ++i) {
      const Phase before = i == 0 ? increment_ : trace.increment[i - 1];
      phases[even][look_ahead + i] = trace.phase[i];
      phases[odd][look_ahead + i] = trace.phase[i] - as<Phase>(as_signed(before) >> 1);
    }
    increment_ = trace.increment[count - 1];
    for (const Half half : {odd, even}) {
      for (std::size_t i = 0; i < most_lanes; ++i) phases[half][look_ahead + count + i] = 0;
      phases_[half].pass(phases[half], count);
    }
  }

  /// The restarts that are still open, and then the chunk's own. Gives their number.
  template <class C>
  UNDULA_DETAIL_APART std::size_t gather(const Trace& trace, StepSet events, const C* wraps,
                                         std::size_t count, Restarts& all) const noexcept {
    std::size_t size = 0;
    for (; size < open_count_; ++size) all[size] = open_[size];
    events.each(count, [&](std::size_t i) {
      const Time ago = time_ago(to_moment(widen(wraps[i])));
      const bool early = ago >= constant<Time>(0.5);
      const Phase rest = as<Phase>(scale(as_signed(trace.increment[i]), ago));
      all[size++] = {2 * static_cast<int>(i) + (early ? 2 : 3),
                     ago + ago - (early ? one_sample : Time{}),
                     trace.phase[i] + trace.increment[i] - rest};
    });
    return size;
  }

  void keep(const Restarts& all, std::size_t size, std::size_t count) noexcept {
    open_count_ = 0;
    for (std::size_t i = 0; i < size; ++i) {
      Restart restart = all[i];
      restart.start -= 2 * static_cast<int>(count);
      restart.end() > 0 ? void(open_[open_count_++] = restart) : void(origin_ = restart.origin);
    }
  }

  /// The unit step of a restart and its residual, through the whole chunk.
  template <std::size_t N>
  UNDULA_DETAIL_INLINE static void write_step(const Restart& restart, std::size_t count,
                                              Steps& to) noexcept {
    using Index = std::make_signed_t<W>;
    const int middle = restart.start + static_cast<int>(step_taps / 2);
    const auto lanes = generate<N>([](std::size_t i) { return static_cast<Index>(2 * i); });
    for (const Half half : {odd, even}) {
      for (std::size_t i = 0; i < count; i += N) {
        const auto early = lanes < static_cast<Index>(middle) - static_cast<Index>(2 * i + half);
        store(&to[half][i], select(early, Lanes<R, N>{}, splat<N>(constant<R>(1))));
      }
    }
    const int last = lesser(restart.end(), 2 * static_cast<int>(count));
    if (restart.start >= last) return;
    std::array<R, step_taps + most_lanes> residual{};
    add_kernel<N, StepKernel>(kernel_table<R, StepKernel, 1>.data(), residual.data(), 0,
                              restart.ago, constant<R>(1));
    for (int place = greater(restart.start, 0); place < last; ++place) {
      const auto at = static_cast<std::size_t>(place);
      to[at % 2][at / 2] += residual[static_cast<std::size_t>(place - restart.start)];
    }
  }

  template <std::size_t N, class Give>
  UNDULA_DETAIL_INLINE void decimate(std::array<typename Sums::Buffer, 2>& sums, std::size_t count,
                                     Give give) noexcept {
    for (const Half half : {odd, even}) sums_[half].pass(sums[half], count);
    sweep<N>(count, [&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      const auto pair = [&](Half half, std::size_t a, std::size_t b,
                            std::size_t tap) UNDULA_DETAIL_INLINE_LAMBDA {
        return wide_times(load<n>(&sums[half][i + a]) + load<n>(&sums[half][i + b]),
                          splat<n>(decimator_taps<R>[tap]));
      };
      Lanes<R, n> of_odd{}, of_even{};
      for (std::size_t k = 0; k < filter_span / 2; ++k) {
        of_odd += pair(odd, 1 + k, filter_span - k, 2 * k);
        of_even += pair(even, 1 + k, filter_span - 1 - k, 2 * k + 1);
      }
      give(of_odd + of_even, i);
    });
  }

  std::array<Phases, 2> phases_;
  std::array<Sums, 2> sums_;
  std::array<Restart, most_open> open_{};
  std::size_t open_count_ = 0;
  Phase origin_ = 0;    // of the head before those
  Phase increment_ = 0; // the latest
};

} // namespace undula::detail
