#pragma once

// A setting that moves in a straight line: as it was given, and in a register's integers.

#include <array>
#include <cstddef>
#include <cstdint>

#include <undula/core/real.hpp>

namespace undula::detail {

/// Sample i has the value from + (to - from) * (i + 1) / samples. A held value has no samples.
struct Ramp {
  double from;
  double to;
  std::size_t samples;

  static constexpr Ramp held(double value) noexcept { return {value, value, 0}; }

  /// What is left of it, so many samples later.
  template <class T>
  [[nodiscard]] UNDULA_DETAIL_INLINE Ramp after(std::uint64_t done) const noexcept {
    if (done >= samples) return held(to);
    return {done == 0 ? from : on_the_way<T>(done), to, samples - static_cast<std::size_t>(done)};
  }

  /// For finite ends and a positive ratio.
  template <class T> [[nodiscard]] UNDULA_DETAIL_INLINE Ramp times(double ratio) const noexcept {
    return {detail::times<T>(from, ratio), detail::times<T>(to, ratio), samples};
  }

  /// As a divisor. No note outlasts the limit.
  [[nodiscard]] std::int64_t length() const noexcept {
    return as_signed(lesser<std::uint64_t>(samples, std::uint64_t{1} << 62));
  }

private:
  template <class T> [[nodiscard]] double on_the_way(std::uint64_t done) const noexcept {
    if constexpr (avoids_double<T>) {
      return between_by_bits(from, to, as_signed(done), length());
    } else {
      return from + (to - from) * static_cast<double>(done) / static_cast<double>(samples);
    }
  }
};

/// The latest ramp of a setting, and the sample at which it began.
template <class T> struct Setting {
  Ramp ramp;
  std::uint64_t start = 0;

  /// What is left of it before the sample `time`.
  [[nodiscard]] UNDULA_DETAIL_INLINE Ramp at(std::uint64_t time) const noexcept {
    return ramp.template after<T>(time - start);
  }
  [[nodiscard]] bool moves(std::uint64_t time) const noexcept {
    return time - start < ramp.samples;
  }

  /// If it moves, writes its values from then on as an input would hold them.
  template <class C>
  UNDULA_DETAIL_APART bool write(std::uint64_t time, std::size_t count, C* values) const noexcept {
    if (!moves(time)) return false;
    for (std::size_t i = 0; i < count; ++i) values[i] = narrow<C>(at(time + i + 1).from);
    return true;
  }
};

/// A register's values from the coming sample on, modulo 2^64, for as long as they lie on one line.
struct Segment {
  std::uint64_t first;
  std::uint64_t slope;
  std::size_t length;

  [[nodiscard]] std::uint64_t at(std::size_t i) const noexcept { return first + i * slope; }
};

/// An integer register that follows ramps. One that passes the register's limits has up to three
/// segments: it waits at one limit, moves, and rests at the other.
class RampedRegister {
public:
  /// A ramp that may pass the limits gives its ends with this many bits fewer after the point.
  static constexpr int headroom = 16;

  explicit RampedRegister(std::int64_t value = 0) noexcept { hold(value); }

  UNDULA_DETAIL_INLINE void hold(std::int64_t value) noexcept {
    value_ = as<std::uint64_t>(value);
    ahead_ = {value_, 0, for_ever};
    queued_ = 0;
  }

  /// Values are counted back from the end, which is then exact.
  UNDULA_DETAIL_INLINE void ramp(std::int64_t from, std::int64_t to, const Ramp& given) noexcept {
    value_ = as<std::uint64_t>(from);
    ahead_ = ending_at(to, ((to >> 1) - (from >> 1)) / given.length(), 1,
                       lesser(given.samples, for_ever - 1));
    queued_ = 0;
  }

  /// Turns the ramp that was just begun, between ends held within `low` and `high`, into the one
  /// between its real ends.
  UNDULA_DETAIL_APART void clip(std::int64_t wide_from, std::int64_t wide_to, std::int64_t low,
                                std::int64_t high, std::int64_t samples) noexcept {
    const std::int64_t slope = (wide_to - wide_from) / samples;
    if (slope == 0) return;
    const auto samples_to = [&](std::int64_t limit) {
      return clamp((limit / (1 << headroom) - wide_from) / slope, 0, samples);
    };
    const std::int64_t entry = samples_to(slope > 0 ? low : high);
    const std::int64_t exit = samples_to(slope > 0 ? high : low);
    const std::uint64_t goal = ahead_.at(ahead_.length - 1);
    if (exit < samples) queue_[queued_++] = {goal, 0, for_ever};
    if (exit > entry) {
      queue_[queued_++] =
          ending_at(exit < samples ? (wide_from + exit * slope) << headroom : as_signed(goal),
                    exit - entry > 1 ? slope : 0, headroom, static_cast<std::size_t>(exit - entry));
    }
    ahead_ = {value_, 0, static_cast<std::size_t>(entry)};
    if (entry == 0) end_segment();
  }

  /// That of the latest sample, or the one set since.
  [[nodiscard]] std::uint64_t value() const noexcept { return value_; }

  [[nodiscard]] const Segment& ahead() const noexcept { return ahead_; }

  /// Passes `count` samples, from 1 to the length of the segment ahead, and gives that segment.
  UNDULA_DETAIL_INLINE Segment take(std::size_t count) noexcept {
    const std::uint64_t first = ahead_.first, slope = ahead_.slope;
    if (ahead_.length == for_ever) return {value_ = first, 0, count};
    ahead_.first += count * slope, value_ = ahead_.first - slope;
    if ((ahead_.length -= count) == 0) end_segment();
    return {first, slope, count};
  }

private:
  static constexpr std::size_t for_ever = ~std::size_t{0};

  UNDULA_DETAIL_INLINE static Segment ending_at(std::int64_t last, std::int64_t slope, int shift,
                                                std::size_t length) noexcept {
    const std::uint64_t step = as<std::uint64_t>(slope) << shift;
    return {as<std::uint64_t>(last) - (length - 1) * step, step, length};
  }

  UNDULA_DETAIL_INLINE void end_segment() noexcept {
    if (queued_ == 0) return hold(as_signed(value_));
    ahead_ = queue_[--queued_];
  }

  Segment ahead_{};
  std::size_t queued_ = 0;
  std::uint64_t value_ = 0;
  std::array<Segment, 2> queue_{}; // the next one last
};

} // namespace undula::detail
