#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include <undula/impulse/outline.hpp>

namespace undula::detail {

/// Which steps of a chunk may hold an edge. Marking too many costs only time.
class EdgeMarks {
public:
  void mark(std::size_t step) noexcept { words_[step / 32] |= 1U << step % 32; }
  void mark_all() noexcept { words_.fill(~0U); }

  /// A step is half a cycle at most, so one whose ends lie that far apart has wrapped.
  template <class W>
  UNDULA_DETAIL_INLINE void mark_wraps(std::size_t first, W from, W to) noexcept {
    constexpr auto half = top<Element<W>>(half_cycle) / 4 - 2;
    const auto gap = as_signed(W{(from >> 2) - (to >> 2)});
    add(first, as_signed(half) - greater(gap, -gap));
  }

  template <class W>
  UNDULA_DETAIL_INLINE void mark_meetings(std::size_t first, W from, W from_width, W to,
                                          W to_width) noexcept {
    add(first, as_signed(W{((from >> 2) - from_width) ^ ((to >> 2) - to_width)}));
  }

  /// Calls `visit(step)` for each marked step under `count`, in order.
  template <class F> UNDULA_DETAIL_INLINE void each(std::size_t count, F visit) const noexcept {
    for (std::size_t base = 0; base < count; base += 32) {
      for (std::uint32_t left = words_[base / 32]; left != 0; left &= left - 1) {
        const std::size_t step = base + static_cast<std::size_t>(std::countr_zero(left));
        if (step < count) visit(step);
      }
    }
  }

private:
  template <class I>
  UNDULA_DETAIL_INLINE void add(std::size_t first, I negative_if_marked) noexcept {
    words_[first / 32] |= sign_bits(negative_if_marked) << first % 32;
  }

  std::array<std::uint32_t, chunk_length / 32> words_{};
};

} // namespace undula::detail
