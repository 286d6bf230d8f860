#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include <undula/spectral/analyser.hpp>

namespace undula {

namespace detail {

/// The least-squares weights of `Size` functions, whose values at sample n are `basis(n)`.
template <std::size_t Size, class Basis>
std::array<double, Size> least_squares(std::span<const double> record, Basis basis) {
  // Each row is one of the normal equations, with its right-hand side last.
  std::array<std::array<double, Size + 1>, Size> rows{};
  for (std::size_t n = 0; n < record.size(); ++n) {
    const auto values = basis(n);
    UNDULA_DETAIL_UNROLL
    for (std::size_t i = 0; i < Size; ++i) {
      UNDULA_DETAIL_UNROLL
      for (std::size_t j = 0; j < Size; ++j) rows[i][j] += values[i] * values[j];
      rows[i][Size] += values[i] * record[n];
    }
  }

  // Gauss-Jordan elimination. The matrix is positive, so no rows need to be exchanged.
  constexpr double least_pivot = 1e-200; // silence would otherwise divide 0 by 0
  for (std::size_t i = 0; i < Size; ++i) {
    rows[i][i] = greater(rows[i][i], least_pivot);
    for (std::size_t other = 0; other < Size; ++other) {
      if (other == i) continue;
      const double factor = rows[other][i] / rows[i][i];
      for (std::size_t j = 0; j <= Size; ++j) rows[other][j] -= factor * rows[i][j];
    }
  }
  std::array<double, Size> weights{};
  for (std::size_t i = 0; i < Size; ++i) weights[i] = rows[i][Size] / rows[i][i];
  return weights;
}

/// Whether a sine that is fitted to `size` samples with so many `cycles` leaves their distortion
/// over, and does not bend to take it in.
inline bool fit_shows_distortion(double cycles, double size) noexcept {
  // The fit's four parameters absorb the noise of four samples: 1.2 dB of it at this size.
  constexpr double least_size = 16;
  // A part of any smooth wave is nearly a part of a sine. Two cycles may be fitted as a little
  // less.
  constexpr double least_cycles = 1.9;
  if (size < least_size || cycles < least_cycles) return false;

  // At a period of 2, 3 or 4 samples, the first, second or third harmonic folds onto the sine. The
  // two must beat at least once within the record to be told apart.
  for (const double period : {2.0, 3.0, 4.0}) {
    const double beats = std::abs(size - period * cycles);
    if (beats < 1.5) return false;
  }
  return true;
}

} // namespace detail

namespace spectral {

/// The sine that fits a record best.
struct SineFit {
  double hz;
  double amplitude;
  double offset;
  double thd_n_db; ///< all that the fit leaves, over the sine; NaN if the record cannot show it
};

/// Fits frequency, phase, level and offset to a record, as a distortion meter does. It sees down to
/// about -240 dB; below that, read a `Spectrum`. THD+N is NaN for fewer than two cycles or 16
/// samples, and at a half, a third or a quarter of the rate, where harmonics fold onto the sine.
template <class Samples> SineFit fit_sine(const Samples& samples, double sample_rate) {
  constexpr std::size_t shortest_record = 8;
  const auto record = detail::last_samples(
      samples, detail::greater<std::size_t>(std::size(samples), shortest_record));
  const auto size = static_cast<double>(record.size());

  // The first guess is the peak of a spectrum. A mild window keeps a peak at two cycles off DC.
  constexpr double mild_beta = 3;
  double cycles = Analyser{record.size(), mild_beta}(record, size).peak_hz(1, size / 2);

  // The functions to fit are a sine, a cosine, an offset, and the fit's derivative by `cycles`.
  std::array<double, 3> fit{};
  const auto basis = [&](std::size_t n) {
    const double time = static_cast<double>(n) / size - 0.5;
    const detail::Complex turn = detail::turn(cycles * time);
    const double by_cycles = 2 * detail::pi * time * (fit[0] * turn.real() - fit[1] * turn.imag());
    return std::array{turn.imag(), turn.real(), 1.0, by_cycles};
  };

  // Gauss-Newton steps refine the frequency.
  constexpr int most_rounds = 30;
  constexpr double largest_step = 0.25; // in cycles: a larger one could leave the main lobe
  constexpr double final_step = 1e-10;  // the error after such a step is lost in rounding
  fit = detail::least_squares<3>(record, basis);
  for (int round = 0; round < most_rounds; ++round) {
    const auto [sine, cosine, offset, step] = detail::least_squares<4>(record, basis);
    fit = {sine, cosine, offset};
    cycles += detail::limit(step, largest_step);
    if (std::abs(step) < final_step) break;
  }
  fit = detail::least_squares<3>(record, basis);

  double residue = 0;
  for (std::size_t n = 0; n < record.size(); ++n) {
    const auto values = basis(n);
    const double error = record[n] - fit[0] * values[0] - fit[1] * values[1] - fit[2];
    residue += error * error;
  }
  const double amplitude = std::hypot(fit[0], fit[1]);
  SineFit result{cycles * sample_rate / size, amplitude, fit[2],
                 theory::to_db(std::sqrt(2 * residue / size)) - theory::to_db(amplitude)};
  // A figure of 0 dB or more says that there is no sine, and flatters nothing.
  if (result.thd_n_db < 0 && !detail::fit_shows_distortion(cycles, size)) {
    result.thd_n_db = detail::no_figure();
  }
  return result;
}

} // namespace spectral
} // namespace undula
