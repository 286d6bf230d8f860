#include "lines.hpp"

#include <undula/spectral/band_limit.hpp>

namespace kinds {
namespace {

/// The two frames of the stock table: a saw and a sine.
const std::vector<double>& stock_frames() {
  static const auto frames = [] {
    std::vector<double> harmonics;
    std::vector<double> all;
    for (std::size_t k = 1; k < stock_length / 2; ++k) {
      harmonics.push_back(-harmonic(undula::theory::Tone{}, k).imag());
    }
    using undula::Table;
    for (const auto& frame : {Table<double>::from_harmonics(stock_length, harmonics),
                              Table<double>::sine(stock_length)}) {
      all.insert(all.end(), frame.samples().begin(), frame.samples().end());
    }
    return all;
  }();
  return frames;
}

/// The lines of a sine whose restarts get a residual for each of four breaks: in its value and in
/// its first three derivatives. The kernel filters the part of each harmonic that those breaks
/// make, and the rest of it stays as in the exact wave.
Lines restarted_sine_lines(const undula::theory::Tone& master, double asked_ratio) {
  using namespace undula::detail;
  const double ratio = played_ratio(master, asked_ratio);
  const double speed = 2 * pi * ratio; // in radians for each cycle of the master
  const double step = -std::sin(speed);
  const double corner = speed * (1 - std::cos(speed));
  const auto exact_harmonic = [ratio](double k) {
    const auto mean_of_turns = [](double cycles) { return turn(cycles / 2) * sinc(cycles); };
    return (mean_of_turns(ratio - k) - mean_of_turns(-ratio - k)) / Complex{0, 2};
  };

  Folder folder;
  folder.add(0, exact_harmonic(0).real(), false);
  const undula::theory::KernelResponse<undula::kernel::Standard> response;
  const double increment = increment_of(master);

  // The kernel lifts a parabola by a constant, which the last two residuals leave out. The bend of
  // its response near 0 Hz gives that constant, here for time in cycles of the master.
  constexpr double near_zero = 1e-3; // cycles a sample
  const double lift = (1 - response(near_zero)) * std::pow(increment / (2 * pi * near_zero), 2);

  for (std::size_t k = 1; is_within_reach(k, increment, band_limited_reach); ++k) {
    const auto number = static_cast<double>(k);
    const double cycles = number * increment;
    const Complex s{0, 2 * pi * number};
    const double gain = response(cycles);
    const Complex first_two = step / s + corner / (s * s);
    const Complex last_two = -speed * speed * first_two / (s * s); // as sin'' is -sin
    const Complex residuals = first_two * (gain - 1) + last_two * (gain - 1 - lift * s * s * gain);
    folder.add(cycles, 2.0 * (exact_harmonic(number) + residuals), cycles < 0.5);
  }
  return folder.lines(master.sample_rate);
}

} // namespace

undula::WavetableSet<double> stock_set() {
  return undula::band_limit(stock_frames(), stock_length);
}

template <class Kernel> Lines blep_lines(const Sound& sound) {
  return sound.ratio ? undula::theory::synced_lines<Kernel>(sound.tone, *sound.ratio)
                     : undula::theory::lines<Kernel>(sound.tone);
}

Lines naive_lines(const Sound& sound) { return sound.ratio ? Lines{} : naive_lines(sound.tone); }

Lines phasor_lines(const Sound& sound) {
  Lines lines = naive_lines(sound);
  for (auto& line : lines) line.amplitude /= 2;
  return lines;
}

Lines sws_lines(const Sound& sound) { return sws_lines(sound.tone, sound.leak_hz); }

Lines closed_form_lines(const Sound& sound) {
  return sound.ratio ? Lines{} : closed_form_lines(sound.tone, sound.leak_hz);
}

Lines sine_lines(const Sound& sound) {
  return sound.ratio ? synced_lines(sound.tone, *sound.ratio) : closed_form_lines(sound.tone);
}

Lines morphing_lines(const Sound& sound) {
  return morphing_lines(sound.tone, sound.position, sound.ratio.value_or(1));
}

Lines switching_lines(const Sound& sound) {
  if (sound.tone.shape != undula::theory::Shape::sine) return blep_lines(sound);
  return sound.ratio ? restarted_sine_lines(sound.tone, *sound.ratio)
                     : closed_form_lines(sound.tone);
}

template <bool TwoSided> Lines dsf_lines(const Sound& sound) {
  auto tone = sound.tone;
  if (TwoSided) tone.shape = undula::theory::Shape::bipolar_impulse;
  return dsf_lines(tone, sound.rolloff, sound.spacing, TwoSided);
}

Lines unison_lines(const Sound& sound) {
  if (sound.ratio) return {};
  using namespace undula::detail;
  const undula::theory::KernelResponse<undula::kernel::Standard> response;
  return fold_series(sound.tone, band_limited_reach, [&](double cycles) {
    const double k = std::round(cycles * sound.tone.sample_rate / sound.tone.hz);
    Complex sum;
    for (std::size_t v = 0; v < 7; ++v) sum += turn(k * to_cycles(seed_word(undula::Seed{1}, v)));
    return sum * response(cycles) / std::sqrt(7.0);
  });
}

Lines wavetable_lines(const Sound& sound) {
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

template <class Lookup> Lines table_lines(const Sound& sound) {
  if (sound.ratio || !sound.frames.empty()) return {};
  const double increment = sound.tone.hz / sound.tone.sample_rate * stock_length;
  std::int64_t m = 1;
  const auto error = [&](std::int64_t n) {
    return std::abs(std::remainder(increment * static_cast<double>(n), 1));
  };
  constexpr std::int64_t largest_denominator = 1 << 16; // each adds a line
  constexpr double exact = 1e-9; // samples of the table; the rest is rounding
  for (std::int64_t n = 2; n <= largest_denominator && error(m) > exact; ++n) {
    if (error(n) < error(m)) m = n;
  }
  return undula::theory::spurs<Lookup>({stock_length, 1, 0,
                                        std::llround(increment * static_cast<double>(m)), m,
                                        sound.tone.sample_rate});
}

template Lines blep_lines<undula::kernel::Standard>(const Sound&);
template Lines blep_lines<undula::kernel::Short>(const Sound&);
template Lines blep_lines<undula::kernel::Long>(const Sound&);
template Lines dsf_lines<false>(const Sound&);
template Lines dsf_lines<true>(const Sound&);
template Lines table_lines<undula::lookup::Truncate>(const Sound&);
template Lines table_lines<undula::lookup::Round>(const Sound&);
template Lines table_lines<undula::lookup::Linear>(const Sound&);
template Lines table_lines<undula::lookup::Cubic>(const Sound&);
template Lines table_lines<undula::lookup::Sinc>(const Sound&);

} // namespace kinds
