#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>

#include <undula/core/inputs.hpp>

namespace undula::detail {

/// Some of the steps of a chunk, a bit for each. Vectors find the few steps in which something
/// happens, and plain code then visits only those.
class StepSet {
public:
  /// Adds step `first + i` for each bit i.
  UNDULA_DETAIL_INLINE void add(std::size_t first, std::uint64_t bits = 1) noexcept {
    early_ |= first < 64 ? bits << first % 64 : 0;
    late_ |= first < 64 || first >= 128 ? 0 : bits << first % 64;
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
