#pragma once

// A leaky integrator, with the pole p:
//
//     y[n] = p y[n - 1] + x[n]
//
// Each output needs the one before it, and yet a whole vector of them can be found at once. Lane k
// of the vector that starts at sample n is
//
//     y[n + k] = (x[n + k] + p x[n + k - 1] + ... + p^k x[n])  +  p^(k + 1) y[n - 1]
//
// The bracket is the response from rest, and needs no earlier output. It is a prefix sum: each lane
// adds in the lane 1 before it, then the lane 2 before, then 4, and so on.

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include <undula/core/real.hpp>
#include <undula/detail/shuffles.hpp>

namespace undula::detail {

/// The leaky integrator in floating point.
template <class R> class OnePole {
public:
  /// Sets the loss, which is 1 - p. It must not pass 1/16.
  void set_loss(double loss) noexcept {
    const auto pole = static_cast<double>(static_cast<R>(1 - loss));
    double power = 1;
    for (R& each : powers_) {
      power *= pole;
      each = static_cast<R>(power);
    }
  }

  /// The loss that really applies, after the pole has been rounded.
  [[nodiscard]] double loss() const noexcept { return 1 - static_cast<double>(powers_[0]); }

  /// Filters `count` samples in place.
  template <std::size_t N = native_lanes<R>>
  UNDULA_DETAIL_INLINE void run(R* x, std::size_t count) noexcept {
    std::size_t done = 0;
    if constexpr (N > 1) {
      const auto powers = powers_;
      auto before = splat<N>(state);
      for (; done + N <= count; done += N) {
        const auto from_rest = prefix_sum<1>(load<N>(x + done), powers);
        store(x + done, from_rest + load<N>(powers.data()) * before);
        before = last_in_all(from_rest) + powers[N - 1] * before;
      }
      state = before[0];
    }
    for (; done < count; ++done) {
      state = powers_[0] * state + x[done];
      x[done] = state;
    }
    if (magnitude(state) < constant<R>(smallest_state)) state = 0;
  }

  void clear() noexcept { state = 0; }

  R state{}; ///< the latest output

private:
  using Powers = std::array<R, most_lanes>; // p, p^2, p^3 and so on

  /// A smaller state is flushed to 0 after each run. At the most loss, a chunk of 256 samples takes
  /// it down to 1e-27, and so it never reaches the slow subnormal `float`s under 1e-38.
  static constexpr double smallest_state = 1e-20;

  /// Gives a vector's response from rest. Each call adds in the lanes that are `Places` before.
  template <std::size_t Places, class V>
  UNDULA_DETAIL_INLINE static V prefix_sum(V x, const Powers& powers) noexcept {
    if constexpr (Places < lane_count<V>) {
      return prefix_sum<2 * Places>(x + delayed<Places>(x) * powers[Places - 1], powers);
    } else {
      return x;
    }
  }

  Powers powers_{};
};

/// The leaky integrator in fixed point, with the same calls. What leaks in a sample is often less
/// than one step, and so its remainder is carried over to the next sample. Otherwise a small state
/// would never decay, and a second integrator would turn it into a large offset.
template <> class OnePole<Q28> {
public:
  void set_loss(double loss) noexcept { loss_ = std::llround(loss * loss_scale); }
  [[nodiscard]] double loss() const noexcept { return static_cast<double>(loss_) / loss_scale; }

  template <std::size_t = 1> void run(Q28* x, std::size_t count) noexcept {
    for (std::size_t i = 0; i < count; ++i) {
      const std::int64_t limited = clamp(state.raw, -largest_state, largest_state);
      const std::int64_t leak = limited * loss_ + carry_;
      const std::int64_t whole_steps = leak >> loss_bits;
      carry_ = leak & remainder_mask;
      state = Q28::from_raw(limited - whole_steps + x[i].raw);
      x[i] = state;
    }
  }

  void clear() noexcept {
    state.raw = 0;
    carry_ = 0;
  }

  Q28 state{}; ///< the latest output

private:
  static constexpr int loss_bits = 30; ///< after the point
  static constexpr double loss_scale = power_of_two(loss_bits);
  static constexpr std::int64_t remainder_mask = (std::int64_t{1} << loss_bits) - 1;

  /// The state is limited to 256. Its raw 2^36, times the 2^26 of the most loss, still fits 64
  /// bits.
  static constexpr std::int64_t largest_state = Q28{256}.raw;

  std::int64_t loss_ = 0;
  std::int64_t carry_ = 0; // the part of a step that has yet to leak
};

} // namespace undula::detail
