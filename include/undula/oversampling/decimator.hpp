#pragma once

#include <cassert>
#include <cstddef>
#include <span>

#include <undula/detail/dispatch.hpp>
#include <undula/oversampling/low_pass.hpp>

namespace undula {

/// Brings a signal that was made at `Factor` times the rate down to it, with linear phase. It is
/// flat within 0.01 dB up to 5/12 of the output's rate, and all from 7/12 up is 120 dB down or
/// more: at 48 kHz nothing folds under 20 kHz. Its gain is 1, so in `Fixed` an overshoot saturates.
template <Sample T, int Factor> class Decimator {
  static_assert(Factor == 2 || Factor == 4 || Factor == 8, "a Decimator's factor is 2, 4 or 8");
  static constexpr auto factor = static_cast<std::size_t>(Factor);
  using R = detail::Real<T>;
  using Filter = detail::LowPass<T, kernel::Kaiser<52, 100, 13>, factor, 0>;

public:
  using sample_type = T;

  /// In output samples: out[n] is centred on fast[Factor * (n - latency)].
  static constexpr int latency = Filter::span / 2;

  /// Forgets the past, which is then silence.
  void reset() noexcept { filter_ = {}; }

  /// `fast` has `Factor` samples for each of `out`, which may be its start. If it has not, there is
  /// an assertion; with `NDEBUG`, what is missing counts as 0 and what is left over is not read.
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
  /// So that no sum is infinite, and no product subnormal.
  template <class V> UNDULA_DETAIL_INLINE static auto safe(V x) noexcept {
    if constexpr (detail::is_fixed<T>) {
      return detail::from_sample(x);
    } else {
      const V held = detail::limit(x, detail::constant<T>(1e30));
      return detail::select(detail::magnitude(held) < detail::constant<T>(1e-20), V{}, held);
    }
  }

  template <std::size_t N>
  UNDULA_DETAIL_INLINE void decimate(std::span<const T> fast, std::span<T> out) noexcept {
    typename Filter::Branches branches;
    detail::Column<R, (factor - 1) * detail::chunk_length> frames;
    const std::size_t count = (out.size() + N - 1) / N * N;
    detail::sweep<N>(fast.size(), [&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      detail::store(&frames[i], safe(detail::load<n>(&fast[i])));
    });
    for (std::size_t i = fast.size(); i < factor * count; ++i) frames[i] = R{};
    for (std::size_t i = 0; i < count; ++i) {
      UNDULA_DETAIL_UNROLL
      for (std::size_t b = 0; b < factor; ++b)
        branches[b][Filter::span + i] = frames[i * factor + b];
    }
    filter_.template run<N>(branches, out.size(), out.data(),
                            [](auto sums)
                                UNDULA_DETAIL_INLINE_LAMBDA { return detail::to_sample<T>(sums); });
  }

  Filter filter_;
};

} // namespace undula
