#pragma once

// The lines that theory expects of each kind, as `About::predict` gives them.

#include <vector>

#include "kinds.hpp"

namespace kinds {

using Lines = std::vector<undula::theory::Line>;

inline constexpr std::size_t stock_length = 2048;

/// A saw and a sine.
inline const std::vector<double>& stock_frames() {
  static const auto frames = [] {
    std::vector<double> harmonics, all;
    for (std::size_t k = 1; k < stock_length / 2; ++k)
      harmonics.push_back(-harmonic(undula::theory::Tone{}, k).imag());
    using undula::Table;
    for (const auto& frame : {Table<double>::from_harmonics(stock_length, harmonics),
                              Table<double>::sine(stock_length)}) {
      all.insert(all.end(), frame.samples().begin(), frame.samples().end());
    }
    return all;
  }();
  return frames;
}

template <class Kernel = undula::kernel::Standard> Lines blep_lines(const Sound& sound) {
  return sound.ratio ? undula::theory::synced_lines<Kernel>(sound.tone, *sound.ratio)
                     : undula::theory::lines<Kernel>(sound.tone);
}

inline Lines naive_lines(const Sound& sound) {
  return sound.ratio ? Lines{} : naive_lines(sound.tone);
}

inline Lines phasor_lines(const Sound& sound) {
  Lines lines = naive_lines(sound);
  for (auto& line : lines) line.amplitude /= 2;
  return lines;
}

inline Lines sws_lines(const Sound& sound) { return sws_lines(sound.tone, sound.leak_hz); }

inline Lines closed_form_lines(const Sound& sound) {
  return sound.ratio ? Lines{} : closed_form_lines(sound.tone, sound.leak_hz);
}

inline Lines sine_lines(const Sound& sound) {
  return sound.ratio ? synced_lines(sound.tone, *sound.ratio) : closed_form_lines(sound.tone);
}

inline Lines morphing_lines(const Sound& sound) {
  return morphing_lines(sound.tone, sound.position, sound.ratio.value_or(1));
}

/// The two-sided kind is bipolar too.
template <bool TwoSided> Lines dsf_lines(const Sound& sound) {
  auto tone = sound.tone;
  if (TwoSided) tone.shape = undula::theory::Shape::bipolar_impulse;
  return dsf_lines(tone, sound.rolloff, sound.spacing, TwoSided);
}

/// Seven saws in tune, at the start phases of seed 1.
inline Lines unison_lines(const Sound& sound) {
  if (sound.ratio) return {};
  using namespace undula::detail;
  const undula::theory::KernelResponse<undula::kernel::Standard> response;
  return fold_series(sound.tone, 8, [&](double cycles) {
    const double k = std::round(cycles * sound.tone.sample_rate / sound.tone.hz);
    Complex sum;
    for (std::size_t v = 0; v < 7; ++v) sum += turn(k * to_cycles(seed_word(undula::Seed{1}, v)));
    return sum * response(cycles) / std::sqrt(7.0);
  });
}

inline Lines wavetable_lines(const Sound& sound) {
  const auto mix = [&](const auto& frames, std::size_t length) {
    const std::size_t last = frames.size() / length - 1;
    const double place = sound.position * static_cast<double>(last);
    const auto first = static_cast<std::size_t>(place);
    std::vector<float> frame(length);
    for (std::size_t n = 0; n < length; ++n) {
      frame[n] = static_cast<float>(
          std::lerp(static_cast<double>(frames[first * length + n]),
                    static_cast<double>(frames[std::min(first + 1, last) * length + n]),
                    place - std::floor(place)));
    }
    return frame;
  };
  return wavetable_lines(sound.tone,
                         sound.frames.empty() ? mix(stock_frames(), stock_length)
                                              : mix(sound.frames, sound.frame_length),
                         sound.ratio);
}

/// Of the stock sine, at the fraction with a denominator up to 2^16 that lies nearest to the
/// increment.
template <class Lookup> Lines table_lines(const Sound& sound) {
  if (sound.ratio || !sound.frames.empty()) return {};
  const double increment = sound.tone.hz / sound.tone.sample_rate * stock_length;
  std::int64_t m = 1;
  const auto error = [&](std::int64_t n) {
    return std::abs(std::remainder(increment * static_cast<double>(n), 1));
  };
  for (std::int64_t n = 2; n <= 1 << 16 && error(m) > 1e-9; ++n) m = error(n) < error(m) ? n : m;
  return undula::theory::spurs<Lookup>({stock_length, 1, 0,
                                        std::llround(increment * static_cast<double>(m)), m,
                                        sound.tone.sample_rate});
}

} // namespace kinds
