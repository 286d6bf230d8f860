#include "../support/check.hpp"
#include "../support/purity.hpp"

using namespace support;
using namespace undula;
using theory::Shape;

namespace {

template <class T> std::vector<double> sound(double hz, double position, double width = 0.5) {
  auto knob = tuned<MorphingClassic<T>>(hz);
  knob.set_position(position), knob.set_width(width);
  return play(knob);
}

} // namespace

TEMPLATE_TEST_CASE("at every position it is clean, and the fundamentals add", "", float, q23) {
  constexpr std::array fundamentals{8 / (pi * pi), 2 / pi, 4 / pi};
  for (const double hz : cases<double>({1999.1, 100.3, 587.3})) {
    for (int tenths = 0; tenths <= 10; ++tenths) {
      const auto x = sound<TestType>(hz, tenths / 10.0);
      CAPTURE(hz, tenths);
      CHECK(alias_db(x, hz) <= -120);
      CHECK_NEAR(
          spectrum(x).amplitude(hz),
          std::lerp(fundamentals[1], fundamentals[tenths < 5 ? 0 : 2], std::abs(tenths - 5) / 5.0),
          1e-5);
    }
  }
}

TEST_CASE("at 0, 0.5 and 1 it has the harmonics of the triangle, the saw and the square") {
  for (const auto& [position, shape] :
       {std::pair{0.0, Shape::triangle}, {0.5, Shape::saw}, {1.0, Shape::square}}) {
    for (const double width : {0.5, 0.3}) {
      const auto lines = spectrum(sound<float>(440.1, position, width));
      for (std::size_t k = 1; k <= 20; ++k) {
        CAPTURE(position, width, k);
        CHECK_NEAR(lines.amplitude(440.1 * static_cast<double>(k)),
                   std::abs(theory::harmonic({shape, 440.1, 48000, width}, k)), 3e-6);
      }
    }
  }
}

TEST_CASE("the position is heard as late as the other settings") {
  auto steady = tuned<MorphingClassic<float>>(50, 48000, 0.1);
  play(steady, 10);
  auto moved = steady;
  moved.set_position(1);
  const auto a = play(steady, 64), b = play(moved, 64);
  CHECK(std::mismatch(a.begin(), a.end(), b.begin()).first - a.begin() ==
        MorphingClassic<float>::latency);
}

TEST_CASE("fixed point follows float through the steep corners of a width that opens from 0") {
  const auto widths = tabulate<float>(24, [](double n) { return n / 48; });
  const auto opening = [&]<class T>(MorphingClassic<T> knob) {
    std::vector<T> out(widths.size());
    knob.process(out, {.width = widths});
    return tabulate(out.size(), [&](double n) {
      return static_cast<double>(out[static_cast<std::size_t>(n)]) / knob.level;
    });
  };
  // At 12000 Hz itself a corner lies on a sample, and the two types put it on different sides.
  for (const double hz : {12000.0, 11999.9, 11990.0}) {
    CHECK(difference(opening(tuned<MorphingClassic<q23>>(hz)),
                     opening(tuned<MorphingClassic<float>>(hz))) < 1e-4);
  }
}
