#pragma once

// The spectra of hard sync. In each cycle of the master the slave plays its phases from 0 to the
// ratio, so the harmonics of the result are Fourier integrals over just those phases.

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include <undula/detail/float_bits.hpp>
#include <undula/theory/waveforms.hpp>

namespace undula::detail {

/// The exact saw, square or triangle at this phase, without its mean.
inline double exact_wave(theory::Shape shape, double phase, double width) noexcept {
  const double p = phase - floor(phase);
  if (shape == theory::Shape::saw) return 2 * p - 1;
  if (shape == theory::Shape::square) return (p < width ? 2 : 0) - 2 * width;
  return 2 * (p < width ? p / width : (1 - p) / (1 - width)) - 1;
}

/// A slower master, in cycles a sample, is taken as this one wherever its period sizes a list.
inline constexpr double slowest_master = 1e-5;

/// The ratio that `HardSync` plays when asked for this one: at most 1024, with the slave at most at
/// Nyquist.
inline double played_ratio(const theory::Tone& master, double ratio) noexcept {
  constexpr double highest_ratio = 1024;
  const double at_nyquist = 0.5 / greater(increment_of(master), slowest_master);
  return clamp(limit(ratio, highest_ratio), 0.0, at_nyquist);
}

/// A straight piece of a waveform. Its times are in cycles of the master.
struct StraightPiece {
  double begin;
  double end;
  double middle; ///< the value halfway along
  double slope;
};

/// Cuts one cycle of the master into the straight pieces of a slave's `wave(phase)`.
template <class Wave>
std::vector<StraightPiece> straight_pieces(double ratio, std::initializer_list<double> edges,
                                           Wave wave) {
  std::vector<double> times{0, 1};
  for (const double edge : edges) {
    for (double p = edge - floor(edge); p < ratio; ++p) times.push_back(p / ratio);
  }
  std::sort(times.begin(), times.end());

  constexpr double shortest_piece = 1e-9; // a shorter one lies between two edges that coincide
  std::vector<StraightPiece> pieces;
  for (std::size_t i = 1; i < times.size(); ++i) {
    const double begin = times[i - 1];
    const double end = times[i];
    const double length = end - begin;
    if (length < shortest_piece) continue;
    // The wave is read well inside the piece, where no rounding can cross an edge.
    const double early = wave(ratio * (begin + length / 4));
    const double late = wave(ratio * (end - length / 4));
    pieces.push_back({begin, end, (early + late) / 2, 2 * (late - early) / length});
  }
  return pieces;
}

/// The lines of a synced `wave(phase)` that is straight between its `edges`. The first is the mean.
template <class Kernel, class Wave>
std::vector<theory::Line> straight_lines(const theory::Tone& tone, double ratio,
                                         std::initializer_list<double> edges, Wave wave) {
  constexpr double lowest_ratio = 1e-6; // the times of the edges are divided by the ratio
  const std::vector<StraightPiece> pieces =
      straight_pieces(greater(played_ratio(tone, ratio), lowest_ratio), edges, wave);
  double mean = 0;
  for (const StraightPiece& piece : pieces) mean += piece.middle * (piece.end - piece.begin);

  Folder folder;
  folder.add(0, mean, false);
  const theory::KernelResponse<Kernel> response;
  const double increment = increment_of(tone);
  for (std::size_t k = 1; is_within_reach(k, increment, band_limited_reach); ++k) {
    const auto number = static_cast<double>(k);
    const Complex integral = 1.0 / Complex{0, 2 * pi * number};
    Complex sum;
    for (const auto& [begin, end, middle, slope] : pieces) {
      const double half_rise = slope * (end - begin) / 2;
      sum += (middle - half_rise + slope * integral) * turn(-number * begin) -
             (middle + half_rise + slope * integral) * turn(-number * end);
    }
    const double cycles = number * increment;
    folder.add(cycles, 2.0 * sum * integral * response(cycles), cycles < 0.5);
  }
  return folder.lines(tone.sample_rate);
}

/// One partial of a slave. At phase p it is the real part of `phasor` * exp(2 pi j `number` p).
struct SlavePartial {
  double number;
  Complex phasor;
};

/// A kernel's response as a table, since a synced wavetable asks for it millions of times.
class ResponseTable {
public:
  /// The table runs this far either side of 0, in cycles a sample.
  static constexpr double reach = 3;

