#pragma once

// What rounding does to a recursion. Each rounded sum adds white noise of q^2 / 12, and truncation
// a mean of -q / 2. Dattorro 2002, Fig. 57 and Eq. 55, carry them to the output.

#include <cmath>
#include <concepts>
#include <cstddef>
#include <limits>
#include <span>
#include <vector>

#include <undula/theory/line.hpp>
#include <undula/theory/recursion.hpp>
#include <undula/theory/waveforms.hpp>

namespace undula::detail {

/// A place in a form where a result is rounded.
struct RoundingNode {
  double peak; ///< of the result, for an output of 1
  double ring; ///< the squared level of the tone that an error of 1 there sets ringing
  bool stored; ///< fixed point rounds only these
};

struct RoundingModel {
  std::vector<RoundingNode> nodes;
  double offset;   ///< of the output, for a bias of 1 in every stored sum
  double friction; ///< the level lost each sample if each is drawn toward 0 by pi / 2
};

inline RoundingModel rounding_model(theory::Form form, double w) {
  using theory::Form;
  const double k = std::cos(w), sine = std::sin(w), tangent = std::tan(w / 2);
  const double steep = 1 / (sine * sine), bow = 2 * std::pow(std::sin(w / 2), 2); // 1 - k
  const double epsilon = 2 * std::sin(w / 2), flat = 1 + tangent * tangent;
  switch (form) {
  case Form::direct: return {{{1, steep, true}, {2 * k, steep, false}}, 1 / (2 * bow), 1};
  case Form::gordon_smith:
    return {{{1, 2 * flat, true}, {epsilon, 2 * flat, false}}, 1 / epsilon, 2};
  case Form::waveguide:
    return {{{1, 1, true},
             {tangent, 1 / (tangent * tangent), true},
             {std::sqrt(flat), k * k * 2 / bow, false},
             {k * std::sqrt(flat), 2 / bow, false}},
            1 / bow,
            1 + 1 / tangent};
  // A lattice uses each product twice, so its two sums drop the same fraction, and their errors
  // add.
  case Form::elliptical:
    return {{{k, 4 * steep, true}, {1, steep, false}, {sine, steep, false}}, 1 / bow, 1 + 1 / sine};
  case Form::elliptical_case_ii:
    return {{{k / sine, 4, true}, {1 / sine, 1, false}, {1, 1, false}}, 0, 1 + sine};
  case Form::coupled:
  case Form::modified_coupled: break;
  }
  return {{{1, 2, true}, {sine, 2, false}, {k, 2, false}}, (bow + sine) / (2 * bow), 2};
}

/// The mean square of the step of `T` along a sine with this peak.
template <class T> double mean_square_step([[maybe_unused]] double peak) noexcept {
  if constexpr (is_fixed<T>) {
    return power_of_two(-2 * T::fraction_bits);
  } else {
    constexpr int points = 64;
    double sum = 0;
    for (int i = 0; i < points; ++i) {
      const double size = greater(magnitude(peak) * sin_cycles((i + 0.5) / (4 * points)), 1e-30);
      sum += std::pow(4.0, std::ilogb(size) + 1 - std::numeric_limits<T>::digits);
    }
    return sum / points;
  }
}

template <class T, class Rounding> constexpr bool rounds_by() noexcept {
  if constexpr (is_fixed<T>) return std::same_as<typename T::rounding_type, Rounding>;
  return false;
}

/// How far the format reaches beyond a sine of 1.
template <class T> constexpr double headroom_of() noexcept {
  if constexpr (is_fixed<T>) return -static_cast<double>(T::lowest()) - 1;
  return 1;
}

/// The variance that each sample adds to the level, and as much to the phase in radians.
template <class T> double diffusion(const RoundingModel& model) noexcept {
  double sum = 0;
  for (const RoundingNode& node : model.nodes) {
    if (node.stored || !is_fixed<T>) sum += mean_square_step<T>(node.peak) / 12 * node.ring / 2;
  }
  return sum;
}

/// A fit takes the mean from the level's walk, and mean and slope from the phase's. These shares of
/// the variance at the record's end are left.
inline constexpr double level_walk = 1.0 / 6, phase_walk = 1.0 / 15;

/// What error feedback leaves of that variance. A dropped part comes back times the whole number
/// nearest to its coefficient, so only the rest of the coefficient acts on it. Dattorro 2002, 7.1.
template <class T> double fed_back_diffusion(theory::Form form, double w) {
  using theory::Form;
  const RoundingModel model = rounding_model(form, w);
  const double coefficient = form == Form::gordon_smith
                                 ? 2 * std::sin(w / 2)
                                 : (form == Form::direct ? 2 : 1) * std::cos(w);
  const double rest = std::remainder(coefficient, 1);
  const double ring = form == Form::waveguide ? 2 * model.nodes[3].ring : model.nodes[0].ring;
  return mean_square_step<T>(1) / 12 * rest * rest * ring / 2;
}

} // namespace undula::detail

