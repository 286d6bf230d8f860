#include "baselines.hpp"

#include <array>
#include <memory>

#include <benchmark/benchmark.h>

#include "patch.hpp"

namespace bench {
namespace {

using undula::theory::Shape;
using undula::theory::Tone;

PolyBlepSaw poly_blep(double hz) {
  PolyBlepSaw saw{rate};
  saw.set_frequency(hz);
  return saw;
}

/// Linear lookup in 2048 samples, on a 32-bit phase.
Player table() {
  std::vector<float> samples(2049);
  for (std::size_t n = 0; n < samples.size(); ++n) {
    samples[n] = static_cast<float>(std::sin(2 * std::numbers::pi * static_cast<double>(n) / 2048));
  }
  return [samples, state = std::uint32_t{0},
          step = static_cast<std::uint32_t>(440 / rate * 0x1p32)](std::span<float> out) mutable {
    const float* from = samples.data();
    const std::uint32_t increment = step;
    std::uint32_t phase = state;
    for (float& sample : out) {
      const float* at = from + (phase >> 21);
      sample = at[0] + (at[1] - at[0]) *
                           static_cast<float>(static_cast<std::int32_t>(phase & 0x1F'FFFF)) *
                           0x1p-21F;
      phase += increment;
    }
    state = phase;
  };
}

/// Dattorro's Fig. 60(a), one shift a sample.
Player lfsr() {
  return [state = std::uint32_t{1}](std::span<float> out) mutable {
    std::uint32_t bits = state;
    for (float& sample : out) {
      sample = static_cast<float>(static_cast<std::int32_t>(bits)) * 0x1p-22F - 1;
      bits = bits >> 1 | ((bits ^ bits >> 5) & 1) << 22;
    }
    state = bits;
  };
}

/// Twelve independent chains of vector multiply-adds, and nothing else: the core's peak.
Row multiply_add_peak() {
  using namespace undula::detail;
  constexpr std::size_t lanes = native_lanes<float>;
  constexpr std::size_t chains = 12;
  constexpr std::size_t rounds = 1000;
  const auto work = [] {
    const auto a = splat<lanes>(hidden(0.999F));
    const auto run = [a](auto... x) {
      for (std::size_t round = 0; round < rounds; ++round) ((x = x * a + a), ...);
      auto total = (x + ...);
      benchmark::DoNotOptimize(total);
    };
    [&]<std::size_t... I>(std::index_sequence<I...>) { run(a + static_cast<float>(I)...); }
    (std::make_index_sequence<chains>{});
  };
  return {"baseline multiply-add", [work] { return work; }, lanes * chains * rounds};
}

/// Seven detuned vector polyBLEPs, each panned onto both sides.
Row seven_in_stereo() {
  const auto make = [](std::size_t /*voice*/) {
    const VectorPolyBlepSaw saw{rate};
    return std::array{saw, saw, saw, saw, saw, saw, saw};
  };
  return patch_row("7 vector polyBLEPs, stereo", make, [](auto& saws, double hz, Bus& bus) {
    for (std::size_t v = 0; v < saws.size(); ++v) {
      constexpr std::array ratios{0.9885, 0.9923, 0.9962, 1.0, 1.0039, 1.0077, 1.0116};
      constexpr std::array gains{0.53F, 0.14F, 0.46F, 0.38F, 0.27F, 0.52F, 0.01F};
      PatchBlock block;
      saws[v].set_frequency(hz * ratios[v]);
      saws[v].process(host_span(block));
      add(bus.left, block, gains[v]), add(bus.right, block, gains[6 - v]);
    }
  });
}

} // namespace

void add_baselines(Rows& rows) {
  rows.push_back(patch_row(
      "vector polyBLEP", [](std::size_t /*voice*/) { return VectorPolyBlepSaw{rate}; },
      Shape::saw));
  rows.push_back(patch_row(
      "polyBLEP", [](std::size_t /*voice*/) { return PolyBlepSaw{rate}; }, Shape::saw));
  rows.push_back(seven_in_stereo());
  rows.push_back(patch_row(
      "vector polyBLEP, ramped", [](std::size_t /*voice*/) { return VectorPolyBlepSaw{rate}; },
      Shape::saw,
      [](auto& saw, double hz, Bus& bus) {
        PatchBlock block;
        saw.glide(hz, host_span(block));
        add(bus.left, block);
      }));
  rows.push_back(patch_row(
      "polyBLEP, retuned each sample", [](std::size_t /*voice*/) { return PolyBlepSaw{rate}; },
      retune_each_sample));
  rows.push_back(long_block_row("vector polyBLEP",
                                [](std::size_t /*voice*/) { return VectorPolyBlepSaw{rate}; }));
  add_saw(rows, "baseline vector polyBLEP", [](double hz) {
    VectorPolyBlepSaw saw{rate};
    saw.set_frequency(hz);
    return [saw](std::span<float> out) mutable { saw.process(out); };
  });
  add_saw(rows, "baseline polyBLEP", [](double hz) {
    return [saw = poly_blep(hz)](std::span<float> out) mutable { saw.process(out); };
  });
  rows.push_back(row("baseline polyBLEP .frequency", [] {
    return [saw = poly_blep(440), hz = frequency_input()](std::span<float> out) mutable {
      saw.process(out, hz);
    };
  }));
  rows.push_back(row("baseline table", table, Tone{Shape::sine}));
  rows.push_back(row("baseline LFSR", lfsr));
  rows.push_back(multiply_add_peak());
}

} // namespace bench
