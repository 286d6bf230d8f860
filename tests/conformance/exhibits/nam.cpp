#include <algorithm>
#include <complex>
#include <map>

#include "closed_form.hpp"
#include "papers.hpp"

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

template <class T> using CaseIII = Elliptical<T>;
template <class T, class Retune = retune::Compensated>
using CaseII = Elliptical<T, Retune, lattice::CaseII>;

struct States {
  double x;
  double y;
};

/// How far a class's two multiplies stray from the paper's three in 1000 samples. `states` reads X
/// and Y from the class's two outputs, and `step` is the three-multiply recursion.
template <class O, class Read, class Step> double from_three_multiplies(Read states, Step step) {
  auto oscillator = tuned<O>(700, 48000, 0.37);
  const double w = 2 * pi * oscillator.frequency() / 48000;
  const auto next = [&] {
    const double second = oscillator.second_output();
    return states(oscillator.next(), second);
  };
  States reference = next();
  WorstError worst;
  for (int n = 0; n < 1000; ++n) {
    reference = step(reference, w);
    const States ours = next();
    worst.add(ours.x - reference.x);
    worst.add(ours.y - reference.y);
  }
  return worst.value();
}

States in_order(double output, double second) { return {output, second}; }

Exhibit first_case() {
  Exhibit exhibit{"Figs. 3, 4", "Case I, with three multiplies and with two",
                  "With two it is the Gordon-Smith form."};
  const double error = from_three_multiplies<GordonSmith<double>>(
      [](double output, double second) {
        return States{second, -output};
      },
      [](States s, double w) {
        const double k = 2 * std::sin(w / 2);
        return States{s.x + k * s.y, -k * s.x + (1 - k * k) * s.y};
      });
  exhibit.add_identity("Case I: two multiplies, less three", error, 1e-11);
  return exhibit;
}

/// Eq. 13, in a type that has the headroom for it.
template <class T> void add_second_case(Exhibit& exhibit, const std::string& type) {
  auto oscillator = tuned<CaseII<T>>(700, 48000, 0.25);
  const double w = 2 * pi * oscillator.frequency() / 48000;
  WorstError x;
  WorstError y;
  for (int n = 0; n < 200; ++n) {
    y.add(static_cast<double>(oscillator.second_output()) - std::sin(w * n) / std::sin(w));
    x.add(static_cast<double>(oscillator.next()) - std::cos(w * n));
  }
  exhibit.add_identity("Case II, " + type + ": X, less Eq. 13", x.value(), 1e-4);
  exhibit.add_identity("Case II, " + type + ": Y, less Eq. 13", y.value(), 1e-3);
}

Exhibit second_case() {
  Exhibit exhibit{"Fig. 5, Eq. 13", "Case II",
                  "Its second state has the size 1 / sin w, and needs headroom."};
  const double error = from_three_multiplies<CaseII<double>>(in_order, [](States s, double w) {
    const double k = std::cos(w);
    return States{k * s.x - (1 - k * k) * s.y, s.x + k * s.y};
  });
  exhibit.add_identity("Case II: two multiplies, less three", error, 1e-10);
  add_second_case<double>(exhibit, "double");
  add_second_case<float>(exhibit, "float");
  add_second_case<Fixed<32, 27>>(exhibit, "q27");
  add_level_after_retune<CaseII<double, retune::Uncompensated>>(exhibit, Form::elliptical_case_ii);
  return exhibit;
}

Exhibit third_case() {
  Exhibit exhibit{"Figs. 6, 12", "Case III, the elliptical form, from any phase",
                  "It follows Eq. 16. Its coefficient is a cosine, which tunes low notes badly."};
  const double error = from_three_multiplies<CaseIII<double>>(in_order, [](States s, double w) {
    const double k = std::cos(w);
    return States{k * s.x + s.y, k * s.y - (1 - k * k) * s.x};
  });
  exhibit.add_identity("Case III: two multiplies, less three", error, 1e-11);
  add_closed_forms<CaseIII>(exhibit, "Case III", Form::elliptical,
                            [](double phase, double w) { return std::sin(w) * std::cos(phase); });
  add_tuning<Elliptical<float>>(exhibit, Form::elliptical);
  exhibit.rows.push_back({"q23: size of the error at 20 Hz (cents)",
                          {},
                          7.5,
                          std::abs(cents(tuned<Elliptical<q23>>(20).frequency(), 20)),
                          {near_theory(0.1)}});
  add_level_after_retune<Elliptical<double, retune::Uncompensated>>(exhibit, Form::elliptical);
  return exhibit;
}

