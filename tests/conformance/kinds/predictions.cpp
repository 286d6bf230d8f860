// Every kind against its prediction. A new kind cannot come without one.

#include <map>

#include <kinds/prediction.hpp>

#include "../../support/check.hpp"
#include "../../support/purity.hpp"
#include "../exhibits/exhibit.hpp"
#include "measured_kinds.hpp"

using namespace support;
using namespace undula;

namespace {

/// How far the error at one pitch may be from its prediction.
double pitch_limit_db(const exhibits::Pair& pair) {
  // A recursion's error is one draw of a random walk, of which theory gives only the median.
  if (kinds::is_judged_by_fit(kinds::find<float>(pair.kind))) return 16;
  // Two integrators leave only the few lowest lines of a train's rounding error, and theory takes
  // that error to be white. At some pitches it is 19 dB too hopeful.
  const bool sums_twice = pair.kind == "triangle-sincm" || pair.kind == "triangle-dsf";
  return sums_twice && pair.type == "q23" ? 20 : 6;
}

} // namespace

TEST_CASE("the error of every periodic kind is predicted, in the median and at each pitch") {
  const std::string clips = "it holds its level by clipping",
                    cannot = "it cannot play these pitches",
                    offset = "truncation's offset clips it by far more than its noise";
  const std::map<std::string, std::string> exceptions{
      {"modified-coupled-form float", clips},
      {"modified-coupled-form q23", clips},
      {"modified-coupled-form q15", clips},
      {"elliptical-ii q23", cannot},
      {"elliptical-ii q15", cannot},
      {"coupled-form q15", "the model is 10 dB too high"},
      {"direct-form q15", offset},
      {"waveguide q15", offset},
      {"elliptical q15", offset}};
  if (sweep_stride() > 1) return; // a median needs all its pitches
  const auto pairs = exhibits::all_pairs(7);
  CHECK(10 * exceptions.size() < pairs.size());
  for (const exhibits::Pair& pair : pairs) {
    CAPTURE(pair.kind, pair.type, pair.measured);
    CHECK(pair.predicted.has_value() != exceptions.contains(pair.kind + ' ' + pair.type));
    CHECK(std::abs(pair.error) <= 6);
    for (const double error : pair.errors) CHECK(std::abs(error) <= pitch_limit_db(pair));
  }
}

TEST_CASE("every kind with a prediction plays its lines, and no others") {
  for (const auto& kind : kinds::all<double>()) {
    if (!kind.predict || kind.family == kinds::Family::table) continue;
    const theory::Tone tone{kind.shape, 1516.7, 44100, 0.3};
    const bool synced = kind.family == kinds::Family::synced;
    const auto lines =
        kind.predict({.tone = tone, .ratio = synced ? std::optional{1.0} : std::nullopt});
    const double floor_db = kind.name.ends_with("naive") || kind.name == "phasor" ? -40 : -100;
    exhibits::Exhibit exhibit;
    add_agreement(exhibit, std::string{kind.name},
                  spectrum(kinds::render(kind, tone, record_length), 44100), lines,
                  {floor_db, floor_db, 1});
    for (const exhibits::Row& row : exhibit.rows) {
      CAPTURE(row.label, row.measured);
      CHECK(row.passes());
    }
  }
}

namespace {

/// Each harmonic under 16 kHz, the mean, and the alias.
template <class Osc> void check_lines(Osc osc, const std::vector<theory::Line>& lines, double hz) {
  osc.set_frequency(hz);
  const auto x = play(osc, record_length + 100);
  const auto heard = spectrum(x);
  for (const theory::Line& line : lines) {
    CAPTURE(line.hz);
    if (line.hz == 0) CHECK_NEAR(std::abs(heard.mean()), line.amplitude, 2e-6);
    if (line.wanted && line.hz < 16000) CHECK_NEAR(heard.amplitude(line.hz), line.amplitude, 2e-6);
  }
  CHECK_NEAR(std::max(alias_db(x, hz), -160.0), std::max(theory::alias_db(lines), -160.0), 1);
}

template <class Osc> HardSync<Osc> synced(double ratio) {
  HardSync<Osc> voice;
  voice.set_ratio(ratio);
  return voice;
}

} // namespace

TEST_CASE("hard sync, the shape knob and any table have their predicted lines") {
  using theory::Shape;
  constexpr double hz = 1031.1;
  Random random{25};
  const auto frame = tabulate<float>(600, [&](double /*n*/) { return random.between(-0.5, 1); });
  const WavetableSet<double> set{band_limit(std::vector<double>(frame.begin(), frame.end()), 600)};
  check_lines(MorphingWavetable<double>{48000, set}, theory::wavetable_lines({.hz = hz}, frame),
              hz);
  for (const double ratio : {0.6, 2.37}) {
    CAPTURE(ratio);
    check_lines(synced<Saw<double>>(ratio), theory::synced_lines({Shape::saw, hz}, ratio), hz);
    check_lines(synced<Sine<double>>(ratio), theory::synced_lines({Shape::sine, hz}, ratio), hz);
    for (const double position : {0.2, 0.9}) {
      auto knob = synced<MorphingClassic<double>>(ratio);
      knob.set_position(position), knob.set_width(0.3);
      check_lines(knob, theory::morphing_lines({.hz = hz, .width = 0.3}, position, ratio), hz);
    }
    auto table = synced<MorphingWavetable<double>>(ratio);
    table.set_table(set);
    check_lines(table, theory::wavetable_lines({.hz = hz}, frame, ratio), hz);
  }
}
