#pragma once

// What a record of a given length can show of a tone, and what it cannot.
//
// The window spreads each line over a lobe of bins, and the meter counts the whole lobe of each
// harmonic as wanted. An alias that falls in such a lobe is never seen. Harmonic k comes back at
// |k f - m rate|, so all the aliases of image m lie the same distance from the nearest harmonic:
// the remainder of m rate / f.
//
//        harmonic                  harmonic                  harmonic
//          _|_       |               _|_       |               _|_
//      ___/ | \______|______________/ | \______|______________/ | \___
//         lobe     alias              |<------>| the offset
//
// The first image holds 60% of a naive saw's alias, and more of any better saw's. So a figure is
// within 3 dB of the truth if that image is clear of the lobes, and if the lobes leave half of the
// band open for noise. One more case flatters: at a period of a whole number and a half, the
// aliases from above and from below the rate meet midway, and may cancel.

#include <cmath>
#include <cstddef>
#include <string>

#include <undula/detail/float_bits.hpp>
#include <undula/spectral/analyser.hpp>
#include <undula/theory/waveforms.hpp>

namespace undula::detail {

/// How finely a spectrum tells lines apart.
struct Resolution {
  double bin_hz;
  double reach; ///< the bins on either side of a line that belong to its lobe

  /// The resolution of a default `Analyser` of this length.
  static Resolution of(double sample_rate, std::size_t length) noexcept {
    return {sample_rate / static_cast<double>(length), lobe_reach(default_kaiser_beta)};
  }

  static Resolution of(const spectral::Spectrum& spectrum) noexcept {
    return {spectrum.bin_hz(), static_cast<double>(spectrum.lobe(0).second) - 1};
  }

  /// A line this far from a harmonic has nine tenths of its power outside the harmonic's lobe.
  [[nodiscard]] double clearance_hz() const noexcept { return (1.2 * reach + 0.5) * bin_hz; }

  /// Two lines this far apart add their powers to within 1.6 dB, whatever their phases.
  [[nodiscard]] double separation_hz() const noexcept { return (0.3 * reach + 0.5) * bin_hz; }

  /// Under this pitch the fundamental leaks into the mean.
  [[nodiscard]] double lowest_for_mean() const noexcept { return reach * bin_hz; }

  /// Under this pitch the second harmonic leaks into the fundamental's lobe by more than -50 dB.
  [[nodiscard]] double lowest_for_level(theory::Shape shape) const noexcept {
    return shape == theory::Shape::sine ? lowest_for_mean() : 1.6 * reach * bin_hz;
  }