Exhibit ellipses() {
  Exhibit exhibit{"Fig. 8", "the path of the two states",
                  "It is an ellipse of width 1 and height sin w."};
  Plot plot{"The elliptical form's states", "X", "Y", -0.6, 0.6, {}};
  for (const int hz : {500, 2000, 4000}) {
    auto oscillator = tuned<Elliptical<double>>(hz, 48000, 0.25);
    Series path{std::to_string(hz) + " Hz", Series::marks};
    WorstError worst;
    for (int n = 0; n < 48000 / hz; ++n) {
      const double y = oscillator.second_output();
      path.add(oscillator.next(), y);
      worst.add(std::hypot(path.x.back(), y / std::sin(2 * pi * hz / 48000)) - 1);
    }
    exhibit.add_identity(path.label + ": distance from the ellipse", worst.value(), 1e-12);
    plot.series.push_back(path);
  }
  exhibit.plots.push_back(plot);
  return exhibit;
}

Exhibit node_peaks() {
  Exhibit exhibit{"Table 1", "the peak of each node, from 20 Hz to 20 kHz",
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
      const double envelope =
          theory::recursion<double>(form, cell.hz, cell.rate).node_peaks[cell.index];
      const bool misprinted = cell.rate != 48000;
      // The samples may straddle the envelope's top, by half of a twelfth of a cycle at most.
      exhibit.rows.push_back(
          {name + ": peak of " + cell.node + " at " + to_text(cell.hz) + " Hz" +
               (misprinted ? ", 44.1 kHz" : ""),
           cell.printed,
           envelope,
           measured_peaks<O>(cell.hz, cell.rate, nodes)[cell.index],
           {misprinted ? near_theory(1e-3) : near_paper(1e-6), at_most(envelope + 1e-9),
            at_least(envelope * std::cos(pi / 12) - 1e-9)}});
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
      "Figs. 9 to 11", "the level after a step from 1278 to 2005 Hz",
      "Without the amplitude coefficient the level depends on where in the cycle the step falls."};
  constexpr std::size_t before = 84;
  Plot plot{"A step of frequency at 1.75 ms",
            "time (ms)",
            "output",
            -1.1,
            1.1,
            {step_response<retune::Uncompensated>("without the coefficient", before),
             step_response<retune::Compensated>("with the coefficient", before)}};
  const std::array expected{theory::level_after_retune(Form::elliptical, 1278, 2005,
                                                       0.25 + before * 1278.0 / 48000, 48000),
                            1.0};
  for (std::size_t i = 0; i < expected.size(); ++i) {
    Series& series = plot.series[i];
    exhibit.rows.push_back(
        {"level after a step, " + series.label,
         {},
         expected[i],
         spectral::fit_sine(std::span{series.y}.subspan(before), 48000).amplitude,
         {near_theory(1e-9)}});
    series.x.resize(200);
    series.y.resize(200);
  }
  exhibit.rows[0].limits.push_back(at_most(0.7));
  exhibit.rows[1].paper = 1;
  exhibit.plots.push_back(plot);
  return exhibit;
}

/// The FM of Figs. 13 and 14, or of Figs. 15 and 16. The carrier is at 800 Hz.
struct Modulation {
  static constexpr int carrier_hz = 800;
  int hz;
  double depth;

  explicit Modulation(int figure) : hz{figure < 15 ? 80 : 400}, depth{figure < 15 ? 0.05 : 0.5} {}

  [[nodiscard]] std::string name() const {
    return to_text(100 * depth) + "% at " + std::to_string(hz) + " Hz";
  }
  [[nodiscard]] double step() const { return 2 * pi * hz / 48000; }

  /// The modulator's phase in radians at sample n, kept small so that it stays exact.
  [[nodiscard]] double angle(double n) const { return step() * std::fmod(n, 48000.0 / hz); }

  /// The sum of the samples' frequencies is a phase of index * (cos(step / 2) - cos(angle - step /
  /// 2)).
  [[nodiscard]] double index() const {
    return pi * carrier_hz * depth / 48000 / std::sin(step() / 2);
  }

