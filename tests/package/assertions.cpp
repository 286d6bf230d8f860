// In a debug build, each programming error stops the program. The argument picks one.

#undef NDEBUG

#include <array>
#include <csignal>
#include <cstdlib>
#include <string_view>

#include <undula/undula.hpp>

int main(int argc, char** argv) {
  std::signal(SIGABRT, [](int /*signal*/) { std::_Exit(0); });
  const std::string_view error = argc > 1 ? argv[1] : "";
  std::array<float, 4> out{};
  if (error == "rate") undula::Sine<float>{}.set_sample_rate(0);
  if (error == "index") undula::SineBank<float, 2>{}.set_partial(2, 440, 1);
  if (error == "span") undula::Sine<float>{}.process(out, {.phase = std::span{out}.first(3)});
  if (error == "frames") undula::Decimator<float, 2>{}.process(out, out);
  if (error == "events") undula::SyncDetector<float>{}.process(std::span{out}.first(3), out);
  if (error == "voice")
    undula::Unison<undula::Sine<float>, 2>{48000, undula::Seed{1}}.set_voice_cents(2, 0);

  undula::PolyVco<float, 2, undula::kernel::Short> vco;
  const std::span all{out.data(), out.size()};
  if (error == "channel") vco.set_frequency(2, 440);
  if (error == "part_frame") vco.process({.saw = all.first(3)});
  if (error == "unequal_outputs") vco.process({.saw = all, .sine = all.first(2)});
  if (error == "short_input") vco.process({.saw = all}, {.width = all.first(2)});
  return 1;
}
