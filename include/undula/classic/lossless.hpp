#pragma once

#include <undula/classic/summed_train.hpp>
#include <undula/edge/shapes.hpp>

namespace undula::detail {

/// The waveform without its leak, at a speed and a width, or at lanes of them.
template <Shape S, class V> struct Lossless {
  static constexpr bool twice = S == Shape::triangle;

  V speed{};
  V width = splat<lane_count<V>>(0.5);
  SummedTrain<V> train{speed};

  /// Of the train, on its way into the integrators. The triangle's is g(f, d) f.
  [[nodiscard]] UNDULA_DETAIL_INLINE V gain() const noexcept {
    return twice ? speed * speed * 2 / (width * (1 - width)) : speed * (S == Shape::saw ? -2 : 2);
  }

  /// What they take in for the sample at phase p.
  [[nodiscard]] UNDULA_DETAIL_INLINE V input(V p) const noexcept {
    const V at = twice ? p : p - speed * 0.5;
    return gain() *
           (S == Shape::saw ? train.pulses(at) - 1 : train.pulses(at) - train.pulses(at - width));
  }

  /// The last integrator's state before that sample.
  [[nodiscard]] UNDULA_DETAIL_INLINE V value(V p) const noexcept {
    if constexpr (twice)
      return (train.twice(p) - train.twice(p - width)) * 2 / (width * (1 - width));
    else if constexpr (S == Shape::saw)
      return train.once(p - speed) * -2;
    else
      return (train.once(p - speed) - train.once(p - speed - width)) * 2;
  }

  /// The triangle's first integrator, likewise.
  [[nodiscard]] UNDULA_DETAIL_INLINE V slope([[maybe_unused]] V p) const noexcept {
    if constexpr (twice) {
      const V midway = p - speed * 0.5;
      return (train.once(midway) - train.once(midway - width)) * speed * 2 / (width * (1 - width));
    }
    return V{};
  }
};

/// The same at each sample of a chunk.
struct LosslessChunk {
  Column<double> phases, speeds, widths; // are given
  Column<double> values, slopes, inputs;
  Column<double> ends; ///< the values after each sample

  /// Unless `Exact`, an end is a sum that is right to 1e-6, which is close enough for `float`.
  template <Shape S, bool Exact> void work_out(std::size_t count) noexcept {
    with_widest_lanes<double>([this, count](auto n) UNDULA_DETAIL_INLINE_LAMBDA {
      for (std::size_t i = 0; i < count; i += n) {
        const Lossless<S, Lanes<double, n>> wave{load<n>(&speeds[i]), load<n>(&widths[i])};
        const auto p = load<n>(&phases[i]);
        const auto value = wave.value(p), slope = wave.slope(p), input = wave.input(p);
        store(&values[i], value), store(&slopes[i], slope), store(&inputs[i], input);
        store(&ends[i], Exact ? wave.value(p + wave.speed) : value + slope + input);
      }
    });
  }
};

} // namespace undula::detail
