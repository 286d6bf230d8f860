#pragma once

#include <cstddef>

#include <undula/core/accumulator/parabola.hpp>
#include <undula/core/controls/ramp.hpp>
#include <undula/core/scales.hpp>
#include <undula/core/sinusoid.hpp>

namespace undula::detail {

/// A partial of a bank while its pitch ramps. No recursion keeps its level then, so it plays as a
/// `Sine` does. Its speed may pass Nyquist, where it is silent.
template <class R> class GlidingPartial {
  using W = Word<R>;

public:
  Phase phase = 0;

  /// The samples that it still has to go.
  [[nodiscard]] std::size_t left() const noexcept { return left_; }

  /// In cycles a sample. These two are of the latest sample.
  [[nodiscard]] double speed() const noexcept {
    return static_cast<double>(speed_at(left_)) * 0x1p-56;
  }
  [[nodiscard]] R level() const noexcept { return level_of(top<W>(share_at(left_))); }

  /// That with which it arrives.
  [[nodiscard]] Phase last_increment() const noexcept { return as<Phase>(goal_) << 8; }

  void start(const Ramp& speed, R from_level, R to_level) noexcept {
    const auto distance = [](double cycles) {
      return as_signed(fixed_point(limit(cycles, 32.0), 56));
    };
    left_ = lesser(speed.samples, longest_ramp);
    goal_ = distance(speed.to), slope_ = (goal_ - distance(speed.from)) / as_signed(Phase{left_});
    share_slope_ = (Phase{1} << 62) / left_;
    // The lines are counted back from their ends. What their slopes round off would be heard at
    // the start of a very long one, so that one starts exactly instead.
    const bool is_long = left_ > longest_line;
    shortfall_ = is_long ? (goal_ - distance(speed.from)) % as_signed(Phase{left_}) : 0;
    last_share_ = is_long ? (Phase{1} << 62) % left_ : 0;
    level_ = to_level, level_gap_ = from_level - to_level;
  }

  void stop() noexcept { left_ = 0; }

  /// Adds a chunk, of no more samples than are `left`, to whole vectors of `sums`.
  template <std::size_t N>
  UNDULA_DETAIL_INLINE void add_to_sums(R* sums, std::size_t count) noexcept {
    const auto speed = as<Phase>(speed_at(left_ - 1)), slope = as<Phase>(slope_);
    const PhaseParabola glide{phase, speed << 8, slope << 8};
    ParabolaWords<W, N> phases{glide}, speeds{{speed, slope, 0}},
        shares{{share_at(left_ - 1), 0 - share_slope_, 0}};
    for (std::size_t i = 0; i < count; i += N) {
      const auto cycles = magnitude(to_real<R, word_bits<W> - 8>(as_signed(speeds.next())));
      const auto fade = clamp(wide_times(-cycles + constant<R>(0.5), splat<N>(constant<R>(100))),
                              R{}, constant<R>(1));
      add_to(sums + i, sine<R>(phases.next()) * fade * level_of(shares.next()));
    }
    phase = glide.phase_at(count), left_ -= count;
  }

private:
  [[nodiscard]] PhaseDelta speed_at(std::size_t before_end) const noexcept {
    return goal_ - shortfall_ - as_signed(Phase{before_end}) * slope_;
  }
  [[nodiscard]] Phase share_at(std::size_t before_end) const noexcept {
    return last_share_ + before_end * share_slope_;
  }

  /// From the top words of the share of the way that is left.
  template <class V> [[nodiscard]] UNDULA_DETAIL_INLINE auto level_of(V share) const noexcept {
    return to_real<R, word_bits<W> - 2>(as_signed(share)) * level_gap_ + level_;
  }

  std::size_t left_ = 0;
  PhaseDelta goal_ = 0;
  PhaseDelta slope_ = 0;
  PhaseDelta shortfall_ = 0;
  Phase share_slope_ = 0;
  Phase last_share_ = 0;
  R level_{};
  R level_gap_{};
};

} // namespace undula::detail
