#pragma once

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
struct Cosine {}; ///< Each is a cosine, and so the sum is a pulse.

struct OneSided {}; ///< Partials rise from the frequency.
struct TwoSided {}; ///< They spread both ways from it: a formant.

struct ByPeak {};  ///< The amplitudes add up to 1.
struct ByPower {}; ///< Their squares do: as loud as a full sine.

} // namespace dsf

/// Partials at f * (1 + k * spacing) with amplitudes a^k, at one cost however many there are. Pick
/// it for formants, inharmonic tones and brightness under one control. None passes Nyquist.
/// Bipolar, it is half the difference of two such trains, the second later by the width.
/// Moorer's formula, from Stilson and Smith 1996, 3.5 and 5.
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

  /// By power, there is room for 4096 equal partials.
  static constexpr double level = detail::level_for<T>(by_power ? 64 : 1);

  Dsf() noexcept : Dsf{detail::default_sample_rate} {}
  explicit Dsf(double sample_rate) noexcept : Base{sample_rate} { set_spacing(1); }

  /// Each partial's amplitude over the one before, of any sign and size; a half until set.
  void set_rolloff(double a) noexcept {
    const double held = detail::limit(a, 1e6);
    rolloff_ = detail::Rolloff{detail::magnitude(held)};
    flip_ = held < 0 ? detail::top<Word>(detail::half_cycle) : 0;
    changed();
  }

  /// The gap between partials over the frequency, 0 or more; 1 until set.
  void set_spacing(double ratio) noexcept {
    spacing_ = detail::greater(detail::limit(ratio, 1e6), 0.0);
    whole_spacing_ = detail::fixed_point(spacing_, 0), part_spacing_ = detail::to_phase(spacing_);
    apply(detail::Width{}, detail::Ramp::held(lag_));
    changed();
  }

  /// No more than this many partials on a side, the first included; all below Nyquist until set.
  void set_partials(std::size_t count) noexcept {
    partials_ = count;
    changed();
  }

  /// Whether the top partial fades as it nears Nyquist (the default), or leaves at once.
  void set_fade(bool fade) noexcept {
    fade_ = fade;
    changed();
  }

private:
  using Base::accumulator_;
  using Base::apply;
  static constexpr bool follows_ramps = false;

  /// Bipolar, the width is the lag of the negative train.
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
      detail::Column<Word> thetas, betas;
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

  /// `phase`, taken as positive, times the spacing. A whole spacing is exact, and never drifts.
  [[nodiscard]] Phase spaced(Phase phase) const noexcept {
    return phase * whole_spacing_ + detail::multiply_high(phase, part_spacing_);
  }

  void changed() noexcept {
    const Phase motion = accumulator_.increment.value;
    beta_step_ = motion < detail::half_cycle ? spaced(motion) : 0 - spaced(0 - motion);
    if (this->is_fresh()) beta_ = spaced(accumulator_.phase);

    const double speed = detail::magnitude(detail::to_cycles(motion));
    const auto band = detail::Band::below_nyquist(speed, speed * spacing_, partials_, fade_);
    const detail::GeometricTerms terms{band, rolloff_};
    const double all = by_power ? terms.sum_of_squares() : terms.sum();
    const double first = by_power ? terms.first * terms.first : terms.first;
    const double total = detail::greater(two_sided ? 2 * all - first : all, 1.0);
    const double gain = (bipolar ? 0.5 : 1) / (by_power ? std::sqrt(total) : total);

    // The series itself peaks at 1, where fixed point divides best.
    const double peak = detail::greater(terms.sum(), 1.0);
    series_ = {terms, 1 / peak};
    after_ = detail::Gain<R>{(two_sided ? 2 : 1) * gain * peak};
    centre_ = static_cast<R>(terms.first > 1e-18 ? gain * terms.first : 0);
  }

  template <class W> UNDULA_DETAIL_INLINE auto train(W theta, W beta) const noexcept {
    if (sine_form) theta = theta - detail::top<Word>(detail::half_cycle / 2);
    if constexpr (two_sided) {
      return (after_(series_(W{}, beta)) - centre_) * detail::cosine<R>(theta);
    } else {
      return after_(series_(theta, beta));
    }
  }

  template <class W> UNDULA_DETAIL_INLINE auto at(W theta, W beta) const noexcept {
    constexpr int shift = detail::level_shift(level);
    beta += flip_;
    auto sum = train(theta, beta);
    if constexpr (bipolar) sum = sum - train(W{theta - theta_lag_}, W{beta - beta_lag_});
    return detail::to_sample<T, shift>(sum);
  }

  void advance(std::size_t count) noexcept {
    accumulator_.phase += count * accumulator_.increment.value;
    beta_ += count * beta_step_;
  }

  Series series_;
  detail::Gain<R> after_;
  R centre_{}; // the partial that both sides share
  Phase beta_ = 0;
  Phase beta_step_ = 0;
  Word flip_ = 0; // a negative rolloff is a shift of half a cycle (Fig. 15)
  Word theta_lag_ = 0;
  Word beta_lag_ = 0;
  detail::Rolloff rolloff_{0.5};
  double spacing_ = 1;
  Phase whole_spacing_ = 1;
  Phase part_spacing_ = 0;
  double lag_ = 0.5;
  std::size_t partials_ = detail::most_partials;
  bool fade_ = true;
};

template <class T, class Form, class Sides, class Norm, class Polarity>
inline constexpr bool detail::is_ours<Dsf<T, Form, Sides, Norm, Polarity>> = true;

} // namespace undula
