#pragma once

// The cheap oscillators that people write, as fast as plain code makes them.

#include <cstdint>
#include <span>

#include <undula/detail/lanes.hpp>

namespace bench {

/// A saw with a two-sample polynomial step, on a 32-bit phase.
class PolyBlepSaw {
public:
  explicit PolyBlepSaw(double sample_rate)
      : steps_per_hz_{static_cast<float>(0x1p32 / sample_rate)} {}

  void set_frequency(double hz) { increment_ = to_increment(static_cast<float>(hz)); }

  void process(std::span<float> out) {
    std::uint32_t phase = phase_;
    const std::uint32_t increment = increment_;
    for (float& sample : out) sample = step(phase, increment);
    phase_ = phase;
  }

  float next() { return step(phase_, increment_); }

  /// For frequencies above 0.
  void process(std::span<float> out, std::span<const float> hz) {
    PolyBlepSaw local = *this; // so that it stays in registers
    for (std::size_t n = 0; n < out.size(); ++n)
      out[n] = step(local.phase_, local.to_increment(hz[n]));
    phase_ = local.phase_;
  }

private:
  [[nodiscard]] std::uint32_t to_increment(float hz) const {
    return static_cast<std::uint32_t>(static_cast<std::int32_t>(hz * steps_per_hz_));
  }

  static float step(std::uint32_t& phase, std::uint32_t increment) {
    float sample = static_cast<float>(static_cast<std::int32_t>(phase ^ 0x8000'0000)) * 0x1p-31F;
    if (phase + increment < 2 * increment) [[unlikely]] {
      const float t =
          static_cast<float>(static_cast<std::int32_t>(phase)) / static_cast<float>(increment);
      sample += t < 0 ? -(1 + t) * (1 + t) : (1 - t) * (1 - t);
    }
    phase += increment;
    return sample;
  }

  float steps_per_hz_;
  std::uint32_t phase_ = 0;
  std::uint32_t increment_ = 0;
};

/// Lanes of that saw at these phases, without a branch. `per_increment` is one over the increment,
/// for all lanes or for each.
template <class Phases, class Reciprocal>
UNDULA_DETAIL_INLINE auto branchless_poly_blep(Phases phase, Reciprocal per_increment) {
  using namespace undula::detail;
  constexpr std::uint32_t sign = 0x8000'0000;
  const auto t = as<std::uint32_t>(convert<float>(as_signed(phase)) * per_increment);
  const auto near = greater(1 - as<float>(t & ~sign), Like<float, Phases>{});
  return convert<float>(as_signed(phase ^ sign)) * 0x1p-31F +
         as<float>(as<std::uint32_t>(near * near) | (t & sign));
}

/// The same saw without branches, a whole register of samples at a time: the cheapest that an
/// expert would write. For frequencies above 0, and blocks of whole vectors.
class VectorPolyBlepSaw {
public:
  explicit VectorPolyBlepSaw(double sample_rate) : steps_per_hz_{0x1p32 / sample_rate} {}

  void set_frequency(double hz) {
    increment_ = static_cast<std::uint32_t>(static_cast<std::int32_t>(hz * steps_per_hz_));
    per_increment_ = 1 / static_cast<float>(static_cast<std::int32_t>(increment_));
  }

  void process(std::span<float> out) {
    using namespace undula::detail;
    const std::uint32_t increment = increment_;
    const float per_increment = per_increment_;
    auto phase = lane_numbers<std::uint32_t, n>() * increment + phase_;
    for (std::size_t i = 0; i < out.size(); i += n, phase += n * increment) {
      store(&out[i], branchless_poly_blep(phase, per_increment));
    }
    phase_ += static_cast<std::uint32_t>(out.size()) * increment;
  }

  /// Ramps to `hz` across the block. The phase is a parabola, and the step's width is the goal's.
  void glide(double hz, std::span<float> out) {
    using namespace undula::detail;
    const std::uint32_t from = increment_, count = static_cast<std::uint32_t>(out.size());
    set_frequency(hz);
    const auto acceleration = static_cast<std::uint32_t>(
        static_cast<std::int32_t>(increment_ - from) / static_cast<std::int32_t>(count));
    const float per_increment = per_increment_;
    const auto lane = lane_numbers<std::uint32_t, n>();
    auto phase = lane * from + (lane * (lane + 1) >> 1) * acceleration + phase_;
    auto stride = lane * (n * acceleration) + (n * from + n * (n + 1) / 2 * acceleration);
    for (std::size_t i = 0; i < out.size();
         i += n, phase += stride, stride += n * n * acceleration) {
      store(&out[i], branchless_poly_blep(phase, per_increment));
    }
    phase_ += count * from + count * (count + 1) / 2 * acceleration;
  }

private:
  static constexpr std::uint32_t n = undula::detail::native_lanes<float>;

  double steps_per_hz_;
  std::uint32_t phase_ = 0;
  std::uint32_t increment_ = 0;
  float per_increment_ = 0;
};

} // namespace bench