  /// The kernel runs at `oversampling` times the rate.
  template <class Response> ResponseTable(const Response& response, double oversampling) {
    for (double i = 0; i <= reach * points_a_cycle + 1; ++i) {
      values_.push_back(response(i / points_a_cycle / oversampling));
    }
  }

  double operator()(double cycles_a_sample) const noexcept {
    const double place = magnitude(cycles_a_sample) * points_a_cycle;
    const auto below = static_cast<std::size_t>(place);
    return std::lerp(values_[below], values_[below + 1], place - floor(place));
  }

private:
  static constexpr double points_a_cycle = 1024;
  std::vector<double> values_;
};

/// The lines of a slave that fades from one read head to the next at each restart. The step of that
/// fade spreads each partial at twice the rate, and the default kernel then low-passes the sum.
inline std::vector<theory::Line> faded_lines(const theory::Tone& tone, double asked_ratio,
                                             std::span<const SlavePartial> partials) {
  static const ResponseTable fade{theory::KernelResponse<kernel::Kaiser<32, 62, 12>>{}, 2};
  static const ResponseTable low_pass{theory::KernelResponse<kernel::Standard>{}, 1};

  const double increment = increment_of(tone);
  const double ratio = played_ratio(tone, asked_ratio);
  // The fade spreads a partial over so many of the master's harmonics on either side.
  const double spread = ResponseTable::reach / greater(increment, slowest_master);
  double highest = 0;
  for (const SlavePartial& partial : partials) {
    highest = greater(highest, magnitude(partial.number) * ratio);
  }

  // The master's harmonics run from -middle to middle.
  const double middle = std::ceil(highest + spread);
  std::vector<Complex> harmonics(2 * static_cast<std::size_t>(middle) + 1);
  constexpr double same_harmonic = 1e-7; // closer than this, the quotient below is 0 / 0
  for (const auto& [number, phasor] : partials) {
    const double centre = number * ratio;
    const Complex jump = phasor * (turn(centre) - 1.0) / Complex{0, 2 * pi};
    for (double k = std::ceil(centre - spread); k < centre + spread; ++k) {
      const double distance = centre - k;
      harmonics[static_cast<std::size_t>(middle + k)] +=
          magnitude(distance) < same_harmonic ? phasor
                                              : jump * (fade(distance * increment) / distance);
    }
  }

  Folder folder;
  for (std::size_t i = 0; i < harmonics.size(); ++i) {
    const double cycles = (static_cast<double>(i) - middle) * increment;
    const bool is_wanted = cycles != 0 && magnitude(cycles) < 0.5;
    folder.add(cycles, harmonics[i] * low_pass(std::remainder(cycles, 2)), is_wanted);
  }
  return folder.lines(tone.sample_rate);
}

} // namespace undula::detail

namespace undula::theory {

/// The lines of a `HardSync` of `Sine`, or of a `Blep` saw, square or triangle. The tone's pitch is
/// the master's, and the slave stops at Nyquist. The first line, at 0 Hz, is the size of the mean.
template <detail::Kernel Kernel = kernel::Standard>
std::vector<Line> synced_lines(const Tone& tone, double ratio) {
  if (tone.shape == Shape::sine) {
    return detail::faded_lines(tone, ratio, std::array{detail::SlavePartial{1, {0, -1}}});
  }
  return detail::straight_lines<Kernel>(tone, ratio, {0, tone.width}, [&](double p) {
    return detail::exact_wave(tone.shape, p, tone.width);
  });
}

/// The lines of a `MorphingClassic`. With a ratio, they are the lines of a `HardSync` of one.
template <detail::Kernel Kernel = kernel::Standard>
std::vector<Line> morphing_lines(const Tone& tone, double position, double ratio = 1) {
  // The knob mixes the saw, at 0, with a triangle a quarter cycle late at -1 or a square at 1.
  const double mix = 2 * detail::limit_to_unit(position) - 1;
  const double w = tone.width;
  return detail::straight_lines<Kernel>(tone, ratio, {0, w, 0.25, w + 0.25}, [&](double p) {
    const double other = mix < 0 ? detail::exact_wave(Shape::triangle, p - 0.25, w)
                                 : -detail::exact_wave(Shape::square, p, w);
    return std::lerp(detail::exact_wave(Shape::saw, p, w), other, detail::magnitude(mix));
  });
}

} // namespace undula::theory
