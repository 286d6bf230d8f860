#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include <undula/core/clock.hpp>

namespace undula::detail {

/// The phase register at the latest `Length` samples, which tells an oscillator with latency where
/// its output stands. A steady run is kept as its start and increment, and so costs next to
/// nothing.
template <std::size_t Length> class PhaseHistory {
public:
  /// Of the sample so many before the coming one, 1 to `Length`.
  [[nodiscard]] Phase ago(std::size_t samples) const noexcept {
    if (samples <= run_) return first_ + (run_ - samples) * increment_;
    return before_[(oldest_ + Length - static_cast<std::size_t>(samples - run_)) % Length];
  }

  UNDULA_DETAIL_INLINE void add_run(Phase first, Phase increment, std::size_t count) noexcept {
    if (count < Length) {
      if (increment == increment_ && first == first_ + run_ * increment) return extend_run(count);
      end_run();
    }
    first_ = first, increment_ = increment, run_ = count;
  }

  void extend_run(std::size_t count) noexcept { run_ += count; }

  template <std::size_t N = native_lanes<Phase>>
  UNDULA_DETAIL_INLINE void add(const Trace& trace, std::size_t count) noexcept {
    if (count < Length) {
      end_run();
      for (std::size_t i = 0; i < count; ++i) push(trace.bare_phase<1>(i));
    } else {
      run_ = oldest_ = 0;
      sweep<N, Length>([&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
        store(&before_[i], trace.bare_phase<n>(count - Length + i));
      });
    }
  }

  /// Takes a clock through a chunk under inputs, and remembers where it went.
  template <class T>
  void follow(Clock<T>& clock, const Controls<Control<T>>& in, std::size_t count) noexcept {
    if (clock.stays_steady(in, count)) {
      add_run(clock.bare_phase(), clock.increment(), count);
      return clock.advance_steadily(count);
    }
    Trace trace;
    clock.run(in, count, trace);
    add(trace, count);
  }

private:
  void push(Phase phase) noexcept {
    before_[oldest_] = phase;
    oldest_ = (oldest_ + 1) % Length;
  }

  UNDULA_DETAIL_APART void end_run() noexcept {
    for (std::uint64_t i = run_ - lesser<std::uint64_t>(run_, Length); i < run_; ++i) {
      push(first_ + i * increment_);
    }
    run_ = 0;
  }

  Phase first_ = 0;
  Phase increment_ = 0;
  std::uint64_t run_ = 0;
  std::size_t oldest_ = 0;
  std::array<Phase, Length> before_{}; // the run
};

} // namespace undula::detail
