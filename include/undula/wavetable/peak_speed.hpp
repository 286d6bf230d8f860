#pragma once

// A wavetable player picks its mip level by the *speed* of the phase: how many cycles it moves in a
// sample, in either direction.
//
// For a held note, a ramp or a slow sweep, the present speed will do. Under FM or PM the speed
// swings at audio rate, and a level that followed it would switch the top harmonics on and off as
// fast, which makes sidebands of its own. So there the level follows the speed's recent peak, as a
// peak meter does:
//
//     peak              .-------------------------.
//                 /\    :  /\    /\    /\         :  its level fades out
//     speed  ____/  \   : /  \  /  \  /  \________:_____________________
//                    \___/    \/    \/
//                 1     2                         3
//
// 1. The speed turns round. One turn may be only a pitch envelope.
// 2. It turns again within the hold time. That is modulation, so the peak is held from here on,
//    with a margin for the sidebands that reach beyond it.
// 3. The modulation stops. The peak is released: the level of the present speed takes over, in a
//    short crossfade from the peak's duller one.

#include <cstddef>
#include <cstdint>

#include <undula/core/accumulator/increment_changes.hpp>
#include <undula/wavetable/set_reader.hpp>

namespace undula::detail {

/// Follows the speed of a phase, and gives the speed that should pick the mip level. It works in
/// integers, so that it decides alike for every sample type and every length of block.
class PeakSpeed {
public:
  /// The bits after the point, in each number of the `Speeds` that it gives.
  static constexpr int fraction_bits = 30;

  /// Gives the speeds for lanes of the top words of increments.
  template <class V> UNDULA_DETAIL_INLINE static auto of_words(V increment) noexcept {
    return magnitude(convert<std::int32_t>(as_signed(increment) >> (word_bits<V> - fraction_bits)));
  }

  /// Gives the speed for one increment.
  static std::int32_t of_increment(Phase increment) noexcept {
    return of_words(top<std::uint32_t>(increment));
  }

  void set_rate(double rate) noexcept {
    hold_length_ = static_cast<std::int32_t>(clamp(rate / slowest_modulator_hz, 1.0, longest_hold));
  }

  /// Makes the next sample the first of a note.
  void restart() noexcept { is_new_note_ = true; }

  /// Gives the speeds of the next sample, from the accumulator's increment, the `acceleration` of
  /// its ramp, and its phase offset.
  UNDULA_DETAIL_INLINE Speeds<std::int32_t> next(Phase increment, Phase acceleration,
                                                 Phase offset) noexcept {
    if (is_new_note_) [[unlikely]] {
      start_note(increment - acceleration, offset);
    }

    // The phase advances by its increment, and by any move of its offset. A change of that advance
    // which no ramp explains comes from a setter or an input.
    const Phase advance = increment + offset - latest_offset_;
    const Phase change = advance - latest_advance_ - acceleration;
    const bool has_changed = without_rounding(increment_to_delta(change)) != 0;

    // One jump of the offset is not a speed, so an advance must last two steps to count.
    const std::int32_t frequency = of_increment(increment);
    const bool offset_moved = advance != increment;
    std::int32_t speed = frequency;
    if (offset_moved) {
      speed = greater(frequency, lesser(of_increment(advance), of_increment(latest_advance_)));
    }

    if (has_changed || release_left_ > 0) follow(speed, has_changed);
    steady_samples_ = has_changed ? 0 : lesser(steady_samples_ + 1, settling_length);
    latest_offset_ = offset;
    latest_advance_ = advance;
    latest_speed_ = speed;
    offset_moved_ = offset_moved;

    if (modulation_left_ > 0) return {frequency, greater(peak_, speed), 0, 0};
    return {frequency, speed, peak_, release_left_ * release_step};
  }

  /// Whether an earlier modulation still counts. If not, then until a setter or an input acts,
  /// `next` would give only the frequency.
  [[nodiscard]] bool is_active() const noexcept { return release_left_ > 0 || offset_moved_; }

  /// Skips `count` samples of a held or ramped note, the last of which has this increment. It may
  /// be called only while `is_active` is false.
  void skip_ramp(Phase increment, std::size_t count) noexcept {
    steady_samples_ = lesser(steady_samples_ + static_cast<std::int32_t>(count), settling_length);
    latest_advance_ = increment;
    latest_speed_ = of_increment(increment);
  }

private:
  /// The hold time is one cycle of the slowest audible modulator. Its limit in samples only keeps
  /// an absurd sample rate from overflowing the counters.
  static constexpr double slowest_modulator_hz = 20;
  static constexpr double longest_hold = 1e6;

  /// Modulation has stopped after this many samples without a change. That is less than the gap
  /// between setters in blocks of 16, so a vibrato at control rate never counts as modulation.
  static constexpr std::int32_t settling_length = 14;

