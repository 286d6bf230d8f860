#pragma once

#include <cmath>
#include <cstddef>
#include <span>
#include <stdexcept>

#include <undula/spectral/analyser.hpp>
#include <undula/spectral/resolution.hpp>
#include <undula/theory/waveforms.hpp>

namespace undula::spectral {

/// How far a recording is from the tone that it should be. A figure that the record cannot show is
/// NaN, which fails any test of the form `figure <= limit`. `why_unmeasured` gives the reason.
struct Score {
  double alias_db; ///< all that is no harmonic from 20 Hz to 20 kHz, over all the harmonics
  double droop_db; ///< the worst error of a harmonic up to 16 kHz, against the fundamental's
  double level_db; ///< the fundamental's error
  double dc;       ///< the mean
  double cents;    ///< the error of pitch; NaN if there is no tone within 3%
};

} // namespace undula::spectral

namespace undula::detail {

/// The fundamental is looked for within half a semitone of the tone's pitch.
inline constexpr double pitch_tolerance = 0.03;

/// Droop is judged up to here. Above it, every band-limited wave has to start falling.
inline constexpr double droop_band_high_hz = 16000;

/// The frequency of the strongest line near the tone's pitch.
inline double find_fundamental(const spectral::Spectrum& spectrum, double hz) noexcept {
  const double peak = spectrum.peak_hz((1 - pitch_tolerance) * hz, (1 + pitch_tolerance) * hz);
  return greater(peak, hz / 2);
}

/// The first bin above a band's edge. A line whose lobe straddles the edge belongs wholly to the
/// side that its centre is on, and so the edge moves to the foot of that line.
inline std::size_t bin_above_edge(const spectral::Spectrum& spectrum, double edge_hz,
                                  bool is_top_edge) noexcept {
  const std::span<const double> power = spectrum.power();
  const double edge = edge_hz / spectrum.bin_hz();
  if (edge >= static_cast<double>(power.size())) return power.size();
  const auto plain = static_cast<std::size_t>(edge);
  const auto [first, end] = spectrum.lobe(edge_hz);

  std::size_t peak = plain;
  while (peak + 1 < end && power[peak + 1] > power[peak]) ++peak;
  while (peak > first && power[peak - 1] > power[peak]) --peak;
  const bool is_a_line =
      peak > first && peak + 1 < end && power[peak - 1] > 0 && power[peak + 1] > 0;
  if (!is_a_line) return plain;

  // The top of a lobe is a parabola in dB.
  const double below = std::log(power[peak - 1] / power[peak]);
  const double above = std::log(power[peak + 1] / power[peak]);
  if (below + above == 0) return plain;
  const double centre = static_cast<double>(peak) + (below - above) / (2 * (below + above));

  // A line that lies on the edge, as nearly as its centre can be found, is within the band.
  constexpr double tolerance_bins = 0.02;
  std::size_t foot = peak;
  if (centre < edge + (is_top_edge ? tolerance_bins : -tolerance_bins)) {
    while (foot + 1 < end && power[foot + 1] < power[foot]) ++foot;
  } else {
    while (foot > first && power[foot - 1] < power[foot]) --foot;
  }
  return foot;
}

/// The power from 20 Hz to 20 kHz of a spectrum whose wanted lines have been taken out.
inline double alias_power(const spectral::Spectrum& stray) noexcept {
  const std::size_t end = bin_above_edge(stray, alias_band_high_hz, true);
  double sum = 0;
  for (std::size_t k = bin_above_edge(stray, alias_band_low_hz, false); k < end; ++k) {
    sum += stray.power()[k];
  }
  return sum;
}

/// Whether harmonic `k` lies 20 dB or more under the envelope of its shape, as the even ones of a
/// square do. The least error of width changes such a harmonic by many dB.
inline bool is_in_notch(const theory::Tone& tone, std::size_t k) noexcept {
  constexpr double notch_depth = 0.1;
  const bool is_triangle = tone.shape == theory::Shape::triangle;
  const double symmetric = std::abs(theory::harmonic({tone.shape, tone.hz, tone.sample_rate}, 1));
  const double envelope = symmetric / std::pow(static_cast<double>(k), is_triangle ? 2 : 1);
  // A triangle's harmonics grow as its width leaves one half, and that gain is no part of a notch.
  const double scale = is_triangle ? 4 * tone.width * (1 - tone.width) : 1;
  return std::abs(theory::harmonic(tone, k)) * scale <= notch_depth * envelope;
}

/// Whether a record shows its aliases, given the pitch that was asked for and the one that was
/// found. Aliases in the fundamental's lobe pull the found pitch a little, so neither alone will
/// do.
inline bool record_shows_alias(const theory::Tone& asked, const theory::Tone& found,
                               Resolution resolution) noexcept {
  // The difference of the pitches moves the aliases of the first image by so many bins.
  const double shift = std::abs(found.hz / asked.hz - 1) * asked.sample_rate / resolution.bin_hz;
  const bool is_in_tune = shift < 1;
  const bool is_out_of_tune = shift > resolution.reach / 2; // by more than any alias can pull
  if (is_in_tune) return shows_alias(asked, resolution);
  if (is_out_of_tune) return shows_alias(found, resolution);
  return shows_alias(asked, resolution) && shows_alias(found, resolution);
}

/// How many of the last samples `score` reads: 2^17, or more if only a longer record shows the
/// tone's aliases.
template <class Samples>
std::size_t length_to_score(const Samples& samples, const theory::Tone& tone) {
  const std::size_t size = std::size(samples);
  const std::size_t usual = lesser(size, spectral::Analyser::default_length);
  if (!spectral::why_unmeasured(tone, size).empty()) return usual;
  std::size_t length = usual;
  while (!spectral::why_unmeasured(tone, length).empty()) length = lesser(2 * length, size);
  for (std::size_t n = size - length; n < size - usual; ++n) {
    if (!is_finite(static_cast<double>(samples[n]))) return usual;
  }
  return length;
}

} // namespace undula::detail

