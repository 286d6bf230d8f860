#pragma once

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

/// Taylor's series of 440 * 2^(x / 12): as exact as `F` for |x| <= 6.
template <class F>
inline constexpr auto semitone_series = [] {
  std::array<F, sizeof(F) == 4 ? 8 : 14> series{};
  double term = 440;
  for (std::size_t i = 0; i < series.size(); ++i) {
    series[i] = static_cast<F>(term);
    term *= std::numbers::ln2 / 12 / static_cast<double>(i + 1);
  }
  return series;
}();

/// The nearest octave of A goes into the exponent, and the series does the rest.
template <class V> UNDULA_DETAIL_INLINE V hz_of_note(V note) noexcept {
  using F = Element<V>;
  constexpr int bias = std::numeric_limits<F>::max_exponent - 1;
  const V held = limit(note, 1200);
  const auto octave =
      convert<std::int32_t>(held * constant<F>(1.0 / 12) + constant<F>(bias - 5.25));
  const V semitones = held - convert<F>((octave - bias) * 12 + 69);
  return horner(semitone_series<F>, semitones) *
         as<F>(convert<BitsOf<F>>(octave) << (std::numeric_limits<F>::digits - 1));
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

/// The frequency of a MIDI note, which may have a fraction: 69 is 440 Hz, and 12 more an octave.
/// NaN counts as note 0, and notes stop at +-1200.
inline double note_to_hz(double note) noexcept { return detail::hz_of_note(note); }

/// The same for each of `notes`, as for a `.frequency` input. The two may be one span.
template <class = void>
void note_to_hz(std::span<const float> notes, std::span<float> frequencies) noexcept {
  detail::notes_to_hz(notes, frequencies);
}
template <class = void>
void note_to_hz(std::span<const double> notes, std::span<double> frequencies) noexcept {
  detail::notes_to_hz(notes, frequencies);
}

} // namespace undula
