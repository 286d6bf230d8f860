// No figure is ever better than the truth. The waves and their closed forms are written out here,
// so that nothing is taken from the library but the figure under test.

#include "../support/check.hpp"

using namespace support;
using namespace undula;
using theory::Shape;
using theory::Tone;

namespace {

/// A saw or a square whose edges are left as they are, or smoothed by the two-sample polyBLEP.
std::vector<double> textbook_wave(const Tone& tone, bool poly_blep, std::size_t length,
                                  double start_phase = 0) {
  const double increment = tone.hz / tone.sample_rate;
  const auto saw = [&](double cycles) {
    const double p = fraction(cycles);
    if (poly_blep && p < increment) return 2 * p - 1 + std::pow(1 - p / increment, 2);
    if (poly_blep && 1 - p < increment) return 2 * p - 1 - std::pow(1 - (1 - p) / increment, 2);
    return 2 * p - 1;
  };
  return tabulate(length, [&](double n) {
    const double cycles = start_phase + n * tone.hz / tone.sample_rate;
    return tone.shape == Shape::saw ? saw(cycles) : saw(cycles - 0.5) - saw(cycles);
  });
}

struct ClosedForm {
  double alias_db;
  double droop_db;
};

/// Harmonic k falls as 1 / k, and the polyBLEP's triangular kernel multiplies it by sinc squared.
ClosedForm closed_form_of(const Tone& tone, bool poly_blep) {
  const auto gain = [&](double hz) {
    const double x = pi * hz / tone.sample_rate;
    return poly_blep ? std::pow(std::sin(x) / x, 2) : 1;
  };
  double harmonics = 0;
  double aliases = 0;
  double droop_db = 0;
  for (int k = 1; k * tone.hz < 40 * tone.sample_rate; k += tone.shape == Shape::saw ? 1 : 2) {
    const double hz = k * tone.hz;
    const double power = std::pow(gain(hz) / k, 2);
    const double folded_hz = std::abs(std::remainder(hz, tone.sample_rate));
    if (hz < tone.sample_rate / 2) {
      harmonics += power;
      if (hz <= 16000) droop_db = db(gain(tone.hz) / gain(hz));
    } else if (folded_hz >= 20 && folded_hz <= 20000) {
      aliases += power;
    }
  }
  return {db(std::sqrt(aliases / harmonics)), droop_db};
}

/// Holds the score of one record to its closed form, and tells whether it got a figure.
bool check_against_closed_form(const Tone& tone, bool poly_blep, const spectral::Analyser& analyser,
                               double start_phase) {
  CAPTURE(tone.shape, tone.hz, tone.sample_rate, poly_blep, analyser.length(), start_phase);
  const auto record = textbook_wave(tone, poly_blep, analyser.length(), start_phase);
  const auto result = spectral::score(analyser(record, tone.sample_rate), tone);
  const bool has_figure = is_finite(result.alias_db);
  CHECK(has_figure == spectral::why_unmeasured(tone, analyser.length()).empty());
  CHECK(has_figure == is_finite(result.droop_db));
  if (!has_figure) return false;

  const ClosedForm truth = closed_form_of(tone, poly_blep);
  CHECK_NEAR(result.alias_db, truth.alias_db, 3);
  // The aliases of later images may still lie under the harmonics, and add their power to them.
  CHECK(result.droop_db > truth.droop_db - 0.25);
  CHECK(result.droop_db < truth.droop_db + 1);
  CHECK_NEAR(result.cents, 0, 2);
  return true;
}

} // namespace

TEST_CASE("at random pitches, rates and lengths, a score is near its closed form or is no figure") {
  Random random{32};
  int records = 0;
  int figures = 0;
  for (int round = 0; round < 21 / sweep_stride(); ++round) {
    const spectral::Analyser analyser{250 * (4 + random.below(64))};
    for (int i = 0; i < 16; ++i) {
      const double rate = random.log_between(22050, 192000);
      const Tone tone{i % 2 == 0 ? Shape::saw : Shape::square,
                      random.log_between(rate / 800, std::min(rate / 2.2, 18000.0)), rate};
      figures += check_against_closed_form(tone, i % 4 < 2, analyser, random.between(0, 1)) ? 1 : 0;
      ++records;
    }
  }
  CHECK(2 * figures > records); // a meter that gave no figure at all would pass the rest
}

