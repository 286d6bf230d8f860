#pragma once

// The classic waveforms as integrators without a leak would give them, from a band-limited impulse
// train:
//
//     saw       the train less its mean, summed once
//     square    the train less a copy that is later by the width, summed once
//     triangle  the same bipolar train, summed twice
//
// The leaky waveforms use these values to put their integrators in the steady state.
// Stilson and Smith 1996.

#include <undula/classic/summed_train.hpp>
#include <undula/edge/shapes.hpp>

namespace undula::detail {

/// One such waveform, at a speed in cycles a sample and a width, or at lanes of them.
template <Shape S, class V> struct Lossless {
  static constexpr bool is_triangle = S == Shape::triangle;

  V speed{};
  V width = splat<lane_count<V>>(0.5);
  SummedTrain<V> train{speed};

  /// The gain of the train on its way into the integrators. The triangle's is the paper's g(f, d)
  /// f.
  [[nodiscard]] UNDULA_DETAIL_INLINE V gain() const noexcept {
    if constexpr (is_triangle) {
      return speed * speed * 2 / (width * (1 - width));
    } else {
      return speed * (S == Shape::saw ? -2 : 2);
    }
  }

  /// The integrators' input for the sample at phase p.
  [[nodiscard]] UNDULA_DETAIL_INLINE V input(V p) const noexcept {
    // One running sum leads by half a sample, so its train is read that much earlier.
    const V at = is_triangle ? p : p - speed * 0.5;
    return gain() *
           (S == Shape::saw ? train.pulses(at) - 1 : train.pulses(at) - train.pulses(at - width));
  }

  /// The last integrator's state before the sample at phase p.
  [[nodiscard]] UNDULA_DETAIL_INLINE V value(V p) const noexcept {
    if constexpr (is_triangle) {
      return (train.twice(p) - train.twice(p - width)) * 2 / (width * (1 - width));
    } else if constexpr (S == Shape::saw) {
      return train.once(p - speed) * -2;
    } else {
      return (train.once(p - speed) - train.once(p - speed - width)) * 2;
    }
  }

  /// The state of the triangle's first integrator before the sample at phase p; 0 for other shapes.
  [[nodiscard]] UNDULA_DETAIL_INLINE V slope([[maybe_unused]] V p) const noexcept {
    if constexpr (is_triangle) {
      const V midway = p - speed * 0.5;
      return (train.once(midway) - train.once(midway - width)) * speed * 2 / (width * (1 - width));
    }
    return V{};
  }
};

/// `Lossless` at each sample of a chunk, under a speed and a width that may change at every sample.
struct LosslessChunk {
  // The caller fills these three.
  Column<double> phases;
  Column<double> speeds;
  Column<double> widths;

  // `work_out` fills these four.
  Column<double> values;
  Column<double> slopes;
  Column<double> inputs;
  Column<double> ends; ///< the value after each sample, at that sample's speed and width

  /// Works out `count` samples. With `Exact`, each end is evaluated afresh. Otherwise it is one
  /// step of the integrators, which is right to 1e-6 and so close enough for `float`.
  template <Shape S, bool Exact> void work_out(std::size_t count) noexcept {
    with_widest_lanes<double>([this, count](auto n) UNDULA_DETAIL_INLINE_LAMBDA {
      for (std::size_t i = 0; i < count; i += n) {
        const Lossless<S, Lanes<double, n>> wave{load<n>(&speeds[i]), load<n>(&widths[i])};
        const auto p = load<n>(&phases[i]);
        const auto value = wave.value(p);
        const auto slope = wave.slope(p);
        const auto input = wave.input(p);
        store(&values[i], value);
        store(&slopes[i], slope);
        store(&inputs[i], input);
        store(&ends[i], Exact ? wave.value(p + wave.speed) : value + slope + input);
      }
    });
  }
};

} // namespace undula::detail
