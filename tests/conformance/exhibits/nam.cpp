#include <algorithm>

#include "exhibit.hpp"

namespace exhibits {

using namespace undula;
using theory::Form;

namespace {

/// The peak of each node in a second from the cosine's start, as the paper simulates it.
template <class O, class Nodes>
std::vector<double> measured_peaks(double hz, double rate, Nodes nodes) {
  O oscillator = tuned<O>(hz, rate, 0.25);
  std::vector<double> peaks;
  for (int n = 0; n < rate; ++n) {
    const double second = oscillator.second_output();
    const std::vector<double> values =
        nodes(oscillator.next(), second, std::cos(2 * pi * hz / rate));
    peaks.resize(values.size());
    for (std::size_t i = 0; i < values.size(); ++i)
      peaks[i] = std::max(peaks[i], std::abs(values[i]));
  }
  return peaks;
}

template <class Retune> Series step_response(const std::string& name, std::size_t before) {
  auto oscillator = tuned<Elliptical<double, Retune>>(1278, 48000, 0.25);
  Series series{name, Series::line, tabulate(before + 4800, [](double n) { return n / 48; }),
                play(oscillator, before)};
  oscillator.set_frequency(2005);
  for (const double sample : play(oscillator, 4800)) series.y.push_back(sample);
  return series;
}

} // namespace

Exhibit node_peaks() {
  Exhibit exhibit{"Table 1: the peak of each node, from 20 Hz to 20 kHz",
                  "No node of the elliptical form passes 1. The prediction is the envelope; at 20 "
                  "kHz and 48 kHz the "
                  "samples repeat after 12 and miss its top. The paper's 6.872 should be 6.799."};
  struct Cell {
    const char* node;
    std::size_t index;
    double hz;
    double printed;
    double rate = 48000;
  };
  const auto add = [&]<class O>(const std::string& name, Form form, O /*type*/, auto nodes,
                                const std::vector<Cell>& cells) {
    for (const Cell& cell : cells) {
      exhibit.rows.push_back(
          {name + " " + cell.node + " at " + std::to_string(std::lround(cell.hz)) + " Hz" +
               (cell.rate == 48000 ? "" : ", 44.1 kHz"),
           cell.printed, theory::recursion<double>(form, cell.hz, cell.rate).node_peaks[cell.index],
           measured_peaks<O>(cell.hz, cell.rate, nodes)[cell.index]});
    }
  };
  add("elliptical", Form::elliptical, Elliptical<double>{},
      [](double x, double y, double k) {
        return std::vector{x, y, k * x};
      },
      {{"A, E", 0, 20, 1},
       {"A, E", 0, 20000, 1},
       {"B", 1, 20, 0.002617991},
       {"B", 1, 12000, 1},
       {"C, D", 2, 12000, 0},
       {"C, D", 2, 20, 0.999996573}});
  add("waveguide", Form::waveguide, Waveguide<double>{},
      [](double y1, double y2, double k) {
        return std::vector{y1, y2, y1 + y2, k * (y1 + y2)};
      },
      {{"A, F", 0, 20, 1},
       {"A, F", 0, 20000, 1},
       {"B, C", 1, 20, 0.001308998},
       {"B, C", 1, 20000, 3.732050807},
       {"D", 2, 20, 1},
       {"D", 2, 20000, 3.732050807},
       {"E", 3, 12000, 0},
       {"E", 3, 20000, 3.232050807},
       {"B, C", 1, 20000, 6.872, 44100}});
  return exhibit;
}

Exhibit frequency_step() {
  Exhibit exhibit{
      "Figs. 9 and 11: the level after a step from 1278 to 2005 Hz",
      "Without the amplitude coefficient the level depends on where in the cycle the step falls."};
  constexpr std::size_t before = 84;
  Plot plot{"A step of frequency at 1.75 ms",
            "time (ms)",
            "output",
            -1.1,
            1.1,
            {step_response<retune::Uncompensated>("without the coefficient", before),
             step_response<retune::Compensated>("with it", before)}};
  const std::array expected{theory::level_after_retune(Form::elliptical, 1278, 2005,
                                                       0.25 + before * 1278.0 / 48000, 48000),
                            1.0};
  for (std::size_t i = 0; i < expected.size(); ++i) {
    Series& series = plot.series[i];
    exhibit.rows.push_back(
        {series.label,
         {},
         expected[i],
         spectral::fit_sine(std::span{series.y}.subspan(before), 48000).amplitude});
    series.x.resize(200);
    series.y.resize(200);
  }
  exhibit.rows[1].paper = 1;
  exhibit.plots.push_back(plot);
  return exhibit;
}

Exhibit modulation_floor() {
  Exhibit exhibit{"Figs. 13 and 15: the floor between the sidebands of FM (dB)",
                  "Retuning at every sample adds no noise that matters. The paper gives a bound."};
  const Analyser analyser{record_length, 38};
  for (const auto& [modulator, depth] : {std::pair{80, 0.05}, {400, 0.5}}) {
    const double period = 48000.0 / modulator;
    const double swing = 800 * depth;
    auto samples = tabulate(record_length, [&](double n) {
      return 800 + swing * std::sin(2 * pi * std::fmod(n, period) / period);
    });
    Elliptical<double>{}.process(samples, {.frequency = samples});
    const Spectrum all = analyser(samples, 48000);
    const Spectrum floor = all.without(modulator, 300);
    double highest = -600;
    for (int hz = 10; hz < 24000; ++hz) highest = std::max(highest, floor.level_db(hz));

    const double index = swing / modulator / theory::form_factor(modulator, 48000);
    std::vector<Line> lines;
    for (int k = 800 / -modulator + 1; k < 30; ++k) {
      // A sideband below 0 Hz folds onto another, so only those that it cannot disturb are drawn.
      const double folded = bessel_j(k + 1600 / modulator, index);
      if (std::abs(folded) < std::abs(bessel_j(k, index)) / 20)
        lines.push_back({800.0 + k * modulator, std::abs(bessel_j(k, index)), true});
    }
    const std::string name = "800 Hz by " + std::to_string(std::lround(100 * depth)) + "% at " +
                             std::to_string(modulator) + " Hz";
    exhibit.rows.push_back({name, -250, {}, highest});
    exhibit.plots.push_back(spectrum_plot(name, all, lines, -340));
  }
  return exhibit;
}

Exhibit constant_purity() {
  Exhibit exhibit{"Fig. A-1: the elliptical form at a constant pitch, in double (dB)",
                  "All but the tone is rounding noise, which gathers close to it."};
  const Analyser analyser{record_length, 38};
  for (const int hz : {440, 4427}) {
    const Spectrum all = analyser(play(tuned<Elliptical<double>>(hz)), 48000);
    // A random walk has a power that falls as 1 / cycles^2, and the fit of `roundoff` leaves that
    // of about 0.43 cycles. The window's main lobe hides more.
    const auto [first, last] = all.lobe(hz);
    const double hidden = db(std::sqrt(static_cast<double>(last - first) / 2 / 0.43));
    const std::string name = std::to_string(hz) + " Hz";
    exhibit.rows.push_back(
        {name + ": all beside the tone",
         {},
         theory::roundoff<double>(Form::elliptical, hz, 48000, record_length).thd_n_db - hidden,
         db(std::sqrt(all.without(hz).band_power(0, 1e9)))});
    exhibit.plots.push_back(spectrum_plot(name, all, {{static_cast<double>(hz), 1, true}}, -340));
  }
  return exhibit;
}

} // namespace exhibits
