#pragma once

// What theory expects of a sound, in the form that the page draws.

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include <kinds/prediction.hpp>

#include "reading.hpp"

namespace playground {

using Lines = std::vector<undula::theory::Line>;

/// The plot's floor, which is -160 dB.
inline constexpr double least_drawn_amplitude = 1e-8;

/// The spectrum is cut into this many bands, each about a pixel of a wide plot.
inline constexpr std::size_t drawn_bands = 768;

struct Expected {
  Lines lines{};
  std::optional<double> figure_db{}; ///< alias, or THD+N where a fit is the judge
  std::string reason{};              ///< why the lines or the figure are missing
};

/// The strongest harmonic and the strongest alias of each band. A low naive saw has tens of
/// thousands of lines, and drawing them all would stall the page.
inline Lines lines_to_draw(const Lines& lines, double rate) {
  Lines strongest(2 * drawn_bands);
  for (const undula::theory::Line& line : lines) {
    if (line.hz == 0) continue; // the measured spectrum leaves out the mean too
    const auto band = static_cast<std::size_t>(line.hz / (rate / 2) * drawn_bands);
    auto& kept = strongest[2 * std::min(band, drawn_bands - 1) + (line.wanted ? 1 : 0)];
    if (line.amplitude > kept.amplitude) kept = line;
  }
  std::erase_if(strongest, [](const auto& line) { return line.amplitude < least_drawn_amplitude; });
  return strongest;
}

inline double wanted_power(const Lines& lines) {
  double power = 0;
  for (const undula::theory::Line& line : lines) {
    if (line.wanted) power += line.amplitude * line.amplitude;
  }
  return power;
}

/// Why theory is not asked about this sound at all, or an empty string if it is.
inline std::string why_no_theory(const kinds::About& kind, const Sound& sound,
                                 const OwnTable& own) {
  if (kind.family == kinds::Family::noise) return "Noise has no lines to predict.";
  if (plays_empty_frame(kind, sound, own)) return why_silent(kind, sound, own);
  if (sound.fm != 0) return "Theory covers steady tones: turn FM off to see its lines.";
  if (sound.voices != 1) return "Theory covers one voice: turn Unison off to see its lines.";
  return {};
}

/// Asks theory about one steady voice of the sound.
template <class T>
kinds::Prediction ask_theory(const kinds::Kind<T>& kind, const Sound& sound, const OwnTable& own) {
  kinds::Sound steady{.tone = tone_of(kind, sound), .position = sound.position};
  steady.record_length = record_length;
  if (sound.ratio != 1) steady.ratio = sound.ratio;
  if (own.is_played_by(kind)) {
    steady.frames = own.samples;
    steady.frame_length = own.format.frame_length;
  }
  const bool one_saw = kind.family == kinds::Family::unison;
  return kinds::predict(one_saw ? kinds::find<T>("saw") : playing(kind, sound), steady);
}

inline Expected for_the_page(const kinds::Prediction& prediction, const kinds::About& kind,
                             const Sound& sound, const OwnTable& own) {
  if (plays_set(kind) && wanted_power(prediction.lines) < silent_power)
    return {.reason = why_silent(kind, sound, own)};
  return {lines_to_draw(prediction.lines, sound.rate),
          shows_thd_n(kind, sound) ? prediction.thd_n_db : prediction.alias_db,
          std::string{prediction.reason}};
}

} // namespace playground
