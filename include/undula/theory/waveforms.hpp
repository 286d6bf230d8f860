#pragma once

// The spectra of the classic waveforms, after Stilson and Smith 1996, sections 2 to 4. Each line is
// a term of the exact Fourier series, times the kernel's transform, times the integrators'
// response.

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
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

/// Harmonic `k` of the exact waveform. At phase p it adds the real part of this value times
/// exp(2 pi j k p).
inline std::complex<double> harmonic(const Tone& tone, std::size_t k) noexcept {
  constexpr double narrowest = 1e-9; // a triangle's slopes are divided by its width
  const auto number = static_cast<double>(k);
  const double w = detail::clamp(tone.width, narrowest, 1 - narrowest);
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

/// A kernel's frequency response: its Fourier transform by the midpoint rule, scaled to 1 at 0 Hz.
template <detail::Kernel Kernel> class KernelResponse {
public:
  KernelResponse() : values_(Kernel::taps * points_a_sample / 2) {
    for (std::size_t i = 0; i < values_.size(); ++i) {
      values_[i] = Kernel::at((static_cast<double>(i) + 0.5) / points_a_sample);
      area_ += values_[i];
    }
  }

  /// The gain at this frequency. The kernel is even, so the gain is a sum of cosines over one half.
  double operator()(double cycles_a_sample) const noexcept {
    // The cosines come from Gordon and Smith's recursion, whose sine runs half a step behind.
    const double step = cycles_a_sample / points_a_sample;
    const double epsilon = 2 * detail::sin_cycles(step / 2);
    double cosine = detail::cos_cycles(step / 2);
    double sine = 0;
    double sum = 0;
    for (const double value : values_) {
      sum += value * cosine;
      sine += epsilon * cosine;
      cosine -= epsilon * sine;
    }
    return sum / area_;
  }

private:
  static constexpr std::size_t points_a_sample = 128;
  std::vector<double> values_;
  double area_ = 0;
};

/// The part of the band, from 0 Hz up, into which an impulse train folds nothing above `level_db`.
template <detail::Kernel Kernel> double alias_free_share(double level_db) {
  const KernelResponse<Kernel> response;
  constexpr int steps = 1000;
  for (int i = 0; i < steps; ++i) {
    for (const double image : {1.0, 2.0, -1.0, -2.0}) {
      const double folded_db = to_db(response(image - 0.5 * i / steps));
      if (folded_db > level_db) return static_cast<double>(i) / steps;
    }
  }
  return 1;
}

} // namespace undula::theory

