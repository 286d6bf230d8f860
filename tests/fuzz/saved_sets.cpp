// libFuzzer: arbitrary bytes as a saved set, and as damage to one. Whatever is accepted is played.

#include <array>
#include <cmath>
#include <cstdlib>

#include <undula/spectral/band_limit.hpp>

#include "../wavetable/saved_bytes.hpp"

namespace {

using saved_bytes::Bytes;

/// The vector ends where the set does, so that ASan sees a read past it.
template <class T> void view_and_play(const Bytes& bytes) {
  const auto viewed = undula::view_set<T>(bytes);
  if (!viewed && viewed->frame_count() != 0) std::abort();
  if (!viewed) return;

  std::array<T, 70> samples{};
  undula::MorphingWavetable<T> player{48000.0, *viewed};
  player.set_frequency(20);
  player.ramp_frequency(24000, samples.size());
  player.ramp_position(1, samples.size() / 2);
  player.process(samples);
  player.set_frequency(-440);
  samples[0] = player.next();

  const auto bound = static_cast<double>(std::bit_cast<float>(saved_bytes::field(bytes, 28)));
  for (const T sample : samples) {
    const bool bounded =
        std::abs(static_cast<double>(sample)) <= (std::floating_point<T> ? bound : 1);
    if (!bounded) std::abort();
  }
}

/// Chance seldom finds a header, so each four bytes of the input also make one edit to a real set.
template <class T> void damage_and_play(const Bytes& edits) {
  static const Bytes whole = undula::save_set(undula::WavetableSet<T>{
      undula::band_limit(std::array{0.F, 1.F, 0.F, -1.F, 1.F, 0.5F, 0.F, 0.F}, 4)});
  Bytes bytes = whole;
  for (std::size_t i = 0; i + 4 <= edits.size(); i += 4) {
    const std::uint32_t edit = saved_bytes::field(edits, i);
    const Bytes before = bytes;
    bytes[(edit >> 16) % bytes.size()] = edits[i];
    saved_bytes::mend_checksum(bytes);
    // An edit that is refused is undone, so that the rest still count.
    if (!undula::view_set<T>(bytes)) bytes = before;
  }
  view_and_play<T>(bytes);
  const std::size_t cut = edits.size() % bytes.size();
  view_and_play<T>(Bytes(bytes.begin(), bytes.end() - static_cast<std::ptrdiff_t>(cut)));
}

template <class T> void try_as(const Bytes& input) {
  view_and_play<T>(input);
  damage_and_play<T>(input);
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const auto bytes = std::as_bytes(std::span{data, size});
  const Bytes input(bytes.begin(), bytes.end());
  try_as<float>(input);
  try_as<undula::q23>(input);
  return 0;
}