namespace undula::theory {

/// The RMS of the white noise that storing a sample in `T` adds, against a full-scale waveform that
/// is played at this `level`, a class's own constant. In floating point it is that of a full sine.
/// `rounding::Magnitude` adds a square wave of half a step as well, which falls on the harmonics.
template <Sample T> double rounding_floor(double level = 1) noexcept {
  return std::sqrt(detail::mean_square_step<T>(1) / 12) / level;
}

/// `alias_db` of these lines with that noise under them.
template <Sample T>
double rounded_alias_db(std::span<const Line> lines, double sample_rate, double level = 1) {
  return detail::alias_with_noise_db(lines, rounding_floor<T>(level), sample_rate);
}

/// The rounding noise that the integrators of a leaky method raise, as the RMS of white noise with
/// as much power from 20 Hz up. Each raises it by rate / (2 pi f), so nearly all lies in the bass.
template <Sample T> double integrated_noise(const Tone& tone) noexcept {
  using namespace detail;
  const double gain = tone.sample_rate / (2 * pi * 20), share = 2 * 20 / tone.sample_rate;
  const double trains = tone.shape == Shape::saw ? 1 : 2,
               speed = magnitude(tone.hz) / tone.sample_rate;
  const bool twice = tone.shape == Shape::triangle;
  // A train is a quotient of two sines, each off by three roundings of its own size. Fixed point
  // rounds it up to 2.5 times more at 28 bits, and for the triangle 16 times enlarged.
  const double zoom = twice ? 16 : 1,
               area = twice ? zoom * 2 * speed / (tone.width * (1 - tone.width) + 1e-6) : 2;
  const double power = trains * area * area * speed;
  if constexpr (is_fixed<T>) {
    const double noise = 0x1p-28 / zoom * std::sqrt((2.5 * trains + 6 * power) / 12 * share);
    return noise * gain * (twice ? gain / std::sqrt(3.0) : 1);
  } else { // four more roundings lead to the integrator, which adds its own. The triangle is in
           // `double`.
    const double epsilon = static_cast<double>(std::numeric_limits<T>::epsilon()),
                 relative = epsilon * epsilon * 3 / (8 * std::numbers::ln2);
    return twice ? 0
                 : std::sqrt((10 * relative * power + mean_square_step<T>(1)) / 12 * share) * gain;
  }
}

/// A record of a recursion, from a reset to phase 0 on.
struct Roundoff {
  double thd_n_db; ///< as `spectral::fit_sine` finds it: half of all pitches do better
  double offset;   ///< the mean that truncation leaves
  double level;    ///< at its end, after any decay or clipping; 0 if the tone has died

