#pragma once

#include <array>
#include <cmath>

#include <undula/core/one_pole.hpp>
#include <undula/noise/coloured.hpp>

namespace undula {

namespace detail {

/// Eight one-pole filters in parallel: a least-squares fit in dB to 1 / sqrt(w), within 0.02 dB from
/// 20 Hz at 192 kHz to 20 kHz at 44.1 kHz. That slope has no scale, so one filter serves all rates.
inline constexpr std::array pink_poles = {0.999527, 0.997701, 0.991674, 0.970704, 0.899829, 0.686962, 0.234358, -0.485539};
inline constexpr std::array pink_gains = {0.019345, 0.021252, 0.037442, 0.069407, 0.128543, 0.23172, 0.462185, -0.038967};
inline constexpr double pink_rms_gain = 1.79874;

/// The bank, a vector of samples at a time: each output is the vector's inputs convolved plus the
/// decay of each state, and each state takes in the whole vector at once.
template <class R> class PinkFilter {
public:
  static constexpr std::size_t history = 0;

  /// Neighbouring poles hear nearly the same noise, so their states are drawn alike.
  explicit PinkFilter(Seed seed) noexcept {
    double draw = unit_draw(seed, poles);
    for (std::size_t k = 0; k < poles; ++k) {
      draw = 0.8 * draw + 0.6 * unit_draw(seed, k);
      const double variance = 1.0 / 3 / (1 - pink_poles[k] * pink_poles[k]);
      states_[k] = static_cast<R>(draw * scale * pink_gains[k] * std::sqrt(variance));
    }
  }

  static void tune(double /*rate*/) noexcept {}

  template <class F> UNDULA_DETAIL_INLINE void run(const R* white, std::size_t count, F give) noexcept {
    Row states = states_;
    sweep<lanes>(count, [&](auto n, std::size_t i) {
      auto y = convolve<n>(tables.response, white + i);
      UNDULA_DETAIL_UNROLL
      for (std::size_t k = 0; k < poles; ++k) y += load<n>(tables.decay[k].data()) * states[k];
      sweep<lanes, poles>([&](auto m, std::size_t k) {
        auto fed = load<m>(&tables.feed[n - 1][k]) * white[i];
        sweep<1, n, 1>([&](auto /*one*/, std::size_t j) { fed += load<m>(&tables.feed[n - 1 - j][k]) * white[i + j]; });
        store(&states[k], fed + load<m>(&tables.powers[n - 1][k]) * load<m>(&states[k]));
      });
      give(y, i);
    });
    states_ = states;
  }

private:
  static constexpr std::size_t poles = pink_poles.size();
  static constexpr std::size_t lanes = lesser(native_lanes<R>, poles);
  static constexpr double scale = coloured_rms * std::numbers::sqrt3 / pink_rms_gain;
  using Row = std::array<R, poles>;

  struct Tables {
    Response<R> response{};
    std::array<Row, poles> powers{}; // [i][k]: pole k to the power i + 1
    std::array<Row, poles> decay{};  // [k][i]: the same
    std::array<Row, poles> feed{};   // [i][k]: filter k's response after i samples
  };

  alignas(64) static constexpr Tables tables = [] {
    Tables made;
    for (std::size_t k = 0; k < poles; ++k) {
      double power = 1;
      for (std::size_t i = 0; i < poles; ++i) {
        made.feed[i][k] = static_cast<R>(scale * pink_gains[k] * power);
        made.response[most_lanes + i] += made.feed[i][k];
        power *= static_cast<double>(static_cast<R>(pink_poles[k]));
        made.decay[k][i] = made.powers[i][k] = static_cast<R>(power);
      }
    }
    return made;
  }();

  Row states_;
};

} // namespace detail

/// Noise that falls by 3 dB an octave, with equal power in each. Its RMS is 1/8 at every rate.
/// It is level under a ten-thousandth of the rate.
template <Sample T> class PinkNoise : public detail::Coloured<T, detail::PinkFilter<detail::Real<T>>> {
public:
  using PinkNoise::Coloured::Coloured;
};

} // namespace undula
