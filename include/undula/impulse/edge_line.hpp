#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>

#include <undula/core/inputs.hpp>
#include <undula/core/real.hpp>

namespace undula::detail {

/// Sums that lie in one array.
template <class R> struct Sheet {
  R* sums;
  UNDULA_DETAIL_INLINE R* operator()(std::size_t index) const noexcept { return sums + index; }
};

/// Sums that start in the caller's block and go on in a line.
template <class R> struct SplitSheet {
  R* block;
  std::size_t length;
  R* line;
  UNDULA_DETAIL_INLINE R* operator()(std::size_t index) const noexcept {
    // As integers the choice is one conditional move. As pointers it is a branch.
    const auto first = reinterpret_cast<std::uintptr_t>(block);
    const auto second = reinterpret_cast<std::uintptr_t>(line) - length * sizeof(R);
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    return reinterpret_cast<R*>((index < length ? first : second) + index * sizeof(R));
  }
};

/// The sums for the samples still to come. Those in use run from the head for `Span`; all after
/// them are 0. The head moves on through some slack, and then the line slides back.
template <class R, std::size_t Span> class EdgeLine {
public:
  /// Fixed point has no vectors to fill, and its boards have little memory.
  static constexpr std::size_t slack = std::floating_point<R> ? chunk_length : 16;

  [[nodiscard]] std::size_t head() const noexcept { return head_; }
  R* data() noexcept { return sums_.data(); }
  R& operator[](std::size_t from_head) noexcept { return sums_[head_ + from_head]; }

  /// Gives the first of `count` sums, which are the caller's until the next call.
  R* take(std::size_t count) noexcept { return &sums_[std::exchange(head_, head_ + count)]; }

  /// Makes room for the head to move on by `count`, which is `slack` at most.
  UNDULA_DETAIL_INLINE void reserve(std::size_t count) noexcept {
    if (head_ + count > slack) slide();
  }

private:
  void slide() noexcept {
    constexpr std::size_t lanes = native_lanes<R>;
    R* const sums = sums_.data();
    sweep<lanes, Span>(
        [&, from = sums + head_](auto n, std::size_t i) { store(sums + i, load<n>(from + i)); });
    sweep<lanes, Span + slack, Span>(
        [&](auto n, std::size_t i) { store(sums + i, splat<n>(R{})); });
    head_ = 0;
  }

  // A brush may add zeros to a vector after the last sum.
  alignas(vector_alignment<R>)
      std::array<R, Span + slack + (std::floating_point<R> ? most_lanes : 0)> sums_{};
  std::size_t head_ = 0;
};

} // namespace undula::detail
