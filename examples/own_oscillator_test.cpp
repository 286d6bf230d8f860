// Holds your own oscillator to a limit, in Catch2. Put yours in the place of this polyBLEP saw.

#if __has_include(<catch2/catch_test_macros.hpp>)
#include <catch2/catch_test_macros.hpp>
#else
#include <catch2/catch.hpp>
#endif
#include <undula/spectral.hpp>

struct PolyBlepSaw {
  double phase = 0;
  double increment = 0;

  void set_frequency(double hz) { increment = hz / 48000; }
  double next() {
    phase = std::fmod(phase + increment, 1.0);
    const double after_edge = std::fmax(1 - phase / increment, 0.0);
    const double before_edge = std::fmax(1 - (1 - phase) / increment, 0.0);
    return 2 * phase - 1 + after_edge * after_edge - before_edge * before_edge;
  }
};

TEST_CASE("my saw is clean, bright and in tune up to the top of the piano") {
  const auto result = undula::spectral::sweep(
      PolyBlepSaw{}, {.shape = undula::theory::Shape::saw, .sample_rate = 48000, .high_hz = 4186});
  CHECK(result.worst.alias_db <= -28); // a naive saw fails, with -10 dB
  CHECK(result.worst.droop_db <= 3.5);
  CHECK(std::abs(result.worst.cents) <= 0.01);
}
