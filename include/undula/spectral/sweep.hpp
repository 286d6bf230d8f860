#pragma once

#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <span>
#include <stdexcept>
#include <type_traits>
#include <vector>

#include <undula/core/concepts.hpp>
#include <undula/spectral/score.hpp>

namespace undula::spectral {

/// What an oscillator is meant to play, and the pitches at which `sweep` tries it.
struct SweepOptions {
  theory::Shape shape = theory::Shape::saw;
  double sample_rate = 48000; ///< the rate that the oscillator is already at
  double width = 0.5;         ///< the width that it is already at
  double low_hz = 27.5;
  double high_hz = 10000; ///< it is held to 0.45 of the rate
  int pitches_per_octave = 3;
  std::size_t settle_samples = 8192; ///< played and dropped before each record
};

/// The scores of a `sweep`.
struct SweepResult {
  struct Pitch {
    double hz;
    Score score;
  };

  /// The worst of each figure: the highest alias and droop, and the level, mean and pitch error
  /// that lie farthest from 0. A figure is NaN here if it is NaN at any pitch.
  Score worst;
  std::vector<Pitch> pitches; ///< from low to high
};

} // namespace undula::spectral

namespace undula::detail {

template <class O, class T>
concept FillsBlocksOf = requires(O oscillator, std::span<T> block) {
  oscillator.process(block);
};

template <class O>
concept HasNext = requires(O oscillator) {
  static_cast<double>(oscillator.next());
};

/// A value of the type of sample that anyone's oscillator plays.
template <class O> auto sample_played_by() noexcept {
  if constexpr (HasNext<O>) {
    return std::remove_cvref_t<decltype(std::declval<O&>().next())>{};
  } else if constexpr (requires { typename O::sample_type; }) {
    return typename O::sample_type{};
  } else {
    return std::conditional_t<FillsBlocksOf<O, float>, float, double>{};
  }
}

/// The level that a full-scale wave has. Undula's own classes leave headroom in fixed point.
template <class O> constexpr double full_level_of() noexcept {
  if constexpr (Generator<O> && requires { typename std::bool_constant<(O::level > 0)>; }) {
    return static_cast<double>(O::level);
  } else {
    return 1;
  }
}

/// Plays `count` samples at this pitch: in blocks, as a host would, if the oscillator has them.
template <class O> std::vector<double> record_at(O oscillator, double hz, std::size_t count) {
  // Braces refuse to narrow. A setter that takes `float` is given one, and draws no warning.
  if constexpr (requires { oscillator.set_frequency({hz}); }) {
    oscillator.set_frequency(hz);
  } else {
    oscillator.set_frequency(static_cast<float>(hz));
  }

  using T = decltype(sample_played_by<O>());
  constexpr std::size_t block_length = 64;
  std::vector<double> record;
  record.reserve(count + block_length);
  while (record.size() < count) {
    std::array<T, block_length> block{};
    if constexpr (FillsBlocksOf<O, T>) {
      const std::span<T> samples{block};
      oscillator.process(samples);
    } else {
      for (T& sample : block) sample = oscillator.next();
    }
    for (const T sample : block) record.push_back(static_cast<double>(sample) / full_level_of<O>());
  }
  return record;
}

/// The pitches of a sweep before they are moved to show their aliases, in equal ratios.
inline std::vector<double> sweep_pitches(const spectral::SweepOptions& options) {
  const double rate = options.sample_rate;
  if (!is_finite(rate) || rate <= 0) {
    throw std::invalid_argument{"sweep: sample_rate must be positive and finite"};
  }
  if (!is_finite(options.width) || options.width < 0 || options.width > 1) {
    throw std::invalid_argument{"sweep: width must be from 0 to 1"};
  }
  const bool is_pulse =
      options.shape == theory::Shape::square || options.shape == theory::Shape::bipolar_impulse;
  if (is_pulse && (options.width == 0 || options.width == 1)) {
    throw std::invalid_argument{"sweep: this shape is silent at a width of 0 or 1"};
  }
  constexpr int most_per_octave = 1200;
  if (options.pitches_per_octave < 1 || options.pitches_per_octave > most_per_octave) {
    throw std::invalid_argument{"sweep: pitches_per_octave must be from 1 to 1200"};
  }
  // A band-limited wave fades out as its fundamental nears Nyquist.
  constexpr double highest_part_of_rate = 0.45;
  // The record of a lower pitch would take hundreds of megabytes.
  constexpr double longest_period = 80000;
  const double low = options.low_hz;
  const double high = lesser(options.high_hz, highest_part_of_rate * rate);
  const bool are_numbers = is_finite(low) && !is_nan(options.high_hz);
  if (!are_numbers || low < rate / longest_period || low > high) {
    throw std::invalid_argument{"sweep: low_hz must be at least " + hz_text(rate / longest_period) +
                                ", and at most high_hz and 0.45 of the rate"};
  }

  const double steps = std::ceil(options.pitches_per_octave * std::log2(high / low));
  std::vector<double> pitches;
  pitches.reserve(static_cast<std::size_t>(steps) + 1);
  for (int step = 0; step < steps; ++step)
    pitches.push_back(low * std::pow(high / low, step / steps));
  pitches.push_back(high);
  return pitches;
}

/// The length of record in which even the lowest pitch has room for its aliases between the lobes.
inline std::size_t sweep_length(const spectral::SweepOptions& options) noexcept {
  constexpr double room = 1.2; // for `revealing_pitch` to find a place for two images
  std::size_t length = spectral::Analyser::default_length;
  const auto lowest_hz = [&] {
    return Resolution::of(options.sample_rate, length).lowest_for_alias(theory::Shape::saw);
  };
  while (options.low_hz < room * lowest_hz()) length *= 2;
  return length;
}

/// The worse of each figure of two scores. NaN is worse than any number.
inline spectral::Score worse_of(const spectral::Score& a, const spectral::Score& b) noexcept {
  const auto higher = [](double x, double y) { return is_nan(x) || (!is_nan(y) && x > y) ? x : y; };
  const auto larger = [](double x, double y) {
    return is_nan(x) || (!is_nan(y) && std::abs(x) > std::abs(y)) ? x : y;
  };
  return {higher(a.alias_db, b.alias_db), higher(a.droop_db, b.droop_db),
          larger(a.level_db, b.level_db), larger(a.dc, b.dc), larger(a.cents, b.cents)};
}

} // namespace undula::detail

