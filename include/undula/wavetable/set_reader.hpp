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
  static constexpr int position_bits = word_bits<W> == 64 ? 52 : 30;

public:
  SetReader() noexcept = default;
  explicit SetReader(const Frames<T>& frames) noexcept
      : levels_{frames.levels}, coefficients_{frames.coefficients.data()},
        gaps_{static_cast<std::uint32_t>(frames.count - 1)},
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

  /// Lanes of positions from 0 to 1, with `position_bits` after the point.
  template <class V> UNDULA_DETAIL_INLINE static auto to_position(V position) noexcept {
    if constexpr (is_fixed<T>) {
      return static_cast<W>(fixed_point(limit_to_unit(widen(position)), position_bits));
    } else if constexpr (word_bits<W> == 64) { // the mantissa of 1 + position
      return as<W>(limit_to_unit(position) + 1.0) - as<W>(1.0);
    } else {
      return convert<W>(
          convert<std::int32_t>(limit_to_unit(position) * Element<V>{1 << position_bits}));
    }
  }

  template <class P>
  [[nodiscard]] UNDULA_DETAIL_INLINE FramePair<P, Like<R, P>> frames_at(P position) const noexcept {
    constexpr int spare = word_bits<P> - position_bits;
    const Address<P> place =
        address(P{position << (spare - 1)}, 2 * greater<std::uint32_t>(gaps_, 1));
    const P frame =
        lesser(place.whole, splat<lane_count<P>>(W{greater<std::uint32_t>(gaps_, 1) - 1}));
    const P morph = (place.fraction >> spare) + ((place.whole - frame) << position_bits);
    return {frame * stride_,
            to_real<R, position_bits>(as_signed(P{morph & (morphs() ? ~W{} : 0)}))};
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
    const auto earlier = bowed_line(coefficients_, index, t, s3, t3);
    if (!morphing) return earlier;
    return mix(earlier, bowed_line(coefficients_ + stride_, index, t, s3, t3), frames.morph);
  }

  /// Exact at both ends.
  template <class A, class V> UNDULA_DETAIL_INLINE static A mix(A a, A b, V share) noexcept {
    const A part = splat<lane_count<A>>(share);
    return wide_times(a, -part + constant<R>(1)) + wide_times(b, part);
  }

  std::span<const Level> levels_ = silent_levels;
  const T* coefficients_ = silence<T>.data();
  std::uint32_t gaps_ = 0; // between frames
  W stride_ = 0;           // from a frame to the next
  std::size_t level_ = 0;  // the latest, where the next search starts
};

} // namespace undula::detail
