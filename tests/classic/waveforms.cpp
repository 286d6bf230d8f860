#include <kinds/kinds.hpp>

#include "../support/check.hpp"
#include "exact.hpp"

using namespace support;
using theory::Shape;
using theory::Tone;

namespace {

template <class T, class F> void for_each_classic(F check) {
  for (const auto& kind : kinds::all<T>()) {
    INFO("kind " << kind.name);
    if (kind.name.starts_with("saw") || kind.name.starts_with("square") ||
        kind.name.starts_with("triangle"))
      check(kind);
  }
}

template <class T> undula::spectral::Score score_of(std::string_view name, Tone tone) {
  const auto& kind = kinds::find<T>(name);
  tone.shape = kind.shape;
  return score(kinds::render(kind, tone, record_length), tone);
}

} // namespace

TEST_CASE("the default waveforms are clean and flat at every semitone and width") {
  for (const double rate : {44100, 48000, 96000}) {
    for (int note = 127; note >= 21; note -= sweep_stride() * (rate > 48000 ? 4 : 1)) {
      // The top octaves alias most and get every width; lower notes take them in turn.
      for (int tenths = 1; tenths <= 9; ++tenths) {
        if (note < 108 && tenths != note % 9 + 1) continue;
        for (const std::string_view name : {"saw", "square", "triangle"}) {
          if (name == "saw" && tenths != note % 9 + 1) continue;
          const auto result =
              score_of<float>(name, {{}, measurable(note_hz(note), rate), rate, tenths / 10.0});
          CAPTURE(name, rate, note, tenths);
          CHECK(result.alias_db <= (rate < 48000 ? -100 : -120));
          CHECK(result.droop_db <= 0.1);
          CHECK_NEAR(result.level_db, 0, 0.01);
        }
      }
    }
  }
}

TEST_CASE("in q23 the saw is clean too, and the short kernel gives up no more than it says") {
  for (int note = 127; note >= 21; note -= 3 * sweep_stride()) {
    CAPTURE(note);
    CHECK(score_of<undula::q23>("saw", {{}, measurable(note_hz(note))}).alias_db <= -100);
    const auto brief = score_of<float>("saw-short", {{}, measurable(note_hz(note))});
    CHECK(brief.alias_db <= -62);
    CHECK(brief.droop_db <= 3.5);
  }
}

TEST_CASE("with 48 taps the saw nears the rounding noise of float, at 44.1 kHz too") {
  using Saw = undula::Saw<float, undula::method::Blep<undula::kernel::Kaiser<48, 86, 15>>>;
  for (const double rate : {44100, 48000}) {
    for (int note = 127; note >= 21; note -= 3 * sweep_stride()) {
      const Tone tone{Shape::saw, measurable(note_hz(note), rate), rate};
      CAPTURE(rate, note);
      CHECK(
          undula::spectral::score(play(tuned<Saw>(tone.hz, rate), record_length), tone).alias_db <=
          -138);
    }
  }
}

TEST_CASE("the long kernel is clean at low rates, and flat to a third of the rate") {
  for (const double rate : {22050, 32000, 44100}) {
    for (double hz = rate / 5.001; hz > 30; hz /= 1 + 0.2 * sweep_stride()) {
      const Tone tone{Shape::saw, measurable(hz, rate), rate};
      const auto lines =
          spectrum(kinds::render(kinds::find<float>("saw-long"), tone, record_length), rate);
      CAPTURE(rate, hz);
      CHECK(undula::spectral::score(lines, tone).alias_db <= -135);
      for (const double k : {1.0, std::floor(rate / 3 / tone.hz)})
        CHECK_NEAR(lines.level_db(k * tone.hz), db(2 / (pi * k)), 0.1);
    }
  }
  CHECK_NEAR(score_of<float>("saw", {{}, 440.37, 32000}).alias_db,
             theory::alias_db(theory::lines({Shape::saw, 440.37, 32000})), 0.1);
}

TEMPLATE_TEST_CASE("every method gives the same waveform, in the same phase", "", float, double,
                   undula::q23) {
  for_each_classic<TestType>([](const auto& kind) {
    for (const double width : {0.0, 1e-6, 0.1, 0.5, 0.9, 1.0}) {
      const bool naive = kind.name.ends_with("naive");
      const auto x = kinds::render(kind, {kind.shape, 101.3, 48000, width}, 1000);
      double worst = 0;
      for (std::size_t n = 0; n < x.size(); ++n) {
        const double p = fraction(static_cast<double>(n) * 101.3 / 48000);
        if (!naive &&
            std::min({p, 1 - p, std::abs(p - width)}) < (kind.name == "saw-long" ? 0.055 : 0.045))
          continue; // the ripple
        const double mean = naive && kind.shape == Shape::square ? 2 * width - 1 : 0;
        worst = std::max(worst, std::abs(x[n] - exact(kind.shape, p, width) - mean));
      }
      CAPTURE(width);
      CHECK(worst < (kind.family == kinds::Family::leaky ? 0.04 : 2e-6));
      CHECK(peak(x) * kind.level < (std::is_floating_point_v<TestType> || naive ? 2.4 : 0.99));
    }
  });
}

TEST_CASE("there is no offset, from the first cycle on") {
  for_each_classic<float>([](const auto& kind) {
    if (kind.name.ends_with("naive") || kind.name.ends_with("short")) return;
    const bool leaky = kind.family == kinds::Family::leaky;
    CHECK_NEAR(mean(kinds::render(kind, {kind.shape, 441, 44100, 0.1}, 100)), 0,
               leaky ? 1e-3 : 1e-6);
    for (const double hz : {100, 1000, 5000, 10000}) {
      CAPTURE(hz);
      CHECK_NEAR(score_of<float>(kind.name, {{}, hz, 48000, 0.1}).dc, 0, leaky ? 1e-3 : 1e-6);
    }
  });
}

TEST_CASE("the triangle's harmonics are 8 / pi^2 and a ninth of that, at any pitch and rate") {
  for_each_classic<float>([](const auto& kind) {
    if (kind.shape != Shape::triangle || kind.name.ends_with("short")) return;
    for (const double rate : {44100, 96000}) {
      for (const double hz : {20, 440, 5000}) {
        const auto lines =
            spectrum(kinds::render(kind, {kind.shape, hz, rate}, record_length), rate);
        CAPTURE(rate, hz);
        CHECK_NEAR(lines.level_db(hz), db(8 / (pi * pi)), 0.03);
        CHECK_NEAR(lines.level_db(3 * hz), db(8 / (9 * pi * pi)),
                   kind.family == kinds::Family::leaky && hz == 5000 ? 0.9 : 0.05);
      }
    }
  });
}

TEST_CASE("a triangle of any narrow width is clean") {
  for (const double width : {0.0, 1e-6, 1e-4, 3e-4, 1e-3, 0.01, 0.9999, 1.0}) {
    CAPTURE(width);
    CHECK(score_of<float>("triangle", {{}, 1046.5, 48000, width}).alias_db <= -100);
  }
}
