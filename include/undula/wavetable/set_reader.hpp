#pragma once

// Reading a `WavetableSet`: which two levels of which two frames, and the spline through each.

#include <cstddef>
#include <cstdint>
#include <span>

#include <undula/wavetable/read.hpp>
#include <undula/wavetable/wavetable_set.hpp>

namespace undula::detail {

// In these two, each member is one value, or lanes or a column of them.

/// The two mip levels for a speed.
template <class W, class V> struct LevelPair {
  W fuller; ///< its offset within a frame
  W fuller_bits;
  W duller;
  W duller_bits;
  V fade; ///< toward the duller
  V gain; ///< under 1 as the fundamental itself nears Nyquist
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
  static constexpr int position_bits = 30;

public:
  /// From 0 to 1; in fixed point with `position_bits` after the point.
  using Position = std::conditional_t<is_fixed<T>, W, R>;

  SetReader() noexcept = default;
  explicit SetReader(const Frames<T>& frames) noexcept
      : levels_{frames.levels}, coefficients_{frames.coefficients.data()},
        gaps_{static_cast<std::int32_t>(frames.count - 1)},
        stride_{gaps_ == 0 ? 0 : static_cast<W>(frames.coefficients.size() / frames.count)} {}

  [[nodiscard]] bool morphs() const noexcept { return gaps_ > 0; }

  /// The fullest level whose top harmonic stays under the `ceiling`, at a `peak` speed. All three
  /// are in cycles a sample times 2^32.
  UNDULA_DETAIL_INLINE LevelPair<W, R> levels_at(std::int64_t peak, std::int64_t frequency,
                                                 std::int64_t ceiling) noexcept {
    const auto top_of = [&](std::size_t i) { return peak * levels_[i].harmonics; };
    const std::size_t last = levels_.size() - 1;
    while (level_ > 0 && top_of(level_ - 1) <= ceiling) --level_;
    while (level_ < last && top_of(level_) > ceiling) ++level_;
    const Level& fuller = levels_[level_];
    const Level& duller = levels_[lesser(level_ + 1, last)];
    const std::int64_t zone = ceiling / 16;
    const std::int64_t into_zone = level_ < last ? top_of(level_) - (ceiling - zone) : 0;
    const std::int64_t room = greater<std::int64_t>(nyquist - 1 - frequency, 0);
    return {fuller.offset,
            fuller.bits,
            duller.offset,
            duller.bits,
            into_zone > 0 ? quotient<R>(into_zone, zone) : R{},
            room < last_zone ? quotient<R>(room, last_zone) : constant<R>(1)};
  }

  /// Whether the gain is under 1 at this frequency.
  static bool nears_nyquist(std::int64_t frequency) noexcept {
    return frequency >= nyquist - last_zone;
  }

  /// Lanes of positions as they are kept.
  template <class V> UNDULA_DETAIL_INLINE static auto to_position(V position) noexcept {
    if constexpr (is_fixed<T>) {
      return static_cast<W>(fixed_point(limit_to_unit(widen(position)), position_bits));
    } else {
      return convert<R>(limit_to_unit(position));
    }
  }

  template <class P>
  [[nodiscard]] UNDULA_DETAIL_INLINE FramePair<Like<W, P>, Like<R, P>>
  frames_at(P position) const noexcept {
    const std::int32_t last_gap = greater(gaps_ - 1, std::int32_t{0});
    if constexpr (is_fixed<T>) {
      const std::int64_t place = std::int64_t{position} * gaps_;
      const std::int64_t frame = lesser<std::int64_t>(place >> position_bits, last_gap);
      return {static_cast<W>(frame) * stride_,
              to_real<R, position_bits>(place - (frame << position_bits))};
    } else {
      const P place = position * static_cast<R>(gaps_);
      const auto frame = lesser(convert<std::int32_t>(place), splat<lane_count<P>>(last_gap));
      return {convert<W>(frame) * stride_, place - convert<R>(frame)};
    }
  }

  template <class P, class Levels, class Pair>
  [[nodiscard]] UNDULA_DETAIL_INLINE auto read(P phase, const Levels& levels, const Pair& frames,
                                               bool fading, bool morphing) const noexcept {
    constexpr int shift = level_shift(set_level<T>);
    auto x = read_level(phase, levels.fuller, levels.fuller_bits, frames, morphing);
    if (fading) {
      x = mix(x, read_level(phase, levels.duller, levels.duller_bits, frames, morphing),
              levels.fade);
    }
    if constexpr (shift > 0) x.raw <<= shift; // the set holds the level already
    return wide_times(x, splat<lane_count<P>>(levels.gain));
  }

private:
  static constexpr std::int64_t nyquist = std::int64_t{1} << 31;
  static constexpr std::int64_t last_zone = nyquist / 10;

  /// The spline's droop was undone when the set was built.
  template <class P, class L, class Pair>
  [[nodiscard]] UNDULA_DETAIL_INLINE auto read_level(P phase, L offset, L bits, const Pair& frames,
                                                     bool morphing) const noexcept {
    const Address<P> at{(phase >> 1 >> (W{word_bits<P> - 1} - bits)) + (frames.offset + offset),
                        phase << bits};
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
  std::size_t level_ = 0; // the latest, where the next search starts
};

} // namespace undula::detail