namespace undula::spectral {

/// Scores anyone's oscillator over a range of pitches.
///
///     const auto result = spectral::sweep(saw, {.shape = theory::Shape::saw});
///     const bool is_clean = result.worst.alias_db <= -80;
///
/// The oscillator needs `set_frequency(hz)`, and `process(span)` or `next()`. A copy of it plays
/// each pitch, so it is not changed. Each pitch is moved a little, if need be, to where its aliases
/// can be seen. Bad options, silence and samples that are not finite throw `std::invalid_argument`.
template <class O> SweepResult sweep(const O& oscillator, const SweepOptions& options = {}) {
  static_assert(std::is_copy_constructible_v<O>,
                "sweep plays a copy of the oscillator at each pitch, so it must be copyable");
  static_assert(
      requires(O copy) { copy.set_frequency(440.0F); },
      "sweep needs an oscillator with set_frequency(hz)");
  static_assert(detail::HasNext<O> ||
                    detail::FillsBlocksOf<O, decltype(detail::sample_played_by<O>())>,
                "sweep needs an oscillator with next() or process(std::span<float>)");

  const std::vector<double> pitches = detail::sweep_pitches(options);
  if constexpr (Oscillator<O>) {
    if (oscillator.sample_rate() != options.sample_rate) {
      throw std::invalid_argument{
          "sweep: sample_rate is not the one that the oscillator is set to"};
    }
  }
  const Analyser analyser{detail::sweep_length(options)};
  const auto resolution = detail::Resolution::of(options.sample_rate, analyser.length());
  const auto tone_at = [&](double hz) {
    return theory::Tone{options.shape, hz, options.sample_rate, options.width};
  };
  // The oscillator is set to `hz`, and is expected to play it so many cents sharp.
  const auto score_at = [&](double hz, double cents_sharp) {
    const std::vector<double> record =
        detail::record_at(oscillator, hz, options.settle_samples + analyser.length());
    const double expected_hz = hz * std::exp2(cents_sharp / 1200);
    Score found = score(analyser(record, options.sample_rate), tone_at(expected_hz));
    found.cents += cents_sharp;
    return SweepResult::Pitch{hz, found};
  };

  SweepResult result{};
  for (const double hz : pitches) {
    const bool upward = hz < pitches.back(); // so that the pitch stays within the range
    SweepResult::Pitch pitch =
        score_at(detail::revealing_pitch(tone_at(hz), resolution, upward), 0);

    // An oscillator that is out of tune may have landed on a pitch that hides its aliases.
    if (detail::is_nan(pitch.score.alias_db) && !detail::is_nan(pitch.score.cents)) {
      const double detuning = std::exp2(pitch.score.cents / 1200);
      const double better_hz =
          detail::revealing_pitch(tone_at(pitch.hz * detuning), resolution, upward);
      pitch = score_at(better_hz / detuning, pitch.score.cents);
    }
    result.worst =
        result.pitches.empty() ? pitch.score : detail::worse_of(result.worst, pitch.score);
    result.pitches.push_back(pitch);
  }
  return result;
}

} // namespace undula::spectral
