#pragma once

// A table that is read at the increment I + gamma / M repeats after L M samples. A record of that
// length needs no window, so each line falls in one bin.

#include <undula/undula.hpp>

#include "exhibit.hpp"

namespace exhibits {

template <class Lookup>
std::vector<double> play_period(const undula::theory::Addressing& setup,
                                const undula::Table<double>& table) {
  undula::Wavetable<double, Lookup> oscillator{setup.sample_rate, table};
  oscillator.set_increment(setup.increment());
  return play(oscillator, static_cast<std::size_t>(setup.length * setup.denominator));
}

inline undula::Table<double> sine_table(const undula::theory::Addressing& setup) {
  return undula::Table<double>::sine(static_cast<std::size_t>(setup.length),
                                     static_cast<std::size_t>(setup.cycles));
}

inline Spectrum unwindowed(const std::vector<double>& period, double sample_rate) {
  return Analyser{period.size(), 0}(period, sample_rate);
}

template <class Lookup>
Spectrum whole_period(const undula::theory::Addressing& setup, const undula::Table<double>& table) {
  return unwindowed(play_period<Lookup>(setup, table), setup.sample_rate);
}

template <class Lookup> Spectrum whole_period(const undula::theory::Addressing& setup) {
  return whole_period<Lookup>(setup, sine_table(setup));
}

inline double hz_of(const undula::theory::Addressing& setup) {
  return setup.sample_rate * setup.increment() * static_cast<double>(setup.cycles) /
         static_cast<double>(setup.length);
}

/// The power of all but the first `harmonics` harmonics, over the power of those.
inline double distortion_db(const Spectrum& spectrum, double hz, std::size_t harmonics = 1) {
  const double stray = spectrum.without(hz, harmonics).band_power(0, 1e9);
  return db(std::sqrt(stray / (spectrum.band_power(0, 1e9) - stray)));
}

} // namespace exhibits