TEST_CASE("at round pitches, a score is near its closed form or is no figure") {
  // Among them are whole periods, half periods, and aliases that land on 20 kHz itself.
  const spectral::Analyser analyser{8192};
  for (const double rate : cases<double>({48000, 44100, 96000})) {
    for (const double hz : {100, 440, 441, 880, 1000, 1280, 3500, 5000, 6400, 7000, 9800, 14000}) {
      for (const bool poly_blep : {false, true}) {
        check_against_closed_form({Shape::saw, hz, rate}, poly_blep, analyser, 0);
        check_against_closed_form({Shape::square, hz, rate}, poly_blep, analyser, 0.1234);
      }
    }
  }
}

TEST_CASE("a short record gets no alias, and is told how long it must be") {
  const Tone tone{Shape::saw, 110.3};
  for (const std::size_t length : {4096U, 8192U}) {
    const auto result = spectral::score(textbook_wave(tone, false, length), tone);
    CHECK_FALSE(is_finite(result.alias_db));
    CHECK(is_finite(result.level_db) == (length == 8192));
    CHECK(spectral::why_unmeasured(tone, length).find("18278 samples") != std::string::npos);
  }
  CHECK_NEAR(spectral::score(textbook_wave(tone, false, 32768), tone).alias_db, -27, 1.5);
}

TEST_CASE("a pitch that divides the rate keeps its level and mean, and is offered another") {
  const auto record = textbook_wave({Shape::saw, 1000}, true, 16384);
  const auto result = spectral::score(record, {Shape::saw, 1000});
  CHECK_FALSE(is_finite(result.alias_db));
  CHECK_NEAR(result.level_db, 0, 0.02);
  CHECK_NEAR(result.dc, 0, 1e-9);
  CHECK_NEAR(result.cents, 0, 1e-6);

  const std::string reason = spectral::why_unmeasured({Shape::saw, 1000}, record.size());
  const double offered_hz = std::stod(reason.substr(reason.find("try ") + 4));
  CHECK_NEAR(offered_hz, 1000, 10);
  CHECK(spectral::why_unmeasured({Shape::saw, offered_hz}, record.size()).empty());

  // What counts is the pitch that was played, and not the one that was claimed.
  CHECK_FALSE(is_finite(spectral::score(record, {Shape::saw, 1007.7}).alias_db));
  CHECK_FALSE(is_finite(spectral::score(record, {Shape::saw, 1100}).cents));
}

TEST_CASE("a square cannot pass for a sine where its harmonics fold onto the fundamental") {
  for (const double period : {3, 4, 6, 8, 48}) {
    const Tone tone{Shape::sine, 48000 / period};
    const auto square = textbook_wave({Shape::square, tone.hz}, false, 4096, 0.01);
    const double alias_db = spectral::score(square, tone).alias_db;
    const double thd_n_db = spectral::fit_sine(square, 48000).thd_n_db;
    CAPTURE(period);
    CHECK(is_finite(alias_db) == (period >= 8));
    CHECK(is_finite(thd_n_db) == (period >= 6));
    if (is_finite(alias_db)) CHECK_NEAR(alias_db, -6.3, 3);
    if (is_finite(thd_n_db)) CHECK_NEAR(thd_n_db, -6.3, 3);
  }
}

TEST_CASE("at random pitches and lengths, THD+N is near the truth or is no figure") {
  Random random{33};
  int figures = 0;
  constexpr int rounds = 300;
  for (int round = 0; round < rounds; ++round) {
    const auto length = static_cast<std::size_t>(random.log_between(8, 1000));
    const double increment = random.log_between(0.2 / static_cast<double>(length), 0.5);
    const double start = random.between(0, 1);
    const double harmonic = 2 + round % 2;
    // A harmonic that folds to 0 Hz or to Nyquist has no one level: it depends on the phase.
    if (std::abs(std::remainder(harmonic * increment, 0.5)) * static_cast<double>(length) < 1 &&
        harmonic * increment > 0.25) {
      continue;
    }
    const auto record = tabulate(length, [&](double n) {
      const double angle = 2 * pi * (start + n * increment);
      return std::sin(angle) + 0.01 * std::sin(harmonic * angle);
    });
    const double thd_n_db = spectral::fit_sine(record, 1).thd_n_db;
    if (!is_finite(thd_n_db)) continue;
    CAPTURE(length, increment, harmonic);
    CHECK_NEAR(thd_n_db, -40, 3);
    ++figures;
  }
  CHECK(3 * figures > rounds);
}

