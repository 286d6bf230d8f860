#pragma once

// What rounding does to an oscillator: the noise floor of a sample type, and the drift of a
// recursion. rounding_model.hpp has the model.

#include <cmath>
#include <concepts>
#include <cstddef>
#include <limits>
#include <span>

#include <undula/theory/line.hpp>
#include <undula/theory/recursion.hpp>
#include <undula/theory/rounding_model.hpp>
#include <undula/theory/waveforms.hpp>

namespace undula::theory {

/// The RMS of the white noise that storing a sample in `T` adds, against a full-scale waveform that
/// is played at this `level`, a class's own constant. In floating point it is that of a full sine.
/// `rounding::Magnitude` adds a square wave of half a step as well, which falls on the harmonics.
template <Sample T> double rounding_floor(double level = 1) noexcept {
  return std::sqrt(detail::mean_square_step<T>(1) / 12) / level;
}

/// The `alias_db` of these lines with the noise of `rounding_floor` under them.
template <Sample T>
double rounded_alias_db(std::span<const Line> lines, double sample_rate, double level = 1) {
  return detail::alias_with_noise_db(lines, rounding_floor<T>(level), sample_rate);
}

/// The rounding noise that the integrators of a leaky method raise, as the RMS of white noise with
/// as much power from 20 Hz up. Each raises it by rate / (2 pi f), so nearly all lies in the bass.
template <Sample T> double integrated_noise(const Tone& tone) noexcept {
  using namespace detail;
  const double gain = tone.sample_rate / (2 * pi * alias_band_low_hz);
  const double bass_part = 2 * alias_band_low_hz / tone.sample_rate;
  const double increment = increment_of(tone);
  const double trains = tone.shape == Shape::saw ? 1 : 2;
  const bool is_triangle = tone.shape == Shape::triangle;

  // Fixed point holds the triangle's trains 16 times enlarged, because they are so small.
  const double scale = is_triangle ? 16 : 1;
  constexpr double narrowest = 1e-6; // the triangle's impulses are divided by its width
  const double impulse_area =
      is_triangle ? scale * 2 * increment / (tone.width * (1 - tone.width) + narrowest) : 2;
  const double train_power = trains * impulse_area * impulse_area * increment;

  // A train is a quotient of two sines, each off by three roundings of its own size.
  constexpr double roundings_of_quotient = 6;
  if constexpr (is_fixed<T>) {
    // Fixed point rounds each train up to 2.5 times more, at 28 bits.
    constexpr double step = 0x1p-28;
    const double roundings = 2.5 * trains + roundings_of_quotient * train_power;
    const double noise = step / scale * std::sqrt(roundings / 12 * bass_part);
    return noise * gain * (is_triangle ? gain / std::sqrt(3.0) : 1);
  } else {
    if (is_triangle) return 0; // it is computed in `double`
    // Four more roundings lead to the integrator, which adds one of its own.
    const auto epsilon = static_cast<double>(std::numeric_limits<T>::epsilon());
    const double relative_square_step = epsilon * epsilon * 3 / (8 * std::numbers::ln2);
    const double square_steps =
        (roundings_of_quotient + 4) * relative_square_step * train_power + mean_square_step<T>(1);
    return std::sqrt(square_steps / 12 * bass_part) * gain;
  }
}

/// What rounding does to a record of a recursion, from a reset to phase 0 on.
struct Roundoff {
  double thd_n_db; ///< as `spectral::fit_sine` finds it: half of all pitches do better
  double offset;   ///< the mean that truncation leaves
  double
      level; ///< the level at the record's end, after any decay or clipping; 0 if the tone has died

