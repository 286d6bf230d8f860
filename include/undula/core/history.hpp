#pragma once

#include <array>
#include <cstddef>

#include <undula/core/track.hpp>

namespace undula::detail {

/// The phase register at the latest `Length` samples, which tells an oscillator with latency where
/// its output stands. The latest glide is kept as it is, and so costs next to nothing.
template <std::size_t Length> class PhaseHistory {
public:
  /// Of the sample so many before the coming one, 1 to `Length`.
  [[nodiscard]] Phase ago(std::size_t samples) const noexcept {
    if (samples <= run_) return glide_.phase_at(run_ - samples);
    return before_[(oldest_ + Length - (samples - run_)) % Length];
  }

  UNDULA_DETAIL_INLINE void add(Phase phase) noexcept {
    if (run_ != 0) [[unlikely]] {
      end_run(Length);
    }
    const std::size_t oldest = oldest_;
    before_[oldest] = phase, oldest_ = (oldest + 1) % Length;
  }

  UNDULA_DETAIL_INLINE void add(const Glide& glide, std::size_t count) noexcept {
    if (count < Length) end_run(Length - count);
    glide_.phase = glide.phase, glide_.increment = glide.increment;
    glide_.acceleration = glide.acceleration, run_ = count;
  }

  template <class W> UNDULA_DETAIL_INLINE void add(const Track<W>& track) noexcept {
    if (track.trace || track.restarts != 0) return add_runs(track);
    add(track.glide, track.count);
  }

private:
  /// Writes out as much of the glide as will be `needed`.
  UNDULA_DETAIL_APART void end_run(std::size_t needed) noexcept {
    const std::size_t count = lesser(run_, needed);
    GlideWords<Phase, 1> phases{glide_.from(run_ - count)};
    const std::size_t oldest = oldest_;
    for (std::size_t i = 0; i < count; ++i) before_[(oldest + i) % Length] = phases.next();
    oldest_ = (oldest + count) % Length, run_ = 0;
  }

  template <class W> UNDULA_DETAIL_APART void add_runs(const Track<W>& track) noexcept {
    const std::size_t count = track.count;
    if (track.trace && count >= Length) run_ = oldest_ = 0;
    track.for_runs([&](std::size_t begin, std::size_t end, Phase cut) {
      if (!track.trace) return add(track.glide.from(begin, 0 - cut), end - begin);
      const std::size_t first = lesser(greater(begin + Length, count) - Length, end);
      const Phase* const phases = &track.trace->phase[first];
      if (count < Length || first == end) {
        for (std::size_t i = 0; i < end - first; ++i) add(phases[i] - cut);
      } else {
        sweep<native_lanes<Phase>>(
            end - first, [&, to = before_.data() + first + Length - count](auto n, std::size_t i) {
              store(to + i, load<n>(phases + i) - cut);
            });
      }
    });
  }

  Glide glide_{};
  std::size_t run_ = 0; // its samples
  std::size_t oldest_ = 0;
  std::array<Phase, Length> before_{};
};

} // namespace undula::detail
