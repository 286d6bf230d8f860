#pragma once

// The plain data that passes between the stages of the edge engine.

#include <array>
#include <cstddef>

#include <undula/edge/outline.hpp>

namespace undula::detail {

/// In samples.
using Time = Q28;
inline constexpr Time one_sample{1};

/// The way from one sample to the next, with as much of the past as a curve through six samples
/// needs. In both arrays the latest value comes first.
struct Step {
  Phase from = 0;
  Phase to = 0;
  std::array<Phase, 5> motions{}; ///< the first is `to - from`, but for a restart
  std::array<Width, 6> widths{};  ///< the first is that at `to`
  Moment restart = 0;
  Moment restart_before = 0; ///< in the step before this one

  [[nodiscard]] Phase motion() const noexcept { return motions[0]; }
  [[nodiscard]] Width widening() const noexcept { return widths[0] - widths[1]; }
};

/// How long before the end of its step a restart happens.
inline Time time_ago(Moment restart) noexcept {
  return to_real<Time, 32>(as_signed(whole_step - restart));
}

/// A break in a waveform, `ago` samples before the end of a step. Of `order` 0 it is a jump in the
/// value, of 1 in the slope, of 2 in the curvature; `size` is in samples to that power.
template <class R> struct Discontinuity {
  Time ago;
  R size;
  int order;
};

/// Those of one step.
template <class R> class Discontinuities {
public:
  void add(Time ago, R size, int order) noexcept {
    if (size != R{}) all_[count_++] = {ago, size, order};
  }
  [[nodiscard]] bool empty() const noexcept { return count_ == 0; }
  [[nodiscard]] const Discontinuity<R>* begin() const noexcept { return all_.data(); }
  [[nodiscard]] const Discontinuity<R>* end() const noexcept { return all_.data() + count_; }

private:
  std::array<Discontinuity<R>, 20> all_; // a triangle with a restart and two wraps has 19 at most
  std::size_t count_ = 0;
};

} // namespace undula::detail
