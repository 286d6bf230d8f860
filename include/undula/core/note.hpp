#pragma once

// The pitch of a MIDI note is 440 * 2^((note - 69) / 12) Hz. The note is split into the nearest A,
// and up to six semitones either way. The A's octave becomes the exponent of a floating-point
// number, and a short series gives the semitones. Unlike `pow`, all that vectorises.

#include <array>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <numbers>
#include <span>

#include <undula/core/real.hpp>
#include <undula/detail/dispatch.hpp>

namespace undula {

namespace detail {

inline constexpr int concert_a_note = 69;
inline constexpr double concert_a_hz = 440;

/// Notes stop a hundred octaves either side of note 0, which the exponent of a `float` still holds.
inline constexpr int furthest_note = 1200;

/// Taylor's series of 440 * 2^(x / 12). It has enough terms to be as exact as `F` for |x| <= 6.
template <class F>
inline constexpr auto semitone_series = [] {
  constexpr std::size_t terms = sizeof(F) == sizeof(float) ? 8 : 14;
  std::array<F, terms> series{};
  double term = concert_a_hz;
  for (std::size_t i = 0; i < series.size(); ++i) {
    series[i] = static_cast<F>(term);
    term *= std::numbers::ln2 / 12 / static_cast<double>(i + 1);
  }
  return series;
}();

/// Converts lanes of notes to Hz.
template <class V> UNDULA_DETAIL_INLINE V hz_of_note(V note) noexcept {
  using F = Element<V>;
  constexpr int bias = std::numeric_limits<F>::max_exponent - 1;
  constexpr int mantissa_bits = std::numeric_limits<F>::digits - 1;
  const V limited = limit(note, furthest_note);

  // The exponent's bias keeps the sum positive, so the conversion rounds down, and the added half
  // makes that the nearest octave.
  constexpr F octave_offset = constant<F>(bias - concert_a_note / 12.0 + 0.5);
  const auto exponent = convert<std::int32_t>(limited * constant<F>(1.0 / 12) + octave_offset);
  const V octave_ratio = as<F>(convert<BitsOf<F>>(exponent) << mantissa_bits);

  const V semitones = limited - convert<F>((exponent - bias) * 12 + concert_a_note);
  return horner(semitone_series<F>, semitones) * octave_ratio;
}

template <class F> void notes_to_hz(std::span<const F> notes, std::span<F> hz) noexcept {
  assert(notes.size() >= hz.size() && "there are fewer notes than frequencies");
  with_widest_lanes<F>([=](auto lanes) UNDULA_DETAIL_INLINE_LAMBDA {
    sweep<lanes>(lesser(notes.size(), hz.size()),
                 [=](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
                   store(&hz[i], hz_of_note(load<n>(&notes[i])));
                 });
  });
}

} // namespace detail

/// Gives the frequency in Hz of a MIDI note, which may have a fraction. Note 69 is 440 Hz, and an
/// octave is 12 notes. NaN counts as note 0, and notes stop at +-1200.
///
///     saw.set_frequency(note_to_hz(60 + bend));
inline double note_to_hz(double note) noexcept { return detail::hz_of_note(note); }

/// Converts a block of notes to Hz, as for a `.frequency` input. The two spans may be the same one.
/// Too few notes fail an assertion; with `NDEBUG`, the rest of `frequencies` stays as it was.
template <class = void>
void note_to_hz(std::span<const float> notes, std::span<float> frequencies) noexcept {
  detail::notes_to_hz(notes, frequencies);
}
template <class = void>
void note_to_hz(std::span<const double> notes, std::span<double> frequencies) noexcept {
  detail::notes_to_hz(notes, frequencies);
}

} // namespace undula
