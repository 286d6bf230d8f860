// Built by clang for Microsoft's ABI, where alignment and layout follow other rules. There is no
// C++ runtime for it here, so it prints nothing: its exit status counts the classes that fail.

#include <array>

#include <undula/undula.hpp>

using namespace undula;

namespace {

/// Blocks at odd addresses must give the stream of `next`, with about this mean square.
template <class Osc> int fails(Osc osc, float power) {
  osc.set_frequency(1000.0);
  osc.ramp_frequency(1001.0, 900);
  Osc twin = osc;
  std::array<float, 961> out{};
  osc.process(std::span{out}.subspan(1, 37));
  osc.process(std::span{out}.subspan(38));
  float sum = 0;
  for (std::size_t n = 1; n < out.size(); ++n) {
    const float error = out[n] - twin.next();
    if (!(error * error < 1e-10F)) return 1;
    sum += out[n] * out[n] / 960;
  }
  return sum > 0.9F * power && sum < 1.1F * power ? 0 : 1;
}

} // namespace

int main() {
  static constexpr auto table = StaticTable<float, 256>::sine();
  constexpr float third = 1.0F / 3;
  return fails(Saw<float>{48000.0}, third) + fails(Square<float>{48000.0}, 1) +
         fails(Triangle<float>{48000.0}, third) + fails(Sine<float>{48000.0}, 0.5F) +
         fails(Wavetable<float>{48000.0, table}, 0.5F) +
         fails(HardSync<Sine<float>>{48000.0}, 0.5F) +
         fails(Unison<HardSync<Saw<float>>, 1>{48000.0, Seed{1}}, third) +
         fails(WithCrossfade<WithLatency<Sine<float>, 16>, 64>{48000.0}, 0.5F);
}
