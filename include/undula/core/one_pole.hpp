#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include <undula/core/real.hpp>
#include <undula/detail/shuffles.hpp>

namespace undula::detail {

/// y[n] = pole * y[n - 1] + x[n], vectorised along time. Within a vector, each lane takes in the
/// one 1, 2, 4 ... places before it; the state that links the vectors then decays across all lanes.
template <class R> class OnePole {
public:
  /// 1 - pole, under 1/16.
  void set_loss(double loss) noexcept {
    const auto pole = static_cast<double>(static_cast<R>(1 - loss));
    double power = 1;
    for (R& each : powers_) each = static_cast<R>(power *= pole);
  }

  /// As rounded.
  [[nodiscard]] double loss() const noexcept { return 1 - static_cast<double>(powers_[0]); }

  /// In place.
  template <std::size_t N = native_lanes<R>>
  UNDULA_DETAIL_INLINE void run(R* x, std::size_t count) noexcept {
    std::size_t done = 0;
    if constexpr (N > 1) {
      const auto powers = powers_;
      auto before = splat<N>(state);
      for (; done + N <= count; done += N) {
        const auto fresh = scan<1>(load<N>(x + done), powers);
        store(x + done, fresh + load<N>(powers.data()) * before);
        before = last_in_all(fresh) + powers[N - 1] * before;
      }
      state = before[0];
    }
    for (; done < count; ++done) x[done] = state = powers_[0] * state + x[done];
    if (magnitude(state) < constant<R>(1e-20)) state = 0; // never subnormal
  }

  void clear() noexcept { state = 0; }

  R state{};

private:
  using Powers = std::array<R, most_lanes>; // of the pole, from the first

  template <std::size_t Places, class V>
  UNDULA_DETAIL_INLINE static V scan(V x, const Powers& powers) noexcept {
    if constexpr (Places < lane_count<V>) {
      return scan<2 * Places>(x + delayed<Places>(x) * powers[Places - 1], powers);
    } else {
      return x;
    }
  }

  Powers powers_{};
};

/// In fixed point the part of the loss that is too small for a step is carried over. Otherwise a
/// small state would never decay, and a second integrator would make much of it.
template <> class OnePole<Q28> {
public:
  void set_loss(double loss) noexcept { loss_ = std::llround(loss * 0x1p30); }
  [[nodiscard]] double loss() const noexcept { return static_cast<double>(loss_) * 0x1p-30; }

  template <std::size_t = 1> void run(Q28* x, std::size_t count) noexcept {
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
