#pragma once

#include <undula/classic/integrators.hpp>
#include <undula/edge/oscillator.hpp>

namespace undula::detail {

/// Sums a shape's derivative, with a windowed sinc for each edge, and integrates it.
///
/// The triangle's impulses are its changes of slope, g(f, d) each. So its gain stands before both
/// integrators, and a change of frequency or width is one more impulse, which corrects their state.
template <class R, class K, Shape S> struct IntegratingMethod {
  using Real = R;
  static constexpr unsigned taken = if_floating<R>(takes::frequency); // the start needs `double`
  static constexpr std::size_t lead = 8; // a sample would do, but whole vectors are faster
  static constexpr int latency = K::taps / 2 + lead;
  static constexpr std::size_t span = taps_of<K> + 2 * lead;
  static constexpr double peak = rippled_peak(S);
  static constexpr bool integrates = true;

  /// A sum leads an integral by half a sample, so the impulse of a jump comes that much later.
  /// Before two integrators it is differenced.
  static void add(R* sums, std::size_t at, Discontinuity<R> edge, Phase /*motion*/) noexcept {
    if (S == Shape::triangle && edge.order == 1) {
      return impulse(sums, at + lead, edge.ago, edge.size);
    }
    constexpr Time half{0.5};
    const std::size_t later = at + lead + (edge.ago < half ? 1 : 0);
    const Time ago = edge.ago + (edge.ago < half ? half : -half);
    if constexpr (S == Shape::triangle) impulse(sums, later - 1, ago, edge.size);
    impulse(sums, later, ago, S == Shape::triangle ? -edge.size : edge.size);
  }

  /// The saw's steady rise, or the change in the square's mean.
  UNDULA_DETAIL_INLINE static R base(Phase motion, Share first_width, Share last_width) noexcept {
    if constexpr (S == Shape::saw) return to_real<R, 63>(as_signed(motion));
    if constexpr (S == Shape::triangle) return R{};
    return to_real<R, 61>(trimmed<Word<R>>(first_width) - trimmed<Word<R>>(last_width));
  }

  template <class P> static void write_bases(const P& path, R* sums) noexcept {
    const auto& track = path.track;
    sums[0] = base(track.start.latest.increment, path.before.last_width, track.width().at(0));
    for (std::size_t i = 1; i < track.count; ++i) {
      sums[i] = base(track.increment(i - 1), track.width().at(i - 1), track.width().at(i));
    }
    pad(sums, track.count);
  }

private:
  /// Two integrators turn the least error of area into an offset, so the middle tap makes it good.
  static void impulse(R* sums, std::size_t at, Time ago, R size) noexcept {
    if constexpr (S == Shape::triangle) {
      std::array<R, taps_of<K> + widest_lanes<R>> taps{};
      add_kernel<K, 0>(taps.data(), 0, ago, size);
      R area{};
      for (std::size_t i = 0; i < taps_of<K>; ++i) sums[at + i] += taps[i], area += taps[i];
      sums[at + taps_of<K> / 2] += size - area;
    } else {
      add_kernel<K, 0>(sums, at, ago, size);
    }
  }
};

template <Sample T, Shape S, class K, class Method = IntegratingMethod<LeakyReal<T, S>, K, S>>
class IntegratedSws : public SingleWave<IntegratedSws<T, S, K>, T, S, Method> {
  using Base = typename IntegratedSws::SingleWave;
  using R = typename Method::Real;
  friend Base;
  friend typename Base::EdgeEngine;
  friend typename Base::Clocked;

public:
  IntegratedSws() noexcept : IntegratedSws{default_sample_rate} {}
  explicit IntegratedSws(double sample_rate) noexcept : Base{sample_rate} { rate_changed(); }

  /// The corner frequency of the integrators; 1 Hz until set.
  void set_leak(double hz) noexcept {
    integrators_.set_leak(hz);
    rate_changed();
  }

private:
  using Base::clock_;

  /// The leak is a share of the rate, and follows no other setting.
  void rate_changed() noexcept {
    integrators_.tune(clock_.rate());
    changed();
  }

  /// Works out what all the edges before the run-up leave in the integrators. The triangle's first
  /// slope is not among that, since the run-up adds it.
  void changed() noexcept {
    if (!this->is_fresh()) return;
    const Phase phase = this->pre_roll_start(), motion = clock_.increment.value;
    const Share width = as_signed(clock_.width.value);
    const auto exact = static_cast<double>(Outline<S, R>::at(width)(top<Word<R>>(phase)));
    const double once = exact + integrators_.leaked(1, phase, motion, width);
    const double slope = -integrators_.loss() * once;
    start_slope_ = static_cast<R>(slope);
    start_value_ = static_cast<R>(
        S == Shape::triangle ? exact + integrators_.leaked(2, phase, motion, width) + slope : once);
  }

  void before_past(std::size_t sample) noexcept {
    if (sample == 0) integrators_.clear(), this->wave_ = {};
    if (sample == Method::latency) integrators_.add(start_value_, start_slope_);
  }

  template <std::size_t N> UNDULA_DETAIL_INLINE void finish(R* sums, std::size_t count) noexcept {
    integrators_.template run<N>(sums, count);
  }

  Integrators<R, S> integrators_;
  R start_value_{};
  R start_slope_{};
};

} // namespace undula::detail
