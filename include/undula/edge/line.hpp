#pragma once

#include <array>
#include <cstddef>

#include <undula/core/inputs.hpp>
#include <undula/core/real.hpp>

namespace undula::detail {

/// Adding a residual may touch a vector beyond its last tap.
template <class R>
inline constexpr std::size_t spare_sums = std::floating_point<R> ? most_lanes : 0;

/// Where a chunk is summed, on the stack: its own samples, and the `Span` that follow them.
template <class R, std::size_t Span>
struct alignas(vector_alignment<R>) ChunkSums : std::array<R, chunk_length + Span + spare_sums<R>> {
};

/// Stands for a pointer to sums, of which the first `count` are the output and the rest a line.
template <class R> struct SplitSums {
  R* out;
  std::size_t count;
  R* line;

  UNDULA_DETAIL_INLINE R* operator+(std::size_t i) const noexcept {
    return i < count ? out + i : line + (i - count);
  }
};

/// The sums for the `Span` samples still to come, from the head on; all after them are 0. Single
/// samples move the head on through some slack, so that the line seldom has to slide.
template <class R, std::size_t Span> class Line {
public:
  /// Boards without an FPU have little memory.
  static constexpr std::size_t slack = std::floating_point<R> ? 128 : 16;

  [[nodiscard]] std::size_t head() const noexcept { return head_; }
  R* data() noexcept { return sums_.data(); }
  R& operator[](std::size_t from_head) noexcept { return sums_[head_ + from_head]; }
  R pop() noexcept { return sums_[head_++]; }

  /// Slides the head back to the start.
  UNDULA_DETAIL_APART void rewind() noexcept {
    R* const sums = sums_.data();
    sweep<native_lanes<R>, Span>(
        [&, from = sums + head_](auto n, std::size_t i) { store(sums + i, load<n>(from + i)); });
    sweep<native_lanes<R>, Span + slack, Span>(
        [&](auto n, std::size_t i) { store(sums + i, Lanes<R, n>{}); });
    head_ = 0;
  }

  /// Lays the line under a chunk, of which only the `count` sums from `First` on are set.
  template <std::size_t N, std::size_t First>
  UNDULA_DETAIL_INLINE void lay_under(R* chunk, std::size_t count) noexcept {
    if (head_ != 0) [[unlikely]] {
      rewind();
    }
    const R* const line = sums_.data();
    sweep<N, Span - First + (N > 1 ? N : 0)>(
        [&](auto n, std::size_t i)
            UNDULA_DETAIL_INLINE_LAMBDA { store(chunk + First + count + i, Lanes<R, n>{}); });
    sweep<N, First>([&](auto n, std::size_t i)
                        UNDULA_DETAIL_INLINE_LAMBDA { store(chunk + i, load<n>(line + i)); });
    sweep<N, Span, First>([&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      add_to(chunk + i, load<n>(line + i));
    });
  }

  /// A chunk of `Span` or more in whole vectors needs no sums on the stack: the line and the
  /// vectors of `base()`, from `First` on, go straight to the output.
  template <std::size_t N, std::size_t First, class F>
  UNDULA_DETAIL_INLINE SplitSums<R> pass_through(R* out, std::size_t count, F base) noexcept {
    R* const line = sums_.data();
    sweep<N, Span>([&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      store(out + i, i < First ? load<n>(line + i) : load<n>(line + i) + base());
    });
    UNDULA_DETAIL_UNROLL_SOME
    for (std::size_t i = Span; i < count; i += N) store(out + i, base());
    sweep<N, Span>([&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      store(line + i, i < First ? base() : Lanes<R, n>{});
    });
    return {out, count, line};
  }

  /// Takes back what reaches beyond a chunk.
  template <std::size_t N> UNDULA_DETAIL_INLINE void keep(const R* rest) noexcept {
    sweep<N, Span>([&](auto n, std::size_t i)
                       UNDULA_DETAIL_INLINE_LAMBDA { store(&sums_[i], load<n>(rest + i)); });
  }

private:
  std::size_t head_ = 0;
  alignas(16) std::array<R, Span + slack + spare_sums<R>> sums_{};
};

} // namespace undula::detail