  /// False under `lowest_frequency`, where a state may stick, and for the modified coupled form,
  /// whose own clipping is far larger. The figures are then no more than a best case.
  bool holds;
};

/// The pitch under which a form without feedback is not to be trusted in `T`. From here up it keeps
/// its level within 1 dB and plays within 1% of `frequency()`; under `rounding::Magnitude`, for a
/// second. Further down, what pulls a state back each sample nears one step, and it sticks.
template <Sample T> double lowest_frequency(Form form, double sample_rate) {
  using namespace detail;
  const double step = std::sqrt(mean_square_step<T>(1));
  const bool second_case = form == Form::elliptical_case_ii;
  const bool by_cosine =
      second_case || form == Form::direct || form == Form::waveguide || form == Form::elliptical;
  // The offset that a form bears, whether truncation makes it or a dead band: by measurement, with
  // a margin of about two in pitch.
  const double bearable = !by_cosine              ? 1.0 / 28
                          : headroom_of<T>() <= 0 ? 1.0 / 64
                          : is_fixed<T>           ? 1.0 / 16
                                                  : 1.0 / 40;
  const auto fails = [&](double w) {
    const double offset =
        step / 2 * rounding_model(second_case ? Form::elliptical : form, w).offset;
    const double drag = step / pi * rounding_model(form, w).friction * sample_rate;
    return offset > bearable || (rounds_by<T, rounding::Magnitude>() && drag > 0.1) ||
           (second_case && is_fixed<T> && std::sin(w) * (1 + headroom_of<T>()) < 1);
  };
  double low = 1e-15, high = pi / 2;
  for (int round = 0; round < 40; ++round) {
    const double middle = std::sqrt(low * high);
    (fails(middle) ? low : high) = middle;
  }
  return high * sample_rate / (2 * pi);
}

/// The poles lie on the unit circle, so noise never dies away: level and phase wander like a random
/// walk, and THD+N grows by 3 dB with each doubling of `record_length`. With `feedback`, it is that
/// of `feedback::Error`.
template <Sample T>
Roundoff roundoff(Form form, double hz, double sample_rate, std::size_t record_length,
                  bool feedback = false) {
  using namespace detail;
  const Recursion poles = recursion<T>(form, hz, sample_rate);
  const double w = 2 * pi * magnitude(poles.hz) / sample_rate;
  if (!is_finite(w) || w < 1e-15 || w >= pi) return {0, 0, 0, false};
  const RoundingModel model = rounding_model(form, w);
  const auto samples = static_cast<double>(greater<std::size_t>(record_length, 1));
  const double step = std::sqrt(mean_square_step<T>(1));
  const double offset = rounds_by<T, rounding::Truncate>() ? -step / 2 * model.offset : 0;

  if (feedback && !std::same_as<T, double>) {
    const double walk = fed_back_diffusion<T>(form, w) * samples * (level_walk + phase_walk);
    return {to_db(std::sqrt(walk + 2 * step * step / 12)),
            rounds_by<T, rounding::Truncate>() ? -step / 2 : 0, 1, true};
  }
  double power = diffusion<T>(model) * samples * (level_walk + phase_walk);

  // Without headroom the offset clips the first trough. Two forms lose their speed there, and so
  // leap in phase.
  const double clipped = clamp(magnitude(offset) - headroom_of<T>(), 0.0, 1.0);
  const bool leaps = form == Form::direct || form == Form::elliptical;
  const double leap = leaps ? lesser(std::sqrt(2 * clipped), clipped / std::sin(w)) : clipped;
  const double before = lesser(1.5 * pi / w / samples, 0.15);
  power += leap * leap * before * (1 - 3 * before);

  // They leap again whenever a sample falls near a trough, until the level has given way. The share
  // of that drift which a fit leaves is a measured one.
  if (leaps && clipped > 0) {
    const double reach = std::sqrt(2 * clipped);
    const double drift = lesser(samples * reach / pi * clipped / std::sin(w), reach / 2);
    power += std::pow(drift / 20, 2);
  }

  // Rounding toward 0 is a steady drag, and the coupled form's poles are off the circle.
  const double drag = rounds_by<T, rounding::Magnitude>() ? step / pi * model.friction : 0;
  const double growth = form == Form::coupled ? std::log(poles.growth) : 0;
  const double change = lesser((growth - drag) * samples, headroom_of<T>());
  const double fitted = change > -1 ? 1 + change / 2 : -0.5 / change;
  power += change > -1 ? change * change / 12 : -1 / (3 * change) - fitted * fitted;

  const double end =
      drag > 0 ? 1 + change : lesser(std::exp(growth * samples), 1 + headroom_of<T>());
  return {to_db(std::sqrt(power) / fitted), greater(offset, -1.0), greater(end - clipped, 0.0),
          form != Form::modified_coupled &&
              magnitude(hz) >= lowest_frequency<T>(form, sample_rate)};
}

/// The same for a partial of a `SineBank`, a Gordon-Smith recursion whose level is restored as it
/// goes, so that only its phase wanders. In `Fixed` its states have 28 bits after the point.
template <Sample T>
Roundoff bank_roundoff(double hz, double sample_rate, std::size_t record_length) {
  using namespace detail;
  using State = std::conditional_t<is_fixed<T>, Fixed<32, 28, rounding::Nearest>, T>;
  const double cycles = magnitude(hz) / sample_rate;
  if (!(cycles > 1e-15 && cycles < 0.49) || cycles == 0.25) return {0, 0, 0, false};
  const RoundingModel model =
      rounding_model(Form::gordon_smith, 2 * pi * lesser(cycles, 0.5 - cycles));
  const double walk = diffusion<State>(model) * static_cast<double>(record_length) * phase_walk;
  return {to_db(std::sqrt(walk + 2 * mean_square_step<T>(1) / 12)), 0, 1, true};
}

} // namespace undula::theory
