#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <complex>
#include <cstdint>
#include <span>
#include <vector>

#include <undula/detail/maths.hpp>

/// Closed-form predictions. Nothing here runs or includes an oscillator.
namespace undula::theory {

/// One sinusoid of a predicted spectrum.
struct Line {
  double hz;        ///< after folding: 0 to half the rate
  double amplitude; ///< its peak
  bool wanted;      ///< a harmonic, and not a spur or an alias
};

/// Converts a ratio of amplitudes to dB. Silence is -600 dB.
inline double to_db(double ratio) noexcept {
  constexpr double silence = 1e-30;
  return 20 * std::log10(detail::greater(detail::magnitude(ratio), silence));
}

} // namespace undula::theory

namespace undula::detail {

/// Alias is counted over the audible band.
inline constexpr double alias_band_low_hz = 20;
inline constexpr double alias_band_high_hz = 20000;

/// The NaN that stands for a figure which cannot be given. Its bits are `volatile`, because under
/// -ffast-math a compiler that sees a NaN may put any number in its place.
inline double no_figure() noexcept {
  const volatile std::uint64_t quiet_nan = 0x7FF8'0000'0000'0000;
  const std::uint64_t bits = quiet_nan;
  return std::bit_cast<double>(bits);
}

/// Whether these are the lines of a pitch that divides the rate. All its aliases have then been
/// added into its harmonics, but for the first line, at 0 Hz, and the last, at Nyquist.
inline bool has_merged_aliases(std::span<const theory::Line> lines) noexcept {
  if (lines.size() < 3 || lines.front().hz != 0) return false;
  if (lines.front().wanted || lines.back().wanted) return false;
  return std::all_of(lines.begin() + 1, lines.end() - 1,
                     [](const theory::Line& line) { return line.wanted; });
}

/// The power of the unwanted lines within a band, with `noise_power` added, over that of the wanted
/// lines. Powers are squares of peak amplitudes.
inline double stray_over_wanted_db(std::span<const theory::Line> lines, double low_hz,
                                   double high_hz, double noise_power) noexcept {
  double wanted = 0;
  double stray = noise_power;
  for (const theory::Line& line : lines) {
    const double power = line.amplitude * line.amplitude;
    if (line.wanted) {
      wanted += power;
    } else if (line.hz >= low_hz && line.hz <= high_hz) {
      stray += power;
    }
  }
  // Lines that cancel leave this much, -240 dB, through the rounding of `double`.
  constexpr double silent_power = 1e-24;
  if (wanted < silent_power) return no_figure();
  return theory::to_db(std::sqrt(stray / wanted));
}

/// The alias of these lines with white noise of this RMS under them.
inline double alias_with_noise_db(std::span<const theory::Line> lines, double noise_rms,
                                  double sample_rate) noexcept {
  if (has_merged_aliases(lines)) return no_figure();
  const double part_in_band = lesser(alias_band_high_hz / (sample_rate / 2), 1.0);
  // A line that lies on an edge of the band counts, whichever way its frequency was rounded.
  constexpr double rounding_hz = 1e-6;
  return stray_over_wanted_db(lines, alias_band_low_hz - rounding_hz,
                              alias_band_high_hz + rounding_hz,
                              2 * noise_rms * noise_rms * part_in_band);
}

using Complex = std::complex<double>;

/// The point on the unit circle after so many cycles: exp(2 pi j cycles).
inline Complex turn(double cycles) noexcept { return {cos_cycles(cycles), sin_cycles(cycles)}; }

/// Gathers sinusoids as sampling does: each is folded about Nyquist, and those that meet add by
/// their phases.
class Folder {
public:
  /// Adds the real part of `phasor` * exp(2 pi j `cycles_a_sample` n).
  void add(double cycles_a_sample, Complex phasor, bool wanted) {
    const double wrapped = cycles_a_sample - floor(cycles_a_sample + 0.5);
    parts_.push_back({magnitude(wrapped), wrapped < 0 ? std::conj(phasor) : phasor, wanted});
  }

  /// The lines of all that was added, in rising order.
  std::vector<theory::Line> lines(double rate) {
    std::sort(parts_.begin(), parts_.end(),
              [](const Part& a, const Part& b) { return a.cycles < b.cycles; });
    std::vector<theory::Line> lines;
    bool has_merged = false;
    for (auto part = parts_.begin(); part != parts_.end();) {
      Part sum{part->cycles, 0, false};
      bool has_alias = false;
      for (; part != parts_.end() && part->cycles <= sum.cycles + same_frequency; ++part) {
        sum.phasor += part->phasor;
        sum.wanted = sum.wanted || part->wanted;
        has_alias = has_alias || !part->wanted;
      }
      has_merged = has_merged || (sum.wanted && has_alias);
      const bool is_dc = sum.cycles < same_frequency;
      // At 0 Hz and at Nyquist, the samples of a sinusoid show only its real part.
      const bool is_real = is_dc || sum.cycles > 0.5 - same_frequency;
      const double amplitude = is_real ? std::abs(sum.phasor.real()) : std::abs(sum.phasor);
      lines.push_back({is_dc ? 0 : sum.cycles * rate, amplitude, sum.wanted});
    }

    // An odd period has nothing at Nyquist. It gets an empty line there, for `has_merged_aliases`.
    if (has_merged && lines.back().wanted) {
      lines.push_back({rate / 2, 0, false});
      if (!has_merged_aliases(lines)) lines.pop_back();
    }
    return lines;
  }

private:
  /// Sinusoids this close, in cycles a sample, differ only by the rounding of their frequencies.
  static constexpr double same_frequency = 1e-12;

  struct Part {
    double cycles;
    Complex phasor;
    bool wanted;
  };
  std::vector<Part> parts_;
};

} // namespace undula::detail

namespace undula::theory {

/// The power of the unwanted lines within a band, over that of all wanted lines. It is NaN if the
/// wanted lines are silent.
inline double distortion_db(std::span<const Line> lines, double low_hz = 0,
                            double high_hz = 1e30) noexcept {
  return detail::stray_over_wanted_db(lines, low_hz, high_hz, 0);
}

/// The alias that `spectral::score` will measure. It is NaN if the wanted lines are silent, or if
/// the pitch divides the rate, so that the aliases have become part of the harmonics.
inline double alias_db(std::span<const Line> lines) noexcept {
  constexpr double any_rate = 48000; // only the noise depends on the rate
  return detail::alias_with_noise_db(lines, 0, any_rate);
}

} // namespace undula::theory
