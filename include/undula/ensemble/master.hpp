#pragma once

#include <bit>
#include <cstddef>
#include <limits>

#include <undula/core/accumulator/history.hpp>
#include <undula/ensemble/members.hpp>

namespace undula::detail {

/// A clock that plays nothing itself. It runs `Ahead` samples before an output, and remembers them.
template <class T, std::size_t Ahead> class Master : public PhaseAccumulator<T> {
public:
  using PhaseAccumulator<T>::PhaseAccumulator;

  /// The phase so many samples before its coming one, from 0 to `Ahead`.
  [[nodiscard]] Phase ago(std::size_t samples) const noexcept {
    return samples == 0 ? this->phase : history_.ago(samples);
  }

  UNDULA_DETAIL_INLINE void step(SyncTime restart = 0) noexcept {
    history_.add(this->phase);
    PhaseAccumulator<T>::template step<takes::sync>(restart);
  }

  /// A chunk under the `.frequency` and the restart of these inputs. Calls `use(chunk)` on the way.
  template <class In, class F>
  UNDULA_DETAIL_INLINE void run(std::size_t count, const In& in, F use) noexcept {
    In own{in.restart};
    if constexpr (In::present) own.frequency = in.frequency;
    PhaseAccumulator<T>::template run<takes::sync>(
        count, own, [&](const auto& chunk) UNDULA_DETAIL_INLINE_LAMBDA {
          history_.add(chunk);
          use(chunk);
        });
  }

  /// With only the bits that a `.sync` input holds, so that all slaves restart alike.
  static SyncTime as_input(SyncTime moment) noexcept {
    const int excess = 64 - std::countl_zero(moment) - std::numeric_limits<Control<T>>::digits;
    return excess > 0 ? moment >> excess << excess : moment;
  }

  /// Of a slave at this ratio, whose output lies `latency` samples before the coming one.
  [[nodiscard]] SinceWrap since_wrap(double ratio, int latency) const noexcept {
    const bool backwards = this->increment.value >= half_cycle;
    const Phase speed = speed_of(this->increment.value);
    const Phase part = backwards ? 0 - this->phase : this->phase;
    const auto cycles_in = [ratio](Phase master) {
      return multiply_high(master, fixed_point(ratio, 32)) << 32;
    };
    const Phase cycles = cycles_in(part) - static_cast<Phase>(latency) * cycles_in(speed);
    SinceWrap since{scaled_double(as_signed(backwards ? 0 - cycles : cycles), -64),
                    speed >> 34 != 0, 0};
    if (!since.timed) return since;
    Phase time = part / speed, rest = part % speed;
    for (int bit = 0; bit < 32; ++bit, rest = 2 * rest % speed) time = 2 * time + 2 * rest / speed;
    since.samples = as_signed(time) - (std::int64_t{latency} << 32);
    return since;
  }

private:
  PhaseHistory<greater<std::size_t>(Ahead, 1)> history_;
};

} // namespace undula::detail
