#include <algorithm>
#include <map>

#include "papers.hpp"
#include "whole_period.hpp"

namespace exhibits {

using namespace undula;
using std::to_string;
using theory::Addressing;

namespace {

constexpr std::array<std::int64_t, 5> denominators{2, 4, 8, 16, 32};
constexpr Addressing figure_5{2048, 1, 100, 1, 8, 16384};
constexpr Addressing figure_6{2048, 1, 600, 3, 8, 16384};

template <class Lookup> double measured_total(std::int64_t length, std::int64_t m) {
  const Addressing setup{length, 1, 3, 1, m};
  return distortion_db(whole_period<Lookup>(setup), hz_of(setup));
}

Exhibit addresses() {
  Exhibit exhibit{"Fig. 2", "the addresses of the increment 1.75",
                  "Their pattern repeats after four samples, which is the unit cell."};
  const Addressing setup{16, 1, 1, 3, 4};
  const std::array printed{0, 1, 3, 5, 7, 8, 10};
  const auto played = play_period<lookup::Truncate>(setup, sine_table(setup));
  const double error = worst_error(std::span{played}.first(printed.size()), [&](double n) {
    return std::sin(2 * pi * printed.at(static_cast<std::size_t>(n)) / 16);
  });
  exhibit.add_identity("output, less the table at 0, 1, 3, 5, 7, 8, 10", error, 1e-12);
  return exhibit;
}

/// The spectrum of samples that are each held for the part `duty` of their time, as a staircase at
/// 32 times the rate. Up to the rate itself, that is within 0.014 dB of a true staircase.
Spectrum staircase_spectrum(const std::vector<double>& period, double sample_rate, double duty) {
  constexpr std::size_t oversampling = 32;
  const auto held = static_cast<std::size_t>(duty * oversampling);
  std::vector<double> steps(period.size() * oversampling);
  for (std::size_t n = 0; n < period.size(); ++n) {
    std::fill_n(&steps[n * oversampling], held, period[n] / duty);
  }
  return unwindowed(steps, sample_rate * oversampling);
}

Exhibit form_factor() {
  Exhibit exhibit{"Fig. 3, Eq. 7", "the spurs and images of a held output",
                  "Holding each sample takes up to 3.9 dB off the top of the band. It improves "
                  "Fig. 5, whose spurs lie above the tone."};
  const std::vector<double> at_nyquist{1, -1, 1, -1};
  const std::array<Line, 1> alternation{{{24000, 1, true}}};
  // The line at Nyquist and its image add up, so half of their sum is the gain.
  exhibit.rows.push_back({"gain of a full hold at Nyquist (dB)",
                          -3.9,
                          db(theory::held_lines(alternation, 48000).at(0).amplitude / 2),
                          db(staircase_spectrum(at_nyquist, 48000, 1).amplitude(24000) / 2),
                          {near_paper(0.05), near_theory(0.005)}});

  for (const auto& [setup, duty] : {std::pair{figure_5, 1.0}, {figure_6, 0.5}}) {
    const std::string name = "increment " + to_text(setup.increment()) + ", duty " + to_text(duty);
    const auto period = play_period<lookup::Truncate>(setup, sine_table(setup));
    const Spectrum measured = staircase_spectrum(period, setup.sample_rate, duty);
    const auto spurs = theory::spurs<lookup::Truncate>(setup);
    WorstError worst;
    Spectrum rest = measured;
    for (const Line& line : theory::held_lines(spurs, setup.sample_rate, duty, 2)) {
      worst.add(measured.level_db(line.hz) - db(line.amplitude));
      rest = rest.without(line.hz);
    }
    const double stray_db = db(std::sqrt(rest.band_power(0, setup.sample_rate)));
    const double in_band = measured.without(hz_of(setup)).band_power(0, setup.sample_rate / 2);
    exhibit.rows.push_back(
        {name + ": worst line (dB)", {}, 0, worst.value(), {near_theory(0.015)}});
    exhibit.rows.push_back({name + ": all else (dB)", {}, {}, stray_db, {at_most(-230)}});
    exhibit.rows.push_back(
        {name + ": distortion (dB)",
         {},
         theory::distortion_db(theory::held_lines(spurs, setup.sample_rate, duty)),
         db(std::sqrt(in_band)) - measured.level_db(hz_of(setup)),
         {near_theory(0.005)}});
  }
  return exhibit;
}

template <class Lookup> void add_random_spurs(Exhibit& exhibit, const std::string& name) {
  Random random{6};
  const auto draw = [&](std::int64_t low, std::int64_t high) {
    return low + static_cast<std::int64_t>(random.below(static_cast<std::size_t>(high - low + 1)));
  };
  WorstError level_error;
  WorstError stray_power;
  for (int round = 0; round < 150 / sweep_stride(); ++round) {
    Addressing setup{draw(8, 700), draw(1, 3), 0, 0, draw(2, 24)};
    setup.whole = draw(0, setup.length / (2 * setup.cycles) - 1);
    setup.numerator = draw(1, setup.denominator - 1);
    Spectrum rest = whole_period<Lookup>(setup);
    for (const Line& line : theory::spurs<Lookup>(setup)) {
      const double level = line.hz == 0 ? db(rest.mean()) : rest.level_db(line.hz);
      if (db(line.amplitude) > -240) level_error.add(level - db(line.amplitude));
      rest = rest.without(line.hz);
    }
    stray_power.add(rest.band_power(0, 1e9));
  }
  exhibit.rows.push_back(
      {name + ": worst error of a spur (dB)", {}, 0, level_error.value(), {near_theory(0.05)}});
  exhibit.rows.push_back(
      {name + ": all else (dB)", {}, {}, db(std::sqrt(stray_power.value())), {at_most(-230)}});
}

Exhibit spur_positions() {
  Exhibit exhibit{"Fig. 4, Eq. 23", "the spurs of random tables and increments",
                  "Every spur is where and as loud as predicted, and there is no other line."};
  add_random_spurs<lookup::Truncate>(exhibit, "truncated");
  add_random_spurs<lookup::Round>(exhibit, "rounded");
  add_random_spurs<lookup::Linear>(exhibit, "linear");
  add_random_spurs<lookup::Cubic>(exhibit, "cubic");
  return exhibit;
}

/// The measured size of satellite p, on the right (`side` 1) or the left (-1).
double satellite(const Spectrum& spectrum, const Addressing& setup, std::int64_t p, int side) {
  const double hz =
      setup.sample_rate * static_cast<double>(p) / static_cast<double>(setup.denominator) +
      side * hz_of(setup);
  return spectrum.amplitude(std::abs(std::remainder(hz, setup.sample_rate)));
}

Exhibit symmetries() {
  Exhibit exhibit{"Eqs. 25 to 36", "the structure factor and its symmetries",
                  "The table has 53 samples, so few that left and right satellites differ."};
  constexpr std::int64_t m = 16;
  constexpr double x = 1.0 / 53;
  const auto sigma = [](std::int64_t gamma, std::int64_t p, int side) {
    return theory::structure_factor(x, gamma, m, p, side);
  };
  const Addressing plain{53, 1, 2, 1, m};
  const Spectrum first = whole_period<lookup::Truncate>(plain);
  std::map<std::string, WorstError> errors;
  for (std::int64_t gamma = 1; gamma < m; gamma += 2) {
    const Addressing setup{53, 1, 2, gamma, m};
    const Spectrum spectrum = whole_period<lookup::Truncate>(setup);
    for (const int side : {1, -1}) {
      const auto heard = [&](std::int64_t p) { return satellite(spectrum, setup, p, side); };
      for (std::int64_t p = 0; p < m; ++p) {
        errors["Eq. 25, the sum"].add(heard(p) - std::abs(sigma(gamma, p, side)));
        errors["Eq. 27, period"].add(heard(p) - std::abs(sigma(gamma, p + m, side)));
        errors["Eq. 28, inversion"].add(heard(p) - std::abs(sigma(gamma, -p, -side)));
        errors["Eq. 29, reflection"].add(heard(p) - std::abs(sigma(gamma, m - p, -side)));
        errors["Eq. 36, order"].add(heard(gamma * p % m) - theory::structure_factor(x, m, p, side));
      }
      errors["Eq. 30, centre A"].add(std::abs(sigma(gamma, m / 2, side) - sigma(1, m / 2, side)));
      errors["Eq. 34, centre B"].add(heard(m / 2) - satellite(first, plain, m / 2, -side));
    }
  }
  for (const auto& [name, error] : errors) {
    exhibit.add_identity(name + ": worst error", error.value(), 1e-9);
  }
  return exhibit;
}

Exhibit largest_spurs() {
  Exhibit exhibit{
      "Table I", "the largest spur",
      "The paper's column for 32768 samples is 0.1 dB high. Its last row is for M without end."};
  const std::array printed{std::array{-62.3, -65.3, -66.0, -66.2, -66.2},
                           std::array{-86.3, -89.3, -90.0, -90.2, -90.2}};
  for (const std::int64_t length : {2048, 32768}) {
    for (std::size_t i = 0; i < denominators.size(); ++i) {
      const Addressing setup{length, 1, 100, 1, denominators[i]};
      const Spectrum all = whole_period<lookup::Truncate>(setup);
      const Spectrum spurs = all.without(hz_of(setup));
      const double largest = *std::max_element(spurs.power().begin(), spurs.power().end());
      exhibit.rows.push_back(
          {"largest spur, L = " + to_string(length) + ", M = " + to_string(denominators[i]) +
               " (dB)",
           printed[length == 2048 ? 0 : 1][i],
           theory::largest_spur_db<lookup::Truncate>(static_cast<double>(length), denominators[i]),
           db(std::sqrt(largest)) - all.level_db(hz_of(setup)),
           {near_paper(0.11), near_theory(0.001)}});
    }
  }
  return exhibit;
}

/// The paper draws these spurs without numbers. `simulated` has the level in dB at each frequency,
/// from a simulation that shares no code with the library.
void add_spurs(Exhibit& exhibit, const Addressing& setup, const std::map<int, double>& simulated) {
  const Spectrum spectrum = whole_period<lookup::Truncate>(setup);
  const auto lines = theory::spurs<lookup::Truncate>(setup);
  for (const auto& [hz, level_db] : simulated) {
    exhibit.rows.push_back({"the spur at " + to_string(hz) + " Hz (dB)",
                            {},
                            level_db,
                            spectrum.level_db(hz),
                            {near_theory(0.006)}});
  }
  add_agreement(exhibit, "by Eq. 36", spectrum, lines, {-230, -230, 8});
  exhibit.plots.push_back(spectrum_plot("2048 samples, truncated", spectrum, lines, -90));
}

Exhibit spurs_in_order() {
  Exhibit exhibit{"Fig. 5", "the spurs of the increment 100 + 1/8",
                  "With a numerator of 1, the spurs fall in order."};
  add_spurs(exhibit, figure_5,
            {{1247, -66.00},
             {2849, -66.01},
             {3295, -71.33},
             {4897, -71.34},
             {5343, -73.66},
             {6945, -73.66},
             {7391, -74.35}});
  return exhibit;
}

Exhibit spurs_scrambled() {
  Exhibit exhibit{"Fig. 6", "the spurs of the increment 600 + 3/8",
                  "Another numerator gives the same levels in another order."};
  add_spurs(exhibit, figure_6,
            {{707, -71.34},
             {1341, -66.00},
             {2755, -73.66},
             {3389, -74.35},
             {5437, -66.01},
             {6851, -73.66},
             {7485, -71.33}});
  return exhibit;
}

Exhibit total_distortion() {
  Exhibit exhibit{"Table II", "the total distortion",
                  "It is Q(M) - 20 log L, and is measured with L = 2048."};
  const std::array printed{3.92, 4.89, 5.10, 5.15, 5.17};
  for (std::size_t i = 0; i < denominators.size(); ++i) {
    exhibit.rows.push_back({"Q(" + to_string(denominators[i]) + ") (dB)",
                            printed[i],
                            theory::q_db(denominators[i]),
                            measured_total<lookup::Truncate>(2048, denominators[i]) + db(2048),
                            {near_paper(0.006), near_theory(0.001)}});
  }
  return exhibit;
}

template <class Lookup>
void add_lengths(Exhibit& exhibit, const std::string& name, double db_a_doubling) {
  Series predicted{name + ", predicted", Series::line};
  Series measured{name + ", measured", Series::marks};
  for (std::int64_t length = 64; length <= 2048; length *= 2) {
    const auto size = static_cast<double>(length);
    predicted.add(size, theory::total_distortion_db<Lookup>(size, 16));
    measured.add(size, measured_total<Lookup>(length, 16));
    Row row{"distortion, " + name + ", L = " + to_string(length) + " (dB)",
            {},
            predicted.y.back(),
            measured.y.back(),
            {near_theory(0.01)}};
    if (std::same_as<Lookup, lookup::Truncate>) {
      row.paper = theory::rough_distortion_db(size);
      row.limits.push_back(near_paper(0.2));
    }
    exhibit.rows.push_back(row);
  }
  const double gain = measured.y[measured.y.size() - 2] - measured.y.back();
  exhibit.rows.push_back(
      {"gain of a doubling, " + name + " (dB)", {}, db_a_doubling, gain, {near_theory(0.01)}});
  exhibit.plots[0].series.insert(exhibit.plots[0].series.end(), {predicted, measured});
}

Exhibit length_law() {
  Exhibit exhibit{"Eq. 41", "total distortion against the table's length",
                  "Each doubling gains 6 dB when truncating, 12 with a line and 24 with a cubic."};
  exhibit.plots.push_back({"Distortion of a sine table",
                           "table length (samples)",
                           "total distortion (dB)",
                           -250,
                           0,
                           {},
                           true});
  add_lengths<lookup::Truncate>(exhibit, "truncated", 6.02);
  add_lengths<lookup::Linear>(exhibit, "linear", 12.04);
  add_lengths<lookup::Cubic>(exhibit, "cubic", 24.08);
  exhibit.rows.push_back({"linear, against a separate simulation (dB)",
                          {},
                          -128.934,
                          measured_total<lookup::Linear>(2048, 16),
                          {near_theory(0.001)}});
  return exhibit;
}

Exhibit harmonics_law() {
  Exhibit exhibit{"II C", "the distortion of N equal harmonics, over that of a sine",
                  "It grows as (N + 1)(2N + 1) / 6."};
  const Addressing setup{4096, 1, 7, 3, 8};
  for (const std::size_t count : {2U, 5U, 12U, 30U}) {
    const std::vector<double> amplitudes(count, 1);
    const auto n = static_cast<double>(count);
    const Spectrum spectrum =
        whole_period<lookup::Truncate>(setup, Table<double>::from_harmonics(4096, amplitudes));
    const double sine = theory::total_distortion_db<lookup::Truncate>(4096, 8);
    exhibit.rows.push_back(
        {"distortion of " + to_string(count) + " harmonics, over a sine's (dB)",
         db(std::sqrt((n + 1) * (2 * n + 1) / 6)),
         theory::distortion_db(theory::spurs<lookup::Truncate>(setup, amplitudes)) - sine,
         distortion_db(spectrum, hz_of(setup), count) - sine,
         {near_paper(0.01), near_theory(0.001)}});
  }
  return exhibit;
}

Exhibit distortion_in_time() {
  Exhibit exhibit{"II D", "the total distortion, from the waveform",
                  "Rounding the address distorts exactly as much as truncating it, and the squared "
                  "errors of its samples add up to Eq. 39."};
  for (const std::int64_t m : {2, 3, 8, 13}) {
    const Addressing setup{600, 1, 17, m - 1, m};
    exhibit.add_identity("rounded less truncated, M = " + to_string(m) + " (dB)",
                         distortion_db(whole_period<lookup::Round>(setup), hz_of(setup)) -
                             distortion_db(whole_period<lookup::Truncate>(setup), hz_of(setup)),
                         1e-6);
  }
  // With an odd M, rounding leaves no mean delay, which the sum would count as distortion.
  const Addressing setup{2048, 1, 100, 1, 31};
  auto errors = play_period<lookup::Round>(setup, sine_table(setup));
  for (std::size_t n = 0; n < errors.size(); ++n) {
    errors[n] -= std::sin(2 * pi * static_cast<double>(n) * setup.increment() / 2048);
  }
  exhibit.rows.push_back({"sum of squared errors, L = 2048 (dB)",
                          5.17 - db(2048),
                          {},
                          db(rms(errors) * std::sqrt(2)),
                          {near_paper(0.01)}});
  return exhibit;
}

Exhibit design_rules() {
  Exhibit exhibit{"Eq. 4, III", "the register and the table that a design needs",
                  "For 96 dB the paper asks for 32K or 64K samples, but its Eq. 41 needs more."};
  const auto shortest = [](std::optional<std::size_t> length) {
    return static_cast<double>(length.value_or(0));
  };
  exhibit.rows = {{"step of a 24-bit register at 50 kHz (Hz)",
                   0.003,
                   {},
                   theory::frequency_resolution(50000, 24),
                   {near_paper(3e-5)}},
                  {"shortest table for 96 dB, truncated",
                   {},
                   std::pow(10, (96 + 5.172) / 20),
                   shortest(theory::shortest_table<lookup::Truncate>(-96)),
                   {near_theory(20)}},
                  {"shortest table for 120 dB, linear",
                   {},
                   std::pow(10, (120 + 3.35) / 40),
                   shortest(theory::shortest_table<lookup::Linear>(-120)),
                   {near_theory(2)}},
                  {"shortest table for 150 dB, rounded: none",
                   {},
                   0,
                   shortest(theory::shortest_table<lookup::Round>(-150)),
                   {near_theory(0)}}};
  return exhibit;
}

} // namespace

Exhibits hartmann() {
  return {addresses,     form_factor,    spur_positions,     symmetries,
          largest_spurs, spurs_in_order, spurs_scrambled,    total_distortion,
          length_law,    harmonics_law,  distortion_in_time, design_rules};
}

} // namespace exhibits
