#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>

#include <undula/core/inputs.hpp>
#include <undula/detail/shuffles.hpp>

namespace undula::detail {

/// Some of the steps of a chunk, a bit for each. Vectors find the few steps in which something
/// happens, and plain code then visits only those.
class StepSet {
public:
  /// Those of `count` steps for which `signs(Count<n>, first)` gives a negative lane.
  template <std::size_t N, class F>
  UNDULA_DETAIL_INLINE static StepSet where(std::size_t count, F signs) noexcept {
    StepSet steps;
    for (std::size_t first = 0; first < count; first += 64) {
      std::uint64_t word = 0;
      sweep<N>(lesser<std::size_t>(count - first, 64),
               [&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
                 word |= std::uint64_t{sign_bits(signs(n, first + i))} << i;
               });
      (first == 0 ? steps.early_ : steps.late_) = word;
    }
    return steps;
  }

  UNDULA_DETAIL_INLINE void add(std::size_t step) noexcept {
    early_ |= step < 64 ? std::uint64_t{1} << step % 64 : 0;
    late_ |= step / 64 == 1 ? std::uint64_t{1} << step % 64 : 0;
  }

  void add(StepSet other) noexcept { early_ |= other.early_, late_ |= other.late_; }

  /// The step after each of these.
  [[nodiscard]] StepSet followers() const noexcept {
    StepSet next;
    next.early_ = early_ << 1, next.late_ = late_ << 1 | early_ >> 63;
    return next;
  }

  [[nodiscard]] bool empty() const noexcept { return (early_ | late_) == 0; }
  [[nodiscard]] bool has(std::size_t step) const noexcept {
    return ((step < 64 ? early_ : late_) >> step % 64 & 1) != 0;
  }

  /// Calls `visit(step)` for each step under `count`, in order.
  template <class F> UNDULA_DETAIL_INLINE void each(std::size_t count, F visit) const noexcept {
    for (std::uint64_t early = early_, late = late_; (early | late) != 0;) {
      const auto step = static_cast<std::size_t>(early != 0 ? std::countr_zero(early)
                                                            : 64 + std::countr_zero(late));
      if (step >= count) return;
      late &= early != 0 ? late : late - 1;
      early &= early - 1;
      visit(step);
    }
  }

private:
  // Two words and not an array, so that they stay in registers.
  static_assert(chunk_length == 128);
  std::uint64_t early_ = 0;
  std::uint64_t late_ = 0;
};

} // namespace undula::detail
