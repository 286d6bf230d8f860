#pragma once

#include <cmath>
#include <cstddef>
#include <stdexcept>

#include <undula/spectral/analyser.hpp>
#include <undula/theory/waveforms.hpp>

namespace undula::spectral {

/// How far a recording is from the tone that it should be.
struct Score {
  double alias_db; ///< all that is no harmonic from 20 Hz to 20 kHz, over all the harmonics
  double droop_db; ///< the worst error of a harmonic up to 16 kHz, against the fundamental's
  double level_db; ///< the fundamental's error
  double dc;       ///< the mean
  double cents;    ///< the error of pitch, if within 3%
};

/// For a sine, every harmonic but the first counts as alias. Harmonics in a notch of the exact
/// spectrum are not judged for droop.
inline Score score(const Spectrum& spectrum, const theory::Tone& tone) {
  using theory::Shape;
  const double nyquist = tone.sample_rate / 2;
  if (!detail::is_finite(tone.hz) || tone.hz < spectrum.bin_hz() || tone.hz > nyquist) {
    throw std::invalid_argument{"the tone must lie between the first bin and half the rate"};
  }
  if (spectrum.band_power(0, tone.sample_rate) == 0) {
    throw std::invalid_argument{"the record is silent"};
  }
  const double fundamental =
      detail::greater(spectrum.peak_hz(0.97 * tone.hz, 1.03 * tone.hz), tone.hz / 2);
  const auto count =
      tone.shape == Shape::sine ? 1 : static_cast<std::size_t>(nyquist / fundamental);
  const double symmetric = std::abs(theory::harmonic({tone.shape, tone.hz, tone.sample_rate}, 1));
  // The notches are judged on a common scale, without the triangle's gain for its width.
  const double scale = tone.shape == Shape::triangle ? 4 * tone.width * (1 - tone.width) : 1;

  Score result{0, 0, 0, spectrum.mean(), 1200 * std::log2(fundamental / tone.hz)};
  double harmonics = 1e-300;
  for (std::size_t k = 1; k <= count; ++k) {
    const auto number = static_cast<double>(k);
    const double amplitude = spectrum.amplitude(number * fundamental);
    const double exact = std::abs(theory::harmonic(tone, k));
    const double error = theory::to_db(amplitude) - theory::to_db(exact);
    harmonics += amplitude * amplitude;
    if (k == 1) result.level_db = error;
    const double floor = 0.1 * symmetric / std::pow(number, tone.shape == Shape::triangle ? 2 : 1);
    if (number * tone.hz <= 16000 && exact * scale > floor) {
      result.droop_db = detail::greater(result.droop_db, std::abs(error - result.level_db));
    }
  }
  result.alias_db = theory::to_db(
      std::sqrt(spectrum.without(fundamental, count).band_power(20, 20000) / harmonics));
  return result;
}

/// The same from samples: the last 2^17 of them, or all if there are fewer.
template <class Samples> Score score(const Samples& samples, const theory::Tone& tone) {
  const Analyser analyser{detail::lesser(std::size(samples), Analyser::default_length)};
  return score(analyser(samples, tone.sample_rate), tone);
}

} // namespace undula::spectral
