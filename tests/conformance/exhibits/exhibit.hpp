#pragma once

// An exhibit is one of the papers' tables or figures, reproduced. The conformance tests judge its
// numbers and the report prints them.

#include <optional>
#include <string>
#include <vector>

#include <support/plot.hpp>
#include <undula/undula.hpp>

#include "../../support/signals.hpp"

namespace exhibits {

using namespace support;
using undula::spectral::Analyser;
using undula::spectral::Spectrum;
using undula::theory::Line;

struct Row {
  std::string label;
  std::optional<double> paper;
  std::optional<double> predicted;
  double measured;
};

struct Exhibit {
  std::string title;
  std::string point; ///< what to see in it
  std::vector<Row> rows{};
  std::vector<Plot> plots{};
};

struct Agreement {
  double worst_db = 0;
  int lines = 0;
};

/// Compares each predicted line above `floor_db` that no neighbour overlaps.
Agreement agreement(const Spectrum& spectrum, const std::vector<Line>& lines, double floor_db);

// Hartmann 1987
Exhibit largest_spurs();
Exhibit total_distortion();
Exhibit spur_spectrum(int figure);
Exhibit length_law();
Exhibit harmonics_law();

// Stilson and Smith 1996
Exhibit naive_spectra(int figure);
Exhibit impulse_spectrum(int figure);
Exhibit integrated_spectra();

// Dattorro 2002
Exhibit tuning_and_drift();
Exhibit purity_by_word_length();
Exhibit roundoff_by_pitch();
Exhibit roundoff_by_word_length();
Exhibit generator_counts();
Exhibit word_spectra();
Exhibit word_autocovariance();

// Nam 2005
Exhibit node_peaks();
Exhibit frequency_step();
Exhibit modulation_floor();
Exhibit constant_purity();

/// One whole period of a table's output, which needs no window.
template <class Lookup>
Spectrum whole_period(const undula::theory::Addressing& setup, const undula::Table<double>& table) {
  undula::Wavetable<double, Lookup> oscillator{setup.sample_rate, table};
  oscillator.set_increment(setup.increment());
  const auto length = static_cast<std::size_t>(setup.length * setup.denominator);
  return Analyser{length, 0}(play(oscillator, length), setup.sample_rate);
}

/// The same of a sine.
template <class Lookup> Spectrum whole_period(const undula::theory::Addressing& setup) {
  return whole_period<Lookup>(setup,
                              undula::Table<double>::sine(static_cast<std::size_t>(setup.length),
                                                          static_cast<std::size_t>(setup.cycles)));
}

inline double hz_of(const undula::theory::Addressing& setup) {
  return setup.sample_rate * setup.increment() * static_cast<double>(setup.cycles) /
         static_cast<double>(setup.length);
}

/// All but the first `harmonics` harmonics, over them.
inline double distortion_db(const Spectrum& spectrum, double hz, std::size_t harmonics = 1) {
  const double stray = spectrum.without(hz, harmonics).band_power(0, 1e9);
  return db(std::sqrt(stray / (spectrum.band_power(0, 1e9) - stray)));
}

} // namespace exhibits
