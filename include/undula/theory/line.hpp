#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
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

/// Of a ratio of amplitudes. Silence is -600 dB.
inline double to_db(double ratio) noexcept {
  return 20 * std::log10(detail::greater(detail::magnitude(ratio), 1e-30));
}

/// The power of the unwanted lines within a band, over that of all wanted lines.
inline double distortion_db(std::span<const Line> lines, double low_hz = 0,
                            double high_hz = 1e30) noexcept {
  double wanted = 1e-300;
  double stray = 0;
  for (const Line& line : lines) {
    const double power = line.amplitude * line.amplitude;
    if (line.wanted) wanted += power;
    if (!line.wanted && line.hz >= low_hz && line.hz <= high_hz) stray += power;
  }
  return to_db(std::sqrt(stray / wanted));
}

/// What `spectral::score` will measure as alias.
inline double alias_db(std::span<const Line> lines) noexcept {
  return distortion_db(lines, 20, 20000);
}

} // namespace undula::theory

namespace undula::detail {

using Complex = std::complex<double>;

/// exp(2 pi j cycles)
inline Complex turn(double cycles) noexcept { return {cos_cycles(cycles), sin_cycles(cycles)}; }

/// Gathers sinusoids as sampling does: each is folded, and those that meet add by their phases.
class Folder {
public:
  /// The real part of `phasor` * exp(2 pi j cycles n).
  void add(double cycles_a_sample, Complex phasor, bool wanted) {
    const double wrapped = cycles_a_sample - floor(cycles_a_sample + 0.5);
    parts_.push_back({magnitude(wrapped), wrapped < 0 ? std::conj(phasor) : phasor, wanted});
  }

  /// In rising order.
  std::vector<theory::Line> lines(double rate) {
    constexpr double same = 1e-12;
    std::sort(parts_.begin(), parts_.end(),
              [](const Part& a, const Part& b) { return a.cycles < b.cycles; });
    std::vector<theory::Line> lines;
    for (auto part = parts_.begin(); part != parts_.end();) {
      Part sum{part->cycles, 0, false};
      for (; part != parts_.end() && part->cycles <= sum.cycles + same; ++part) {
        sum.phasor += part->phasor;
        sum.wanted = sum.wanted || part->wanted;
      }
      const bool has_no_phase = sum.cycles < same || sum.cycles > 0.5 - same;
      lines.push_back(
          {sum.cycles * rate, std::abs(has_no_phase ? sum.phasor.real() : sum.phasor), sum.wanted});
    }
    return lines;
  }

private:
  struct Part {
    double cycles;
    Complex phasor;
    bool wanted;
  };
  std::vector<Part> parts_;
};

} // namespace undula::detail
