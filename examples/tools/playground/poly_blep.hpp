#pragma once

#include <cmath>

#include <kinds/adapter.hpp>

namespace playground {

/// The usual cheap saw, to compare with: a parabola on the sample at either side of its edge.
class PolyBlepSaw {
public:
  using sample_type = float;
  using Inputs = undula::HardSync<undula::Sine<float>>::Inputs;
  static constexpr int latency = 0;
  static constexpr double level = 1;

  explicit PolyBlepSaw(double rate) noexcept : rate_{rate} {}

  void set_sample_rate(double hz) noexcept { rate_ = hz; }
  void set_frequency(double hz) noexcept { hz_ = hz; }
  void reset(double cycles) noexcept { phase_ = cycles; }
  [[nodiscard]] double sample_rate() const noexcept { return rate_; }
  [[nodiscard]] double frequency() const noexcept { return hz_; }

  float next() noexcept {
    phase_ -= std::floor(phase_);
    const double increment = hz_ / rate_;
    const double from_edge = phase_ < 0.5 ? phase_ : phase_ - 1;
    double sample = 2 * phase_ - 1;
    if (std::abs(from_edge) < std::abs(increment)) {
      const double nearness = 1 - std::abs(from_edge / increment);
      sample += std::copysign(nearness * nearness, from_edge);
    }
    phase_ += increment;
    return static_cast<float>(sample);
  }

  void process(std::span<float> out, const Inputs& inputs = {}) noexcept {
    for (std::size_t n = 0; n < out.size(); ++n) {
      if (!inputs.frequency.empty()) hz_ = static_cast<double>(inputs.frequency[n]);
      out[n] = next();
    }
  }

private:
  double rate_;
  double hz_ = 440;
  double phase_ = 0;
};

inline const kinds::Kind<float>& poly_blep() {
  static const auto kind = kinds::describe<PolyBlepSaw>(
      {"polyblep", "the usual cheap saw", kinds::Family::phase, undula::theory::Shape::saw},
      [](double rate, const auto& /*material*/) { return PolyBlepSaw{rate}; });
  return kind;
}

} // namespace playground
