#pragma once

#include <array>
#include <concepts>
#include <cstddef>

#include <undula/core/chunk.hpp>
#include <undula/core/real.hpp>

namespace undula::detail {

/// The BLEP buffer: the sums so far for the `Span` output samples still to come. The naive waveform
/// goes in `latency` places after the head, and each residual is laid around it.
///
///     head                   latency                   Span
///      |<- a residual's early half ->|<- its late half ->|  all 0 from here on
///
/// A single sample moves the head on through some slack, so that the sums seldom have to slide. A
/// chunk is summed in a longer array on the stack, between `lay_under` and `keep`.
template <class R, std::size_t Span> class BlepSums {
  /// Beyond a chunk and its residuals, a vector may be touched for the rounding up of each.
  static constexpr std::size_t overhang = Span + 2 * (widest_lanes<R> - 1);

public:
  /// The array in which a chunk is summed.
  using ChunkSums = LongColumn<R, overhang>;

  [[nodiscard]] std::size_t head() const noexcept { return head_; }
  R* data() noexcept { return sums_.data(); }
  R& operator[](std::size_t from_head) noexcept { return sums_[head_ + from_head]; }

  /// Takes out the finished sample at the head.
  UNDULA_DETAIL_INLINE R pop() noexcept {
    const R sum = sums_[head_];
    ++head_;
    if (head_ == slack) [[unlikely]] {
      rewind();
    }
    return sum;
  }

  /// Adds the buffer to the start of a `chunk`, and clears the rest. Only the chunk's `count` naive
  /// samples need be set, which stand from place `Latency` on and fill whole vectors of `N`.
  template <std::size_t N, std::size_t Latency>
  UNDULA_DETAIL_INLINE void lay_under(R* chunk, std::size_t count) noexcept {
    if (head_ != 0) [[unlikely]] {
      rewind();
    }

    // Clear what follows the naive samples: the spare lanes of their last vector, and the tail.
    R* tail = chunk + Latency + count / N * N;
    if (count % N != 0) {
      store(tail, splice(count % N, load<N>(tail), Lanes<R, N>{}));
      tail += N;
    }
    sweep<N, Span - Latency + (N > 1 ? N : 0)>(
        [&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA { store(tail + i, Lanes<R, n>{}); });

    // Before the naive samples the buffer is copied, and among them it is added.
    sweep<N, Latency>([&](auto n, std::size_t i)
                          UNDULA_DETAIL_INLINE_LAMBDA { store(chunk + i, load<n>(&sums_[i])); });
    sweep<N, Span, Latency>([&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      add_to(chunk + i, load<n>(&sums_[i]));
    });
  }

  /// Takes back the `rest` of a chunk's sums, which reach beyond its last sample.
  template <std::size_t N> UNDULA_DETAIL_INLINE void keep(const R* rest) noexcept {
    sweep<N, Span>([&](auto n, std::size_t i)
                       UNDULA_DETAIL_INLINE_LAMBDA { store(&sums_[i], load<n>(rest + i)); });
  }

private:
  /// Fixed point has wider sums, and mostly runs on boards with little memory.
  static constexpr std::size_t slack = std::floating_point<R> ? 48 : 16;

  /// Adding a residual in vectors touches one beyond its last tap.
  static constexpr std::size_t spare_lanes = std::floating_point<R> ? most_lanes : 0;

  /// Slides the sums back, so that the head is at the start.
  UNDULA_DETAIL_NOINLINE void rewind() noexcept {
    R* const sums = sums_.data();
    sweep<native_lanes<R>, Span>(
        [&, from = sums + head_](auto n, std::size_t i) { store(sums + i, load<n>(from + i)); });
    sweep<native_lanes<R>, Span + slack, Span>(
        [&](auto n, std::size_t i) { store(sums + i, Lanes<R, n>{}); });
    head_ = 0;
  }

  std::size_t head_ = 0;
  alignas(16) std::array<R, Span + slack + spare_lanes> sums_{};
};

} // namespace undula::detail
