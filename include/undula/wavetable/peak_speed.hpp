#pragma once

#include <cstddef>
#include <cstdint>

#include <undula/core/accumulator/increment_changes.hpp>
#include <undula/wavetable/set_reader.hpp>

namespace undula::detail {

/// The speed of the phase that picks a mip level.
///
/// For a tone, a ramp or a slow sweep it is the speed of the moment. Under FM or PM, which reverse
/// quickly, it is their recent peak, so that the level does not switch at audio rate, with a margin
/// for the sidebands that reach beyond it. When they end, that peak's level fades away.
class PeakSpeed {
public:
  static constexpr int point = 30; ///< of all its numbers

  /// From lanes of an increment's top words.
  template <class V> UNDULA_DETAIL_INLINE static auto of_words(V increment) noexcept {
    return magnitude(convert<std::int32_t>(as_signed(increment) >> (word_bits<V> - point)));
  }
  static std::int32_t of(Phase motion) noexcept { return of_words(top<std::uint32_t>(motion)); }

  /// A peak is held for a cycle of the slowest audible modulator.
  void set_rate(double rate) noexcept {
    hold_length_ = static_cast<std::int32_t>(clamp(rate / 20, 1.0, 1e6));
  }

  void restart() noexcept { fresh_ = true; }

  /// For the next sample.
  UNDULA_DETAIL_INLINE Speeds<std::int32_t> next(Phase increment, Phase acceleration,
                                                 Phase offset) noexcept {
    if (fresh_) [[unlikely]] {
      fresh_ = false, offset_ = offset, motion_ = increment - acceleration;
      quiet_ = settled, held_ = share_ = modulated_ = 0;
    }
    const Phase motion = increment + offset - offset_;
    const bool jolted = without_rounding(increment_to_delta(motion - motion_ - acceleration)) != 0;
    // One jump of the offset is no speed, so it takes two steps to count.
    const std::int32_t speed = motion == increment
                                   ? of(increment)
                                   : greater(of(increment), lesser(of(motion), of(motion_)));
    if (jolted || share_ > 0) follow(speed, jolted);
    quiet_ = jolted ? 0 : lesser(quiet_ + 1, settled);
    offset_ = offset, motion_ = motion, speed_ = speed, offset_moved_ = motion != increment;
    if (modulated_ > 0) return {of(increment), greater(held_, speed), 0, 0};
    return {of(increment), speed, held_, share_ << (point - fade_bits)};
  }

  /// Whether the peak is, or may yet be, other than the frequency when nothing more jolts it.
  [[nodiscard]] bool holds() const noexcept { return share_ > 0 || offset_moved_; }

  /// Passes over samples without a jolt, up to one of this increment. It must hold nothing.
  void ramp_to(Phase increment, std::size_t count) noexcept {
    quiet_ = lesser(quiet_ + static_cast<std::int32_t>(count), settled);
    motion_ = increment, speed_ = of(increment);
  }

private:
  static constexpr std::int32_t settled = 14; // quiet samples: under a block of 16
  static constexpr int fade_bits = 7;

  void follow(std::int32_t speed, bool jolted) noexcept {
    if (quiet_ == settled) extreme_ = speed, rising_ = speed > speed_, turned_ = modulated_ = 0;
    if (jolted) watch_for_turns(speed);
    if (modulated_ == 0) {
      if (share_ > 0 && --share_ == 0) held_ = 0;
      return;
    }
    --modulated_, share_ = 1 << fade_bits;
    const std::int32_t wanted = speed + 32 * lesser(magnitude(speed - speed_), speed / (4 * 32));
    if (wanted >= held_ - held_ / 64) {
      held_ = greater(held_, wanted), hold_ = hold_length_;
    } else if (hold_ > 0) {
      --hold_;
    } else {
      held_ -= held_ / 1024 + 1;
    }
  }

  /// Two turns in quick succession are modulation.
  void watch_for_turns(std::int32_t speed) noexcept {
    turned_ = greater(turned_ - 1, std::int32_t{0});
    if (rising_ ? speed > extreme_ : speed < extreme_) extreme_ = speed;
    if (magnitude(speed - extreme_) <= extreme_ / 1024) return;
    if (turned_ > 0)
      modulated_ = hold_length_, held_ = greater(held_, extreme_), hold_ = hold_length_;
    rising_ = !rising_, extreme_ = speed, turned_ = hold_length_;
  }

  Phase offset_ = 0; // these three are of the latest sample
  Phase motion_ = 0;
  std::int32_t speed_ = 0;
  std::int32_t quiet_ = settled; // samples since a jolt
  std::int32_t extreme_ = 0;     // of the speed, since it last turned
  std::int32_t held_ = 0;
  std::int32_t share_ = 0; // these four count down
  std::int32_t turned_ = 0;
  std::int32_t modulated_ = 0;
  std::int32_t hold_ = 0;
  std::int32_t hold_length_ = 1;
  bool offset_moved_ = false;
  bool rising_ = false;
  bool fresh_ = true;
};

} // namespace undula::detail
