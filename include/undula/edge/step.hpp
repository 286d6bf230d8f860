#pragma once

// The plain data that passes between the stages of the edge engine.

#include <array>
#include <cstddef>

#include <undula/edge/outline.hpp>

namespace undula::detail {

/// In samples.
using Time = Q28;
inline constexpr Time one_sample{1};

/// The way from one sample to the next, with as much of the past as a curve through seven samples
/// needs. Its motion and width point at the last of a row of values, which it borrows.
struct Step {
  static constexpr std::size_t memory = 6; ///< steps, itself included

  Phase from;
  Phase to;
  const Phase* last_motion; ///< `to - from`, but for a restart
  const Phase* last_width;  ///< at `to`
  Moment restart;
  Moment restart_before; ///< in the step before this one

  // Each of this step, or of one so far `back`.
  [[nodiscard]] Phase motion(std::size_t back = 0) const noexcept { return *(last_motion - back); }
  [[nodiscard]] Width width(std::size_t back = 0) const noexcept {
    return as_signed(*(last_width - back));
  }
  [[nodiscard]] Width widening(std::size_t back = 0) const noexcept {
    return width(back) - width(back + 1);
  }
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
