#pragma once

#include <array>
#include <cmath>
#include <cstddef>

#include <undula/core/chunk.hpp>
#include <undula/core/real.hpp>
#include <undula/detail/dispatch.hpp>

namespace undula::detail {

/// Where voice v stands among so many, from -1 to 1.
inline double place_of(std::size_t v, std::size_t count) noexcept {
  return count > 1 ? 2 * static_cast<double>(v) / static_cast<double>(count - 1) - 1 : 0;
}

/// Adds up a unison's voices, in mono or with equal-power panning.
template <class T, std::size_t Voices> class VoiceMixer {
  using R = Real<T>;

public:
  using Rows = std::array<Column<T>, Voices>;

  /// What fixed point needs to hold every voice at full scale at once: 1 / sqrt(Voices) or less.
  static constexpr double headroom =
      is_fixed<T> ? power_of_two(-(64 - std::countl_zero(std::uint64_t{Voices - 1}) + 1) / 2) : 1;

  /// Voices stand in pairs, at equal distances from the middle.
  void place(std::size_t count, double spread, double blend) noexcept {
    const std::size_t middle = 2 - count % 2; // voices, whose amplitude the blend leaves
    const double power =
        static_cast<double>(middle) + static_cast<double>(count - middle) * blend * blend;
    for (std::size_t v = 0; 2 * v < count; ++v) {
      const double gain = (2 * v + middle == count ? 1
                           : blend < 1e-15         ? 0
                                                   : blend) *
                          headroom / std::sqrt(power);
      // Pairs change sides in turn, so that neither side is all flat or all sharp.
      const double turn = spread * place_of(v, count) / (v % 2 == 0 ? 8 : -8);
      const auto mid = static_cast<R>(gain * cos_cycles(turn)),
                 side = static_cast<R>(gain * sin_cycles(turn));
      gains_[v] = {mid - side, mid + side, static_cast<R>(gain)};
      gains_[count - 1 - v] = {mid + side, mid - side, static_cast<R>(gain)};
    }
  }

  /// The share of the mono sum of one voice's sample.
  [[nodiscard]] R in_mono(std::size_t v, T sample) const noexcept {
    return wide_times(from_sample(sample), gains_[v].mono);
  }

  /// A chunk, which is mono without a `right`. The rows are set for a whole vector at least.
  void mix(const Rows& rows, std::size_t voices, std::size_t count, T* left,
           T* right) const noexcept {
    with_widest_lanes<R, brief_loop>([this, &rows, voices, count, left,
                                      right](auto n) UNDULA_DETAIL_INLINE_LAMBDA {
      constexpr std::size_t lanes = decltype(n)::value;
      const std::size_t playing = lesser(voices, Voices);
      const auto side = [&](T* out, R Gains::*gain) UNDULA_DETAIL_INLINE_LAMBDA {
        write_out<lanes>(out, count, [&](std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
          Lanes<R, lanes> sum{};
          UNDULA_DETAIL_UNROLL
          for (std::size_t v = 0; v < playing; ++v) {
            sum += wide_times(from_sample(load<lanes>(&rows[v][i])), splat<lanes>(gains_[v].*gain));
          }
          return to_sample<T>(sum);
        });
      };
      side(left, right ? &Gains::left : &Gains::mono);
      if (right) side(right, &Gains::right);
    });
  }

private:
  struct Gains {
    R left, right, mono;
  };
  std::array<Gains, Voices> gains_{};
};

} // namespace undula::detail
