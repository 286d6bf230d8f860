#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>

#include <undula/impulse/outline.hpp>

namespace undula::detail {

/// Which steps of a chunk may hold an edge. Marking too many costs only time.
class EdgeMarks {
public:
  void mark(std::size_t step) noexcept { add(step, 1); }
  void mark_all() noexcept { early_ = late_ = ~std::uint64_t{0}; }

  /// Marks each step that follows a marked one, and the two that may follow a setter.
  void mark_followers() noexcept {
    late_ |= late_ << 1 | early_ >> 63;
    early_ |= early_ << 1 | 3;
  }

  /// A step is half a cycle at most, so one whose ends lie that far apart has wrapped.
  template <class W>
  UNDULA_DETAIL_INLINE void mark_wraps(std::size_t first, W from, W to) noexcept {
    constexpr auto half = top<Element<W>>(half_cycle) / 4 - 2;
    const auto gap = as_signed(W{(from >> 2) - (to >> 2)});
    add(first, sign_bits(as_signed(half) - greater(gap, -gap)));
  }

  template <class W>
  UNDULA_DETAIL_INLINE void mark_meetings(std::size_t first, W from, W from_width, W to,
                                          W to_width) noexcept {
    add(first, sign_bits(as_signed(W{((from >> 2) - from_width) ^ ((to >> 2) - to_width)})));
  }

  /// Calls `visit(step)` for each marked step under `count`, in order.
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
  UNDULA_DETAIL_INLINE void add(std::size_t first, std::uint64_t bits) noexcept {
    early_ |= first < 64 ? bits << first % 64 : 0;
    late_ |= first < 64 ? 0 : bits << first % 64;
  }

  // Two words and not an array, so that they stay in registers.
  static_assert(chunk_length == 128);
  std::uint64_t early_ = 0;
  std::uint64_t late_ = 0;
};

} // namespace undula::detail
