// The library in the patch with everything moving: pitch, and position where there is one, ramp in
// every block.

#include "voices.hpp"

namespace bench {
namespace {

using theory::Shape;

template <class G> void ramp(G& voice, double hz, const Bus& bus, std::size_t samples) {
  voice.ramp_frequency(hz, samples);
  if constexpr (requires { voice.ramp_position(0, 0); }) voice.ramp_position(bus.knob, samples);
}

constexpr auto ramp_and_add = [](auto& voice, double hz, Bus& bus) {
  PatchBlock block;
  ramp(voice, hz, bus, hidden(patch_block));
  voice.process(host_span(block));
  add(bus.left, block);
};

constexpr auto ramp_in_stereo = [](auto& voice, double hz, Bus& bus) {
  PatchBlock left, right;
  ramp(voice, hz, bus, hidden(patch_block));
  voice.process(host_span(left), host_span(right));
  add(bus.left, left), add(bus.right, right);
};

/// As a host cuts its block at an event.
constexpr auto ramp_in_two_parts = [](auto& voice, double hz, Bus& bus) {
  PatchBlock left, right;
  const std::size_t cut = hidden(std::size_t{13});
  ramp(voice, hz, bus, patch_block);
  voice.process(host_span(left).first(cut), host_span(right).first(cut));
  voice.process(host_span(left).subspan(cut), host_span(right).subspan(cut));
  add(bus.left, left), add(bus.right, right);
};

template <class Osc, bool Sets = false> Unison<Osc, 7> seven(std::size_t voice) {
  auto stack = [voice] {
    if constexpr (Sets)
      return Unison<Osc, 7>{rate, Seed{voice}, frames()};
    else
      return Unison<Osc, 7>{rate, Seed{voice}};
  }();
  stack.set_detune(20);
  stack.set_spread(1);
  if constexpr (requires { stack.set_ratio(1); }) stack.set_ratio(2.37);
  return stack;
}

template <class Osc>
constexpr auto make_synced = [](std::size_t /*voice*/) { return synced<Osc>(); };

} // namespace

void add_moving_patch(Rows& rows) {
  const auto row = [&](const std::string& name, auto... rest) {
    rows.push_back(patch_row(name, rest...));
  };
  row("Saw, ramped", plain<Saw<float>>, Shape::saw, ramp_and_add);
  row("Square, ramped", plain<Square<float>>, ramp_and_add);
  row("Triangle, ramped", plain<Triangle<float>>, ramp_and_add);
  row("Sine, ramped", plain<Sine<float>>, ramp_and_add);
  row("SwitchingClassic, sine, ramped", switched_to(ClassicShape::sine), ramp_and_add);
  row("SwitchingClassic, triangle, ramped", switched_to(ClassicShape::triangle), ramp_and_add);
  row("SwitchingClassic, saw, ramped", switched_to(ClassicShape::saw), ramp_and_add);
  row("SwitchingClassic, square, ramped", switched_to(ClassicShape::square), ramp_and_add);
  row("MorphingClassic, ramped", plain<MorphingClassic<float>>, ramp_and_add);
  row("MorphingWavetable, ramped", between_frames<MorphingWavetable<float>>, ramp_and_add);
  row("WithCrossfade of Saw, ramped", plain<WithCrossfade<Saw<float>, 256>>, ramp_and_add);
  row("HardSync of Saw, ramped", make_synced<Saw<float>>, ramp_and_add);
  row(
      "HardSync of Saw, its ratio ramped",
      [](std::size_t v) {
        auto voice = synced<Saw<float>>();
        voice.set_frequency(patch_hz(v));
        return voice;
      },
      [](auto& voice, double /*hz*/, Bus& bus) {
        PatchBlock block;
        voice.ramp_ratio(2.07 + bus.knob, hidden(patch_block));
        voice.process(host_span(block));
        add(bus.left, block);
      });
  row("HardSync of MorphingClassic, ramped", make_synced<MorphingClassic<float>>, ramp_and_add);
  row("Unison of 7 saws, ramped", seven<Saw<float>>, ramp_in_stereo);
  row("Unison of 7 saws, ramped, blocks of 13, 19", seven<Saw<float>>, ramp_in_two_parts);
  row("Unison of 7 tables, ramped", seven<MorphingWavetable<float>, true>, ramp_in_stereo);
  row("Unison of 7 synced knobs, ramped", seven<HardSync<MorphingClassic<float>>>, ramp_in_stereo);
  row("Saw, retuned each sample", plain<Saw<float>>, retune_each_sample);
  row("Square, retuned each sample", plain<Square<float>>, retune_each_sample);
  row("Triangle, retuned each sample", plain<Triangle<float>>, retune_each_sample);
}

} // namespace bench