TEST_CASE("at random and round pitches, a predicted alias is its closed form or is no figure") {
  Random random{34};
  for (int round = 0; round < 40; ++round) {
    const double any_hz = random.log_between(400, 12000);
    const double hz = round % 4 < 2 ? any_hz : 200 * std::round(any_hz / 200);
    const Tone tone{round % 2 == 0 ? Shape::saw : Shape::square, hz, round < 20 ? 48000. : 44100.};
    const double naive_db = theory::alias_db(theory::naive_lines(tone));
    const double poly_blep_db = theory::alias_db(theory::lines<kernel::Linear>(tone));
    CAPTURE(tone.shape, tone.hz, tone.sample_rate);
    const bool divides_rate = std::remainder(tone.sample_rate, hz) == 0;
    CHECK(is_finite(naive_db) == !divides_rate);
    CHECK(is_finite(poly_blep_db) == !divides_rate);
    if (divides_rate) continue;
    CHECK_NEAR(naive_db, closed_form_of(tone, false).alias_db, 3);
    CHECK_NEAR(poly_blep_db, closed_form_of(tone, true).alias_db, 3);
  }
  for (const double period : {48, 49}) {
    const Tone tone{Shape::saw, 48000 / period};
    CHECK_FALSE(is_finite(theory::alias_db(theory::naive_lines(tone))));
    CHECK_FALSE(is_finite(theory::rounded_alias_db<q15>(theory::lines(tone), 48000)));
    CHECK(theory::alias_db(theory::closed_form_lines(tone)) == -600); // it truly has none
  }
}

TEST_CASE("silence has no predicted alias, and a slave past Nyquist has its true one") {
  for (const float level : {0.0F, 0.5F}) {
    const auto lines = theory::wavetable_lines({}, std::vector(64, level));
    CHECK_FALSE(is_finite(theory::alias_db(lines)));
    CHECK_FALSE(is_finite(theory::rounded_alias_db<float>(lines, 48000)));
  }
  const Tone tone{Shape::saw, 3136};
  auto voice = tuned<HardSync<Saw<float>>>(tone.hz);
  voice.set_ratio(8);
  const auto heard = spectral::Analyser{16384}(play(voice, 16500), 48000);
  const double stray = heard.without(tone.hz, 7).band_power(20, 20000);
  CHECK_NEAR(theory::rounded_alias_db<float>(theory::synced_lines(tone, 8), 48000),
             db(std::sqrt(stray / heard.band_power(0, 48000))), 1);
}

TEST_CASE("the naive lines are those that are played, where samples fall on the edges too") {
  const auto check = [](const std::vector<double>& record, const Tone& tone, double scale) {
    // A tenth of a second holds whole cycles of each pitch, so each line is one bin.
    const auto heard = spectral::Analyser{record.size(), 0}(record, tone.sample_rate);
    double worst = 0;
    double power = 0;
    for (const theory::Line& line : theory::naive_lines(tone)) {
      if (line.hz == 0) continue;
      worst = std::max(worst, std::abs(scale * heard.amplitude(line.hz) - line.amplitude));
      power += line.amplitude * line.amplitude;
    }
    CAPTURE(tone.shape, tone.hz, tone.width);
    CHECK(worst < 1e-6);
    CHECK_NEAR(power, scale * scale * heard.band_power(0, 1e9), 1e-5); // no line is missing
  };
  for (const double hz : {440, 880, 1000, 3200}) {
    check(play(tuned<Saw<float, method::Naive>>(hz), 4800), {Shape::saw, hz}, 1);
    check(play(tuned<Phasor<float>>(hz), 4800), {Shape::saw, hz}, 2);
    for (const double width : {0.5, 0.25, 0.31234}) {
      auto square = tuned<Square<float, method::Naive>>(hz);
      square.set_width(width);
      check(play(square, 4800), {Shape::square, hz, 48000, width}, 1);
    }
  }
}
