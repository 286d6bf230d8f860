#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include <undula/wavetable/table_view.hpp>

namespace undula {

namespace detail {

/// One band-limited copy of a frame: 2^`bits` coefficients of a cubic B-spline, with their guards.
struct Level {
  std::uint32_t harmonics;
  std::uint32_t bits;
  std::uint32_t offset; ///< of its first coefficient within a frame
};

inline constexpr std::array<Level, 1> silent_levels{{{0, 0, 1}}};

/// A set's frames, one after another. The levels of each run from all harmonics down to one.
template <class T> struct Frames {
  std::vector<Level> levels;
  std::vector<T> coefficients; // times `set_level<T>`
  std::size_t count = 0;
};

/// Taking harmonics away raises the peak, by up to about twice for noise.
template <class T> inline constexpr double set_level = level_for<T>(4);

} // namespace detail

template <Sample T> class MorphingWavetable;

/// Frames in band-limited levels, for `MorphingWavetable`. It serves every sample rate, and any
/// number of voices and threads. Build one with `band_limit`; an empty one plays silence.
template <Sample T> class WavetableSet {
public:
  WavetableSet() noexcept = default;
  explicit WavetableSet(detail::Frames<T> frames) noexcept : frames_{std::move(frames)} {}

  /// Converts a set of another sample type: the way to a `Fixed` one.
  template <Sample From>
  explicit WavetableSet(const WavetableSet<From>& other)
      : frames_{other.frames_.levels, {}, other.frames_.count} {
    constexpr double scale = detail::set_level<T> / detail::set_level<From>;
    frames_.coefficients.reserve(other.frames_.coefficients.size());
    for (const From x : other.frames_.coefficients) {
      frames_.coefficients.push_back(detail::table_entry<T>(static_cast<double>(x) * scale));
    }
  }

  [[nodiscard]] std::size_t frame_count() const noexcept {
    return frames_.coefficients.empty() ? 0 : frames_.count;
  }

  /// The memory that it holds.
  [[nodiscard]] std::size_t size_bytes() const noexcept {
    return frames_.coefficients.size() * sizeof(T) + frames_.levels.size() * sizeof(detail::Level);
  }

private:
  template <Sample> friend class WavetableSet;
  friend class MorphingWavetable<T>;

  detail::Frames<T> frames_;
};

} // namespace undula
