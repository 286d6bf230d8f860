#pragma once

// Hard sync. In each cycle of the master the slave plays its phases from 0 to the ratio, so its
// harmonics are integrals over just those.

#include <algorithm>
#include <span>
#include <vector>

#include <undula/detail/float_bits.hpp>
#include <undula/theory/waveforms.hpp>

namespace undula::detail {

/// The exact saw, square or triangle.
inline double exact_wave(theory::Shape shape, double phase, double width) noexcept {
  const double p = phase - floor(phase);
  if (shape == theory::Shape::saw) return 2 * p - 1;
  if (shape == theory::Shape::square) return (p < width ? 2 : 0) - 2 * width;
  return 2 * (p < width ? p / width : (1 - p) / (1 - width)) - 1;
}

/// The lines, from harmonics up to 8 times the rate, of a `wave(phase)` that is straight between
/// its `edges`. The mean is the first.
template <class Kernel, class Wave>
std::vector<theory::Line> straight_lines(const theory::Tone& tone, double ratio,
                                         std::initializer_list<double> edges, Wave wave) {
  ratio = clamp(limit(ratio, 1024.0), 1e-6, 1024.0);
  std::vector<double> times{0, 1}; // in cycles of the master
  for (const double edge : edges) {
    for (double p = edge - floor(edge); p < ratio; ++p) times.push_back(p / ratio);
  }
  std::sort(times.begin(), times.end());
  struct Piece {
    double begin, end, middle, slope;
  };
  std::vector<Piece> pieces;
  double mean = 0;
  for (std::size_t i = 1; i < times.size(); ++i) {
    const double begin = times[i - 1], length = times[i] - begin;
    if (length < 1e-9) continue;
    const double early = wave(ratio * (begin + length / 4)),
                 late = wave(ratio * (times[i] - length / 4));
    pieces.push_back({begin, times[i], (early + late) / 2, 2 * (late - early) / length});
    mean += pieces.back().middle * length;
  }

  Folder folder;
  folder.add(0, mean, false);
  const theory::KernelResponse<Kernel> response;
  const double speed = magnitude(tone.hz) / tone.sample_rate;
  for (double k = 1; speed > 0 && k * speed < 8 && k < 400'000; ++k) {
    const Complex integral = 1.0 / Complex{0, 2 * pi * k};
    Complex sum;
    for (const auto& [begin, end, middle, slope] : pieces) {
      const double half = slope * (end - begin) / 2;
      sum += (middle - half + slope * integral) * turn(-k * begin) -
             (middle + half + slope * integral) * turn(-k * end);
    }
    folder.add(k * speed, 2.0 * sum * integral * response(k * speed), k * speed < 0.5);
  }
  return folder.lines(tone.sample_rate);
}

/// The real part of `phasor` * exp(2 pi j `number` p).
struct Sinusoid {
  double number;
  Complex phasor;
};

/// The lines of a slave that fades from one read head to the next. The step of that fade spreads
/// each of its sinusoids at twice the rate, and the default kernel then low-passes the sum.
inline std::vector<theory::Line> faded_lines(const theory::Tone& tone, double ratio,
                                             std::span<const Sinusoid> wave) {
  constexpr double reach = 3,
                   points = 1024; // cycles a sample, and the values of a response in each
  const auto sampled = [](auto response, double scale) {
    std::vector<double> values;
    for (double i = 0; i <= reach * points + 1; ++i) values.push_back(response(scale * i / points));
    return [values](double cycles) {
      const double place = magnitude(cycles) * points;
      const auto below = static_cast<std::size_t>(place);
      return std::lerp(values[below], values[below + 1], place - floor(place));
    };
  };
  static const auto step = sampled(theory::KernelResponse<kernel::Kaiser<32, 62, 12>>{}, 0.5);
  static const auto low_pass = sampled(theory::KernelResponse<kernel::Standard>{}, 1);

  const double speed = magnitude(tone.hz) / tone.sample_rate, spread = reach / greater(speed, 1e-5);
  ratio = clamp(limit(ratio, 1024.0), 0.0, 0.5 / greater(speed, 1e-5));
  double highest = 0;
  for (const Sinusoid& each : wave) highest = greater(highest, magnitude(each.number) * ratio);
  const double middle = std::ceil(highest + spread);
  std::vector<Complex> harmonics(2 * static_cast<std::size_t>(middle) + 1); // from -middle on
  for (const auto& [number, phasor] : wave) {
    const double x = number * ratio;
    const Complex size = phasor * (turn(x) - 1.0) / Complex{0, 2 * pi};
    for (double k = std::ceil(x - spread); k < x + spread; ++k) {
      harmonics[static_cast<std::size_t>(middle + k)] +=
          magnitude(x - k) < 1e-7 ? phasor : size * (step((x - k) * speed) / (x - k));
    }
  }
  Folder folder;
  for (std::size_t i = 0; i < harmonics.size(); ++i) {
    const double cycles = (static_cast<double>(i) - middle) * speed;
    folder.add(cycles, harmonics[i] * low_pass(std::remainder(cycles, 2)),
               cycles != 0 && magnitude(cycles) < 0.5);
  }
  return folder.lines(tone.sample_rate);
}

} // namespace undula::detail

namespace undula::theory {

/// The lines of a `HardSync` of `Sine`, or of a `Blep` saw, square or triangle. The tone's pitch is
/// the master's. The first line, at 0 Hz, is the size of the mean.
template <detail::Kernel Kernel = kernel::Standard>
std::vector<Line> synced_lines(const Tone& tone, double ratio) {
  if (tone.shape == Shape::sine)
    return detail::faded_lines(tone, ratio, std::array{detail::Sinusoid{1, {0, -1}}});
  return detail::straight_lines<Kernel>(tone, ratio, {0, tone.width}, [&](double p) {
    return detail::exact_wave(tone.shape, p, tone.width);
  });
}

/// The lines of a `MorphingClassic`, or with a ratio of a `HardSync` of one.
template <detail::Kernel Kernel = kernel::Standard>
std::vector<Line> morphing_lines(const Tone& tone, double position, double ratio = 1) {
  const double way = 2 * detail::limit_to_unit(position) - 1, w = tone.width;
  return detail::straight_lines<Kernel>(tone, ratio, {0, w, 0.25, w + 0.25}, [&](double p) {
    const double end = way < 0 ? detail::exact_wave(Shape::triangle, p - 0.25, w)
                               : -detail::exact_wave(Shape::square, p, w);
    return std::lerp(detail::exact_wave(Shape::saw, p, w), end, detail::magnitude(way));
  });
}

} // namespace undula::theory
