#pragma once

// Reads a `WavetableSet`: picks the mip levels by the speed of the phase and the two frames by the
// position, evaluates the spline of each, and mixes them.
//
// A level may be played until its top harmonic reaches a ceiling, past which it would alias
// audibly. Over the last sixteenth of the way there it fades out, and the next duller one fades in:
//
//     weight  1 --------------.
//                              `.
//             0                  `------> top harmonic / ceiling
//                           15/16  1

#include <cstddef>
#include <cstdint>
#include <span>

#include <undula/wavetable/read.hpp>
#include <undula/wavetable/wavetable_set.hpp>

namespace undula::detail {

/// How fast the phase moves, in cycles a sample: in one sample, or in lanes of them.
template <class V> struct Speeds {
  V frequency; ///< the note's own speed, which fades the note out near Nyquist
  V peak;      ///< the speed that picks the mip level
  V released;  ///< an earlier peak, whose duller level is fading away
  V share;     ///< how much of that duller level is left, from 1 down to 0
};

/// The mip levels that are heard, from the brightest to the dullest.
struct LevelRange {
  std::size_t first;
  std::size_t last;
};

/// The two frames on either side of a position.
template <class W, class V> struct FramePair {
  W offset; ///< where the earlier frame starts, in coefficients
  V morph;  ///< how far the position is toward the later frame, from 0 to 1
};

/// What a player borrows of a set, and the arithmetic that reads it.
template <class T> class SetReader {
  using R = Real<T>;
  using W = Word<R>;

public:
  /// A reader without a set reads silence.
  SetReader() noexcept = default;

  /// The set must have at least one frame.
  explicit SetReader(const FrameStore<T>& store) noexcept {
    const FramesView<T> frames = store.view();
    levels_ = frames.levels;
    coefficients_ = frames.coefficients.data();
    gaps_ = static_cast<std::int32_t>(frames.count - 1);
    stride_ = morphs() ? static_cast<W>(stride_of(frames.levels)) : 0;
    if constexpr (!is_fixed<T>) bound_bits_ = magnitude_bits(static_cast<T>(frames.bound));
  }

  /// Whether there is more than one frame.
  [[nodiscard]] bool morphs() const noexcept { return gaps_ > 0; }

  /// Sets the frequency that no harmonic may pass, in cycles a sample.
  void set_ceiling(double ceiling) noexcept { fade_slope_ = static_cast<R>(fade_parts / ceiling); }

  /// Finds the levels that are heard at any peak speed from `slowest` to `fastest`.
  LevelRange levels_at(R slowest, R fastest) noexcept {
    const std::size_t dullest = levels_.size() - 1;
    while (level_ > 0 && faded_out(level_ - 1, slowest) < constant<R>(1)) --level_;
    while (level_ < dullest && faded_out(level_, slowest) >= constant<R>(1)) ++level_;
    std::size_t last = level_;
    while (last < dullest && faded_out(last, fastest) > R{}) ++last;
    return {level_, last};
  }

  /// Finds the frames for lanes of the position's top words. A vector's spare lanes run on past the
  /// end of a ramp, so any word at all must give a frame of the set.
  template <class P>
  [[nodiscard]] UNDULA_DETAIL_INLINE FramePair<P, Like<R, P>> frames_at(P position) const noexcept {
    constexpr int point = word_bits<W> - 2; // the position has a sign and one whole bit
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

  /// Reads the set at lanes of phase. A level's weight is how far the level before it has faded
  /// out, less how far it has itself, so the weights sum to 1.
  template <class P, class V>
  [[nodiscard]] UNDULA_DETAIL_INLINE V read(P phase, const Speeds<V>& speeds, LevelRange range,
                                            const FramePair<P, V>& frames,
                                            bool morphing) const noexcept {
    V sum{};
    V faded_before = splat<lane_count<P>>(constant<R>(1));
    for (std::size_t i = range.first; i <= range.last; ++i) {
      const V faded = i == range.last ? V{} : faded_out(i, speeds);
      sum += wide_times(read_level(phase, levels_[i], frames, morphing), faded_before - faded);
      faded_before = faded;
    }
    if constexpr (is_fixed<T>) {
      sum.raw <<= level_shift(set_level<T>); // back to full level; the player scales its output
    } else {
      sum = without_damage(sum);
    }
    return wide_times(sum, nyquist_fade(speeds.frequency));
  }

private:
  /// A level fades out over the last of this many equal parts under the ceiling. A longer fade
  /// would dull the treble, and would more often need two levels to be read.
  static constexpr int fade_parts = 16;

  /// How far a level has faded out at this speed, from 0 to 1.
  template <class V>
  [[nodiscard]] UNDULA_DETAIL_INLINE V faded_out(std::size_t level, V speed) const noexcept {
    const R slope = wide_times(to_real<R, 0>(as_signed(levels_[level].harmonics)), fade_slope_);
    const V parts_reached = wide_times(splat<lane_count<V>>(slope), speed);
    return clamp(parts_reached - constant<R>(fade_parts - 1), R{}, constant<R>(1));
  }

  /// How far a level has faded out, for the present peak or for what is left of an earlier one.
  template <class V>
  [[nodiscard]] UNDULA_DETAIL_INLINE V faded_out(std::size_t level,
                                                 const Speeds<V>& speeds) const noexcept {
    return greater(faded_out(level, speeds.peak), faded_out(level, speeds.released) * speeds.share);
  }

  /// The gain of the whole note. No duller level follows the fundamental's, so the note itself
  /// fades to silence over the last tenth under Nyquist.
  template <class V> UNDULA_DETAIL_INLINE static V nyquist_fade(V frequency) noexcept {
    constexpr double nyquist = 0.5;
    constexpr double slope = 10 / nyquist;
    const V gain = (-frequency + constant<R>(nyquist)) * constant<R>(slope);
    return lesser(gain, splat<lane_count<V>>(constant<R>(1)));
  }

  /// Silences what passes the set's bound, as only damaged coefficients of a saved set can. It
  /// compares bits, which catches NaN too, even under -ffast-math. Fixed point just saturates.
  template <class V> [[nodiscard]] UNDULA_DETAIL_INLINE V without_damage(V x) const noexcept {
    const auto bits = as<W>(x);
    const auto damaged =
        splat<lane_count<V>>(as_signed(bound_bits_)) < as_signed(bits & ~sign_bit<R>);
    return as<R>(select(damaged, Like<W, V>{}, bits));
  }

  /// Evaluates one level's cubic B-spline. The spline's droop was undone when the set was built.
  template <class P, class Pair>
  [[nodiscard]] UNDULA_DETAIL_INLINE auto
  read_level(P phase, const Level& level, const Pair& frames, bool morphing) const noexcept {
    const Address<P> at = binary_address(phase, level.bits);
    const Indices index{P{at.whole + (frames.offset + level.offset)}};
    const auto t = at.template fraction_as<R>();
    const auto s = -t + constant<R>(1);
    const auto weight_b = s * s * s * constant<R>(1.0 / 6);
    const auto weight_c = t * t * t * constant<R>(1.0 / 6);
    const auto spline = [=](const auto& fours) UNDULA_DETAIL_INLINE_LAMBDA {
      return everett_cubic(fours, t, weight_b, weight_c);
    };

    // The four coefficients start one before the address.
    const T* const earlier = coefficients_ - 1;
    const T* const later = earlier + stride_;
    if (!morphing) return spline(gather_fours(earlier, index));
    if constexpr (is_fixed<T>) { // the coefficients have no bits to spare, so mix the results
      return mix(spline(gather_fours(earlier, index)), spline(gather_fours(later, index)),
                 frames.morph);
    } else { // mixing the coefficients saves a spline
      const auto mix_rows = [](auto a, auto b, auto morph)
                                UNDULA_DETAIL_INLINE_LAMBDA { return mix(a, b, morph); };
      return spline(gather_fours(earlier, later, index, frames.morph, mix_rows));
    }
  }

  /// Crossfades from `a` to `b`, in a form that gives each of them exactly at its own end.
  template <class A, class V> UNDULA_DETAIL_INLINE static A mix(A a, A b, V morph) noexcept {
    const A part = splat<lane_count<A>>(morph);
    if constexpr (is_fixed<T>) {
      return wide_times(a, -part + constant<R>(1)) + wide_times(b, part);
    } else {
      return a - a * part + b * part;
    }
  }

  std::span<const Level> levels_ = silent_levels;
  const T* coefficients_ = silence<T>.data();
  std::int32_t gaps_ = 0; // the number of frames, less one
  W stride_ = 0;          // coefficients from a frame to the next, or 0 if there is no next
  W bound_bits_ = 0;      // the set's bound, as the bits of a floating-point sample
  R fade_slope_{};        // `fade_parts` over the ceiling
  std::size_t level_ = 0; // the latest level found, where the next search starts
};

} // namespace undula::detail
