#pragma once

// Stilson and Smith 1996, sections 2 to 4: each line is a term of the exact Fourier series, times
// the kernel's transform, times the integrators' response.

#include <cmath>
#include <cstddef>
#include <vector>

#include <undula/impulse/kernels.hpp>
#include <undula/theory/line.hpp>

namespace undula::theory {

enum class Shape { sine, impulse, bipolar_impulse, saw, square, triangle };

/// A steady waveform.
struct Tone {
  Shape shape = Shape::saw;
  double hz = 440;
  double sample_rate = 48000;
  double width = 0.5;
};

/// Harmonic `k` of the exact waveform: the real part of this times exp(2 pi j k p).
inline std::complex<double> harmonic(const Tone& tone, std::size_t k) noexcept {
  const auto number = static_cast<double>(k);
  const double w = detail::clamp(tone.width, 1e-9, 1 - 1e-9);
  const detail::Complex integral = 1.0 / detail::Complex{0, 2 * detail::pi * number};
  const detail::Complex bipolar = 1.0 - detail::turn(-number * w);
  const double impulse = 2 * std::abs(tone.hz) / tone.sample_rate;
  switch (tone.shape) {
  case Shape::sine: return {0, k == 1 ? -1.0 : 0.0};
  case Shape::impulse: return impulse;
  case Shape::bipolar_impulse: return impulse * bipolar;
  case Shape::saw: return -4.0 * integral;
  case Shape::square: return 4.0 * bipolar * integral;
  case Shape::triangle: break;
  }
  return 4.0 * bipolar * integral * integral / (w * (1 - w));
}

/// A kernel's Fourier transform over cycles a sample, 1 at 0: by the midpoint rule.
template <detail::Kernel Kernel> class KernelResponse {
public:
  KernelResponse() : values_(Kernel::taps * points / 2) {
    for (std::size_t i = 0; i < values_.size(); ++i) {
      area_ += values_[i] = Kernel::at((static_cast<double>(i) + 0.5) / points);
    }
  }

  double operator()(double cycles_a_sample) const noexcept {
    const double step = cycles_a_sample / points;
    const double epsilon = 2 * detail::sin_cycles(step / 2);
    double cosine = detail::cos_cycles(step / 2);
    double sine = 0; // half a step behind
    double sum = 0;
    for (const double value : values_) {
      sum += value * cosine;
      sine += epsilon * cosine;
      cosine -= epsilon * sine;
    }
    return sum / area_;
  }

private:
  static constexpr std::size_t points = 128; // a sample
  std::vector<double> values_;
  double area_ = 0;
};

/// The share of the band, from 0 up, into which an impulse train folds nothing above `level_db`.
template <detail::Kernel Kernel> double alias_free_share(double level_db) {
  const KernelResponse<Kernel> response;
  constexpr int steps = 1000;
  for (int i = 0; i < steps; ++i) {
    for (const double image : {1.0, 2.0, -1.0, -2.0}) {
      if (to_db(response(image - 0.5 * i / steps)) > level_db)
        return static_cast<double>(i) / steps;
    }
  }
  return 1;
}

} // namespace undula::theory

namespace undula::detail {

/// The harmonics up to `reach` times the rate, each times `gain(cycles_a_sample)`. Under 1 Hz at
/// 48 kHz the list is cut short.
template <class Gain>
std::vector<theory::Line> fold_series(const theory::Tone& tone, double reach, Gain gain) {
  Folder folder;
  const double speed = std::abs(tone.hz) / tone.sample_rate;
  for (std::size_t k = 1; speed > 0 && static_cast<double>(k) * speed < reach && k < 400'000; ++k) {
    const double cycles = static_cast<double>(k) * speed;
    folder.add(cycles, theory::harmonic(tone, k) * gain(cycles), cycles < 0.5);
  }
  return folder.lines(tone.sample_rate);
}

/// The leaky integrators of a shape over true ones, with their lead taken away.
inline Complex integrator_gain(const theory::Tone& tone, double leak_hz, double cycles) noexcept {
  const Complex s{0, 2 * pi * cycles};
  const double pole = std::exp(-2 * pi * leak_hz / tone.sample_rate);
  const Complex sum = turn(-cycles / 2) / (1.0 - pole * turn(-cycles));
  return tone.shape == theory::Shape::triangle ? s * s * (sum * sum + 1.0 / 12) : s * sum;
}

} // namespace undula::detail

