#pragma once

// Pink noise, from eight one-pole filters in parallel. With pole p and gain g, each one is
//
//     s[n] = p * s[n - 1] + g * x[n]
//
// and the output is the sum of their states. A sample at a time, every step waits for the one
// before. So the filters are run a vector of N samples at a time, from the states before that
// vector:
//
//     s[i] = p^(i + 1) * s[-1] + the sum over j <= i of g * p^(i - j) * x[j]
//
// Only s[N - 1] is needed for each filter by itself. The outputs need only sums over all the
// filters, which are two products of a matrix and a vector.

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

/// The RMS gain of those filters together, for white noise.
inline constexpr double pink_rms_gain = 1.79874;

/// Multiplies a matrix of `Count` columns by the vector `x`. Even and odd columns are summed apart,
/// which halves the wait for the adder.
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

/// The bank of filters, run a vector of samples at a time.
template <class R> class PinkFilter {
public:
  static constexpr std::size_t history = 0;

  /// Starts each filter at a random state of its steady variance.
  explicit PinkFilter(Seed seed) noexcept {
    // Neighbouring filters pass nearly the same noise, so their states are drawn correlated. The
    // squares of these two weights add up to 1, which keeps the variance.
    constexpr double correlation = 0.8;
    constexpr double independent = 0.6;
    constexpr double white_variance = 1.0 / 3;
    double draw = unit_draw(seed, poles);
    for (std::size_t k = 0; k < poles; ++k) {
      draw = correlation * draw + independent * unit_draw(seed, k);
      const double variance = white_variance / (1 - pink_poles[k] * pink_poles[k]);
      states_[k] = static_cast<R>(draw * scale * pink_gains[k] * std::sqrt(variance));
    }
  }

  static void tune(double /*rate*/) noexcept {}

  template <class F>
  UNDULA_DETAIL_INLINE void run(const R* white, std::size_t count, F write) noexcept {
    for (std::size_t done = 0; done < count;) {
      const std::size_t vectors = lesser((count - done) / lanes, batch);
      if (vectors > 0) {
        done += run_batch<lanes>(white, done, vectors, write);
      } else {
        done += run_batch<1>(white, done, 1, write);
      }
    }
  }

private:
  static constexpr std::size_t poles = pink_poles.size();
  static constexpr std::size_t lanes = lesser(native_lanes<R>, poles);
  static constexpr double scale = coloured_rms * std::numbers::sqrt3 / pink_rms_gain;
  static constexpr std::size_t batch = 2 * lanes; // the vectors that share one load of each table
  using Row = std::array<R, poles>;

  struct Tables {
    /// The whole bank's impulse response, after a run of zeros. Each column of its convolution
    /// matrix is then a single load.
    std::array<R, 2 * poles> bank_response{};
    std::array<Row, poles> powers{};         ///< [i][k] is pole k to the power i + 1
    std::array<Row, poles> decay{};          ///< [k][i] is the same, transposed
    std::array<Row, poles> pole_responses{}; ///< [i][k] is filter k's impulse response at sample i
  };

  alignas(64) static constexpr Tables tables = [] {
    Tables made;
    for (std::size_t k = 0; k < poles; ++k) {
      double power = 1;
      for (std::size_t i = 0; i < poles; ++i) {
        made.pole_responses[i][k] = static_cast<R>(scale * pink_gains[k] * power);
        made.bank_response[poles + i] += made.pole_responses[i][k];
        power *= static_cast<double>(static_cast<R>(pink_poles[k]));
        made.powers[i][k] = static_cast<R>(power);
        made.decay[k][i] = made.powers[i][k];
      }
    }
    return made;
  }();

  /// Filters some vectors of `N` samples, and gives the number of samples. It makes three passes,
  /// since the registers hold one table at a time.
  template <std::size_t N, class F>
  UNDULA_DETAIL_INLINE std::size_t run_batch(const R* white, std::size_t first, std::size_t vectors,
                                             F write) noexcept {
    white += first;

    // First, each filter's state steps from one vector to the next.
    alignas(64) std::array<Row, batch> states_before;
    sweep<lanes, poles>([&](auto m, std::size_t k) {
      auto state = load<m>(&states_[k]);
      for (std::size_t v = 0; v < vectors; ++v) {
        store(&states_before[v][k], state);
        state = dot<m, N>([&](std::size_t j) { return &tables.pole_responses[N - 1 - j][k]; },
                          white + v * N) +
                load<m>(&tables.powers[N - 1][k]) * state;
      }
      store(&states_[k], state);
    });
    // Second, each vector's own inputs are convolved with the bank's response.
    alignas(64) std::array<R, batch * N> from_inputs;
    for (std::size_t v = 0; v < vectors; ++v) {
      const auto column = [](std::size_t j) { return &tables.bank_response[poles - j]; };
      store(&from_inputs[v * N], dot<N, N>(column, white + v * N));
    }

    // Third, the decay of the states from before each vector is added.
    for (std::size_t v = 0; v < vectors; ++v) {
      const auto decayed = dot<N, poles>([](std::size_t k) { return tables.decay[k].data(); },
                                         states_before[v].data());
      write(load<N>(&from_inputs[v * N]) + decayed, first + v * N);
    }
    return vectors * N;
  }

  Row states_;
};

} // namespace detail

/// Noise that falls by 3 dB an octave, with equal power in each octave. Pick it for breath, wind or
/// rain, or as a test signal. Its RMS is 1/8 at every sample rate. The spectrum is flat under a
/// ten-thousandth of the rate.
///
///     PinkNoise<float> noise{48000.0, Seed{1}};
///     noise.process(block);
///     const float one_more = noise.next();
///
/// It inherits its calls from coloured.hpp: `next`, `process`, `set_sample_rate` and `sample_rate`.
template <Sample T>
class PinkNoise : public detail::Coloured<T, detail::PinkFilter<detail::Real<T>>> {
public:
  using PinkNoise::Coloured::Coloured;
};

} // namespace undula
