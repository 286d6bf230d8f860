#pragma once

#include <array>
#include <numbers>
#include <span>

#include <undula/core/controls/chunk_inputs.hpp>
#include <undula/core/phase.hpp>
#include <undula/noise/white_noise.hpp>

namespace undula::detail {

/// The RMS level of pink and brown noise. Full scale is 8 standard deviations away, so one sample
/// in 10^15 at most would clip.
inline constexpr double coloured_rms = 0.125;

/// Gives a seed's random number `index`, with variance 1, for a filter's starting state.
inline double unit_draw(Seed seed, std::uint64_t index) noexcept {
  constexpr std::uint64_t first_unused_word = 64; // `UniformSource` takes those before it.
  // A number that is uniform within +-1/2 has a variance of 1/12.
  return to_cycles(seed_word(seed, first_unused_word + index)) * std::numbers::sqrt3 * 2;
}

/// The base of the coloured noises: white noise through a `Filter`. The filter starts in a random
/// state from the seed, so the noise is at its steady level from the first sample. A filter has:
///
///     history                     the room that it needs before the start of its input
///     tune(rate)                  sets it for a sample rate
///     run(white, count, write)    filters a chunk, and calls `write(lanes, index)` with the result
template <Sample T, class Filter> class Coloured {
  using R = Real<T>;

public:
  using sample_type = T;
  static constexpr int latency = 0;
  static constexpr double level = 1;

  Coloured(double sample_rate, Seed seed) noexcept : source_{seed}, filter_{seed} {
    rate_ = checked_rate(sample_rate);
    filter_.tune(rate_);
  }

  /// Changes the sample rate. The noise goes on at the same level.
  void set_sample_rate(double hz) noexcept {
    rate_ = checked_rate(hz, rate_);
    filter_.tune(rate_);
  }
  [[nodiscard]] double sample_rate() const noexcept { return rate_; }

  /// Gives the next sample.
  T next() noexcept {
    T sample{};
    render({&sample, 1});
    return sample;
  }

  /// Overwrites `out` with the next samples.
  void process(std::span<T> out) noexcept {
    for_chunks(out, [this](std::span<T> part) { render(part); });
  }

private:
  UNDULA_DETAIL_INLINE void render(std::span<T> out) noexcept {
    alignas(vector_alignment<R>) std::array<R, Filter::history + chunk_length> buffer;
    R* const white = buffer.data() + Filter::history;
    source_.draw<R>(out.size(), [white](auto x, std::size_t i) { store(white + i, x); });
    filter_.run(white, out.size(),
                [to = out.data()](auto y, std::size_t i) { store(to + i, to_sample<T>(y)); });
  }

  UniformSource source_;
  Filter filter_;
  double rate_ = default_sample_rate;
};

} // namespace undula::detail
