// Voices as a modular host asks for them: one frame a call, with a frequency and a width for every
// channel in every frame. `PolyVco` stands beside single objects, and a polyBLEP on four lanes.

#include <array>
#include <cmath>
#include <memory>
#include <numbers>
#include <vector>

#include <benchmark/benchmark.h>
#include <undula/undula.hpp>

#include "baselines.hpp"
#include "rows.hpp"

namespace bench {
namespace {

using namespace undula;

template <std::size_t Channels> using Frame = std::array<float, Channels>;

template <std::size_t Channels> struct alignas(sizeof(Frame<Channels>)) InputFrame {
  Frame<Channels> hz{};
  Frame<Channels> width{};
};

template <std::size_t Channels> struct alignas(64) OutputFrame {
  Frame<Channels> saw{};
  Frame<Channels> square{};
  Frame<Channels> triangle{};
  Frame<Channels> sine{};
};

/// The inputs are worked out ahead, and played in a loop of half a second. Every modulator makes
/// whole cycles in it, so that nothing jumps where it starts again.
template <std::size_t Channels> using Loop = std::vector<InputFrame<Channels>>;
constexpr std::size_t loop_frames = 24000;
constexpr std::size_t timed_frames = 250;
static_assert(loop_frames % timed_frames == 0);

/// A sine modulator, which has another phase in each channel.
double modulator(double hz, std::size_t frame, std::size_t channel) {
  const double seconds = static_cast<double>(frame) / rate;
  return std::sin(2 * std::numbers::pi * hz * seconds + static_cast<double>(channel));
}

/// Sixteen channels lie a minor third apart from MIDI note 36 up, and fewer share that range. Each
/// has a vibrato of 1% at 6 Hz, and PWM of 0.5 +- 0.3 at 2 Hz.
template <std::size_t Channels> const Loop<Channels>& musical_loop() {
  static const auto loop = [] {
    Loop<Channels> frames(loop_frames);
    for (std::size_t c = 0; c < Channels; ++c) {
      const double place = (static_cast<double>(c) + 0.5) / Channels;
      const double hz = note_to_hz(34.5 + 48 * place);
      for (std::size_t n = 0; n < loop_frames; ++n) {
        frames[n].hz[c] = static_cast<float>(hz * (1 + 0.01 * modulator(6, n, c)));
        frames[n].width[c] = static_cast<float>(0.5 + 0.3 * modulator(2, n, c));
      }
    }
    return frames;
  }();
  return loop;
}

/// Every channel is near 22 kHz, under FM and PWM at 376 Hz.
const Loop<16>& worst_loop() {
  static const auto loop = [] {
    Loop<16> frames(loop_frames);
    for (std::size_t n = 0; n < loop_frames; ++n) {
      for (std::size_t c = 0; c < 16; ++c) {
        frames[n].hz[c] = static_cast<float>(22000 + 1000 * modulator(376, n, c));
        frames[n].width[c] = static_cast<float>(0.5 + 0.4 * modulator(376, n, c));
      }
    }
    return frames;
  }();
  return loop;
}

/// The row of some `Voices`, of which `play(voices, inputs, outputs)` plays one frame.
template <class Voices, std::size_t Channels, class Play>
Row lanes_row(const std::string& name, const Loop<Channels>& (*make_loop)(), Play play) {
  struct State {
    alignas(64) Voices voices{}; // their default rate is the benchmark's
    OutputFrame<Channels> out;
    std::size_t start = 0;
  };
  const auto prepare = [make_loop, play]() -> std::function<void()> {
    return [&loop = make_loop(), play, state = std::make_shared<State>()] {
      State& now = *state;
      for (const InputFrame<Channels>& in : std::span{loop}.subspan(now.start, timed_frames)) {
        play(now.voices, in, now.out);
        benchmark::DoNotOptimize(&now);
      }
      now.start = (now.start + timed_frames) % loop_frames;
    };
  };
  return {"lanes: " + name, prepare, timed_frames * Channels};
}

/// Sixteen polyBLEP saws without branches, four to a vector. For frequencies above 0.
class LanePolyBlepSaws {
public:
  void process(const Frame<16>& hz, Frame<16>& out) {
    using namespace undula::detail;
    constexpr std::size_t lanes = lesser<std::size_t>(native_lanes<float>, 4);
    constexpr auto steps_per_hz = static_cast<float>(0x1p32 / rate);
    sweep<lanes, 16>([&](auto n, std::size_t first) {
      const auto increment = load<n>(&hz[first]) * steps_per_hz;
      const auto phase = load<n>(&phases_[first]);
      store(&out[first], branchless_poly_blep(phase, 1.0F / increment));
      store(&phases_[first], phase + as<std::uint32_t>(convert<std::int32_t>(increment)));
    });
  }

private:
  std::array<std::uint32_t, 16> phases_{};
};

struct FourObjects {
  Saw<float> saw;
  Square<float> square;
  Triangle<float> triangle;
  Sine<float> sine;
};

constexpr auto poly_bleps = [](auto& saws, const auto& in, auto& out) {
  saws.process(in.hz, out.saw);
};

constexpr auto saw_in_lanes = [](auto& vco, const auto& in, auto& out) {
  vco.process({.saw = out.saw}, {.frequency = in.hz});
};

constexpr auto four_in_lanes = [](auto& vco, const auto& in, auto& out) {
  vco.process({out.saw, out.square, out.triangle, out.sine},
              {.frequency = in.hz, .width = in.width});
};

/// The widths serve as sync events too, which restart every channel in every frame.
constexpr auto four_synced_in_lanes = [](auto& vco, const auto& in, auto& out) {
  vco.process({out.saw, out.square, out.triangle, out.sine},
              {.frequency = in.hz, .width = in.width, .sync = in.width});
};

constexpr auto saw_by_objects = [](auto& saws, const auto& in, auto& out) {
  for (std::size_t c = 0; c < saws.size(); ++c) {
    saws[c].set_frequency(static_cast<double>(in.hz[c]));
    out.saw[c] = saws[c].next();
  }
};

constexpr auto four_by_objects = [](auto& channels, const auto& in, auto& out) {
  for (std::size_t c = 0; c < channels.size(); ++c) {
    FourObjects& waves = channels[c];
    const auto hz = static_cast<double>(in.hz[c]);
    const auto width = static_cast<double>(in.width[c]);
    waves.saw.set_frequency(hz);
    waves.square.set_frequency(hz);
    waves.triangle.set_frequency(hz);
    waves.sine.set_frequency(hz);
    waves.square.set_width(width);
    waves.triangle.set_width(width);
    out.saw[c] = waves.saw.next();
    out.square[c] = waves.square.next();
    out.triangle[c] = waves.triangle.next();
    out.sine[c] = waves.sine.next();
  }
};

} // namespace

void add_lanes(Rows& rows) {
  using Sixteen = PolyVco<float, 16>;
  rows.push_back(lanes_row<LanePolyBlepSaws>("polyBLEP on four lanes, 16 channels",
                                             musical_loop<16>, poly_bleps));
  rows.push_back(lanes_row<Sixteen>("PolyVco saw, 16 channels", musical_loop<16>, saw_in_lanes));
  rows.push_back(
      lanes_row<Sixteen>("PolyVco four waves, 16 channels", musical_loop<16>, four_in_lanes));
  rows.push_back(lanes_row<PolyVco<float, 4>>("PolyVco four waves, 4 channels", musical_loop<4>,
                                              four_in_lanes));
  rows.push_back(lanes_row<std::array<Saw<float>, 16>>("objects saw, 16 channels", musical_loop<16>,
                                                       saw_by_objects));
  rows.push_back(lanes_row<std::array<FourObjects, 16>>("objects four waves, 16 channels",
                                                        musical_loop<16>, four_by_objects));
  rows.push_back(lanes_row<std::array<FourObjects, 4>>("objects four waves, 4 channels",
                                                       musical_loop<4>, four_by_objects));
  rows.push_back(
      lanes_row<Sixteen>("PolyVco four waves, worst case", worst_loop, four_synced_in_lanes));
}

} // namespace bench
