#pragma once

#include <array>
#include <span>

#include <undula/core/controls/chunk_inputs.hpp>
#include <undula/core/phase.hpp>
#include <undula/noise/white_noise.hpp>

namespace undula::detail {

/// Full scale is then 8 standard deviations away: one sample in 10^15 at most.
inline constexpr double coloured_rms = 0.125;

/// Draw `index` of a seed, with variance 1, for a filter's starting state.
inline double unit_draw(Seed seed, std::uint64_t index) noexcept {
  return to_cycles(seed_word(seed, 64 + index)) * std::numbers::sqrt3 * 2;
}

/// White noise through a `Filter`, which starts in a steady state of the seed's choosing.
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

  void set_sample_rate(double hz) noexcept { filter_.tune(rate_ = checked_rate(hz, rate_)); }
  [[nodiscard]] double sample_rate() const noexcept { return rate_; }

  T next() noexcept {
    T sample{};
    render({&sample, 1});
    return sample;
  }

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
