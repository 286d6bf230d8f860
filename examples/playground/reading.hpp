#pragma once

// Measures a record of a sound, and says what theory expects of it.

#include <optional>
#include <string_view>
#include <vector>

#include <support/alias.hpp>
#include <undula/spectral.hpp>

#include "sound.hpp"

namespace playground {

/// Two thirds of a second at 48 kHz, which keeps the harmonics of 40 Hz apart.
inline constexpr std::size_t record_length = 32768;

struct Prediction {
  std::vector<undula::theory::Line> lines;
  std::optional<double> alias_db;
};

/// Theory knows steady tones of one voice.
template <class T> Prediction predict(const kinds::Kind<T>& kind, const Sound& sound) {
  using namespace undula::theory;
  if (sound.fm != 0 || sound.ratio != 1 || sound.voices != 1) return {};
  if (kind.family == kinds::Family::recursion && kind.form != Form::modified_coupled)
    return {{{recursion<T>(kind.form, sound.hz, sound.rate).hz, 1, true}}, {}};
  if (!kind.predict) return {};
  const auto lines = kind.predict({kind.shape, sound.hz, sound.rate, sound.width});
  return {lines, rounded_alias_db<T>(lines, sound.rate, kind.level)};
}

struct Reading {
  std::optional<double> hz;
  std::optional<double> alias_db;
  std::string_view remark;
};

inline Reading measure(const undula::spectral::Spectrum& spectrum, const kinds::About& kind,
                       const Sound& sound) {
  using kinds::Family;
  if (kind.family == Family::noise) return {{}, {}, "Noise has no pitch and no alias."};
  if (spectrum.band_power(0, sound.rate) < 1e-20)
    return {{}, {}, "Silence: this form cannot play this pitch in this sample type."};

  const double nyquist = sound.rate / 2;
  const auto alias_beside = [&](const std::vector<double>& wanted) {
    return support::alias_db(spectrum, spectrum.without_lines(wanted));
  };
  // One master makes all its slaves repeat at its own pitch.
  if (sound.cents != 0 && !needs_master(kind, sound)) {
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
  const bool pure = plain && kind.shape == undula::theory::Shape::sine;
  return {plain ? std::optional{hz} : std::nullopt,
          alias_beside(pure ? std::vector{hz} : support::harmonics(hz, nyquist)),
          !pure && support::revealing_pitch(spectrum, sound.rate, hz)
              ? "This pitch divides the rate, so its aliases hide under its harmonics."
              : ""};
}

} // namespace playground
