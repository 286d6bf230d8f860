// The library in the patch, with its pitch set before each block.

#include "voices.hpp"

namespace bench {
namespace {

using theory::Shape;

template <std::size_t Voices, std::size_t Playing = Voices> Row unison(const std::string& name) {
  const auto make = [](std::size_t voice) {
    Unison<Saw<float>, Voices> saws{rate, Seed{voice}};
    saws.set_voice_count(Playing);
    saws.set_detune(20);
    saws.set_spread(1);
    return saws;
  };
  return patch_row(name, make, [](auto& saws, double hz, Bus& bus) {
    PatchBlock left, right;
    saws.set_frequency(hz);
    saws.process(host_span(left), host_span(right));
    add(bus.left, left), add(bus.right, right);
  });
}

struct MasterAndSlave {
  Phasor<float> master{rate};
  Saw<float> slave{rate};

  void set_frequency(double hz) { master.set_frequency(hz), slave.set_frequency(2.37 * hz); }
  void process(std::span<float> out) {
    PatchBlock wraps;
    master.process(out, {.sync_out = wraps});
    slave.process(out, {.sync = wraps});
  }
};

/// A saw that glides to each new pitch, by an input that its caller fills.
struct GlidingSaw {
  Saw<float> saw{rate};
  float from = 0;
  float to = 0;

  void set_frequency(double hz) { from = std::exchange(to, static_cast<float>(hz)); }
  void process(std::span<float> out) {
    PatchBlock hz;
    for (int i = 0; i < static_cast<int>(patch_block); ++i) {
      hz[static_cast<std::size_t>(i)] =
          from + (to - from) * static_cast<float>(i + 1) / patch_block;
    }
    saw.process(out, {.frequency = hz});
  }
};

void add_saws(Rows& rows) {
  rows.push_back(patch_row("Saw", plain<Saw<float>>, Shape::saw));
  rows.push_back(
      patch_row("Saw, kernel::Short", plain<Saw<float, method::Blep<kernel::Short>>>, Shape::saw));
  rows.push_back(
      patch_row("Saw, kernel::Long", plain<Saw<float, method::Blep<kernel::Long>>>, Shape::saw));
  rows.push_back(patch_row("Saw, method::Sws", plain<Saw<float, method::Sws<>>>, Shape::saw));
  rows.push_back(patch_row("Saw, method::SincM", plain<Saw<float, method::SincM>>, Shape::saw));
  rows.push_back(
      patch_row("Saw by mix_into", plain<Saw<float>>, [](auto& saw, double hz, Bus& bus) {
        saw.set_frequency(hz);
        mix_into(host_span(bus.left), saw, 0.125F);
      }));
  rows.push_back(patch_row(
      "Saw .frequency", [](std::size_t /*voice*/) { return GlidingSaw{}; }, retune_and_add));
}

Wavetable<float> sine_table(std::size_t /*voice*/) {
  static const auto sine = Table<float>::sine(2048);
  return Wavetable<float>{rate, sine};
}

void add_long_blocks(Rows& rows) {
  rows.push_back(long_block_row("Saw", plain<Saw<float>>));
  rows.push_back(long_block_row("Square", plain<Square<float>>));
  rows.push_back(long_block_row("Triangle", plain<Triangle<float>>));
  rows.push_back(long_block_row("Sine", plain<Sine<float>>));
  rows.push_back(long_block_row("Wavetable of a sine", sine_table));
}

void add_tables(Rows& rows) {
  rows.push_back(patch_row("Wavetable of a sine", sine_table, Shape::sine));
  const auto player = between_frames<MorphingWavetable<float>>;
  rows.push_back(patch_row("MorphingWavetable", player, retune_and_add));
  PatchBlock positions;
  for (std::size_t i = 0; i < patch_block; ++i) positions[i] = 0.3F + 1e-5F * static_cast<float>(i);
  rows.push_back(patch_row("MorphingWavetable .position", player,
                           [positions](auto& voice, double hz, Bus& bus) {
                             PatchBlock block;
                             voice.set_frequency(hz);
                             voice.process(host_span(block), {.position = positions});
                             add(bus.left, block);
                           }));
}

} // namespace

void add_patch(Rows& rows) {
  add_saws(rows);
  rows.push_back(
      patch_row("WithCrossfade of Saw", plain<WithCrossfade<Saw<float>, 256>>, retune_and_add));
  rows.push_back(patch_row("Square", plain<Square<float>>, Shape::square));
  rows.push_back(patch_row("Triangle", plain<Triangle<float>>, Shape::triangle));
  rows.push_back(patch_row("SwitchingClassic, sine", switched_to(ClassicShape::sine), Shape::sine));
  rows.push_back(patch_row("SwitchingClassic, triangle", switched_to(ClassicShape::triangle),
                           Shape::triangle));
  rows.push_back(patch_row("SwitchingClassic, saw", switched_to(ClassicShape::saw), Shape::saw));
  rows.push_back(
      patch_row("SwitchingClassic, square", switched_to(ClassicShape::square), Shape::square));
  rows.push_back(patch_row("MorphingClassic", plain<MorphingClassic<float>>, Shape::triangle));
  rows.push_back(patch_row("Sine", plain<Sine<float>>, Shape::sine));
  rows.push_back(
      patch_row("WithLatency of Sine", plain<WithLatency<Sine<float>, 16>>, Shape::sine));
  add_tables(rows);
  rows.push_back(patch_row(
      "Phasor and synced Saw", [](std::size_t /*voice*/) { return MasterAndSlave{}; },
      retune_and_add));
  rows.push_back(patch_row(
      "HardSync of Saw", [](std::size_t /*voice*/) { return synced<Saw<float>>(); },
      retune_and_add));
  rows.push_back(patch_row(
      "HardSync of MorphingWavetable",
      [](std::size_t /*voice*/) { return synced<MorphingWavetable<float>>(frames()); },
      retune_and_add));
  rows.push_back(unison<7>("Unison of 7, stereo"));
  rows.push_back(unison<3>("Unison of 3, stereo"));
  rows.push_back(unison<16, 3>("Unison of 16 set to 3"));
  add_long_blocks(rows);
}

} // namespace bench
