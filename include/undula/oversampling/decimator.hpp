#pragma once

#include <cassert>
#include <cstddef>
#include <span>

#include <undula/detail/dispatch.hpp>
#include <undula/oversampling/low_pass.hpp>

namespace undula {

/// A linear-phase FIR that brings a signal made at `Factor` times the sample rate down to that
/// rate. Pick it after anything that aliases unless it is oversampled, such as a waveshaper or deep
/// FM. It is flat within 0.01 dB up to 5/12 of the output's rate, and all from 7/12 up is 120 dB
/// down or more: at 48 kHz nothing folds under 20 kHz. Its gain is 1, so in `Fixed` an overshoot
/// saturates.
///
///     Decimator<float, 4> decimator;
///     std::array<float, 4 * 64> fast{}; // Fill this at four times the rate.
///     decimator.process(fast, block);   // The block has 64 samples.
///
/// Its calls are `process` and `reset`, and `latency` gives its delay.
template <Sample T, int Factor> class Decimator {
  static_assert(Factor == 2 || Factor == 4 || Factor == 8, "a Decimator's factor is 2, 4 or 8");
  static constexpr auto factor = static_cast<std::size_t>(Factor);
  using R = detail::Real<T>;

  // The cut-off lies at the output's Nyquist, midway between 5/12 and 7/12. Kaiser's formulas give
  // a beta of 13 about 126 dB, and ask for about 50 samples to fall that far within 1/6 of the
  // rate.
  using Filter = detail::LowPass<T, kernel::Kaiser<52, 100, 13>, factor, 0>;

public:
  using sample_type = T;

  /// The delay in output samples: out[n] is centred on fast[Factor * (n - latency)].
  static constexpr int latency = Filter::span / 2;

  /// Clears the filter, as if only silence had come before.
  void reset() noexcept { filter_ = {}; }

  /// Filters `fast` into `out`, which may be the start of the same buffer. `fast` must be `Factor`
  /// times as long, or an assertion fails. With `NDEBUG`, what is missing counts as 0 and what is
  /// left over is not read.
  void process(std::span<const T> fast, std::span<T> out) noexcept {
    assert(fast.size() == factor * out.size() && "fast must be Factor times as long as out");
    detail::for_chunks(out, [&](std::span<T> part) {
      const std::size_t given = detail::lesser(fast.size(), factor * part.size());
      detail::with_widest_lanes<R>(
          [this, from = fast.first(given), part](auto n)
              UNDULA_DETAIL_INLINE_LAMBDA { this->template decimate<n>(from, part); });
      fast = fast.subspan(given);
    });
  }

private:
  /// Converts the input for the filter. In floating point, NaN becomes 0.
  template <class V> UNDULA_DETAIL_INLINE static auto sanitised(V x) noexcept {
    if constexpr (detail::is_fixed<T>) {
      return detail::from_sample(x);
    } else {
      constexpr T largest = detail::constant<T>(1e30);   // No sum of these overflows a `float`.
      constexpr T smallest = detail::constant<T>(1e-20); // Less might give a subnormal product.
      const V clamped = detail::limit(x, largest);
      return detail::select(detail::magnitude(clamped) < smallest, V{}, clamped);
    }
  }

  template <std::size_t N>
  UNDULA_DETAIL_INLINE void decimate(std::span<const T> fast, std::span<T> out) noexcept {
    typename Filter::Branches branches;
    detail::Column<R, (factor - 1) * detail::chunk_length> frames;
    const std::size_t count = (out.size() + N - 1) / N * N; // rounded up to whole vectors
    detail::sweep<N>(fast.size(), [&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      detail::store(&frames[i], sanitised(detail::load<n>(&fast[i])));
    });
    for (std::size_t i = fast.size(); i < factor * count; ++i) frames[i] = R{};

    // Each frame of `factor` samples is dealt out to the polyphase branches.
    for (std::size_t i = 0; i < count; ++i) {
      UNDULA_DETAIL_UNROLL
      for (std::size_t b = 0; b < factor; ++b) {
        branches[b][Filter::span + i] = frames[i * factor + b];
      }
    }
    filter_.template run<N>(branches, out.size(), out.data(),
                            [](auto sums)
                                UNDULA_DETAIL_INLINE_LAMBDA { return detail::to_sample<T>(sums); });
  }

  Filter filter_;
};

} // namespace undula