  /// Under this pitch the harmonics' lobes cover more than half of the band. A sine has one lobe,
  /// which only has to leave its second harmonic in view.
  [[nodiscard]] double lowest_for_alias(theory::Shape shape) const noexcept {
    return shape == theory::Shape::sine ? clearance_hz() : 2 * (2 * reach + 1) * bin_hz;
  }
};

/// The distance from each alias of this image to the nearest harmonic.
inline double alias_offset_hz(const theory::Tone& tone, int image) noexcept {
  return std::abs(std::remainder(image * tone.sample_rate, tone.hz));
}

/// Whether the aliases of the first image lie under the harmonics, or on each other.
inline bool hides_its_aliases(const theory::Tone& tone, Resolution resolution) noexcept {
  // A sine's harmonics count as alias themselves, so it hides nothing while its third is in view.
  const double band_top = lesser(alias_band_high_hz, tone.sample_rate / 2);
  if (tone.shape == theory::Shape::sine && 3 * tone.hz < band_top) return false;
  return alias_offset_hz(tone, 1) < resolution.clearance_hz() ||
         alias_offset_hz(tone, 2) < resolution.separation_hz();
}

inline bool shows_alias(const theory::Tone& tone, Resolution resolution) noexcept {
  return tone.hz >= resolution.lowest_for_alias(tone.shape) && !hides_its_aliases(tone, resolution);
}

/// Whether the fundamental stands clear of its neighbour and of its own image past Nyquist.
inline bool shows_fundamental(const theory::Tone& tone, Resolution resolution) noexcept {
  return tone.hz >= resolution.lowest_for_level(tone.shape) &&
         tone.sample_rate - 2 * tone.hz >= resolution.clearance_hz();
}

/// The first pitch from the tone's on, upward or downward, at which the aliases of the first two
/// images are well clear of the harmonics. If the record is too short for any, it is the tone's.
inline double revealing_pitch(theory::Tone tone, Resolution resolution, bool upward) noexcept {
  // The margin keeps a pitch measurable when an oscillator plays it a little out of tune.
  const double needed_hz = resolution.clearance_hz() + resolution.bin_hz;
  const double asked_hz = tone.hz;
  // A step moves the aliases by half a bin, and the steps together by more than a lobe and a gap.
  const double step_hz = 0.5 * resolution.bin_hz * asked_hz / tone.sample_rate;
  const auto steps = static_cast<int>(16 * (resolution.reach + 1));
  for (int step = 0; step < steps; ++step) {
    tone.hz = asked_hz + (upward ? step : -step) * step_hz;
    const bool is_clear = lesser(alias_offset_hz(tone, 1), alias_offset_hz(tone, 2)) >= needed_hz;
    if (is_clear && tone.hz < tone.sample_rate / 2) return tone.hz;
  }
  return asked_hz;
}

/// A pitch near the tone's to suggest to a person. Its period ends in the golden section, which
/// keeps the aliases of every image far from the harmonics, so it need not be played exactly.
inline double golden_pitch(const theory::Tone& tone) noexcept {
  constexpr double golden_section = 0.382;
  const double whole_period = std::round(tone.sample_rate / tone.hz);
  const bool is_at_nyquist = whole_period <= 2;
  return tone.sample_rate / (whole_period + (is_at_nyquist ? golden_section : -golden_section));
}

/// A frequency for a message, to a thousandth of a hertz and in any locale.
inline std::string hz_text(double hz) {
  const long long thousandths = std::llround(1000 * hz);
  std::string text = std::to_string(thousandths / 1000);
  text += '.';
  text += std::to_string(1000 + thousandths % 1000).substr(1);
  text.erase(text.find_last_not_of('0') + 1);
  if (text.back() == '.') text.pop_back();
  return text + " Hz";
}

} // namespace undula::detail

namespace undula::spectral {

/// Why `length` samples of this tone cannot show its alias and droop, so that `score` gives NaN for
/// them. The string is empty if they can. `score` goes by the pitch that it finds in the record,
/// which matters if the oscillator is out of tune.
inline std::string why_unmeasured(const theory::Tone& tone, std::size_t length) {
  if (!detail::is_finite(tone.sample_rate) || tone.sample_rate <= 0) {
    return "a sample rate must be positive and finite";
  }
  if (!detail::is_finite(tone.hz) || tone.hz <= 0 || tone.hz > tone.sample_rate / 2) {
    return "the pitch must lie between 0 and half the rate";
  }
  const auto one_sample = detail::Resolution::of(tone.sample_rate, 1);
  const double needed = std::ceil(one_sample.lowest_for_alias(tone.shape) / tone.hz);
  if (static_cast<double>(length) < needed) {
    constexpr double most_to_print = 1e18;
    return "the record is too short to tell the harmonics from what lies between them: at " +
           detail::hz_text(tone.hz) + " it needs " +
           std::to_string(std::llround(detail::lesser(needed, most_to_print))) +
           " samples or more, and has " + std::to_string(length);
  }
  const auto resolution = detail::Resolution::of(tone.sample_rate, length);
  if (!detail::hides_its_aliases(tone, resolution)) return {};

  const bool is_whole_period = detail::alias_offset_hz(tone, 1) < resolution.clearance_hz();
  const std::string cause =
      is_whole_period
          ? "the pitch divides the rate, or nearly, so its aliases lie under its harmonics"
          : "the pitch divides twice the rate, or nearly, so its aliases may cancel each other";
  return cause + ": try " + detail::hz_text(detail::golden_pitch(tone));
}

} // namespace undula::spectral