namespace undula::spectral {

/// Scores a spectrum against a tone. For a sine, every harmonic but the first counts as alias.
/// Harmonics in a notch of the exact spectrum are not judged for droop. It throws
/// `std::invalid_argument` if the record is silent, or if the pitch is outside its bins.
inline Score score(const Spectrum& spectrum, const theory::Tone& tone) {
  const double nyquist = tone.sample_rate / 2;
  if (!detail::is_finite(tone.hz) || tone.hz < spectrum.bin_hz() || tone.hz > nyquist) {
    throw std::invalid_argument{"the tone must lie between the first bin and half the rate"};
  }
  const double total_power = spectrum.band_power(0, tone.sample_rate);
  if (total_power == 0) throw std::invalid_argument{"the record is silent"};

  theory::Tone played = tone;
  played.hz = detail::find_fundamental(spectrum, tone.hz);
  const bool is_sine = tone.shape == theory::Shape::sine;
  const std::size_t count = is_sine ? 1 : static_cast<std::size_t>(nyquist / played.hz);

  double level_db = 0;
  double droop_db = 0;
  double harmonic_power = 0;
  for (std::size_t k = 1; k <= count; ++k) {
    const auto number = static_cast<double>(k);
    const double amplitude = spectrum.amplitude(number * played.hz);
    const double exact = std::abs(theory::harmonic(tone, k));
    const double error_db = theory::to_db(amplitude) - theory::to_db(exact);
    harmonic_power += amplitude * amplitude;
    if (k == 1) level_db = error_db;
    if (number * tone.hz <= detail::droop_band_high_hz && !detail::is_in_notch(tone, k)) {
      droop_db = detail::greater(droop_db, std::abs(error_db - level_db));
    }
  }

  const auto resolution = detail::Resolution::of(spectrum);
  const double none = detail::no_figure();
  Score result{none, none, none, none, none};
  if (tone.hz >= resolution.lowest_for_mean()) result.dc = spectrum.mean();
  // Where lobes overlap, the pitch that was found is not to be trusted, so the tone's is asked too.
  const bool is_resolved = tone.hz >= resolution.lowest_for_level(tone.shape) &&
                           detail::shows_fundamental(played, resolution);
  if (!is_resolved) return result;

  result.level_db = level_db;
  // A line whose harmonics hold less than this part of the power is a spur, and not the tone.
  constexpr double least_harmonic_part = 0.1;
  if (harmonic_power >= least_harmonic_part * total_power) {
    result.cents = 1200 * std::log2(played.hz / tone.hz);
  }
  // Aliases that lie under the harmonics change their levels, and so spoil the droop as well.
  if (detail::record_shows_alias(tone, played, resolution) && harmonic_power > 0) {
    const double alias_power = detail::alias_power(spectrum.without(played.hz, count));
    result.alias_db = theory::to_db(std::sqrt(alias_power / harmonic_power));
    result.droop_db = droop_db;
  }
  return result;
}

/// Scores the last 2^17 samples of any container, or all if there are fewer. It reads further back
/// only if the tone's aliases cannot be seen otherwise.
template <class Samples> Score score(const Samples& samples, const theory::Tone& tone) {
  const Analyser analyser{detail::length_to_score(samples, tone)};
  return score(analyser(samples, tone.sample_rate), tone);
}

} // namespace undula::spectral
