#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstddef>

#include <undula/core/chunk.hpp>
#include <undula/core/real.hpp>
#include <undula/detail/dispatch.hpp>

namespace undula::detail {

/// Where a voice stands in a row of `count`, from -1 to 1. Its detune and its pan follow from that.
inline double place_in_row(std::size_t voice, std::size_t count) noexcept {
  return count > 1 ? 2 * static_cast<double>(voice) / static_cast<double>(count - 1) - 1 : 0;
}

/// Adds up a unison's voices, in mono or with equal-power panning. A voice with the gain g, at the
/// angle a from the middle, goes to the two sides with
///
///     left = g (cos a - sin a),   right = g (cos a + sin a),   a from -45 to 45 degrees.
template <class T, std::size_t Voices> class VoiceMixer {
  using R = Real<T>;

  /// Long chunks may take so much stack for all voices' samples: as much as 64 voices of `float`
  /// need for the shortest. A unison of many voices gets shorter chunks.
  static constexpr std::size_t stack_budget_bytes = 16384;
  static constexpr std::size_t affordable_length =
      std::bit_floor(stack_budget_bytes / (Voices * sizeof(T)));

  /// The bits that hold sqrt(Voices), which is the peak of the sum when all voices peak at once.
  static constexpr int peak_bits = (significant_bits(Voices - 1) + 1) / 2;

public:
  static constexpr std::size_t longest_chunk =
      lesser(greater(affordable_length, chunk_length), long_chunk_length);

  /// A chunk of each voice.
  using Rows = std::array<Column<T, longest_chunk - chunk_length>, Voices>;

  /// The gain by which fixed point makes room for the peak.
  static constexpr double headroom = is_fixed<T> ? power_of_two(-peak_bits) : 1;

  /// Works out the gains of `count` voices, whose total power is one voice's. The voices stand in
  /// pairs, at equal distances from the middle.
  void set_gains(std::size_t count, double spread, double blend) noexcept {
    constexpr double faintest_blend = 1e-15; // a lower one could make denormal samples
    constexpr double widest_angle = 0.125;   // in cycles

    const std::size_t middle_voices = count % 2 == 0 ? 2 : 1;
    const std::size_t outer_voices = count - middle_voices;
    const double power =
        static_cast<double>(middle_voices) + static_cast<double>(outer_voices) * blend * blend;
    const double outer_amplitude = blend < faintest_blend ? 0 : blend;

    for (std::size_t v = 0; 2 * v < count; ++v) {
      const double amplitude = 2 * v == outer_voices ? 1 : outer_amplitude;
      const double gain = amplitude * headroom / std::sqrt(power);

      // Pairs change sides in turn, so that neither side is all flat or all sharp.
      const double angle =
          spread * place_in_row(v, count) * (v % 2 == 0 ? widest_angle : -widest_angle);
      const auto mid = static_cast<R>(gain * cos_cycles(angle));
      const auto side = static_cast<R>(gain * sin_cycles(angle));
      gains_[v] = {mid - side, mid + side, static_cast<R>(gain)};
      gains_[count - 1 - v] = {mid + side, mid - side, static_cast<R>(gain)};
    }
  }

  /// What one voice's sample adds to the mono sum.
  [[nodiscard]] R in_mono(std::size_t voice, T sample) const noexcept {
    return wide_times(from_sample(sample), gains_[voice].mono);
  }

  /// Mixes `count` samples of so many `voices`, in mono if `right` is null. Each of their rows must
  /// be set for one whole vector at least.
  void mix(const Rows& rows, std::size_t voices, std::size_t count, T* left,
           T* right) const noexcept {
    with_widest_lanes<R, brief_loop>([this, &rows, voices, count, left,
                                      right](auto n) UNDULA_DETAIL_INLINE_LAMBDA {
      constexpr std::size_t lanes = decltype(n)::value;
      const std::size_t playing = lesser(voices, Voices); // a bound that the compiler can see
      const auto mix_channel = [&](T* out, R Gains::*gain) UNDULA_DETAIL_INLINE_LAMBDA {
        write_out<lanes>(out, count, [&](std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
          Lanes<R, lanes> sum{};
          UNDULA_DETAIL_UNROLL
          for (std::size_t v = 0; v < playing; ++v) {
            sum += wide_times(from_sample(load<lanes>(&rows[v][i])), splat<lanes>(gains_[v].*gain));
          }
          return to_sample<T>(sum);
        });
      };
      mix_channel(left, right ? &Gains::left : &Gains::mono);
      if (right) mix_channel(right, &Gains::right);
    });
  }

private:
  struct Gains {
    R left;
    R right;
    R mono;
  };
  std::array<Gains, Voices> gains_{};
};

} // namespace undula::detail
