#pragma once

// The model behind `theory::roundoff`. Each rounded sum adds white noise of q^2 / 12, and
// truncation adds a mean of -q / 2, where q is the step of the sample type. Dattorro 2002, Fig. 57,
// shows where they enter. By his Eq. 55 the error really lies in lines at the odd harmonics, but it
// is as good as white once a product moves by many steps each sample.
//
// Throughout, `w` is the pitch in radians a sample.

#include <cmath>
#include <concepts>
#include <limits>
#include <vector>

#include <undula/theory/recursion.hpp>

namespace undula::detail {

/// A place in a form where a result is rounded.
struct RoundingNode {
  double peak;       ///< the peak of the result, for an output of 1
  double noise_gain; ///< the squared level of the tone that an error of 1 there sets ringing
  bool is_stored;    ///< fixed point rounds only the results that it stores
};

struct RoundingModel {
  std::vector<RoundingNode> nodes;
  double offset;   ///< the output's offset, for a bias of 1 in every stored sum
  double friction; ///< the level lost each sample if every stored sum is drawn toward 0 by pi / 2
};

inline RoundingModel rounding_model(theory::Form form, double w) {
  using theory::Form;
  const double k = std::cos(w);
  const double sine = std::sin(w);
  const double cosecant_squared = 1 / (sine * sine);
  const double one_minus_k = 2 * std::pow(std::sin(w / 2), 2); // exact at low pitches too
  const double epsilon = 2 * std::sin(w / 2);
  const double half_tangent = std::tan(w / 2);
  const double half_secant_squared = 1 + half_tangent * half_tangent;
  const double half_secant = std::sqrt(half_secant_squared);
  switch (form) {
  case Form::direct:
    return {.nodes = {{1, cosecant_squared, true}, {2 * k, cosecant_squared, false}},
            .offset = 1 / (2 * one_minus_k),
            .friction = 1};
  case Form::gordon_smith:
    return {
        .nodes = {{1, 2 * half_secant_squared, true}, {epsilon, 2 * half_secant_squared, false}},
        .offset = 1 / epsilon,
        .friction = 2};
  case Form::waveguide:
    return {.nodes = {{1, 1, true},
                      {half_tangent, 1 / (half_tangent * half_tangent), true},
                      {half_secant, k * k * 2 / one_minus_k, false},
                      {k * half_secant, 2 / one_minus_k, false}},
            .offset = 1 / one_minus_k,
            .friction = 1 + 1 / half_tangent};
  // A lattice uses each product twice, so its two sums drop the same fraction, and their errors
  // add.
  case Form::elliptical:
    return {.nodes = {{k, 4 * cosecant_squared, true},
                      {1, cosecant_squared, false},
                      {sine, cosecant_squared, false}},
            .offset = 1 / one_minus_k,
            .friction = 1 + 1 / sine};
  case Form::elliptical_case_ii:
    return {.nodes = {{k / sine, 4, true}, {1 / sine, 1, false}, {1, 1, false}},
            .offset = 0,
            .friction = 1 + sine};
  case Form::coupled:
  case Form::modified_coupled: break;
  }
  return {.nodes = {{1, 2, true}, {sine, 2, false}, {k, 2, false}},
          .offset = (one_minus_k + sine) / (2 * one_minus_k),
          .friction = 2};
}

/// The mean square of the step of `T` along a sine with this peak.
template <class T> double mean_square_step([[maybe_unused]] double peak) noexcept {
  if constexpr (is_fixed<T>) {
    return power_of_two(-2 * T::fraction_bits);
  } else {
    constexpr int points = 64;         // along a quarter of a cycle
    constexpr double smallest = 1e-30; // 0 has no exponent
    double sum = 0;
    for (int i = 0; i < points; ++i) {
      const double size = greater(magnitude(peak) * sin_cycles((i + 0.5) / (4 * points)), smallest);
      sum += std::pow(4.0, std::ilogb(size) + 1 - std::numeric_limits<T>::digits);
    }
    return sum / points;
  }
}

/// Whether `T` is a fixed-point type with this rounding.
template <class T, class Rounding> constexpr bool rounds_by() noexcept {
  if constexpr (is_fixed<T>) return std::same_as<typename T::rounding_type, Rounding>;
  return false;
}

/// How far the format reaches beyond a sine of 1.
template <class T> constexpr double headroom_of() noexcept {
  if constexpr (is_fixed<T>) return -static_cast<double>(T::lowest()) - 1;
  return 1;
}

/// The variance that each sample adds to the level. It adds as much to the phase, in radians.
template <class T> double diffusion(const RoundingModel& model) noexcept {
  double sum = 0;
  for (const RoundingNode& node : model.nodes) {
    const bool is_rounded = node.is_stored || !is_fixed<T>;
    if (is_rounded) sum += mean_square_step<T>(node.peak) / 12 * node.noise_gain / 2;
  }
  return sum;
}

/// A fitted sine takes the mean out of the level's random walk, and leaves this part of the
/// variance that the walk has at the record's end.
inline constexpr double level_walk = 1.0 / 6;

/// A fitted sine takes both mean and slope out of the phase's random walk, and leaves this part.
inline constexpr double phase_walk = 1.0 / 15;

/// The diffusion that error feedback leaves. A dropped part comes back times the whole number
/// nearest to its coefficient, so only the rest of the coefficient acts on it. Dattorro 2002, 7.1.
template <class T> double fed_back_diffusion(theory::Form form, double w) {
  using theory::Form;
  double coefficient = std::cos(w);
  if (form == Form::direct) coefficient = 2 * std::cos(w);
  if (form == Form::gordon_smith) coefficient = 2 * std::sin(w / 2);
  const double rest = std::remainder(coefficient, 1);
  const RoundingModel model = rounding_model(form, w);
  const double noise_gain =
      form == Form::waveguide ? 2 * model.nodes[3].noise_gain : model.nodes[0].noise_gain;
  return mean_square_step<T>(1) / 12 * rest * rest * noise_gain / 2;
}

/// The error power that a form adds when, for want of headroom, its offset clips its troughs by
/// `clipped`. The direct and elliptical forms lose their velocity there, and so jump in phase.
inline double clipping_power(theory::Form form, double w, double clipped, double samples) noexcept {
  const bool jumps = form == theory::Form::direct || form == theory::Form::elliptical;
  const double clipped_angle = std::sqrt(2 * clipped); // on either side of a trough
  const double jump = jumps ? lesser(clipped_angle, clipped / std::sin(w)) : clipped;

  // The fit follows the tone after the first trough, which comes at three quarters of a cycle. The
  // part of the record before it is in error, less what the fit's slope takes in.
  constexpr double largest_part_before = 0.15; // the formula peaks just past this
  const double part_before = lesser(1.5 * pi / w / samples, largest_part_before);
  const double first_trough = jump * jump * part_before * (1 - 3 * part_before);
  if (!jumps || clipped <= 0) return first_trough;

  // The phase jumps again whenever a sample falls near a trough, until the level has given way.
  constexpr double drift_over_residue = 20; // how much of that drift a fit leaves, by measurement
  const double drift =
      lesser(samples * clipped_angle / pi * clipped / std::sin(w), clipped_angle / 2);
  return first_trough + std::pow(drift / drift_over_residue, 2);
}

/// The largest offset at which a form still plays well, whether truncation causes it or a dead
/// band. These values were measured, and have a margin of about two in pitch.
template <class T> double bearable_offset(theory::Form form) noexcept {
  using theory::Form;
  const bool is_tuned_by_cosine =
      form != Form::coupled && form != Form::modified_coupled && form != Form::gordon_smith;
  if (!is_tuned_by_cosine) return 1.0 / 28;
  if (headroom_of<T>() <= 0) return 1.0 / 64;
  return is_fixed<T> ? 1.0 / 16 : 1.0 / 40;
}

/// A pitch under this, in radians or in cycles a sample, is no tone to the model.
inline constexpr double lowest_modelled_pitch = 1e-15;

} // namespace undula::detail
