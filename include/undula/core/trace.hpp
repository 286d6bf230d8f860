#pragma once

#include <cstddef>
#include <type_traits>

#include <undula/core/wraps.hpp>

namespace undula::detail {

/// Turns the inputs of a chunk into a register's integers, for a track to point to.
template <class T, class W> class Trace {
  using C = Control<T>;

public:
  /// An input takes the place of its register's ramp.
  template <class Clock>
  UNDULA_DETAIL_NOINLINE void read(const ChunkInputs<C>& in, Clock& clock,
                                   Track<W>& track) noexcept {
    const std::size_t count = track.count;
    if (in.frequency) clock.increment.slope = 0;
    if (in.width)
      clock.width.slope = 0, track.widths = read_shares<Width>(in.width, count, widths_);
    if (in.position) {
      clock.position.slope = 0,
      track.positions = read_shares<Position>(in.position, count, positions_);
    }
    if (in.frequency || in.phase || in.width) {
      using Lane = std::conditional_t<is_fixed<T>, Q28, double>;
      with_widest_lanes<Lane, brief_loop>([&, count](auto n) UNDULA_DETAIL_INLINE_LAMBDA {
        this->template sum_phases<n>(clock, in.frequency, count);
        this->template add_offsets<n>(clock, in.phase, count);
      });
      track.phases = phases_.data(), track.traced = words_.data();
      if (in.phase) track.offsets = offsets_.data();
    }
    if (in.sync_out) write_wraps(track, in.restart, in.sync_out);
  }

private:
  template <class S>
  static const W* read_shares(const C* input, std::size_t count, Column<W>& words) noexcept {
    constexpr std::size_t lanes = sizeof(C) == sizeof(W) ? native_lanes<Real<T>> : 1;
    sweep<lanes>(count, [&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      store(&words[i], ShareScale<S, T, W>::words(load<n>(input + i)));
    });
    pad(words.data(), count);
    return words.data();
  }

  template <std::size_t N, class Clock>
  UNDULA_DETAIL_INLINE void sum_phases(const Clock& clock, const double* hz,
                                       std::size_t count) noexcept {
    Phase* const after = &phases_[1]; // each step's increment, and then the phase after it
    const auto tuning = clock.tuning();
    if (!hz) Words<Phase, N>{clock.increment.glide()}.write(after, count);
    sweep<N>(hz ? count : 0, [&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      store(after + i, tuning(load<n>(hz + i)));
    });
    Phase sum = phases_[0] = clock.phase;
    UNDULA_DETAIL_UNROLL_SOME
    for (std::size_t i = 0; i < count; ++i) after[i] = sum += after[i];
    pad(after, count);
  }

  template <std::size_t N, class Clock>
  UNDULA_DETAIL_INLINE void add_offsets(const Clock& clock, const C* cycles,
                                        std::size_t count) noexcept {
    const Phase held = clock.offset;
    sweep<N>(cycles ? count : 0, [&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      store(&offsets_[i], clock.offset_for(to_double<T>(load<n>(cycles + i))) + held);
    });
    if (cycles) pad(offsets_.data(), count);
    constexpr std::size_t words = N > 1 ? N * sizeof(Phase) / sizeof(W) : 1;
    write_tops<words>(words_.data(), count, [&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      return load<n>(&phases_[i]) + (cycles ? load<n>(&offsets_[i]) : splat<n>(held));
    });
  }

  static void write_wraps(const Track<W>& track, Moment restart, C* to) noexcept {
    sweep<native_lanes<C>>(track.count,
                           [to](auto n, std::size_t i) { store(to + i, Lanes<C, n>{}); });
    for_wraps<Real<T>>(track, [to](std::size_t i, Moment wrap) { to[i] = from_moment<C>(wrap); });
    if (restart != 0) to[track.count - 1] = from_moment<C>(restart);
  }

  Column<Phase, 1> phases_;
  Column<Phase> offsets_;
  Column<W> words_, widths_, positions_;
};

} // namespace undula::detail