namespace undula::theory {

/// The lines of `method::Naive`, from harmonics up to 64 times the rate.
inline std::vector<Line> naive_lines(const Tone& tone) {
  return detail::fold_series(tone, 64, [](double /*cycles*/) { return 1.0; });
}

/// The lines of `BlitSws` and of `method::Blep`, from harmonics up to 8 times the rate.
template <detail::Kernel Kernel = kernel::Standard> std::vector<Line> lines(const Tone& tone) {
  return detail::fold_series(tone, 8, KernelResponse<Kernel>{});
}

/// The lines of `method::Sws`.
template <detail::Kernel Kernel = kernel::Standard>
std::vector<Line> sws_lines(const Tone& tone, double leak_hz = 1) {
  const KernelResponse<Kernel> response;
  // The triangle makes each impulse's area exact at its middle tap, which takes from the response
  // its value at each multiple of the rate.
  std::vector<double> images;
  for (int m = 1; m <= 32 && tone.shape == Shape::triangle; ++m) images.push_back(response(m));
  return detail::fold_series(tone, 8, [&](double cycles) {
    detail::Complex gain = response(cycles);
    for (std::size_t i = 0; i < images.size(); ++i) {
      const auto m = static_cast<double>(i + 1);
      for (const double f : {cycles - m, cycles + m})
        gain -= images[i] * detail::sinc(f) * detail::turn(-f / 2);
    }
    return gain * detail::integrator_gain(tone, leak_hz, cycles);
  });
}

/// The lines of `BlitSincM`, `method::SincM` and `method::Dsf`: harmonics only, the top one fading.
inline std::vector<Line> closed_form_lines(const Tone& tone, double leak_hz = 1) {
  const double zone = detail::lesser(std::abs(tone.hz) / tone.sample_rate, 0.02);
  const bool integrated = tone.shape >= Shape::saw;
  return detail::fold_series(tone, 0.5, [&](double cycles) {
    return detail::lesser((0.5 - cycles) / zone, 1.0) *
           (integrated ? detail::integrator_gain(tone, leak_hz, cycles) : 1.0);
  });
}

/// The lines of a `Dsf` of cosines that is scaled by its peak. It is bipolar if the tone's shape
/// is.
inline std::vector<Line> dsf_lines(const Tone& tone, double rolloff = 0.5, double spacing = 1,
                                   bool two_sided = false) {
  const double speed = std::abs(tone.hz) / tone.sample_rate,
               gap = detail::greater(speed * spacing, 1e-6);
  detail::Folder folder;
  double total = 0,
         size = detail::magnitude(rolloff) > 1
                    ? std::pow(detail::magnitude(rolloff), -std::floor((0.5 - speed) / gap))
                    : 1;
  for (double k = 0; speed + k * gap < 0.5; ++k, size *= rolloff) {
    const double faded =
        size * detail::lesser((0.5 - speed - k * gap) / detail::lesser(gap, 0.02), 1.0);
    for (const double number : {1 + k * spacing, 1 - k * spacing}) {
      const bool bipolar = tone.shape == Shape::bipolar_impulse;
      folder.add(number * speed,
                 bipolar ? (1.0 - detail::turn(-number * tone.width)) * (faded / 2) : faded,
                 number != 0);
      total += detail::magnitude(faded);
      if (!two_sided || k == 0) break;
    }
  }
  std::vector<Line> lines = folder.lines(tone.sample_rate);
  for (Line& line : lines) line.amplitude /= detail::greater(total, 1.0);
  return lines;
}

} // namespace undula::theory
