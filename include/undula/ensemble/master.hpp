#pragma once

#include <bit>
#include <cstddef>
#include <limits>

#include <undula/core/history.hpp>
#include <undula/ensemble/members.hpp>

namespace undula::detail {

/// A clock that plays nothing itself. It runs `Ahead` samples before an output, and remembers them.
template <class T, std::size_t Ahead> class Master : public Clock<T> {
  using W = Word<Real<T>>;

public:
  using Clock<T>::Clock;

  /// The phase so many samples before its coming one, from 0 to `Ahead`.
  [[nodiscard]] Phase ago(std::size_t samples) const noexcept {
    return samples == 0 ? this->bare_phase() : history_.ago(samples);
  }

  /// Runs ahead of the phase that it stands at.
  void start() noexcept {
    history_.add(Glide{this->bare_phase(), this->increment(), 0}, Ahead);
    this->run_ahead(Ahead, 0);
  }

  UNDULA_DETAIL_INLINE void step() noexcept {
    history_.add(this->bare_phase());
    this->advance();
  }

  /// That of the latest step, as `follow` gives it.
  [[nodiscard]] Moment wrap() const noexcept { return as_input(this->last_wrap()); }

  /// A chunk under the `.frequency` and the restarts of these inputs. Given room for their
  /// `moments`, it gives its wraps, with the bits that a `.sync` input holds.
  template <class In>
  UNDULA_DETAIL_APART Restarts follow(std::size_t count, const In& in,
                                      Moment* moments = nullptr) noexcept {
    Track<W> track{count};
    [[maybe_unused]] std::conditional_t<In::present, Trace, NoInputs> trace;
    if constexpr (In::present) {
      this->run(track, In{in.restarts, in.frequency}, in.frequency ? &trace : nullptr);
    } else {
      this->run(track, in);
    }
    history_.add(track);
    const Restarts wraps = moments ? wraps_of(track, moments) : Restarts{};
    for (Steps each = wraps.steps; each != 0; each &= each - 1)
      moments[first_of(each)] = as_input(moments[first_of(each)]);
    return wraps;
  }

  /// Of a slave at this ratio, whose output lies `latency` samples before the coming one.
  [[nodiscard]] SinceWrap since_wrap(double ratio, int latency) const noexcept {
    const bool backwards = this->increment() >= half_cycle;
    const Phase speed = speed_of(this->increment());
    const Phase part = backwards ? 0 - this->bare_phase() : this->bare_phase();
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
  /// So that all slaves restart alike, however they are told.
  static Moment as_input(Moment moment) noexcept {
    const int excess = 64 - std::countl_zero(moment) - std::numeric_limits<Control<T>>::digits;
    return excess > 0 ? moment >> excess << excess : moment;
  }

  PhaseHistory<greater<std::size_t>(Ahead, 1)> history_;
};

} // namespace undula::detail
