#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>

#include <undula/core/trace.hpp>
#include <undula/core/tuning.hpp>

namespace undula::detail {

/// The registers and all that moves them. A turn of the phase is one cycle unless a wavetable holds
/// several. `W` is the part of the phase that is read, and `Bits` narrows the register itself.
template <class T, class W = Word<Real<T>>, int Bits = 64, bool RoundsUp = false>
class Clock : public Registers {
public:
  explicit Clock(double rate) noexcept { set_rate(rate); }

  /// After this and `set_cycles`, tune it again.
  void set_rate(double rate) noexcept {
    rate_ = checked_rate(rate, rate_);
    tuning_ = {rate_, cycles_};
  }
  [[nodiscard]] double rate() const noexcept { return rate_; }

  /// Changes the cycles in a turn, keeping the phase within the cycle.
  void set_cycles(std::uint32_t cycles) noexcept {
    phase = truncated<Bits>(phase * cycles_ / cycles);
    offset = offset * cycles_ / cycles;
    cycles_ = cycles;
    set_rate(rate_);
  }
  [[nodiscard]] std::uint32_t cycles() const noexcept { return cycles_; }

  /// Each gives the samples for which its register holds.
  UNDULA_DETAIL_INLINE std::size_t follow(Frequency /*setting*/, const Ramp& hz) noexcept {
    return increment.follow<T>(hz, tuning_);
  }
  template <class S> std::size_t follow(S /*setting*/, const Ramp& share) noexcept {
    return (S::index == Width::index ? width : position)
        .template follow<T>(share, ShareScale<S, T, W>{});
  }

  [[nodiscard]] const Tuning<T, Bits, RoundsUp>& tuning() const noexcept { return tuning_; }

  /// In turns a sample, what really plays when the frequency is `hz`.
  [[nodiscard]] UNDULA_DETAIL_NOINLINE double turns_at(double hz) const noexcept {
    return to_cycles(increment.slope == 0 ? increment.value : tuning_(hz));
  }
  [[nodiscard]] double hz_at(double hz) const noexcept {
    return turns_at(hz) / tuning_.turns_per_hz();
  }

  void reset(double cycles) noexcept { reset_to(to_phase(cycles) / cycles_); }
  void reset_to(Phase start) noexcept { phase = rounded<Bits>(start), latest = {}; }

  /// Of lanes of cycles.
  template <class V> [[nodiscard]] UNDULA_DETAIL_INLINE auto offset_for(V cycles) const noexcept {
    if (cycles_ == 1) return fixed_point(cycles, 64);
    return as<Phase>(as_signed(fixed_point(cycles, 32)) / std::int64_t{cycles_}) << 32;
  }

  /// Where in the latest step the register wrapped or restarted.
  [[nodiscard]] Moment last_wrap() const noexcept {
    if (latest.restart != 0) return latest.restart;
    return wrap_in<Real<T>>(phase - latest.increment, latest.increment, latest.acceleration);
  }

  /// One step. Here and below, only the registers for the inputs `Taken` move.
  template <unsigned Taken> UNDULA_DETAIL_INLINE void step(Moment restart) noexcept {
    pass<Taken>({*this, 1}, restart);
  }

  /// Calls `use(track)` for a chunk, and then takes its steps.
  template <unsigned Taken, class In, class F>
  UNDULA_DETAIL_INLINE void run(std::size_t count, const In& in, F use) noexcept {
    Track<W> track{*this, count};
    [[maybe_unused]] std::conditional_t<In::present, Trace<T, W>, In> trace;
    if constexpr (In::present) trace.read(in, *this, track);
    use(track);
    pass<Taken>(In::present ? track : Track<W>{*this, count}, in.restart);
  }

private:
  template <unsigned Taken>
  UNDULA_DETAIL_INLINE void pass(const Track<W>& track, Moment restart) noexcept {
    const std::size_t last = track.count - 1;
    const Phase step = alone(track.increment(last)), acceleration = alone(increment.slope);
    phase = alone(track.phase(last)) + step;
    increment.value = step + acceleration;
    latest = {step, acceleration, 0, 0};
    if (Taken & takes::width) width.value = as<Phase>(track.width().at(last)) + width.slope;
    if (Taken & takes::position)
      position.value = as<Phase>(track.position().at(last)) + position.slope;
    if ((Taken & takes::sync) != 0 && restart != 0) [[unlikely]] {
      restart_at(restart);
    }
  }

  UNDULA_DETAIL_NOINLINE void restart_at(Moment moment) noexcept {
    latest.restart = moment;
    latest.cut = phase - truncated<Bits>(since_restart(moment, latest));
    phase -= latest.cut;
  }

  Tuning<T, Bits, RoundsUp> tuning_;
  double rate_ = default_sample_rate;
  std::uint32_t cycles_ = 1;
};

} // namespace undula::detail
