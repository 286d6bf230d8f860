#pragma once

#include <array>
#include <cstddef>

#include <undula/core/track.hpp>

namespace undula::detail {

/// The phase register at the latest `Length` samples, which tells an oscillator with latency where
/// its output stands: a ring of phases, and after them the latest glide, kept as it is.
template <std::size_t Length> class PhaseHistory {
public:
  /// Of the sample so many before the coming one, 1 to `Length`.
  [[nodiscard]] Phase ago(std::size_t samples) const noexcept {
    if (samples <= glided_) return glide_.phase_at(glided_ - samples);
    return ring_[(oldest_ + Length - (samples - glided_)) % Length];
  }

  UNDULA_DETAIL_INLINE void add(Phase phase) noexcept {
    if (glided_ != 0) [[unlikely]] {
      write_glide(Length);
    }
    push(1, 1, [phase](std::size_t /*i*/) { return phase; });
  }

  template <class W> UNDULA_DETAIL_INLINE void add(const Track<W>& track) noexcept {
    const std::size_t count = track.count;
    if (count < Length) write_glide(Length - count);
    glide_ = track.start.glide(), glided_ = track.phases ? 0 : count;
    const Phase* const from = track.phases;
    if (!from) return;
    if (count < Length) return push(count, Length, [from](std::size_t i) { return from[i]; });
    sweep<native_lanes<Phase>, Length>(
        [&](auto n, std::size_t i) { store(&ring_[i], load<n>(from + count - Length + i)); });
    oldest_ = 0;
  }

private:
  /// Of `count` phases, as many of the last as will be `needed`.
  template <class F>
  UNDULA_DETAIL_INLINE void push(std::size_t count, std::size_t needed, F phase_at) noexcept {
    std::size_t place = oldest_;
    for (std::size_t i = greater(count, needed) - needed; i < count; ++i) {
      ring_[place] = phase_at(i), place = (place + 1) % Length;
    }
    oldest_ = place;
  }

  UNDULA_DETAIL_NOINLINE void write_glide(std::size_t needed) noexcept {
    push(glided_, needed, [glide = glide_](std::size_t i) { return glide.phase_at(i); });
    glided_ = 0;
  }

  Glide glide_{};
  std::size_t glided_ = 0; // its samples
  std::size_t oldest_ = 0;
  std::array<Phase, Length> ring_{};
};

} // namespace undula::detail