namespace undula::detail {

/// A band-limited wave's harmonics are summed up to so many times the rate. Past that, even the
/// polyBLEP's add less than 0.001 dB to its alias.
inline constexpr double band_limited_reach = 8;

/// A naive wave's harmonics fall slowly. Past so many times the rate they hold 1% of its alias.
inline constexpr double naive_reach = 64;

/// No series is summed further than this, which bounds time and memory. At 48 kHz it cuts the list
/// of a band-limited wave short under 1 Hz.
inline constexpr std::size_t most_harmonics = 400'000;

/// The closed forms fade their top partial over at most this band under Nyquist, in cycles a
/// sample.
inline constexpr double widest_fade = 0.02;

/// A tone's pitch in cycles a sample, which is its phase increment.
inline double increment_of(const theory::Tone& tone) noexcept {
  return std::abs(tone.hz) / tone.sample_rate;
}

/// Whether harmonic `k` belongs in a series that is summed up to `reach` times the rate.
inline bool is_within_reach(std::size_t k, double increment, double reach) noexcept {
  return increment > 0 && static_cast<double>(k) * increment < reach && k < most_harmonics;
}

/// The lines of the harmonics up to `reach` times the rate, each times `gain(cycles_a_sample)`.
template <class Gain>
std::vector<theory::Line> fold_series(const theory::Tone& tone, double reach, Gain gain) {
  Folder folder;
  const double increment = increment_of(tone);
  for (std::size_t k = 1; is_within_reach(k, increment, reach); ++k) {
    const double cycles = static_cast<double>(k) * increment;
    if (tone.shape == theory::Shape::sine && k > 1 && cycles >= 0.5) break; // it has no aliases
    folder.add(cycles, theory::harmonic(tone, k) * gain(cycles), cycles < 0.5);
  }
  return folder.lines(tone.sample_rate);
}

/// The gain of a shape's leaky integrators over that of true ones, with their lead taken away.
inline Complex integrator_gain(const theory::Tone& tone, double leak_hz, double cycles) noexcept {
  const Complex s{0, 2 * pi * cycles};
  const double pole = std::exp(-2 * pi * leak_hz / tone.sample_rate);
  const Complex sum = turn(-cycles / 2) / (1.0 - pole * turn(-cycles));
  return tone.shape == theory::Shape::triangle ? s * s * (sum * sum + 1.0 / 12) : s * sum;
}

/// The samples of a tone repeat exactly when a whole number of them holds a whole number of cycles.
/// 440 Hz at 48 kHz has 11 cycles in 1200 samples.
struct Repetition {
  std::int64_t cycles;
  std::int64_t samples;
};

/// The shortest repetition at this increment, from its continued fraction, if it has one.
inline std::optional<Repetition> repetition_of(double increment) noexcept {
  constexpr double longest = 1 << 24; // a longer one changes no line of note
  constexpr double rounding = 1e-15;  // of the increment, which is a quotient of two doubles
  if (!(increment > 1 / longest && increment < 0.5)) return std::nullopt;
  Repetition before{1, 0};
  Repetition latest{0, 1};
  for (double rest = increment; rest > 1 / longest;) {
    const double term = std::floor(1 / rest);
    rest = 1 / rest - term;
    const auto times = static_cast<std::int64_t>(term);
    const Repetition next{times * latest.cycles + before.cycles,
                          times * latest.samples + before.samples};
    before = std::exchange(latest, next);
    const auto samples = static_cast<double>(latest.samples);
    const auto cycles = static_cast<double>(latest.cycles);
    if (samples > longest) break;
    if (std::abs(increment * samples - cycles) <= rounding * cycles) return latest;
  }
  return std::nullopt;
}

/// The lines of a naive saw or square whose samples repeat. From phase 0 it visits each phase j / N
/// once, so its lines are the DFT of those N values. The Fourier series will not do here: it gives
/// a sample on an edge the midpoint, where the oscillator plays the value after the edge.
inline std::vector<theory::Line> repeating_naive_lines(const theory::Tone& tone,
                                                       Repetition repetition) {
  const auto size = static_cast<double>(repetition.samples);
  const bool is_saw = tone.shape == theory::Shape::saw;
  const double width = clamp(tone.width, 0.0, 1.0);
  constexpr double on_the_edge = 1e-7; // samples: the rounding of width times size
  const double high_samples = std::ceil(width * size - on_the_edge);

  Folder folder;
  folder.add(0, is_saw ? -1 / size : 2 * (high_samples / size - width), false);
  if (repetition.cycles == 1) folder.add(0.5, 0, false); // for `has_merged_aliases`
  const double increment = increment_of(tone);
  for (std::int64_t k = 1; 2 * k <= repetition.samples; ++k) {
    if (!is_within_reach(static_cast<std::size_t>(k), increment, naive_reach)) break;
    const double angle = static_cast<double>(k) / size;
    const Complex edges = is_saw ? -1.0 : 1.0 - turn(-angle * high_samples);
    const Complex bin = 2.0 * edges / (size * (1.0 - turn(-angle)));
    const double sides = 2 * k == repetition.samples ? 1 : 2; // Nyquist's bin has no mirror image
    const std::int64_t cycles = k * repetition.cycles;
    folder.add(static_cast<double>(cycles % repetition.samples) / size, sides * bin,
               2 * cycles < repetition.samples);
  }
  return folder.lines(tone.sample_rate);
}

} // namespace undula::detail

