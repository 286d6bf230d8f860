#pragma once

// `method::Sws`: the derivative of a shape is a train of impulses, one at each edge. The engine
// sums that train from windowed sincs, and leaky integrators turn it into the shape. Stilson and
// Smith 1996, 3.8 and 4.1.

#include <array>
#include <cstddef>

#include <undula/classic/integrators.hpp>
#include <undula/edge/engine.hpp>
#include <undula/edge/residuals.hpp>
#include <undula/edge/shapes.hpp>

namespace undula::detail {

/// The engine's method for a shape's derivative; compare edge/blep_method.hpp.
///
/// A triangle is integrated twice, and its impulses are its changes of slope. So its gain stands
/// before both integrators, and a change of pitch or width is one more impulse, which corrects
/// their state.
template <class R, class K, Shape S> struct IntegratingMethod {
  using Real = R;

  /// An impulse may be moved by a sample either way. Whole vectors of room are faster than that.
  static constexpr std::size_t margin = 8;
  static constexpr int latency = K::taps / 2 + margin;
  static constexpr std::size_t span = taps_of<K> + 2 * margin;
  static constexpr bool integrates = true;

  /// The derivative between the edges, in one step: the saw's steady rise, or the change in the
  /// square's mean.
  UNDULA_DETAIL_INLINE static R slope(Phase increment, KnobValue first_width,
                                      KnobValue last_width) noexcept {
    if constexpr (S == Shape::saw) return to_real<R, phase_bits - 1>(as_signed(increment));
    if constexpr (S == Shape::triangle) return R{};
    return to_real<R, knob_bits - 1>(trimmed<Word<R>>(first_width) - trimmed<Word<R>>(last_width));
  }

  /// Writes the `slope` of each step of a chunk.
  template <class Chunk>
  static void write_slopes(const Chunk& chunk, KnobValue width_before, R* to) noexcept {
    const auto width = chunk.width();
    to[0] = slope(chunk.start.latest.increment, width_before, width.at(0));
    for (std::size_t i = 1; i < chunk.count; ++i) {
      to[i] = slope(chunk.increment(i - 1), width.at(i - 1), width.at(i));
    }
    pad(to, chunk.count);
  }

  R* sums;
  std::size_t at;
  Phase motion;

  /// A sum leads an integral by half a sample, so the impulse of a jump comes that much later.
  /// Before two integrators it is also differenced.
  void add_jump(SampleTime ago, R size) const noexcept {
    if (size == R{}) return;
    const bool falls_in_next_step = ago < half_sample;
    const std::size_t later = at + margin + (falls_in_next_step ? 1 : 0);
    const SampleTime later_ago = falls_in_next_step ? ago + half_sample : ago - half_sample;
    if constexpr (S == Shape::triangle) {
      add_impulse(later - 1, later_ago, size);
      add_impulse(later, later_ago, -size);
    } else {
      add_impulse(later, later_ago, size);
    }
  }

  void add_corner(SampleTime ago, R slope_change) const noexcept {
    if (slope_change != R{}) add_impulse(at + margin, ago, slope_change);
  }

  /// Every step of this triangle is drawn straight, and so has no curvature.
  static void add_curvature(SampleTime /*ago*/, R /*second*/, R /*third*/) noexcept {}

private:
  void add_impulse(std::size_t first, SampleTime ago, R size) const noexcept {
    if constexpr (S == Shape::triangle) {
      // Two integrators turn the least error of area into an offset, so the middle tap makes it
      // good.
      std::array<R, taps_of<K> + widest_lanes<R>> taps{};
      add_kernel<K, 0>(taps.data(), 0, ago, size);
      R area{};
      for (std::size_t i = 0; i < taps_of<K>; ++i) {
        sums[first + i] += taps[i];
        area += taps[i];
      }
      sums[first + taps_of<K> / 2] += size - area;
    } else {
      add_kernel<K, 0>(sums, first, ago, size);
    }
  }
};

/// The engine's mixer for such a derivative: it runs the sums through the integrators.
template <class T, Shape S> struct IntegratingMixer {
  using R = LeakyReal<T, S>;
  using Scaler = SingleWaveMixer<T, rippled_peak(S)>;
  static constexpr double level = Scaler::level;

  Integrators<R, S> integrators;

  UNDULA_DETAIL_INLINE T mix_sample(const AccumulatorState& now, std::array<R, 1> sums) noexcept {
    integrators.template run<1>(sums.data(), 1);
    return Scaler::mix_sample(now, sums);
  }

  template <std::size_t N, class Sums>
  UNDULA_DETAIL_INLINE void mix_chunk(const ChunkBase<Word<R>>& chunk, Sums& sums,
                                      T* out) noexcept {
    integrators.template run<N>(sums[0].data(), chunk.count);
    Scaler::template mix_chunk<N>(chunk, sums, out);
  }
};

/// A note's start is worked out in `double`, so only floating point can take inputs.
template <Sample T, Shape S, class K, class R = LeakyReal<T, S>>
class IntegratedSws
    : public EdgeEngine<IntegratedSws<T, S, K>, T, inputs_of(S, if_floating<T>(takes::frequency)),
                        IntegratingMethod<R, K, S>, AllWaves<WaveOf<S, R>>,
                        IntegratingMixer<T, S>> {
  using Base = typename IntegratedSws::EdgeEngine;
  friend Base;
  friend typename Base::PhaseOscillator;
  friend typename Base::Playable;

public:
  IntegratedSws() noexcept : IntegratedSws{default_sample_rate} {}
  explicit IntegratedSws(double sample_rate) noexcept : Base{sample_rate} { rate_changed(); }

  /// Sets the corner frequency of the integrators. It is 1 Hz until set.
  void set_leak(double hz) noexcept {
    integrators().set_leak(hz);
    rate_changed();
  }

private:
  using Base::accumulator_;

  /// The integrators' scratch array holds no more.
  static constexpr std::size_t longest_ramped_chunk = chunk_length;

  Integrators<R, S>& integrators() noexcept { return this->mixer_.integrators; }

  /// The leak is a part of the rate, and follows no other setting.
  void rate_changed() noexcept {
    integrators().tune(accumulator_.rate());
    changed();
  }

  /// Works out what all the edges before the pre-roll leave in the integrators. The triangle's
  /// first slope is not part of that, since the pre-roll adds it.
  void changed() noexcept {
    if (!this->is_fresh()) return;
    const Phase phase = this->pre_roll_start();
    const Phase increment = accumulator_.increment.value;
    const KnobValue width = as_signed(accumulator_.width.value);
    const auto naive = WaveOf<S, R>{}.held_at(knob_to_word<Word<R>>(width));
    const auto lossless = static_cast<double>(naive(top<Word<R>>(phase)));

    const double after_one = lossless + integrators().leaked(1, phase, increment, width);
    const double slope = -integrators().loss() * after_one;
    start_slope_ = static_cast<R>(slope);
    if constexpr (S == Shape::triangle) {
      const double after_two = lossless + integrators().leaked(2, phase, increment, width);
      start_value_ = static_cast<R>(after_two + slope);
    } else {
      start_value_ = static_cast<R>(after_one);
    }
  }

  /// Integrators forget nothing, so they and the buffer are cleared. The start's values go in when
  /// the pre-roll's first step comes out of the buffer.
  void before_pre_roll_sample(std::size_t sample) noexcept {
    if (sample == 0) {
      integrators().clear();
      this->buffers_ = {};
    }
    if (sample == Base::latency) integrators().add(start_value_, start_slope_);
  }

  R start_value_{};
  R start_slope_{};
};

} // namespace undula::detail