  /// A released peak's level fades out over this many samples: under 3 ms at 48 kHz, but no click.
  static constexpr std::int32_t release_length = 128;
  static constexpr std::int32_t release_step = (std::int32_t{1} << fraction_bits) / release_length;

  /// A faster modulator throws its sidebands further past the peak. So the margin is what the speed
  /// would gain in this many samples at its present slope, up to a quarter of the speed.
  static constexpr std::int32_t margin_samples = 32;
  static constexpr std::int32_t margin_divisor = 4;

  /// The samples seldom fall on a modulator's very crest, so a crest within a 64th of the peak
  /// renews the hold.
  static constexpr std::int32_t crest_divisor = 64;

  /// Once its hold has run out, the peak loses a 1024th a sample: an octave in 15 ms at 48 kHz.
  static constexpr std::int32_t decay_divisor = 1024;

  /// The speed has turned when it has come back from its extreme by a 1024th, which is 1.7 cents.
  /// The rounding of an input is far less, and so cannot pass for a turn.
  static constexpr std::int32_t turn_divisor = 1024;

  /// Makes up a past in which the note was never modulated.
  UNDULA_DETAIL_INLINE void start_note(Phase earlier_increment, Phase offset) noexcept {
    is_new_note_ = false;
    latest_offset_ = offset;
    latest_advance_ = earlier_increment;
    steady_samples_ = settling_length;
    peak_ = 0;
    release_left_ = 0;
    modulation_left_ = 0;
  }

  /// Takes one sample in which the advance has changed, or a peak is held or fading.
  void follow(std::int32_t speed, bool has_changed) noexcept {
    if (steady_samples_ == settling_length) forget_turns(speed);
    if (has_changed) watch_for_turns(speed);
    if (modulation_left_ > 0) {
      --modulation_left_;
      release_left_ = release_length;
      hold_peak(speed);
    } else if (release_left_ > 0) {
      --release_left_;
      if (release_left_ == 0) peak_ = 0;
    }
  }

  /// Ends any modulation, and starts to watch for turns from this speed.
  UNDULA_DETAIL_INLINE void forget_turns(std::int32_t speed) noexcept {
    extreme_ = speed;
    is_rising_ = speed > latest_speed_;
    turn_window_left_ = 0;
    modulation_left_ = 0;
  }

  /// Looks for a turn of the speed. Two turns within the hold time start or prolong the modulation.
  void watch_for_turns(std::int32_t speed) noexcept {
    turn_window_left_ = greater(turn_window_left_ - 1, std::int32_t{0});
    const bool is_new_extreme = is_rising_ ? speed > extreme_ : speed < extreme_;
    if (is_new_extreme) extreme_ = speed;

    const bool has_turned = magnitude(speed - extreme_) > extreme_ / turn_divisor;
    if (!has_turned) return;

    if (turn_window_left_ > 0) {
      modulation_left_ = hold_length_;
      peak_ = greater(peak_, extreme_);
      hold_left_ = hold_length_;
    }
    is_rising_ = !is_rising_;
    extreme_ = speed;
    turn_window_left_ = hold_length_;
  }

  /// Runs the peak meter for one sample: it rises at once, holds, and then decays.
  UNDULA_DETAIL_INLINE void hold_peak(std::int32_t speed) noexcept {
    const std::int32_t slope = magnitude(speed - latest_speed_);
    const std::int32_t steepest = speed / (margin_divisor * margin_samples);
    const std::int32_t with_margin = speed + margin_samples * lesser(slope, steepest);
    if (with_margin >= peak_ - peak_ / crest_divisor) {
      peak_ = greater(peak_, with_margin);
      hold_left_ = hold_length_;
    } else if (hold_left_ > 0) {
      --hold_left_;
    } else {
      peak_ -= peak_ / decay_divisor + 1; // The 1 keeps a small peak falling.
    }
  }

  Phase latest_offset_ = 0;
  Phase latest_advance_ = 0;
  std::int32_t latest_speed_ = 0;
  std::int32_t steady_samples_ = settling_length; // since the advance last changed
  std::int32_t extreme_ = 0;                      // the furthest speed since the latest turn
  std::int32_t peak_ = 0;                         // the speed that is held, or is fading out

  // These four count samples down to 0.
  std::int32_t release_left_ = 0;     // until the peak's level has faded out
  std::int32_t turn_window_left_ = 0; // until another turn comes too late to be modulation
  std::int32_t modulation_left_ = 0;  // until the modulation ends for want of turns
  std::int32_t hold_left_ = 0;        // until the peak starts to decay

  std::int32_t hold_length_ = 1; // the hold time, in samples
  bool offset_moved_ = false;    // The phase offset moved in the latest step.
  bool is_rising_ = false;       // The speed has been rising since the latest turn.
  bool is_new_note_ = true;
};

} // namespace undula::detail
