#pragma once

// Reading a `WavetableSet`: which two levels of which two frames, and the spline through each.

#include <cstddef>
#include <cstdint>
#include <span>

#include <undula/wavetable/read.hpp>
#include <undula/wavetable/wavetable_set.hpp>

namespace undula::detail {

/// How fast the phase moves, in cycles a sample: in one sample, or in lanes of them.
template <class V> struct Speeds {
  V frequency;
  V peak;     ///< picks the mip level
  V released; ///< an earlier peak, whose level is fading away
  V share;    ///< of that level
};

/// The mip levels that are heard.
struct LevelRange {
  std::size_t first;
  std::size_t last;
};

/// The two frames for a position.
template <class W, class V> struct FramePair {
  W offset; ///< of the earlier
  V morph;  ///< toward the later
};

/// What a player borrows of a set.
template <class T> class SetReader {
  using R = Real<T>;
  using W = Word<R>;

public:
  SetReader() noexcept = default;
  explicit SetReader(const Frames<T>& frames) noexcept
      : levels_{frames.levels}, coefficients_{frames.coefficients.data()},
        gaps_{static_cast<std::int32_t>(frames.count - 1)},
        stride_{gaps_ == 0 ? 0 : static_cast<W>(frames.coefficients.size() / frames.count)} {}

  [[nodiscard]] bool morphs() const noexcept { return gaps_ > 0; }

  /// The top harmonic must stay under this many cycles a sample.
  void set_ceiling(double ceiling) noexcept { per_zone_ = static_cast<R>(zones / ceiling); }

  /// For peaks from `slowest` to `fastest`.
  LevelRange levels_at(R slowest, R fastest) noexcept {
    const std::size_t end = levels_.size() - 1;
    while (level_ > 0 && given_way(level_ - 1, slowest) < constant<R>(1)) --level_;
    while (level_ < end && given_way(level_, slowest) >= constant<R>(1)) ++level_;
    std::size_t last = level_;
    while (last < end && given_way(last, fastest) > R{}) ++last;
    return {level_, last};
  }

  /// From lanes of the position's top words. A vector's spare lanes run on past the end of a ramp,
  /// so any word at all must give a frame of the set.
  template <class P>
  [[nodiscard]] UNDULA_DETAIL_INLINE FramePair<P, Like<R, P>> frames_at(P position) const noexcept {
    constexpr int point = word_bits<W> - 2;
    const std::int32_t last_gap = greater(gaps_ - 1, std::int32_t{0});
    if constexpr (is_fixed<T>) {
      const std::int64_t place = std::int64_t{position} * gaps_;
      const std::int64_t frame = lesser<std::int64_t>(place >> point, last_gap);
      return {static_cast<W>(frame) * stride_, to_real<R, point>(place - (frame << point))};
    } else {
      const auto place = to_real<R, point>(as_signed(position)) * static_cast<R>(gaps_);
      const auto frame = clamp(convert<std::int32_t>(place), 0, last_gap);
      return {convert<W>(frame) * stride_, place - convert<R>(frame)};
    }
  }

  /// Each level weighs what the one before has given way, less what it has itself.
  template <class P, class V>
  [[nodiscard]] UNDULA_DETAIL_INLINE V read(P phase, const Speeds<V>& speeds, LevelRange range,
                                            const FramePair<P, V>& frames,
                                            bool morphing) const noexcept {
    const V one = splat<lane_count<P>>(constant<R>(1));
    V sum{}, before = one;
    for (std::size_t i = range.first; i <= range.last; ++i) {
      const V after = i == range.last ? V{}
                                      : greater(given_way(i, speeds.peak),
                                                given_way(i, speeds.released) * speeds.share);
      sum += wide_times(read_level(phase, levels_[i], frames, morphing), before - after);
      before = after;
    }
    if constexpr (constexpr int shift = level_shift(set_level<T>); shift > 0)
      sum.raw <<= shift; // the set holds it
    // The fundamental itself fades over the last tenth under Nyquist.
    return wide_times(sum, lesser((-speeds.frequency + constant<R>(0.5)) * constant<R>(20), one));
  }

private:
  static constexpr int zones = 16;

  /// How far a level has given way to duller ones: from 0 to 1, as its top harmonic crosses the
  /// last of so many `zones` under the ceiling.
  template <class V>
  [[nodiscard]] UNDULA_DETAIL_INLINE V given_way(std::size_t level, V speed) const noexcept {
    const R steepness = wide_times(to_real<R, 0>(as_signed(levels_[level].harmonics)), per_zone_);
    return clamp(wide_times(splat<lane_count<V>>(steepness), speed) - constant<R>(zones - 1), R{},
                 constant<R>(1));
  }

  /// The spline's droop was undone when the set was built.
  template <class P, class Pair>
  [[nodiscard]] UNDULA_DETAIL_INLINE auto
  read_level(P phase, const Level& level, const Pair& frames, bool morphing) const noexcept {
    const Address<P> at{(phase >> 1 >> (word_bits<P> - 1 - level.bits)) +
                            (frames.offset + level.offset),
                        phase << level.bits};
    const auto t = at.template between<R>();
    const auto s = -t + constant<R>(1);
    const auto t3 = t * t * t * constant<R>(1.0 / 6);
    const auto s3 = s * s * s * constant<R>(1.0 / 6);
    const Indices index{at.whole};
    const auto spline = [=](const auto& fours)
                            UNDULA_DETAIL_INLINE_LAMBDA { return bowed_line(fours, t, s3, t3); };
    const T* const earlier = coefficients_ - 1;
    const T* const later = earlier + stride_;
    if (!morphing) return spline(gather_fours(earlier, index));
    if constexpr (is_fixed<T>) { // whose coefficients have no bits to spare for a mix
      return mix(spline(gather_fours(earlier, index)), spline(gather_fours(later, index)),
                 frames.morph);
    } else {
      return spline(gather_fours(earlier, later, index, frames.morph,
                                 [](auto a, auto b, auto share)
                                     UNDULA_DETAIL_INLINE_LAMBDA { return mix(a, b, share); }));
    }
  }

  /// Exact at both ends.
  template <class A, class V> UNDULA_DETAIL_INLINE static A mix(A a, A b, V share) noexcept {
    const A part = splat<lane_count<A>>(share);
    if constexpr (is_fixed<T>) {
      return wide_times(a, -part + constant<R>(1)) + wide_times(b, part);
    } else {
      return a - a * part + b * part;
    }
  }

  std::span<const Level> levels_ = silent_levels;
  const T* coefficients_ = silence<T>.data();
  std::int32_t gaps_ = 0; // between frames
  W stride_ = 0;          // from a frame to the next
  R per_zone_{};
  std::size_t level_ = 0; // the latest, where the next search starts
};

} // namespace undula::detail