  /// The sidebands, by Bessel's functions. Those below 0 Hz fold onto the others.
  [[nodiscard]] std::vector<Line> sidebands() const {
    constexpr int orders = 30;
    std::map<int, std::complex<double>> sums;
    for (int k = -orders; k <= orders; ++k) {
      const double phase = index() * std::cos(step() / 2) - k * step() / 2 - (k + 1) * pi / 2;
      const std::complex<double> sideband = bessel_j(k, index()) * std::polar(1.0, phase);
      const int at = carrier_hz + k * hz;
      if (at != 0) sums[std::abs(at)] += at < 0 ? std::conj(sideband) : sideband;
    }
    std::vector<Line> lines;
    lines.reserve(sums.size());
    for (const auto& [at, sum] : sums)
      lines.push_back({static_cast<double>(at), std::abs(sum), true});
    return lines;
  }
};

/// The paper finds the sidebands right down to -200 dB, and nothing between them over -250 dB.
void add_fm(Exhibit& exhibit, const Modulation& modulation, const std::vector<double>& samples) {
  static const Analyser analyser{record_length, 38};
  const Spectrum all = analyser(samples, 48000);
  const Spectrum between = all.without(modulation.hz, 300);
  WorstError loudest;
  for (int hz = 10; hz < 24000; ++hz) loudest.add(between.amplitude(hz));
  exhibit.rows.push_back({modulation.name() + ": floor between the sidebands (dB)",
                          -250,
                          {},
                          db(loudest.value()),
                          {at_most(-250)}});

  const std::vector<Line> sidebands = modulation.sidebands();
  WorstError worst;
  for (const Line& line : sidebands) {
    if (db(line.amplitude) > -200) worst.add(all.level_db(line.hz) - db(line.amplitude));
  }
  exhibit.rows.push_back({modulation.name() + ": worst error of a sideband (dB)",
                          {},
                          0,
                          worst.value(),
                          {near_theory(0.01)}});
  add_agreement(exhibit, modulation.name(), all, sidebands, {-250, -250});
  exhibit.plots.push_back(spectrum_plot("800 Hz by " + modulation.name(), all, sidebands, -340));
}

template <int Figure> Exhibit reference_fm() {
  Exhibit exhibit{"Fig. " + std::to_string(Figure), "the same FM of the maths library's sine",
                  "This is the paper's reference. Its sidebands are those of the recursion."};
  const Modulation modulation{Figure};
  const double half_step = modulation.step() / 2;
  add_fm(exhibit, modulation, tabulate(record_length, [&](double n) {
           const double carrier = 2 * pi * std::fmod(n * Modulation::carrier_hz, 48000) / 48000;
           return std::sin(carrier +
                           modulation.index() *
                               (std::cos(half_step) - std::cos(modulation.angle(n) - half_step)));
         }));
  return exhibit;
}

Exhibit constant_purity() {
  Exhibit exhibit{"Fig. A-1", "the elliptical form at a constant pitch, in double",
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
        {name + ": all beside the tone (dB)",
         {},
         theory::roundoff<double>(Form::elliptical, hz, 48000, record_length).thd_n_db - hidden,
         db(std::sqrt(all.without(hz).band_power(0, 1e9))),
         {near_theory(8)}});
    exhibit.plots.push_back(spectrum_plot(name, all, {{static_cast<double>(hz), 1, true}}, -340));
  }
  return exhibit;
}

} // namespace

Exhibit elliptical_fm(int figure, double share_of_depth) {
  Exhibit exhibit{"Fig. " + std::to_string(figure), "FM of the elliptical form",
                  "Retuning at every sample adds no noise that matters. The paper gives a bound."};
  const Modulation modulation{figure};
  const double depth = share_of_depth * modulation.depth;
  const auto hz = tabulate(record_length, [&](double n) {
    return Modulation::carrier_hz * (1 + depth * std::sin(modulation.angle(n)));
  });
  std::vector<double> samples(record_length);
  Elliptical<double>{}.process(samples, {.frequency = hz});
  add_fm(exhibit, modulation, samples);
  return exhibit;
}

Exhibits nam() {
  return {first_case,       second_case,
          third_case,       ellipses,
          frequency_step,   [] { return elliptical_fm(13, 1); },
          reference_fm<14>, [] { return elliptical_fm(15, 1); },
          reference_fm<16>, node_peaks,
          constant_purity};
}

} // namespace exhibits
