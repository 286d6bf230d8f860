#pragma once

// The rows that Dattorro's and Nam's recursions have in common.

#include <undula/undula.hpp>

#include "exhibit.hpp"

namespace exhibits {

/// What a form's second output should be, where its first is the sine of `phase`.
using SecondOutput = double (*)(double phase, double w);

/// Both outputs must follow their closed forms, at the frequency that theory predicts.
template <class O>
void add_closed_form(Exhibit& exhibit, const std::string& name, undula::theory::Form form,
                     SecondOutput second_output, double margin) {
  WorstError outputs;
  WorstError frequency;
  WorstError second_peak;
  for (const double hz : {700.0, 5000.0, -3000.0}) {
    for (const double start : {0.0, 0.37}) {
      O oscillator = tuned<O>(hz, 48000, start);
      const auto predicted = undula::theory::recursion<typename O::sample_type>(form, hz, 48000);
      const double w = 2 * pi * predicted.hz / 48000;
      WorstError peak;
      for (int n = 0; n < 1000; ++n) {
        const double phase = n * w + 2 * pi * start;
        const double level = std::pow(predicted.growth, n);
        const auto second = static_cast<double>(oscillator.second_output());
        peak.add(second);
        outputs.add(second - level * second_output(phase, w));
        outputs.add(static_cast<double>(oscillator.next()) - level * std::sin(phase));
      }
      frequency.add(oscillator.frequency() - predicted.hz);
      second_peak.add(peak.value() - predicted.node_peaks[1]);
    }
  }
  exhibit.add_identity(name + ": less the closed form", outputs.value(), margin);
  exhibit.rows.push_back(
      {name + ": error of frequency() (Hz)", {}, 0, frequency.value(), {near_theory(1e-9)}});
  exhibit.rows.push_back(
      {name + ": error of the second peak", {}, 0, second_peak.value(), {near_theory(0.02)}});
}

template <template <class> class O>
void add_closed_forms(Exhibit& exhibit, const std::string& name, undula::theory::Form form,
                      SecondOutput second_output) {
  add_closed_form<O<double>>(exhibit, name + ", double", form, second_output, 1e-11);
  add_closed_form<O<float>>(exhibit, name + ", float", form, second_output, 3e-4);
  add_closed_form<O<undula::q23>>(exhibit, name + ", q23", form, second_output, 3e-4);
  add_closed_form<O<undula::q31>>(exhibit, name + ", q31", form, second_output, 3e-6);
}

/// How far a rounded coefficient detunes 20 Hz. The margin is for the noise of the states.
template <class O>
void add_tuning(Exhibit& exhibit, undula::theory::Form form, double margin_cents = 0.5) {
  const double measured = undula::spectral::fit_sine(play(tuned<O>(20), 48000), 48000).hz;
  exhibit.rows.push_back({"float: error at 20 Hz (cents)",
                          {},
                          cents(undula::theory::recursion<float>(form, 20, 48000).hz, 20),
                          cents(measured, 20),
                          {near_theory(margin_cents)}});
}

/// The level after a step from 3000 to 900 Hz that leaves the states as they are.
template <class O> void add_level_after_retune(Exhibit& exhibit, undula::theory::Form form) {
  for (const double phase : {0.1, 0.45, 0.8}) {
    auto oscillator = tuned<O>(3000, 48000, phase);
    play(oscillator, 16); // one whole cycle
    oscillator.set_frequency(900);
    exhibit.rows.push_back({"level after a bare retune at phase " + to_text(phase),
                            {},
                            undula::theory::level_after_retune(form, 3000, 900, phase, 48000),
                            undula::spectral::fit_sine(play(oscillator, 4000), 48000).amplitude,
                            {near_theory(1e-9)}});
  }
}

} // namespace exhibits
