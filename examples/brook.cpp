// A rumble, then a gurgling brook. Dattorro 2002, 8.1 and its footnote 127.

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <vector>

#include <support/sound_file.hpp>
#include <undula/undula.hpp>

namespace {

constexpr int rate = 48000;

/// The paper's generator through two one-pole low-pass filters, at much the same level for any
/// corner.
class Rumble {
public:
  Rumble(double corner_hz, undula::Seed seed)
      : noise_{seed}, share_{static_cast<float>(
                          1 - std::exp(-2 * std::numbers::pi * corner_hz / rate))} {}

  float next() {
    float x = noise_.next();
    for (float& state : states_) x = state += share_ * (x - state);
    return 0.25F * x / std::sqrt(share_);
  }

private:
  undula::Lfsr<float> noise_;
  float share_;
  std::array<float, 2> states_{};
};

} // namespace

int main(int argc, char** argv) {
  return support::render_to_file(argc, argv, "brook.wav", [](const std::filesystem::path& path) {
    constexpr std::size_t length = 6UL * rate;
    std::vector<float> sound(2 * length);
    Rumble rumble{400, undula::Seed{0}};
    std::generate_n(sound.begin(), length, [&] { return rumble.next(); });

    // A sine moves a narrow rumble up to its own pitch. Two rumbles a few Hz apart break the
    // symmetry that one would have about it.
    std::uint64_t seed = 0;
    for (const double hz : {597, 603, 1096, 1104}) {
      Rumble narrow{hz / 15, undula::Seed{++seed}};
      undula::GordonSmith<float> carrier{rate};
      carrier.set_frequency(hz);
      for (float& sample : std::span{sound}.last(length))
        sample += 0.6F * narrow.next() * carrier.next();
    }
    for (std::size_t n = 0; n < sound.size(); ++n) {
      sound[n] *=
          std::min(1.F, static_cast<float>(std::min(n % length, length - n % length)) / 9600);
    }
    support::write_sound(path, sound, rate);
  });
}
