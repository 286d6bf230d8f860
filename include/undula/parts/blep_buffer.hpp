#pragma once

#include <cstddef>

#include <undula/core/real.hpp>
#include <undula/edge/blep_sums.hpp>
#include <undula/edge/residuals.hpp>
#include <undula/impulse/kernels.hpp>

namespace undula {

/// Band-limits a waveform of your own, with the buffer and the tables that `Saw` uses. Give it the
/// naive wave a sample at a time, and tell it where between the samples that wave jumped or bent.
/// It adds a BLEP for each jump and a BLAMP for each corner. Pick it for a shape or a kind of sync
/// that the library lacks. Stilson and Smith 1996, 4.1; docs/own-oscillator.md has whole examples.
///
///     BlepBuffer<float> blep;
///     if (wrapped) blep.add_step(phase / increment, -2);
///     float sample = blep.next(2 * phase - 1);
///
/// Its gain is 1, and a band-limited jump overshoots by 9% of its size. A `Fixed` output saturates,
/// so scale the wave and the sizes to leave room: by 1/2 for a saw in a format of [-1, 1).
template <Sample T, detail::Kernel Kernel = kernel::Standard> class BlepBuffer {
public:
  using sample_type = T;

  /// In samples. A residual starts this long before its edge, so the output is this late.
  static constexpr int latency = Kernel::taps / 2;

  /// The naive wave jumped by `size`, `ago` samples before the sample that `next` gets next. That
  /// sample has the value after the jump, even if `ago` is 0. The sample before it had the value
  /// before the jump, even if `ago` is 1. `ago` is clamped to that range, and NaN counts as 0.
  void add_step(double ago, double size) noexcept { add_residual<blep_order>(ago, size); }

  /// The naive wave's slope changed by `slope_change` a sample. `ago` is as in `add_step`.
  void add_corner(double ago, double slope_change) noexcept {
    add_residual<blamp_order>(ago, slope_change);
  }

  /// Takes a sample of the naive wave, and gives the band-limited wave of `latency` samples ago.
  UNDULA_DETAIL_INLINE T next(T naive) noexcept {
    sums_[static_cast<std::size_t>(latency)] += read_sample(naive);
    return detail::to_sample<T, -range_shift>(sums_.pop());
  }

  /// Forgets the past, which is then silence. To start on a steady tone, play the `2 * latency`
  /// samples around the start unheard, from `latency` samples before it.
  void reset() noexcept { sums_ = {}; }

private:
  using R = detail::Real<T>;

  // A residual's order is how often the kernel was integrated to make it.
  static constexpr int blep_order = 1;
  static constexpr int blamp_order = 2;

  /// In fixed point the naive wave must lie within +-4. A wider format is divided by
  /// 2^`range_shift` on its way in, and multiplied on its way out.
  static constexpr int range_shift = [] {
    if constexpr (detail::is_fixed<T>) {
      return detail::greater(T::bits - T::fraction_bits - 3, 0);
    } else {
      return 0;
    }
  }();

  /// In fixed point a table's entry is under 8 and a product must stay under 128, so a size stops
  /// at 16. That is twice the largest jump of a wave within +-4.
  static constexpr double largest_fixed_size = 16 * detail::power_of_two(range_shift);

  /// Floating point keeps to 300 dB either side of 1, so that no sum is infinite or subnormal.
  static constexpr double loudest = 1e15;
  static constexpr double faintest = 1e-15;

  template <int Order> void add_residual(double ago, double size) noexcept {
    detail::add_kernel<Kernel, Order>(sums_.data(), sums_.head(),
                                      to_q28(detail::limit_to_unit(ago)), read_size(size));
  }

  // The arguments are read by their bits, which takes no FPU and survives -ffast-math.

  static detail::Q28 to_q28(double value) noexcept {
    return detail::Q28::from_raw(
        detail::as_signed(detail::fixed_point(value, detail::Q28::fraction_bits)));
  }

  template <class Float> UNDULA_DETAIL_INLINE static Float within_range(Float value) noexcept {
    constexpr auto faintest_bits = detail::magnitude_bits(static_cast<Float>(faintest));
    if (detail::magnitude_bits(value) < faintest_bits) return 0;
    return detail::limit(value, detail::constant<Float>(loudest));
  }

  static R read_size(double size) noexcept {
    if constexpr (detail::is_fixed<T>) {
      return R::from_raw(to_q28(detail::limit(size, largest_fixed_size)).raw >> range_shift);
    } else {
      return detail::narrow<T>(within_range(size));
    }
  }

  UNDULA_DETAIL_INLINE static R read_sample(T naive) noexcept {
    if constexpr (detail::is_fixed<T>) {
      return detail::to_real<R, T::fraction_bits + range_shift>(naive.raw());
    } else {
      return within_range(naive);
    }
  }

  detail::BlepSums<R, std::size_t{Kernel::taps}> sums_;
};

} // namespace undula