namespace undula::theory {

/// The lines of `method::Naive` from phase 0 on, for harmonics up to 64 times the rate. A sample
/// that falls exactly on an edge has the value after the edge. The exact wave's mean is left out.
inline std::vector<Line> naive_lines(const Tone& tone) {
  const bool has_edges = tone.shape == Shape::saw || tone.shape == Shape::square;
  const auto repetition = detail::repetition_of(detail::increment_of(tone));
  if (has_edges && repetition) return detail::repeating_naive_lines(tone, *repetition);
  return detail::fold_series(tone, detail::naive_reach, [](double /*cycles*/) { return 1.0; });
}

/// The lines of `BlitSws` and of `method::Blep`, for harmonics up to 8 times the rate.
template <detail::Kernel Kernel = kernel::Standard> std::vector<Line> lines(const Tone& tone) {
  return detail::fold_series(tone, detail::band_limited_reach, KernelResponse<Kernel>{});
}

/// The lines of `method::Sws`.
template <detail::Kernel Kernel = kernel::Standard>
std::vector<Line> sws_lines(const Tone& tone, double leak_hz = 1) {
  const KernelResponse<Kernel> response;
  // The triangle makes each impulse's area exact at its middle tap, which takes from the response
  // its value at each multiple of the rate.
  constexpr int image_count = 32; // well past the reach, since a sinc spreads each one
  std::vector<double> images;
  if (tone.shape == Shape::triangle) {
    for (int m = 1; m <= image_count; ++m) images.push_back(response(m));
  }
  return detail::fold_series(tone, detail::band_limited_reach, [&](double cycles) {
    detail::Complex gain = response(cycles);
    for (std::size_t i = 0; i < images.size(); ++i) {
      const auto m = static_cast<double>(i + 1);
      for (const double f : {cycles - m, cycles + m}) {
        gain -= images[i] * detail::sinc(f) * detail::turn(-f / 2);
      }
    }
    return gain * detail::integrator_gain(tone, leak_hz, cycles);
  });
}

/// The lines of `BlitSincM`, `method::SincM` and `method::Dsf`: harmonics only, the top one fading.
inline std::vector<Line> closed_form_lines(const Tone& tone, double leak_hz = 1) {
  const double fade_band = detail::lesser(detail::increment_of(tone), detail::widest_fade);
  const bool is_integrated = tone.shape >= Shape::saw;
  return detail::fold_series(tone, 0.5, [&](double cycles) {
    const double fade = detail::lesser((0.5 - cycles) / fade_band, 1.0);
    return fade * (is_integrated ? detail::integrator_gain(tone, leak_hz, cycles) : 1.0);
  });
}

/// The lines of a `Dsf` of cosines that is scaled by its peak. They are those of the bipolar form
/// if the tone's shape is `bipolar_impulse`.
inline std::vector<Line> dsf_lines(const Tone& tone, double rolloff = 0.5, double spacing = 1,
                                   bool two_sided = false) {
  constexpr double least_gap = 1e-6; // in cycles a sample; it bounds the number of partials
  const double increment = detail::increment_of(tone);
  const double gap = detail::greater(increment * spacing, least_gap);
  const double fade_band = detail::lesser(gap, detail::widest_fade);
  const bool is_bipolar = tone.shape == Shape::bipolar_impulse;

  // A rising series starts so low that its top partial is 1, and cannot overflow.
  const double top_partial = std::floor((0.5 - increment) / gap);
  double amplitude = 1;
  if (std::abs(rolloff) > 1) amplitude = std::pow(std::abs(rolloff), -top_partial);

  detail::Folder folder;
  double peak = 0;
  const auto add_partial = [&](double number, double size) {
    const detail::Complex bipolar = (1.0 - detail::turn(-number * tone.width)) * (size / 2);
    folder.add(number * increment, is_bipolar ? bipolar : size, number != 0);
    peak += std::abs(size);
  };
  for (double k = 0; increment + k * gap < 0.5; ++k) {
    const double faded = amplitude * detail::lesser((0.5 - increment - k * gap) / fade_band, 1.0);
    add_partial(1 + k * spacing, faded);
    if (two_sided && k > 0) add_partial(1 - k * spacing, faded);
    amplitude *= rolloff;
  }
  std::vector<Line> lines = folder.lines(tone.sample_rate);
  for (Line& line : lines) line.amplitude /= detail::greater(peak, 1.0);
  return lines;
}

} // namespace undula::theory
