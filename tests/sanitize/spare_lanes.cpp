// A loop runs on to the end of its last vector, past the end of a ramp or an input. This program is
// built under ASan for each width of vector, to show that those spare lanes read within the table.

#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <limits>
#include <vector>

#include <undula/ensemble.hpp>
#include <undula/wavetable.hpp>

#include "../support/many_frames.hpp"

namespace {

using namespace undula;

/// A little over a chunk, so that every count of spare lanes comes up.
constexpr std::size_t longest_block = 70;

void require(bool holds, const char* claim) {
  if (holds) return;
  std::fprintf(stderr, "Failed: %s\n", claim);
  std::abort();
}

/// Turns the position from end to end and back. A quarter of a cycle in, a frame's sample is its
/// level, which tells where the position is.
template <class O> void turn_position(O player, std::size_t samples, std::size_t block_length) {
  std::vector<typename O::sample_type> block(block_length);
  player.reset(0.25);
  for (const double end : {1.0, 0.0}) {
    player.ramp_position(end, samples);
    for (std::size_t done = 0; done < samples + 2 * O::latency; done += block_length)
      player.process(block);
    const double level = static_cast<double>(block.back()) / O::level;
    require(std::abs(level - (0.25 + 0.5 * end)) < 1e-3, "the position arrives");
  }
}

/// Steep ramps and wild inputs, in blocks of each length.
template <class O> void play_wildly(O player) {
  using T = typename O::sample_type;
  using Limits = std::numeric_limits<T>;
  const std::vector<T> wild{0,
                            1,
                            -1,
                            static_cast<T>(0.999),
                            24000,
                            -Limits::max(),
                            Limits::infinity(),
                            Limits::quiet_NaN()};
  for (std::size_t length = 1; length <= longest_block; ++length) {
    std::vector<T> block(length);
    player.ramp_frequency(length % 2 == 0 ? 24000 : -24000, length);
    player.process(block);

    std::vector<T> values(length);
    for (std::size_t n = 0; n < length; ++n) values[n] = wild[(n + length) % wild.size()];
    typename O::Inputs inputs{.frequency = values};
    if constexpr (requires { inputs.phase.size(); }) inputs.phase = values;
    if constexpr (requires { inputs.position.size(); }) inputs.position = values;
    player.process(block, inputs);
    for (const T sample : block) require(std::abs(sample) < 4, "the output is bounded");
  }
}

template <class O> void check_set() {
  for (const std::size_t frames : {2U, 256U}) {
    const auto set = support::many_frames<typename O::sample_type>(frames);
    const O player{48000, set};
    for (std::size_t length = 1; length <= longest_block; ++length) {
      turn_position(player, length, 32);
      turn_position(player, 200, length);
    }
    play_wildly(player);
  }
}

template <class T, class Lookup> void check_table() {
  for (const std::size_t length : {15U, 16U}) { // a power of two is addressed in its own way
    const auto table = Table<T>::sine(length);
    play_wildly(Wavetable<T, Lookup>{48000, table});
  }
}

} // namespace

int main() {
  check_set<MorphingWavetable<float>>();
  check_set<MorphingWavetable<double>>();
  check_set<HardSync<MorphingWavetable<float>>>();
  check_table<float, lookup::Truncate>();
  check_table<float, lookup::Round>();
  check_table<float, lookup::Linear>();
  check_table<float, lookup::Cubic>();
  check_table<double, lookup::Cubic>();
}
