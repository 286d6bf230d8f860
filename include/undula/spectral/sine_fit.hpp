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
  for (std::size_t i = 0; i < Size; ++i) { // Gauss-Jordan; the matrix is positive
    rows[i][i] = greater(rows[i][i], 1e-200);
    for (std::size_t other = 0; other < Size; ++other) {
      const double factor = other == i ? 0 : rows[other][i] / rows[i][i];
      for (std::size_t j = 0; j <= Size; ++j) rows[other][j] -= factor * rows[i][j];
    }
  }
  std::array<double, Size> weights{};
  for (std::size_t i = 0; i < Size; ++i) weights[i] = rows[i][Size] / rows[i][i];
  return weights;
}

} // namespace detail

namespace spectral {

/// The sine that fits a record best.
struct SineFit {
  double hz;
  double amplitude;
  double offset;
  double thd_n_db; ///< all that the fit leaves, over the sine
};

/// Fits frequency, phase, level and offset to a record of two cycles or more, as a distortion meter
/// does. It sees down to about -240 dB; below that, read a `Spectrum`.
template <class Samples> SineFit fit_sine(const Samples& samples, double sample_rate) {
  const auto record =
      detail::last_samples(samples, detail::greater<std::size_t>(std::size(samples), 8));
  const auto size = static_cast<double>(record.size());
  double cycles = Analyser{record.size(), 3}(record, size).peak_hz(1, size / 2); // in the record

  std::array<double, 3> fit{}; // sine, cosine, offset
  const auto basis = [&](std::size_t n) {
    const double time = static_cast<double>(n) / size - 0.5;
    const detail::Complex turn = detail::turn(cycles * time);
    const double by_cycles = 2 * detail::pi * time * (fit[0] * turn.real() - fit[1] * turn.imag());
    return std::array{turn.imag(), turn.real(), 1.0, by_cycles};
  };
  fit = detail::least_squares<3>(record, basis);
  for (int round = 0; round < 30; ++round) { // Gauss-Newton
    const auto [sine, cosine, offset, step] = detail::least_squares<4>(record, basis);
    fit = {sine, cosine, offset}, cycles += detail::limit(step, 0.25);
    if (std::abs(step) < 1e-10) break;
  }
  fit = detail::least_squares<3>(record, basis);

  double residue = 0;
  for (std::size_t n = 0; n < record.size(); ++n) {
    const auto values = basis(n);
    const double error = record[n] - fit[0] * values[0] - fit[1] * values[1] - fit[2];
    residue += error * error;
  }
  const double amplitude = std::hypot(fit[0], fit[1]);
  return {cycles * sample_rate / size, amplitude, fit[2],
          theory::to_db(std::sqrt(2 * residue / size)) - theory::to_db(amplitude)};
}

} // namespace spectral
} // namespace undula
