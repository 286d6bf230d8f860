// How the lab's `score` finds a note in a recording.

#include <lab/note_finder.hpp>

#include "../support/check.hpp"

using namespace support;
using namespace undula;

TEST_CASE("the steady part of a note leaves out its attack, decay, release and the silence") {
  constexpr int rate = 8000;
  // The attack is longer than the sustain, which runs from 2.2 to 3 seconds.
  const auto envelope = [](double seconds) {
    if (seconds < 2) return std::max(seconds - 1, 0.0);
    if (seconds < 2.2) return std::lerp(1.0, 0.5, (seconds - 2) / 0.2);
    return std::clamp(0.5 - 5 * (seconds - 3), 0.0, 0.5);
  };
  const auto note = tabulate(5 * rate, [&](double n) {
    return 0.1 + envelope(n / rate) * (2 * fraction(41.2 * n / rate) - 1);
  });
  const auto part = lab::steady_part(note, rate);
  const auto start = static_cast<double>(part.data() - note.data());
  CHECK_NEAR(start / rate, 2.2, 0.04);
  CHECK_NEAR((start + static_cast<double>(part.size())) / rate, 3, 0.04);

  const auto held = std::span{note}.subspan(18000, 5000);
  CHECK(lab::steady_part(held, rate).size() == held.size());
}

TEST_CASE("a note that only dies away is scored over 12 dB of its fade") {
  const auto note = tabulate(3 * 8000, [](double n) { return std::exp2(-n / 4000) * std::sin(n); });
  CHECK_NEAR(lab::steady_part(note, 8000).size(), 8000, 800); // it falls by 12 dB a second
}

TEST_CASE("the pitch of a note is not taken from an alias or from a harmonic") {
  const spectral::Analyser analyser{8192};
  for (const double hz : {220.3, 10007.0, 19001.0}) {
    const auto saw = tabulate(8192, [&](double n) { return fraction(hz * n / 48000); });
    CHECK_NEAR(lab::find_pitch(analyser(saw, 48000), {theory::Shape::saw}), hz, 0.1);
  }
  // The tenth harmonic of so narrow a bipolar train is 16 dB above its fundamental.
  const theory::Tone narrow{theory::Shape::bipolar_impulse, 220.3, 48000, 0.05};
  const auto train = tabulate(8192, [&](double n) {
    double sum = 0;
    for (int k = 1; k <= 12; ++k)
      sum += std::sin(pi * k * 0.05) * std::sin(2 * pi * k * 220.3 * n / 48000);
    return sum;
  });
  CHECK_NEAR(lab::find_pitch(analyser(train, 48000), narrow), narrow.hz, 0.1);
}
