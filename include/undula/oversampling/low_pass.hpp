#pragma once

#include <array>
#include <cstddef>

#include <undula/core/delay.hpp>
#include <undula/core/real.hpp>
#include <undula/impulse/kernels.hpp>

namespace undula::detail {

/// Half of a symmetric FIR: the kernel `K` at `Factor` points a sample, from its middle outward,
/// scaled for unit gain at DC. The middle tap is halved, since it counts on both sides.
template <class R, class K, std::size_t Factor>
inline constexpr auto low_pass_taps = [] {
  std::array<double, Factor * K::taps / 2> taps{};
  double area = 0;
  for (std::size_t i = 0; i < taps.size(); ++i) {
    taps[i] = K::at(static_cast<double>(i) / Factor) / (i == 0 ? 2 : 1);
    area += 2 * taps[i];
  }
  std::array<R, taps.size()> rounded{};
  for (std::size_t i = 0; i < taps.size(); ++i) rounded[i] = static_cast<R>(taps[i] / area);
  return rounded;
}();

/// A polyphase low-pass filter that keeps one sample in `Factor`. The input comes in frames of
/// `Factor` samples, and branch b holds sample b of each frame. The output is centred on the branch
/// `Centre`. The filter is symmetric, so the two inputs that share a tap are added before they are
/// multiplied.
template <class T, class K, std::size_t Factor, std::size_t Centre> class LowPass {
  using R = Real<T>;

public:
  /// The filter's length in frames. Its latency is half of that.
  static constexpr std::size_t span = K::taps;

  /// The caller writes a chunk's frames from index `span` on, and `run` puts the past before them.
  using Branches = std::array<typename Delay<R, span>::Buffer, Factor>;

  /// Filters `count` frames into `out`. `to_samples` converts lanes of `R` to lanes of the output.
  template <std::size_t N, class F>
  UNDULA_DETAIL_INLINE void run(Branches& branches, std::size_t count, T* out,
                                F to_samples) noexcept {
    for (std::size_t b = 0; b < Factor; ++b) past_[b].template pass<N>(branches[b], count);
    write_out<N>(out, count, [&](std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      Lanes<R, N> total{};
      for (std::size_t b = 0; b < Factor; ++b) {
        // These two inputs lie b fast samples after and before the centre.
        const R* const later =
            &branches[(Centre + b) % Factor][i + span / 2 + (Centre + b) / Factor];
        const R* const earlier =
            &branches[(Centre + Factor - b) % Factor][i + span / 2 - (b > Centre ? 1 : 0)];
        Lanes<R, N> sum{};
        const std::size_t pairs = b == 0 && is_nyquist_filter ? 1 : span / 2;
        UNDULA_DETAIL_UNROLL_SOME
        for (std::size_t k = 0; k < pairs; ++k) {
          const auto pair = load<N>(later + k) + load<N>(earlier - k);
          const auto tap = splat<N>(low_pass_taps<R, K, Factor>[k * Factor + b]);
          sum += has_headroom ? pair * tap : wide_times(pair, tap);
        }
        total += sum;
      }
      return to_samples(total);
    });
  }

private:
  /// Whether samples are under 16, so that a pair of them is well within a plain `Q28` product.
  static constexpr bool has_headroom = level_for<T>(16) < 1;

  /// A sinc that is cut off at Nyquist is 0, within rounding, at every whole sample but its middle.
  /// The centre branch then needs only one tap.
  static constexpr bool is_nyquist_filter = magnitude(K::at(1)) < 1e-12 * K::at(0);

  std::array<Delay<R, span>, Factor> past_;
};

} // namespace undula::detail
