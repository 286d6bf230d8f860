#pragma once

// Measures a record of a sound, and says what theory expects of it.

#include <optional>
#include <string_view>
#include <vector>

#include <kinds/prediction.hpp>
#include <support/alias.hpp>
#include <undula/spectral.hpp>

#include "sound.hpp"

namespace playground {

/// Two thirds of a second at 48 kHz, which keeps the harmonics of 40 Hz apart.
inline constexpr std::size_t record_length = 32768;

inline bool shows_thd_n(const kinds::About& kind, const Sound& sound) {
  return kinds::is_judged_by_fit(kind) && sound.fm == 0 && sound.cents == 0;
}

/// Theory knows steady tones of one voice.
template <class T>
kinds::Prediction predict(const kinds::Kind<T>& kind, const Sound& sound,
                          std::span<const float> frames, std::size_t frame_length) {
  if (sound.fm != 0 || sound.voices != 1 || kind.family == kinds::Family::noise) return {};
  const bool one_saw = kind.family == kinds::Family::unison;
  return kinds::predict(one_saw ? kinds::find<T>("saw") : playing(kind, sound),
                        {.tone = {kind.shape, sound.hz, sound.rate, sound.width},
                         .position = sound.position,
                         .ratio = sound.ratio != 1 ? std::optional{sound.ratio} : std::nullopt,
                         .frames = kind.arguments.ends_with("set") ? frames : frames.first(0),
                         .frame_length = frame_length,
                         .record_length = record_length});
}

struct Reading {
  std::optional<double> hz;
  std::optional<double> figure_db; ///< alias, or THD+N where a fit is the judge
  std::string_view remark;
};

inline Reading measure(std::span<const double> record, const undula::spectral::Spectrum& spectrum,
                       const kinds::About& kind, const Sound& sound) {
  using kinds::Family;
  if (kind.family == Family::noise) return {{}, {}, "Noise has no pitch and no alias."};
  if (spectrum.band_power(0, sound.rate) < 1e-20)
    return {{}, {}, "Silence: this form cannot play this pitch in this sample type."};

  const double nyquist = sound.rate / 2;
  const auto alias_beside = [&](const std::vector<double>& wanted) {
    return support::alias_db(spectrum, spectrum.without_lines(wanted));
  };
  if (sound.cents != 0) {
    if (sound.fm != 0) return {{}, {}, "Detuned voices under FM leave no gaps to find alias in."};
    return {{},
            alias_beside(
                support::harmonics(sound.hz, nyquist, static_cast<int>(sound.voices), sound.cents)),
            "The harmonics of all the voices count as wanted, and hide what lies under them."};
  }

  // A recursion in a short word plays near its pitch, and FM or sync may leave no fundamental.
  const bool plain = sound.fm == 0 && sound.ratio == 1;
  const double reach = kind.family == Family::recursion ? 1.5 : 1.03;
  const double hz = plain ? spectrum.peak_hz(sound.hz / reach, sound.hz * reach) : sound.hz;
  if (shows_thd_n(kind, sound))
    return {hz, undula::spectral::fit_sine(record, sound.rate).thd_n_db, ""};
  const bool pure = plain && kind.shape == undula::theory::Shape::sine;
  return {plain ? std::optional{hz} : std::nullopt,
          alias_beside(pure ? std::vector{hz} : support::harmonics(hz, nyquist)),
          !pure && support::revealing_pitch(spectrum, sound.rate, hz)
              ? "This pitch divides the rate, so its aliases hide under its harmonics."
              : ""};
}

} // namespace playground
