#pragma once

// Takes the mean out of a synced slave. A high-pass filter would tilt the wave and take long to
// settle, so an offset is subtracted in its place. Time is cut into *windows*. At the start of
// each, the offset gets a new target, to which it moves in a straight line. The target is the mean
// in closed form where there is one, and otherwise the mean that was measured over the window
// before.

#include <cstddef>
#include <cstdint>

#include <undula/core/phase.hpp>

namespace undula::detail {

/// The samples in a window when the mean is not measured. That is soon enough to follow a knob, and
/// seldom enough that the closed form costs little.
inline constexpr std::size_t closed_form_window = 64;

/// The samples in a window when the mean is measured. The window holds whole cycles of the master,
/// since over those the mean has no ripple.
inline std::size_t measuring_window(Phase master_increment) noexcept {
  // Rounding the window to whole samples then changes it by 0.2% at most.
  constexpr std::uint64_t shortest = 256;
  // A master that all but stands still must get a new target too. At 48 kHz this is 0.7 s.
  constexpr std::uint64_t longest = 32768;

  constexpr std::uint64_t cycle = std::uint64_t{1} << word_bits<std::uint32_t>;
  const std::uint64_t speed =
      greater<std::uint64_t>(top<std::uint32_t>(speed_of(master_increment)), cycle / longest);
  const std::uint64_t cycles = shortest * speed / cycle + 1;
  return static_cast<std::size_t>((cycles * cycle + speed / 2) / speed);
}

template <class T> class DcRemover {
  using R = Real<T>;

public:
  struct Window {
    R target;
    std::size_t samples;
  };

  /// Whether the offset has come to rest at 0, so that a signal would pass unchanged.
  [[nodiscard]] bool is_idle() const noexcept { return samples_left_ == 0 && target_ == R{}; }

  /// Puts the offset of a new remover in place at once.
  void start_at(R offset) noexcept { target_ = offset; }

  /// The mean of the signal over the window that has just ended.
  [[nodiscard]] R measured_mean() const noexcept {
    return window_length_ == 0 ? target_ : ratio(sum_, to_real<R, 0>(window_length_));
  }

  /// Subtracts the offset from `count` samples. `window_at(i)` gives the `Window` that starts at
  /// sample i. A remover that is not `on` stops at the very sample where it becomes idle, so that
  /// the stream does not depend on the length of the blocks.
  template <class F>
  void run(const T* from, T* to, std::size_t count, bool on, F window_at) noexcept {
    for (std::size_t done = 0; done < count;) {
      if (!on && is_idle()) {
        for (; done < count; ++done) to[done] = from[done];
        return;
      }
      if (samples_left_ == 0) start_window(window_at(done));
      const std::size_t part = lesser(count - done, static_cast<std::size_t>(samples_left_));
      subtract(from + done, to + done, part);
      done += part;
    }
  }

private:
  /// The most samples that the offset takes to reach its target, about 10 ms. A slow master has
  /// long windows, and its mean should not stay until the end of one.
  static constexpr std::int32_t longest_move = 512;

  void start_window(Window window) noexcept {
    window_length_ = static_cast<std::int32_t>(window.samples);
    samples_left_ = window_length_;
    slope_ = ratio(window.target - target_, to_real<R, 0>(lesser(window_length_, longest_move)));
    target_ = window.target;
    sum_ = R{};
  }

  /// Works on samples within one window. The offset is counted back from its target, so that it
  /// arrives exactly.
  void subtract(const T* from, T* to, std::size_t count) noexcept {
    const std::int32_t samples_at_rest = greater(window_length_ - longest_move, std::int32_t{0});
    const R steps_after_first = to_real<R, 0>(samples_left_ - samples_at_rest - 1);
    sweep<native_lanes<R>>(count, [&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      const auto index = lane_numbers<std::int32_t, n>() + static_cast<std::int32_t>(i);
      const auto steps_to_go = greater(-to_real<R, 0>(index) + steps_after_first, Lanes<R, n>{});
      const auto x = from_sample(load<n>(from + i));
      store(to + i, to_sample<T>(x - target_ + wide_times(steps_to_go, splat<n>(slope_))));
      sum_ += sum(x);
    });
    samples_left_ -= static_cast<std::int32_t>(count);
  }

  R target_{};
  R slope_{}; // of the offset, in each sample
  R sum_{};   // of the signal in this window
  std::int32_t window_length_ = 0;
  std::int32_t samples_left_ = 0;
};

} // namespace undula::detail