  /// Whether the model holds. It does not under `lowest_frequency`, where a state may stick, nor
  /// for the modified coupled form, whose own clipping is far larger. The figures are then no more
  /// than a best case.
  bool holds;
};

/// The pitch under which a form without feedback is not to be trusted in `T`. From here up it keeps
/// its level within 1 dB and plays within 1% of `frequency()`; under `rounding::Magnitude`, for a
/// second. Further down, what pulls a state back each sample nears one step, and it sticks.
template <Sample T> double lowest_frequency(Form form, double sample_rate) {
  using namespace detail;
  const double step = std::sqrt(mean_square_step<T>(1));
  const bool is_case_ii = form == Form::elliptical_case_ii;
  constexpr double bearable_loss_a_second = 0.1; // of the level: about 1 dB
  const auto fails = [&](double w) {
    const double offset = step / 2 * rounding_model(is_case_ii ? Form::elliptical : form, w).offset;
    const double loss_a_second = step / pi * rounding_model(form, w).friction * sample_rate;
    const bool sticks = offset > bearable_offset<T>(form);
    const bool decays =
        rounds_by<T, rounding::Magnitude>() && loss_a_second > bearable_loss_a_second;
    // The second state of Case II peaks at 1 / sin(w).
    const bool overflows = is_case_ii && is_fixed<T> && std::sin(w) * (1 + headroom_of<T>()) < 1;
    return sticks || decays || overflows;
  };

  // Bisection on a logarithmic scale, to ten digits.
  constexpr int rounds = 40;
  double low = lowest_modelled_pitch;
  double high = pi / 2;
  for (int round = 0; round < rounds; ++round) {
    const double middle = std::sqrt(low * high);
    if (fails(middle)) {
      low = middle;
    } else {
      high = middle;
    }
  }
  return high * sample_rate / (2 * pi);
}

/// Predicts what rounding does to a recursion. Its poles lie on the unit circle, so noise never
/// dies away: level and phase wander like a random walk, and THD+N grows by 3 dB with each doubling
/// of `record_length`. With `feedback`, the prediction is for `feedback::Error`.
template <Sample T>
Roundoff roundoff(Form form, double hz, double sample_rate, std::size_t record_length,
                  bool feedback = false) {
  using namespace detail;
  const Recursion poles = recursion<T>(form, hz, sample_rate);
  const double w = 2 * pi * magnitude(poles.hz) / sample_rate;
  const bool is_a_tone = is_finite(w) && w >= lowest_modelled_pitch && w < pi;
  if (!is_a_tone) return {0, 0, 0, false};
  const RoundingModel model = rounding_model(form, w);
  const auto samples = static_cast<double>(greater<std::size_t>(record_length, 1));
  const double step = std::sqrt(mean_square_step<T>(1));
  const double bias = rounds_by<T, rounding::Truncate>() ? -step / 2 : 0;

  if (feedback && !std::same_as<T, double>) {
    const double walk = fed_back_diffusion<T>(form, w) * samples * (level_walk + phase_walk);
    return {to_db(std::sqrt(walk + 2 * step * step / 12)), bias, 1, true};
  }
  double power = diffusion<T>(model) * samples * (level_walk + phase_walk);

  const double offset = rounds_by<T, rounding::Truncate>() ? bias * model.offset : 0;
  const double clipped = clamp(magnitude(offset) - headroom_of<T>(), 0.0, 1.0);
  power += clipping_power(form, w, clipped, samples);

  // Rounding toward 0 is a steady drag, and the coupled form's poles are off the circle. Either
  // changes the level along a straight line, and the fit finds that line's mean.
  const double drag = rounds_by<T, rounding::Magnitude>() ? step / pi * model.friction : 0;
  const double growth = form == Form::coupled ? std::log(poles.growth) : 0;
  const double change = lesser((growth - drag) * samples, headroom_of<T>());
  const bool survives = change > -1;
  const double fitted_level = survives ? 1 + change / 2 : -0.5 / change;
  power += survives ? change * change / 12 : -1 / (3 * change) - fitted_level * fitted_level;

  const double end_level =
      drag > 0 ? 1 + change : lesser(std::exp(growth * samples), 1 + headroom_of<T>());
  const bool holds =
      form != Form::modified_coupled && magnitude(hz) >= lowest_frequency<T>(form, sample_rate);
  return {to_db(std::sqrt(power) / fitted_level), greater(offset, -1.0),
          greater(end_level - clipped, 0.0), holds};
}

/// Predicts what rounding does to a partial of a `SineBank`. That is a Gordon-Smith recursion whose
/// level is restored as it goes, so that only its phase wanders. In `Fixed` its states have 28 bits
/// after the point.
template <Sample T>
Roundoff bank_roundoff(double hz, double sample_rate, std::size_t record_length) {
  using namespace detail;
  using State = std::conditional_t<is_fixed<T>, Fixed<32, 28, rounding::Nearest>, T>;
  constexpr double highest_pitch = 0.49; // the bank fades a partial out on its way to Nyquist
  const double cycles = magnitude(hz) / sample_rate;
  const bool is_in_range = cycles > lowest_modelled_pitch && cycles < highest_pitch;
  // At a quarter of the rate the samples repeat at once, and their errors are not noise.
  if (!is_in_range || cycles == 0.25) return {0, 0, 0, false};
  const RoundingModel model =
      rounding_model(Form::gordon_smith, 2 * pi * lesser(cycles, 0.5 - cycles));
  const double walk = diffusion<State>(model) * static_cast<double>(record_length) * phase_walk;
  return {to_db(std::sqrt(walk + 2 * mean_square_step<T>(1) / 12)), 0, 1, true};
}

} // namespace undula::theory
