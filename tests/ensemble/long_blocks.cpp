// A block without inputs is played in long chunks, and every scratch array must hold one.

#include "../support/check.hpp"

using namespace support;
using namespace undula;

namespace {

/// A user's slave that can be restarted only through its `.sync` input.
struct SyncedByInput : Phasor<float> {
  using Phasor::Phasor;
  void sync(double fraction) = delete;
};

/// Compares one block of several long chunks, mixed onto a silent bus, with `next`.
template <class O> double block_against_next(O oscillator) {
  constexpr std::size_t length = 1100;
  oscillator.set_frequency(101.3);
  oscillator.ramp_frequency(147.1, 700);
  auto by_next = oscillator;
  std::vector<float> bus(length);
  mix_into(bus, oscillator, 1);
  return difference(bus, tabulate(length, [&](double /*n*/) { return by_next.next(); }));
}

} // namespace

TEST_CASE("a long block of an ensemble is the stream of next()") {
  CHECK(block_against_next(HardSync<SyncedByInput>{48000}) < 1e-5);
  CHECK(block_against_next(WithLatency<Sine<float>, 300>{48000}) < 1e-5);
  CHECK(block_against_next(Unison<Sine<float>, 5>{48000, Seed{1}}) < 1e-5);
  CHECK(block_against_next(Unison<Sine<float>, 24>{48000, Seed{1}}) < 1e-5);
}
