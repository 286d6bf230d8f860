#pragma once

// Measures a record of a sound. Where the record cannot show a figure, it gives the cause instead.

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include <kinds/prediction.hpp>
#include <support/alias.hpp>
#include <undula/spectral.hpp>

#include "own_table.hpp"
#include "sound.hpp"

namespace playground {

/// Two thirds of a second at 48 kHz, which keeps the harmonics of 40 Hz apart.
inline constexpr std::size_t record_length = 32768;

/// A sound under -120 dB counts as silence: a figure would compare rounding errors with each other.
inline constexpr double silent_power = 1e-12;

/// A fundamental over 60 dB under the whole sound may be rounding noise, whose peak is no pitch.
inline constexpr double least_fundamental_share = 1e-6;

/// With less than this share of the bins free of harmonics, most of the alias would go unseen.
inline constexpr double least_free_share = 0.25;

struct Reading {
  std::optional<double> hz{};
  std::optional<double> figure_db{}; ///< alias, or THD+N where a fit is the judge
  std::string remark{};              ///< why a figure is missing, or what limits it
};

inline bool shows_thd_n(const kinds::About& kind, const Sound& sound) {
  return kinds::is_judged_by_fit(kind) && sound.fm == 0 && sound.cents == 0;
}

inline bool plays_empty_frame(const kinds::About& kind, const Sound& sound, const OwnTable& own) {
  return own.is_played_by(kind) && own.is_empty_at(sound.position);
}

inline std::string why_silent(const kinds::About& kind, const Sound& sound, const OwnTable& own) {
  if (plays_empty_frame(kind, sound, own)) return "Silence: the table is empty at this position.";
  if (sound.hz * sound.ratio >= sound.rate / 2)
    return "Silence: the synced oscillator lies over half the sample rate.";
  if (own.is_played_by(kind))
    return "Silence: this frame's harmonics are too high to play at this pitch, or too faint.";
  return "Silence: this kind cannot play this pitch in this sample type.";
}

inline Reading measure_detuned(const undula::spectral::Spectrum& spectrum, const Sound& sound) {
  if (sound.fm != 0) return {.remark = "Detuned voices under FM leave no gaps to find alias in."};
  const auto stray = spectrum.without_lines(
      support::harmonics(sound.hz, sound.rate / 2, static_cast<int>(sound.voices), sound.cents));
  const auto bins = static_cast<double>(stray.power().size());
  const auto covered = static_cast<double>(std::ranges::count(stray.power(), 0.0));
  if (bins - covered < least_free_share * bins)
    return {.remark = "At this pitch the detuned voices leave too few gaps to find alias in."};
  return {.figure_db = support::alias_db(spectrum, stray),
          .remark = "Detuned voices have no one pitch, and their harmonics hide some alias."};
}

/// The frequency of the fundamental, if the sound has one.
inline std::optional<double> find_pitch(const undula::spectral::Spectrum& spectrum,
                                        const kinds::About& kind, const Sound& sound) {
  // A recursion in a short word may play far from its pitch. All else stays within a few cents.
  const double reach = kind.family == kinds::Family::recursion ? 1.5 : 1.03;
  const double hz = spectrum.peak_hz(sound.hz / reach, sound.hz * reach);
  const double amplitude = spectrum.amplitude(hz);
  if (amplitude * amplitude < least_fundamental_share * spectrum.band_power(0, sound.rate))
    return std::nullopt;
  return hz;
}

/// Why a record of this tone cannot show its alias, or an empty string if it can.
inline std::string why_no_alias(const undula::theory::Tone& tone) {
  using undula::spectral::why_unmeasured;
  const std::string why = why_unmeasured(tone, record_length);
  if (why.empty()) return {};

  // This part of a sample in the period keeps the aliases clear of the harmonics and of each other.
  // If even such a pitch cannot be measured, the cause is the length of the record.
  constexpr double clear_fraction = 0.375;
  undula::theory::Tone nearby = tone;
  nearby.hz = tone.sample_rate / (std::floor(tone.sample_rate / tone.hz) + clear_fraction);
  if (!why_unmeasured(nearby, record_length).empty()) return "No alias is measured: " + why + '.';

  // The meter's own text would advise a pitch that is too fine for the slider.
  const double offset_hz = std::abs(std::remainder(tone.sample_rate, tone.hz));
  const bool is_midway = offset_hz > clear_fraction * tone.hz;
  const std::string cause =
      is_midway ? "fall on each other, and may cancel"
                : "lie " + number(offset_hz, 2) + " Hz from the harmonics, too near to be measured";
  return "At this pitch the aliases " + cause + ". Move the pitch a little.";
}

inline Reading measure(std::span<const double> record, const undula::spectral::Spectrum& spectrum,
                       const kinds::About& kind, const Sound& sound, const OwnTable& own) {
  using undula::theory::Shape;
  if (kind.family == kinds::Family::noise) return {.remark = "Noise has no pitch and no alias."};
  if (plays_empty_frame(kind, sound, own) || spectrum.band_power(0, sound.rate) < silent_power)
    return {.remark = why_silent(kind, sound, own)};
  if (sound.cents != 0) return measure_detuned(spectrum, sound);

  Reading reading;
  undula::theory::Tone tone = tone_of(kind, sound);
  if (sound.fm != 0 || sound.ratio != 1) {
    tone.shape = Shape::saw; // even a sine now has every harmonic
    reading.remark =
        "The pitch is not measured under FM or sync, which can cancel the fundamental.";
  } else {
    reading.hz = find_pitch(spectrum, kind, sound);
    if (!reading.hz) reading.remark = "This sound has no fundamental, so no pitch is measured.";
  }

  if (shows_thd_n(kind, sound)) {
    reading.figure_db = undula::spectral::fit_sine(record, sound.rate).thd_n_db;
    return reading;
  }
  if (const std::string why = why_no_alias(tone); !why.empty()) {
    reading.remark = why + ' ' + reading.remark;
    return reading;
  }
  const double hz = reading.hz.value_or(sound.hz);
  const auto wanted =
      tone.shape == Shape::sine ? std::vector{hz} : support::harmonics(hz, sound.rate / 2);
  reading.figure_db = support::alias_db(spectrum, spectrum.without_lines(wanted));
  return reading;
}

} // namespace playground
