#include "../support/check.hpp"

using namespace support;
using namespace undula;

TEMPLATE_TEST_CASE("notes become frequencies in equal temperament", "", float, double) {
  const auto notes = tabulate<TestType>(4001, [](double n) { return n / 19.7 - 36; });
  auto hz = notes;
  note_to_hz(hz, hz);
  double worst = 0;
  for (std::size_t n = 0; n < notes.size(); ++n) {
    const auto note = static_cast<double>(notes[n]);
    worst = std::max(worst, std::abs(cents(static_cast<double>(hz[n]), note_hz(note))));
    REQUIRE(std::abs(cents(note_to_hz(note), note_hz(note))) < 1e-10);
  }
  CHECK(worst < (std::same_as<TestType, float> ? 1e-3 : 1e-10));
  CHECK(note_to_hz(69) == 440);

  std::vector<TestType> odd(17, static_cast<TestType>(not_a_number));
  odd[1] = static_cast<TestType>(infinity), odd[2] = -odd[1];
  note_to_hz(odd, odd);
  CHECK_NEAR(odd[0], note_hz(0), 1e-5);
  CHECK((is_finite(static_cast<double>(odd[1])) && odd[2] > 0 && odd[16] == odd[0]));
}

TEST_CASE("a ramp for each block takes the steps out of a vibrato") {
  const auto spur_db = [](bool ramped) {
    auto sine = tuned<Sine<float>>(10000);
    std::vector<double> x;
    while (x.size() < record_length) {
      const double hz =
          10000 * std::exp2(std::sin(2 * pi * 5 * static_cast<double>(x.size() + 32) / 48000) / 12);
      sine.ramp_frequency(hz, ramped ? 32 : 0);
      for (const double sample : play(sine, 32)) x.push_back(sample);
    }
    const auto lines = spectrum(x); // the blocks leave images 1500 Hz to either side
    return db(std::sqrt(lines.band_power(20, 9100) + lines.band_power(10900, 20000)));
  };
  CHECK(spur_db(false) > -60);
  CHECK(spur_db(true) < -100);
}
