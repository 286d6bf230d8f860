#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include <undula/core/real.hpp>

namespace undula::detail {

/// An impulse response behind as many zeros, so that a column of its convolution matrix is one load.
template <class R> using Response = std::array<R, 2 * most_lanes>;

/// The sum of `Count` columns, column j times `x[j]`: in two chains, which halves the wait.
template <std::size_t N, std::size_t Count, class R, class F>
UNDULA_DETAIL_INLINE Lanes<R, N> dot(F column, const R* x) noexcept {
  auto even = load<N>(column(0)) * x[0];
  if constexpr (Count > 1) {
    auto odd = load<N>(column(1)) * x[1];
    sweep<2, Count, 2>([&](auto /*two*/, std::size_t j) {
      even += load<N>(column(j)) * x[j];
      odd += load<N>(column(j + 1)) * x[j + 1];
    });
    even += odd;
  }
  return even;
}

/// A filter's response, from rest, to `N` samples.
template <std::size_t N, class R>
UNDULA_DETAIL_INLINE Lanes<R, N> convolve(const Response<R>& response, const R* x) noexcept {
  return dot<N, N>([&](std::size_t j) { return &response[most_lanes - j]; }, x);
}

/// y[n] = pole * y[n - 1] + x[n], vectorised along time: a vector's outputs are its own inputs
/// convolved, plus the decay of the one state that links it to the vector before.
template <class R> class OnePole {
public:
  /// 1 - pole, under 1/16.
  void set_loss(double loss) noexcept {
    const auto pole = static_cast<R>(1 - loss);
    double power = 1;
    for (std::size_t i = 0; i < most_lanes; ++i) {
      powers_[most_lanes + i] = static_cast<R>(power);
      power *= static_cast<double>(pole);
    }
    pole_ = pole;
  }

  /// As rounded.
  [[nodiscard]] double loss() const noexcept { return 1 - static_cast<double>(pole_); }

  /// In place.
  UNDULA_DETAIL_INLINE void run(R* x, std::size_t count) noexcept {
    R y = state;
    sweep<native_lanes<R>>(count, [&, response = powers_, pole = pole_](auto n, std::size_t i) {
      if constexpr (n == 1) {
        x[i] = y = pole * y + x[i];
      } else {
        const auto fresh = convolve<n>(response, x + i);
        const auto decay = load<n>(&response[most_lanes]) * pole;
        store(x + i, fresh + decay * y);
        y = fresh[n - 1] + decay[n - 1] * y;
      }
    });
    state = magnitude(y) < constant<R>(1e-20) ? R{} : y; // never subnormal
  }

  void clear() noexcept { state = 0; }

  R state{};

private:
  R pole_{};
  Response<R> powers_{};
};

/// In fixed point the part of the loss that is too small for a step is carried over. Otherwise a
/// small state would never decay, and a second integrator would make much of it.
template <> class OnePole<Q28> {
public:
  void set_loss(double loss) noexcept { loss_ = std::llround(loss * 0x1p30); }
  [[nodiscard]] double loss() const noexcept { return static_cast<double>(loss_) * 0x1p-30; }

  void run(Q28* x, std::size_t count) noexcept {
    for (std::size_t i = 0; i < count; ++i) {
      const std::int64_t held = clamp(state.raw, -most, most);
      const std::int64_t lost = held * loss_ + carry_;
      carry_ = lost & ((1 << 30) - 1);
      x[i] = state = Q28::from_raw(held - (lost >> 30) + x[i].raw);
    }
  }

  void clear() noexcept { carry_ = state.raw = 0; }

  Q28 state{};

private:
  static constexpr std::int64_t most = std::int64_t{1} << 36;
  std::int64_t loss_ = 0;
  std::int64_t carry_ = 0;
};

} // namespace undula::detail
