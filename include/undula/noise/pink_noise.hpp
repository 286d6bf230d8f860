#pragma once

#include <array>
#include <cmath>

#include <undula/noise/coloured.hpp>

namespace undula {

namespace detail {

/// Eight one-pole filters in parallel: a least-squares fit in dB to 1 / sqrt(w), within 0.02 dB
/// from 20 Hz at 192 kHz to 20 kHz at 44.1 kHz. That slope has no scale, so one filter serves all
/// rates.
inline constexpr std::array pink_poles = {0.999527, 0.997701, 0.991674, 0.970704,
                                          0.899829, 0.686962, 0.234358, -0.485539};
inline constexpr std::array pink_gains = {0.019345, 0.021252, 0.037442, 0.069407,
                                          0.128543, 0.23172,  0.462185, -0.038967};
inline constexpr double pink_rms_gain = 1.79874;

/// The sum of `Count` columns, column j times `x[j]`: in two chains, which halves the wait.
template <std::size_t N, std::size_t Count, class R, class F>
UNDULA_DETAIL_INLINE Lanes<R, N> dot(F column, const R* x) noexcept {
  auto even = load<N>(column(0)) * x[0];
  if constexpr (Count > 1) {
    auto odd = load<N>(column(1)) * x[1];
    sweep<2, Count, 2>([&](auto /*two*/, std::size_t j) {
      even += load<N>(column(j)) * x[j];
      odd += load<N>(column(j + 1)) * x[j + 1];
    });
    even += odd;
  }
  return even;
}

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

  template <class F>
  UNDULA_DETAIL_INLINE void run(const R* white, std::size_t count, F give) noexcept {
    for (std::size_t done = 0; done < count;) {
      const std::size_t vectors = lesser((count - done) / lanes, batch);
      done += vectors > 0 ? run_batch<lanes>(white, done, vectors, give)
                          : run_batch<1>(white, done, 1, give);
    }
  }

private:
  static constexpr std::size_t poles = pink_poles.size();
  static constexpr std::size_t lanes = lesser(native_lanes<R>, poles);
  static constexpr double scale = coloured_rms * std::numbers::sqrt3 / pink_rms_gain;
  static constexpr std::size_t batch = 2 * lanes;
  using Row = std::array<R, poles>;

  struct Tables {
    std::array<R, 2 * poles>
        response{}; // of the bank, behind zeros: a column of its matrix is one load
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
        made.response[poles + i] += made.feed[i][k];
        power *= static_cast<double>(static_cast<R>(pink_poles[k]));
        made.decay[k][i] = made.powers[i][k] = static_cast<R>(power);
      }
    }
    return made;
  }();

  /// Three passes, since the registers hold one table at a time.
  template <std::size_t N, class F>
  UNDULA_DETAIL_INLINE std::size_t run_batch(const R* white, std::size_t first, std::size_t vectors,
                                             F give) noexcept {
    white += first;
    alignas(64) std::array<Row, batch> before;
    sweep<lanes, poles>([&](auto m, std::size_t k) {
      auto state = load<m>(&states_[k]);
      for (std::size_t v = 0; v < vectors; ++v) {
        store(&before[v][k], state);
        state =
            dot<m, N>([&](std::size_t j) { return &tables.feed[N - 1 - j][k]; }, white + v * N) +
            load<m>(&tables.powers[N - 1][k]) * state;
      }
      store(&states_[k], state);
    });
    alignas(64) std::array<R, batch * N> fresh;
    for (std::size_t v = 0; v < vectors; ++v)
      store(&fresh[v * N],
            dot<N, N>([](std::size_t j) { return &tables.response[poles - j]; }, white + v * N));
    for (std::size_t v = 0; v < vectors; ++v) {
      const auto decayed =
          dot<N, poles>([](std::size_t k) { return tables.decay[k].data(); }, before[v].data());
      give(load<N>(&fresh[v * N]) + decayed, first + v * N);
    }
    return vectors * N;
  }

  Row states_;
};

} // namespace detail

/// Noise that falls by 3 dB an octave, with equal power in each. Its RMS is 1/8 at every rate.
/// It is level under a ten-thousandth of the rate.
template <Sample T>
class PinkNoise : public detail::Coloured<T, detail::PinkFilter<detail::Real<T>>> {
public:
  using PinkNoise::Coloured::Coloured;
};

} // namespace undula
