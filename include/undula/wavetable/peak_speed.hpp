#pragma once

#include <cstddef>
#include <cstdint>

#include <undula/core/phase.hpp>

namespace undula::detail {

/// The speed of the phase that picks a mip level, in cycles a sample times 2^32.
///
/// For a steady tone, and after a single change, it is the frequency. Under FM or PM it is the
/// recent peak of the real speed, so that the level does not switch at audio rate, with a margin
/// for the sidebands that reach beyond it.
class PeakSpeed {
public:
  static std::uint32_t of(Phase motion) noexcept { return top<std::uint32_t>(speed_of(motion)); }

  /// A peak is held for a cycle of the slowest audible modulator.
  void set_rate(double rate) noexcept {
    hold_length_ = static_cast<std::uint32_t>(clamp(rate / 20, 1.0, 1e6));
  }

  void restart() noexcept { fresh_ = true; }

  /// For the next sample.
  UNDULA_DETAIL_INLINE std::uint32_t next(Phase increment, Phase offset) noexcept {
    const Phase motion = fresh_ ? increment : increment + offset - offset_;
    if (fresh_) fresh_ = false, steady_ = settled, motion_ = motion;
    // One jump of the offset is no speed, so it takes two steps to count.
    const std::uint32_t speed = greater(of(increment), lesser(of(motion), of(motion_)));
    const std::uint32_t change = greater(speed, speed_) - lesser(speed, speed_);
    const bool was_settled = steady_ == settled;
    steady_ = motion == motion_ ? lesser(steady_ + 1, settled) : 0;
    offset_ = offset, motion_ = motion, speed_ = speed;

    const bool calm = was_settled || steady_ == settled;
    const std::uint32_t wanted = calm ? speed : speed + 32 * lesser(change, speed / (4 * 32));
    if (calm || wanted >= peak_ - peak_ / 64) {
      peak_ = calm ? wanted : greater(peak_, wanted);
      hold_ = hold_length_;
    } else if (hold_ > 0) {
      --hold_;
    } else {
      peak_ -= peak_ / 1024 + 1;
    }
    return peak_;
  }

  /// Whether `next` would give the frequency, and change nothing.
  [[nodiscard]] bool rests(Phase increment, Phase offset) const noexcept {
    return steady_ == settled && increment == motion_ && offset == offset_ && !fresh_;
  }

  /// Passes over `count` steady samples, 2 or more, if it gives the frequency for all of them.
  UNDULA_DETAIL_INLINE bool skip(Phase increment, Phase offset, std::size_t count) noexcept {
    if (rests(increment, offset)) return true;
    if (steady_ == settled && offset == offset_ && count > settled && !fresh_) { // a new note
      motion_ = increment;
      peak_ = speed_ = of(increment);
      hold_ = hold_length_;
      return true;
    }
    PeakSpeed after = *this;
    if (after.next(increment, offset) != of(increment)) return false;
    if (after.next(increment, offset) != of(increment)) return false;
    after.steady_ +=
        static_cast<std::uint32_t>(lesser<std::size_t>(count - 2, settled - after.steady_));
    *this = after;
    return true;
  }

private:
  static constexpr std::uint32_t settled = 14; // under a block of 16

  Phase offset_ = 0; // these three are of the latest sample
  Phase motion_ = 0;
  std::uint32_t speed_ = 0;
  std::uint32_t steady_ = settled; // samples since the motion changed
  std::uint32_t peak_ = 0;
  std::uint32_t hold_ = 0;
  std::uint32_t hold_length_ = 1;
  bool fresh_ = true;
};

} // namespace undula::detail
