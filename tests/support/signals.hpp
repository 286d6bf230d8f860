#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <numbers>
#include <random>
#include <span>
#include <utility>
#include <vector>

#include <undula/spectral.hpp>

namespace support {

inline constexpr double pi = std::numbers::pi;
inline constexpr std::size_t record_length = undula::spectral::Analyser::default_length;

/// The step by which a test goes through its pitches. Under a sanitizer or an emulator, which are
/// slow, it skips most of them.
inline int sweep_stride() { return std::getenv("UNDULA_TEST_SPARSE") ? 7 : 1; }

// These values are made and tested by their bits, which -ffast-math leaves alone.
inline const double not_a_number = std::bit_cast<double>(0x7FF8'0000'0000'0000ULL);
inline const double infinity = std::bit_cast<double>(0x7FF0'0000'0000'0000ULL);
inline bool is_finite(double x) { return (std::bit_cast<std::uint64_t>(x) >> 52 & 0x7FF) != 0x7FF; }

inline double db(double ratio) { return undula::theory::to_db(ratio); }
inline double cents(double hz, double reference) { return 1200 * std::log2(hz / reference); }
inline double fraction(double x) { return x - std::floor(x); }
inline double note_hz(double midi_note) { return 440 * std::exp2((midi_note - 69) / 12); }

/// Bessel's function J, summed from its series, since libc++ has none.
inline double bessel_j(int order, double x) {
  const int n = std::abs(order);
  double term = std::pow(x / 2, n) / std::tgamma(n + 1);
  double sum = 0;
  for (int k = 1; k < 60; ++k) {
    sum += term;
    term *= -x * x / (4 * k * (k + n));
  }
  return order < 0 && n % 2 == 1 ? -sum : sum;
}

/// A vector of `f(n)` for each n under `count`, with n as a `double`.
template <class T = double, class F> std::vector<T> tabulate(std::size_t count, F f) {
  std::vector<T> values(count);
  for (std::size_t n = 0; n < count; ++n) values[n] = static_cast<T>(f(static_cast<double>(n)));
  return values;
}

/// The next samples of a generator, at full level.
template <class G> std::vector<double> play(G&& generator, std::size_t count = record_length) {
  using Generator = std::remove_cvref_t<G>;
  std::vector<typename Generator::sample_type> samples(count);
  generator.process(samples);
  std::vector<double> result(count);
  for (std::size_t n = 0; n < count; ++n) {
    result[n] = static_cast<double>(samples[n]) / Generator::level;
  }
  return result;
}

/// An oscillator at this pitch, rate and phase.
template <class O> O tuned(double hz, double rate = 48000, double phase = 0) {
  O oscillator{rate};
  oscillator.set_frequency(hz);
  oscillator.reset(phase);
  return oscillator;
}

inline double mean(std::span<const double> x) {
  double sum = 0;
  for (const double sample : x) sum += sample;
  return sum / static_cast<double>(x.size());
}

inline double median(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return (values[values.size() / 2] + values[(values.size() - 1) / 2]) / 2;
}

inline double rms(std::span<const double> x) {
  double sum = 0;
  for (const double sample : x) sum += sample * sample;
  return std::sqrt(sum / static_cast<double>(x.size()));
}

/// The spectrum of the last `record_length` samples. All tests share one window and one FFT.
inline undula::spectral::Spectrum spectrum(std::span<const double> x, double rate = 48000) {
  static const undula::spectral::Analyser analyser;
  return analyser(x, rate);
}

inline undula::spectral::Score score(std::span<const double> x, const undula::theory::Tone& tone) {
  return undula::spectral::score(spectrum(x, tone.sample_rate), tone);
}

/// This pitch, or the next one up at which a record shows its aliases. It moves by a few cents.
inline double measurable(double hz, double rate = 48000) {
  const auto resolution = undula::detail::Resolution::of(rate, record_length);
  return undula::detail::revealing_pitch({undula::theory::Shape::saw, hz, rate}, resolution, true);
}

/// Random numbers that are the same with every standard library, as its distributions are not.
class Random {
public:
  explicit Random(std::uint64_t seed) : engine_{seed} {}
  std::uint64_t bits() { return engine_(); }
  std::size_t below(std::size_t count) { return static_cast<std::size_t>(engine_() % count); }
  double between(double low, double high) {
    // The top 53 bits are as many as a double holds.
    return low + (high - low) * static_cast<double>(engine_() >> 11) * 0x1p-53;
  }
  double log_between(double low, double high) { return low * std::pow(high / low, between(0, 1)); }

private:
  std::mt19937_64 engine_;
};

} // namespace support
