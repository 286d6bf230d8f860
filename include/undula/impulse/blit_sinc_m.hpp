#pragma once

#include <cstddef>

#include <undula/core/accumulator/shaped.hpp>
#include <undula/edge/shapes.hpp>
#include <undula/impulse/polarity.hpp>
#include <undula/impulse/scaling.hpp>
#include <undula/impulse/series.hpp>

namespace undula {

/// A train of impulses from the periodic sinc: exactly band-limited, with no latency, at one cost
/// for every pitch. Inputs go through the setters, sample by sample. Each impulse has unit area,
/// unless `Scaling` holds the peak or the power. Stilson and Smith 1996, Eq. 3 and 4.3.
template <Sample T, detail::Polarity Polarity = polarity::Unipolar,
          detail::Scaling Scaling = scaling::ByArea>
class BlitSincM : public detail::Shaped<BlitSincM<T, Polarity, Scaling>, T,
                                        detail::closed_form_inputs<T, Polarity>> {
  using Base = typename BlitSincM::Shaped;
  using R = detail::Real<T>;
  friend Base;
  friend typename Base::PhaseOscillator;
  friend typename Base::Playable;

public:
  using Base::Base;
  static constexpr double level = detail::level_for<T>(detail::train_peak<Scaling>);

  /// No more than this many harmonics; all below Nyquist until set.
  void set_harmonics(std::size_t count) noexcept {
    harmonics_ = count;
    changed();
  }

  /// Whether the top harmonic fades as it nears Nyquist (the default), or leaves at once.
  void set_fade(bool fade) noexcept {
    fade_ = fade;
    changed();
  }

private:
  static constexpr bool follows_ramps = false;

  template <class In> void render(std::span<T> out, [[maybe_unused]] const In& in) noexcept {
    if constexpr (In::present) {
      if (in.frequency || in.width) return this->retune_each_sample(out, in);
    }
    Base::render(out, detail::NoInputs{});
  }

  /// Bipolar, the width is the phase of the negative pulse.
  template <class S> void apply(S setting, const detail::Ramp& ramp) noexcept {
    this->accumulator_.follow(setting, ramp);
    if (S::index == detail::Frequency::index) changed();
  }

  void changed() noexcept {
    const double speed = detail::magnitude(detail::to_cycles(this->accumulator_.increment.value));
    const auto band = detail::Band::below_nyquist(speed, speed, harmonics_, fade_);
    series_ = {band, detail::sinc_gain<Scaling, detail::is_bipolar<Polarity>>(band, speed)};
  }

  [[nodiscard]] auto shape() const noexcept {
    return [series = series_, lag = detail::top<detail::Word<R>>(this->accumulator_.width.value
                                                                 << 2)]<class W>(W phase)
               UNDULA_DETAIL_INLINE_LAMBDA {
                 const auto pulse = series(phase);
                 return detail::is_bipolar<Polarity> ? pulse - series(W{phase - lag}) : pulse;
               };
  }

  detail::SincSeries<R> series_;
  std::size_t harmonics_ = detail::most_partials;
  bool fade_ = true;
};

template <class T, class Polarity, class Scaling>
inline constexpr bool detail::is_ours<BlitSincM<T, Polarity, Scaling>> = true;

} // namespace undula
