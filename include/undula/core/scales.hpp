#pragma once

// The oscillators keep their state in integers, so that a stream is the same however it is cut into
// blocks. These are the scales of those integers, and the conversions between them.
//
//     type         measures                                 1 is    range
//     Phase        a place in the cycle, or an increment    2^64    wraps at one cycle
//     PhaseDelta   a signed distance, in cycles             2^56    +-128 cycles
//     KnobValue    a width or a position                    2^62    0 to 1, both included
//     SampleTime   a time, in samples                       2^28    mostly 0 to 1
//     SyncTime     when in a step a restart comes           2^32    over 0, up to 1; 0 is no event
//
// A *step* is the time from one sample to the next. The vector tests of edge/modulated/search.hpp
// have one more scale, which stays within that search.

#include <concepts>
#include <cstdint>

#include <undula/core/phase.hpp>

namespace undula::detail {

/// A signed distance along the cycle. It gives up the lowest bits of a `Phase` for room above the
/// point, so that sums and differences of increments cannot overflow.
using PhaseDelta = std::int64_t;
inline constexpr int delta_bits = 56; ///< after the point
inline constexpr PhaseDelta whole_cycle = PhaseDelta{1} << delta_bits;

/// The distance that an increment covers, from -1/2 to 1/2 cycle.
constexpr PhaseDelta increment_to_delta(Phase increment) noexcept {
  return static_cast<PhaseDelta>(increment) >> (phase_bits - delta_bits);
}

/// The distance from the start of the cycle to a phase, from 0 to 1 cycle.
constexpr PhaseDelta phase_to_delta(Phase phase) noexcept {
  return static_cast<PhaseDelta>(phase >> (phase_bits - delta_bits));
}

/// What to add to a phase to move it by a distance.
constexpr Phase delta_to_phase(PhaseDelta delta) noexcept {
  return static_cast<Phase>(delta) << (phase_bits - delta_bits);
}

/// A width or a position. It has two bits above the point, so that it can be exactly 1, and so that
/// the difference of two has a sign.
using KnobValue = std::int64_t;
inline constexpr int knob_bits = 62; ///< after the point
inline constexpr int knob_headroom = phase_bits - knob_bits;
inline constexpr KnobValue full_knob = KnobValue{1} << knob_bits;

constexpr PhaseDelta knob_to_delta(KnobValue width) noexcept {
  return width >> (knob_bits - delta_bits);
}

constexpr KnobValue delta_to_knob(PhaseDelta delta) noexcept {
  return delta << (knob_bits - delta_bits);
}

/// The phase that lies at a width. A width of 1 lies at phase 0.
constexpr Phase knob_to_phase(KnobValue width) noexcept {
  return static_cast<Phase>(width) << knob_headroom;
}

/// A phase, on the scale of the width with which it is compared.
constexpr KnobValue phase_to_knob(Phase phase) noexcept {
  return static_cast<KnobValue>(phase >> knob_headroom);
}

constexpr double knob_to_fraction(KnobValue value) noexcept {
  return static_cast<double>(value) * power_of_two(-knob_bits);
}

// A *knob word* is the top of a `KnobValue`, as a phase word is the top of a `Phase`.

/// The bits after the point in a knob word, or in lanes of them.
template <class W> inline constexpr int knob_word_bits = word_bits<W> - knob_headroom;

template <class W> constexpr W knob_to_word(KnobValue value) noexcept {
  return top<W>(static_cast<Phase>(value));
}

template <class W> constexpr KnobValue word_to_knob(W word) noexcept {
  return static_cast<KnobValue>(Phase{word} << (phase_bits - word_bits<W>));
}

/// The phase words that lie at lanes of width words.
template <class V> UNDULA_DETAIL_INLINE V knob_words_to_phase(V widths) noexcept {
  return widths << knob_headroom;
}

/// Drops the bits of a width that its word lacks. The naive waveform compares words and the search
/// for edges compares phases, and with a trimmed width the two always agree.
template <class W> constexpr KnobValue trimmed(KnobValue width) noexcept {
  return word_to_knob(knob_to_word<W>(width));
}

/// A time in samples. The time of an edge is always `ago`: counted back from the end of its step.
using SampleTime = Q28;
inline constexpr SampleTime one_sample{1};
inline constexpr SampleTime half_sample{0.5};

template <class R> UNDULA_DETAIL_INLINE R time_to_real(SampleTime time) noexcept {
  return to_real<R, SampleTime::fraction_bits>(time.raw);
}

/// The value of a `.sync` input: how far into its step a restart comes.
using SyncTime = std::uint64_t;
inline constexpr int sync_time_bits = 32; ///< after the point
inline constexpr SyncTime no_restart = 0;
inline constexpr SyncTime end_of_step = SyncTime{1} << sync_time_bits;

/// Reads a value of `.sync`. However small a positive value is, it stays an event.
inline SyncTime to_sync_time(double fraction) noexcept {
  const double limited = limit_to_unit(fraction);
  if (magnitude_bits(limited) == 0) return no_restart;
  return greater(fixed_point(limited, sync_time_bits), SyncTime{1});
}

/// Writes a value of `.sync_out`, as a `float` or a `double`.
template <class C> C from_sync_time(SyncTime time) noexcept {
  if constexpr (std::same_as<C, float>) {
    return float_from_q32(time);
  } else {
    return static_cast<double>(time) * power_of_two(-sync_time_bits);
  }
}

/// How long before the end of its step a restart comes.
inline SampleTime sync_time_to_ago(SyncTime time) noexcept {
  return to_real<SampleTime, sync_time_bits>(as_signed(end_of_step - time));
}

inline SyncTime ago_to_sync_time(SampleTime ago) noexcept {
  const auto before_end = as<SyncTime>(ago.raw) << (sync_time_bits - SampleTime::fraction_bits);
  return greater(end_of_step - before_end, SyncTime{1});
}

} // namespace undula::detail
