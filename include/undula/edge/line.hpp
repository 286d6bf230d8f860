#pragma once

#include <array>
#include <cstddef>

#include <undula/core/chunk.hpp>
#include <undula/core/real.hpp>

namespace undula::detail {

/// The sums for the `Span` samples still to come, from the head on; all after them are 0. Single
/// samples move the head on through some slack, so that the line seldom has to slide.
template <class R, std::size_t Span> class Line {
public:
  /// Where a chunk is summed, on the stack. Adding a residual touches a vector beyond its last tap.
  using Sums = Column<R, Span + 2 * (widest_lanes<R> - 1)>;

  [[nodiscard]] std::size_t head() const noexcept { return head_; }
  R* data() noexcept { return sums_.data(); }
  R& operator[](std::size_t from_head) noexcept { return sums_[head_ + from_head]; }

  UNDULA_DETAIL_INLINE R pop() noexcept {
    const R sum = sums_[head_++];
    if (head_ == slack) [[unlikely]] {
      rewind();
    }
    return sum;
  }

  /// Lays the line under a chunk, of which only `count` sums from `First` on are set, and the rest
  /// of their last vector.
  template <std::size_t N, std::size_t First>
  UNDULA_DETAIL_INLINE void lay_under(R* chunk, std::size_t count) noexcept {
    if (head_ != 0) [[unlikely]] {
      rewind();
    }
    R* const last = chunk + First + count / N * N;
    if (count % N != 0) store(last, splice(count % N, load<N>(last), Lanes<R, N>{}));
    R* const end = chunk + First + (count + N - 1) / N * N;
    sweep<N, Span - First + (N > 1 ? N : 0)>(
        [&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA { store(end + i, Lanes<R, n>{}); });
    sweep<N, First>([&](auto n, std::size_t i)
                        UNDULA_DETAIL_INLINE_LAMBDA { store(chunk + i, load<n>(&sums_[i])); });
    sweep<N, Span, First>([&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      add_to(chunk + i, load<n>(&sums_[i]));
    });
  }

  /// Takes back what reaches beyond a chunk.
  template <std::size_t N> UNDULA_DETAIL_INLINE void keep(const R* rest) noexcept {
    sweep<N, Span>([&](auto n, std::size_t i)
                       UNDULA_DETAIL_INLINE_LAMBDA { store(&sums_[i], load<n>(rest + i)); });
  }

private:
  static constexpr std::size_t slack =
      std::floating_point<R> ? 48 : 16; // boards have little memory

  /// Slides the head back to the start.
  UNDULA_DETAIL_NOINLINE void rewind() noexcept {
    R* const sums = sums_.data();
    sweep<native_lanes<R>, Span>(
        [&, from = sums + head_](auto n, std::size_t i) { store(sums + i, load<n>(from + i)); });
    sweep<native_lanes<R>, Span + slack, Span>(
        [&](auto n, std::size_t i) { store(sums + i, Lanes<R, n>{}); });
    head_ = 0;
  }

  std::size_t head_ = 0;
  alignas(16) std::array<R, Span + slack + (std::floating_point<R> ? most_lanes : 0)> sums_{};
};

} // namespace undula::detail
