#pragma once

// Discrete summation formulas. A row of partials whose amplitudes fall geometrically,
//
//     the sum over k of a^k sin(theta + k beta),
//
// has a closed form, which series.hpp computes. Here theta is the phase of the first partial, and
// beta is a second phase that runs `spacing` times as fast. With partials on both sides of the
// first, each pair makes a product, and the sum becomes
//
//     sin theta * (2 * the sum over k of a^k cos k beta - 1).

#include <array>
#include <cmath>
#include <cstddef>
#include <span>

#include <undula/core/accumulator/phase_oscillator.hpp>
#include <undula/impulse/polarity.hpp>
#include <undula/impulse/series.hpp>

namespace undula {

/// The policies of `Dsf`.
namespace dsf {

struct Sine {};   ///< Each partial is a sine.
struct Cosine {}; ///< Each partial is a cosine, and so the sum is a pulse.

struct OneSided {}; ///< The partials rise from the frequency.
struct TwoSided {}; ///< The partials spread both ways from the frequency, as in a formant.

struct ByPeak {};  ///< The amplitudes add up to 1, so the output never passes 1.
struct ByPower {}; ///< The squared amplitudes add up to 1, so it is as loud as a full sine.

} // namespace dsf

/// Partials at f * (1 + k * spacing) with amplitudes a^k, at one cost however many there are. Pick
/// it for formants, inharmonic tones and brightness under one control. No partial passes Nyquist,
/// but each change of frequency works out new coefficients, so modulation is expensive. With
/// `polarity::Bipolar` it is half the difference of two such trains, the second later by the width.
/// Moorer's formula, from Stilson and Smith 1996, 3.5 and 5.
///
///     Dsf<float> tone{48000.0};
///     tone.set_frequency(220.0);
///     tone.set_rolloff(0.8);
///     tone.process(block);
///
/// Its own calls are `set_rolloff`, `set_spacing`, `set_partials` and `set_fade`. It inherits:
/// - `set_frequency`, `frequency`, `set_sample_rate`, `sample_rate`, `reset` and `phase`;
/// - `next` and `process`, and when bipolar `set_width`;
/// - in floating point only, `ramp_frequency` and the input `.frequency`, and when bipolar
///   `ramp_width` and `.width`.
template <Sample T, class Form = dsf::Sine, class Sides = dsf::OneSided, class Norm = dsf::ByPeak,
          detail::Polarity Polarity = polarity::Unipolar>
class Dsf : public detail::PhaseOscillator<Dsf<T, Form, Sides, Norm, Polarity>, T,
                                           detail::closed_form_inputs<T, Polarity>> {
  using Base = typename Dsf::PhaseOscillator;
  using R = detail::Real<T>;
  using Word = detail::Word<R>;
  using Phase = detail::Phase;
  using Series = detail::GeometricSeries<R>;
  friend Base;
  friend typename Base::Playable;

  static constexpr bool sine_form = std::same_as<Form, dsf::Sine>;
  static constexpr bool two_sided = std::same_as<Sides, dsf::TwoSided>;
  static constexpr bool by_power = std::same_as<Norm, dsf::ByPower>;
  static constexpr bool bipolar = detail::is_bipolar<Polarity>;
  static_assert(detail::OneOf<Form, dsf::Sine, dsf::Cosine> &&
                    detail::OneOf<Sides, dsf::OneSided, dsf::TwoSided> &&
                    detail::OneOf<Norm, dsf::ByPeak, dsf::ByPower>,
                "Dsf takes Sine or Cosine, then OneSided or TwoSided, then ByPeak or ByPower");

public:
  static constexpr int latency = 0;

  /// Scaled by power, n equal partials peak at the square root of n. `Fixed` leaves room for 4096.
  static constexpr double level = detail::level_for<T>(by_power ? 64 : 1);

  Dsf() noexcept : Dsf{detail::default_sample_rate} {}
  explicit Dsf(double sample_rate) noexcept : Base{sample_rate} { set_spacing(1); }

  /// Sets each partial's amplitude over the one before, of any sign and size. It is a half until
  /// set.
  void set_rolloff(double a) noexcept {
    const double clamped = detail::limit(a, largest_setting);
    rolloff_ = detail::Rolloff{detail::magnitude(clamped)};
    beta_flip_ = clamped < 0 ? detail::top<Word>(detail::half_cycle) : 0;
    changed();
  }

  /// Sets the gap between partials as a multiple of the frequency, 0 or more. It is 1 until set.
  void set_spacing(double ratio) noexcept {
    spacing_ = detail::greater(detail::limit(ratio, largest_setting), 0.0);
    whole_spacing_ = detail::fixed_point(spacing_, 0);
    fractional_spacing_ = detail::to_phase(spacing_);
    apply(detail::Width{}, detail::Ramp::held(lag_));
    changed();
  }

  /// Limits the number of partials on a side, the first included. Until set, all under Nyquist
  /// play.
  void set_partials(std::size_t count) noexcept {
    partials_ = count;
    changed();
  }

  /// Sets whether the top partial fades as it nears Nyquist (the default), or leaves at once.
  void set_fade(bool fade) noexcept {
    fade_ = fade;
    changed();
  }

private:
  using Base::accumulator_;
  using Base::apply;
  static constexpr bool follows_ramps = false;

  /// The rolloff and the spacing stop here, which keeps them finite and under the 2^20 that a
  /// `Gain` holds.
  static constexpr double largest_setting = 1e6;

  /// Takes a new width, which is the lag of a bipolar train's negative half.
  void apply(detail::Width /*setting*/, const detail::Ramp& width) noexcept {
    lag_ = detail::limit_to_unit(width.to, 0.5);
    theta_lag_ = detail::top<Word>(detail::to_phase(lag_));
    beta_lag_ = detail::top<Word>(detail::to_phase(lag_ * spacing_));
  }

  T tick() noexcept {
    const T sample = at(detail::top<Word>(accumulator_.phase), detail::top<Word>(beta_));
    advance(1);
    return sample;
  }

  template <class In> void render(std::span<T> out, [[maybe_unused]] const In& in) noexcept {
    if constexpr (In::present) {
      if (in.frequency || in.width) return this->retune_each_sample(out, in);
    }
    render_held(out);
  }

  void render_held(std::span<T> out) noexcept {
    detail::with_widest_lanes<R>([this, out](auto n) UNDULA_DETAIL_INLINE_LAMBDA {
      constexpr std::size_t lanes = decltype(n)::value;
      detail::Column<Word> thetas;
      detail::Column<Word> betas;
      detail::write_words_of<lanes>({accumulator_.phase, accumulator_.increment.value, 0},
                                    thetas.data(), out.size());
      detail::write_words_of<lanes>({beta_, beta_step_, 0}, betas.data(), out.size());
      detail::write_out<lanes>(
          out.data(), out.size(), [&](std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
            return at(detail::load<lanes>(&thetas[i]), detail::load<lanes>(&betas[i]));
          });
    });
    advance(out.size());
  }

  /// Multiplies a phase, taken as positive, by the spacing. A whole spacing is exact, and never
  /// drifts.
  [[nodiscard]] Phase times_spacing(Phase phase) const noexcept {
    return phase * whole_spacing_ + detail::multiply_high(phase, fractional_spacing_);
  }

  /// Works out the series and its gain again, after any change of a setting.
  void changed() noexcept {
    const Phase increment = accumulator_.increment.value;
    const bool forwards = increment < detail::half_cycle;
    beta_step_ = forwards ? times_spacing(increment) : 0 - times_spacing(0 - increment);
    if (this->is_fresh()) beta_ = times_spacing(accumulator_.phase);

    const double speed = detail::magnitude(detail::to_cycles(increment));
    const auto band = detail::Band::below_nyquist(speed, speed * spacing_, partials_, fade_);
    const detail::GeometricTerms terms{band, rolloff_};

    // Two sides share their first partial. A total under 1 is a lone partial that is fading out,
    // and must not be made loud again.
    const double one_side = by_power ? terms.sum_of_squares() : terms.sum();
    const double first = by_power ? terms.first * terms.first : terms.first;
    const double total = detail::greater(two_sided ? 2 * one_side - first : one_side, 1.0);
    const double gain = (bipolar ? 0.5 : 1) / (by_power ? std::sqrt(total) : total);

    // The series itself peaks at 1, where fixed point divides best.
    const double peak = detail::greater(terms.sum(), 1.0);
    series_ = {terms, 1 / peak};
    output_gain_ = detail::Gain<R>{(two_sided ? 2 : 1) * gain * peak};
    constexpr double negligible =
        1e-18; // Less counts as 0, as in `Gain`, to keep clear of subnormals.
    centre_amplitude_ = static_cast<R>(terms.first > negligible ? gain * terms.first : 0);
  }

  /// Gives one train at lanes of the two phases.
  template <class W> UNDULA_DETAIL_INLINE auto train(W theta, W beta) const noexcept {
    // The series is of cosines, and a sine is a cosine a quarter cycle late.
    if (sine_form) theta = theta - detail::top<Word>(detail::half_cycle / 2);
    if constexpr (two_sided) {
      return (output_gain_(series_(W{}, beta)) - centre_amplitude_) * detail::cosine<R>(theta);
    } else {
      return output_gain_(series_(theta, beta));
    }
  }

  /// Gives the output samples at lanes of the two phases.
  template <class W> UNDULA_DETAIL_INLINE auto at(W theta, W beta) const noexcept {
    constexpr int shift = detail::level_shift(level);
    beta += beta_flip_;
    auto sum = train(theta, beta);
    if constexpr (bipolar) sum = sum - train(W{theta - theta_lag_}, W{beta - beta_lag_});
    return detail::to_sample<T, shift>(sum);
  }

  void advance(std::size_t count) noexcept {
    accumulator_.phase += count * accumulator_.increment.value;
    beta_ += count * beta_step_;
  }

  Series series_;
  detail::Gain<R> output_gain_;
  R centre_amplitude_{}; // the partial that both sides share
  Phase beta_ = 0;
  Phase beta_step_ = 0;
  Word beta_flip_ = 0; // a negative rolloff is a shift of half a cycle (Fig. 15)
  Word theta_lag_ = 0;
  Word beta_lag_ = 0;
  detail::Rolloff rolloff_{0.5};
  double spacing_ = 1;
  Phase whole_spacing_ = 1;
  Phase fractional_spacing_ = 0;
  double lag_ = 0.5;
  std::size_t partials_ = detail::most_partials;
  bool fade_ = true;
};

template <class T, class Form, class Sides, class Norm, class Polarity>
inline constexpr bool detail::is_ours<Dsf<T, Form, Sides, Norm, Polarity>> = true;

} // namespace undula
