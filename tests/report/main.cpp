// Writes the conformance report.   undula-report FOLDER BENCHMARK_TABLE

#include <fstream>
#include <iostream>

#include <support/gnuplot.hpp>
#include <undula/undula.hpp>

#include "../../bench/baselines.hpp"
#include "../conformance/exhibits/papers.hpp"
#include "../conformance/kinds/measured_kinds.hpp"

namespace {

using namespace exhibits;
namespace fs = std::filesystem;

constexpr const char* head = R"(<!doctype html><html lang="en"><meta charset="utf-8">
<meta name="viewport" content="width=device-width"><title>Undula: conformance report</title>
<style>
body { font: 16px/1.5 sans-serif; max-width: 60rem; margin: 2rem auto; padding: 0 1rem; color: #222 }
h2 { border-bottom: 2px solid #0072b2; margin-top: 3rem }
table { border-collapse: collapse; margin: 1rem 0; font-variant-numeric: tabular-nums }
td, th { padding: .1rem .8rem; border-bottom: 1px solid #ddd; text-align: right }
td:first-child { text-align: left } img { max-width: 100% }
</style><h1>Undula: conformance report</h1>
<p>Each paper's value, the library's prediction, and what its oscillators play. The limits and
verdicts are those of <code>./run conformance</code>. A dash means that there is no such value.</p>
)";

class Page {
public:
  explicit Page(fs::path folder) : folder_{std::move(folder)} { html_ << head; }

  void section(const std::string& title) { html_ << "<h2>" << title << "</h2>\n"; }

  void heading(const std::string& title, const std::string& point) {
    html_ << "<h3>" << title << "</h3><p>" << point << "</p>\n";
  }

  void add(const Exhibit& exhibit) {
    heading(exhibit.source + ": " + exhibit.title, exhibit.point);
    for (const Plot& plot : exhibit.plots)
      picture(commands_for(plot), plot.title, "figure-" + std::to_string(++figures_));

    html_ << "<table><tr><td><th>paper<th>predicted<th>measured<th>limit<th>verdict\n";
    for (const Row& row : exhibit.rows) {
      html_ << "<tr><td>" << row.label;
      for (const auto value : {row.paper, row.predicted, std::optional{row.measured}}) {
        html_ << "<td>" << to_text(value);
      }
      const Limit* const limit = row.tightest_limit();
      html_ << "<td>" << (limit ? to_text(*limit) : "-") << "<td>" << verdict_of(row);
    }
    html_ << "</table>\n";
  }

  void picture(const std::string& commands, const std::string& description,
               const std::string& name) {
    draw(commands, folder_ / (name + ".png"), 900, 440);
    html_ << "<img src=\"" << name << ".png\" alt=\"" << description << "\">\n";
  }

  void save() const {
    if (!(std::ofstream{folder_ / "index.html"} << html_.str()))
      throw std::runtime_error{"cannot write the page"};
  }

private:
  fs::path folder_;
  std::ostringstream html_;
  int figures_ = 0;
};

/// A spectrogram of each saw, side by side, as it sweeps from 500 Hz to 12 kHz.
std::string sweeps() {
  constexpr std::size_t frame = 1024;
  constexpr std::size_t hop = 768;
  const auto hz =
      tabulate<float>(4 * 48000UL, [](double n) { return 500 * std::pow(24, n / (4 * 48000)); });
  std::array<std::vector<float>, 3> sounds{hz, hz, hz};
  undula::Saw<float, undula::method::Naive>{}.process(sounds[0], {.frequency = hz});
  bench::PolyBlepSaw{48000}.process(sounds[1], hz);
  undula::Saw<float>{}.process(sounds[2], {.frequency = hz});

  std::ostringstream out;
  out << "set multiplot layout 1,3 margins 0.07,0.88,0.13,0.91 spacing 0.02\nset cbrange "
         "[-120:0]\nset cblabel 'level (dB)'\n"
         "set palette maxcolors 24 defined (0 'white', 1 '#9ecae1', 2 '#08519c', 3 'black')\nset "
         "xlabel 'time (s)'\n"
         "set ylabel 'frequency (kHz)'\nset xrange [0:3.95]\nset xtics 1\nset yrange [0:20]\nunset "
         "colorbox\n";
  const Analyser analyser{frame, 16};
  const std::array names{"naive", "polyBLEP", "Undula"};
  for (std::size_t s = 0; s < sounds.size(); ++s) {
    out << "$levels << END\n";
    for (std::size_t first = 0; first + frame <= hz.size(); first += hop) {
      const Spectrum spectrum = analyser(std::span{sounds[s]}.subspan(first, frame), 48000);
      for (const double power : spectrum.power()) out << std::lround(db(std::sqrt(power))) << ' ';
      out << '\n';
    }
    out << "END\n"
        << (s == 2 ? "set colorbox\n" : "") << "set title '" << names[s]
        << "'\nplot $levels matrix using ($2*" << hop / 48000.0 << "):($1*" << 48.0 / frame
        << "):3 with image notitle\nunset ylabel\nset format y ''\n";
  }
  return out.str();
}

/// The saws among the benchmark's rows.
Plot alias_against_cost(const fs::path& table) {
  std::ifstream in{table};
  Series ours{"Undula", Series::marks};
  Series others{"others", Series::marks};
  for (std::string name; std::getline(in >> std::ws, name, '\t');) {
    double cost = 0;
    double alias = 0;
    in >> cost >> alias;
    // The ramped vector polyBLEP would hide its twin.
    if (!name.starts_with("patch: ") || name == "patch: vector polyBLEP") continue;
    name.erase(0, name.find(' ') + 1);
    const bool is_ours = name == "Saw" || name.starts_with("Saw, ");
    if (!is_ours && name.find("BLEP") == std::string::npos && !name.starts_with("STK") &&
        !name.starts_with("Faust"))
      continue;
    Series& series = is_ours ? ours : others;
    series.add(cost, alias);
    series.names.push_back(name.substr(name.rfind(':') + 1));
  }
  if (ours.x.empty()) throw std::runtime_error{table.string() + " holds no saw of the benchmark"};
  return {"Saws in the patch, float, 48 kHz: lower and further left is better",
          "cost (ns a sample a voice)",
          "alias at its highest note (dB)",
          -160,
          0,
          {ours, others},
          true};
}

Plot predicted_against_measured() {
  Series exact{"as predicted", Series::line};
  exact.add(-145, -145);
  exact.add(0, 0);
  std::vector<Series> series;
  for (const Pair& pair : all_pairs(7)) {
    if (series.empty() || series.back().label != pair.type)
      series.push_back({pair.type, Series::marks});
    if (pair.predicted) series.back().add(*pair.predicted, pair.measured);
  }
  series.push_back(exact);
  return {"Every periodic kind: alias, or THD+N of the recursions and the bank",
          "predicted (dB)",
          "measured (dB)",
          -145,
          0,
          series};
}

} // namespace

int main(int argc, char** argv) try {
  if (argc != 3) throw std::invalid_argument{"usage: undula-report FOLDER BENCHMARK_TABLE"};
  const fs::path folder = argv[1];
  fs::create_directories(folder);
  Page page{folder};

  page.section("Against other saws");
  page.heading("A sweep", "Every line that falls is an alias.");
  page.picture(sweeps(), "Spectrograms of three saws", "sweeps");
  page.heading("Alias against cost", "From the benchmark, on the machine that wrote this page.");
  page.picture(commands_for(alias_against_cost(argv[2])), "Alias against cost", "cost");

  page.section("Predicted against measured");
  page.heading("Every kind in three sample types", "Each is the median over pitches from 400 Hz "
                                                   "to 3 kHz. All under -140 dB counts as that.");
  page.picture(commands_for(predicted_against_measured()), "Predicted against measured",
               "predictions");

  for (const Paper& paper : papers()) {
    page.section(paper.name);
    for (const auto measure : paper.exhibits) page.add(measure());
  }

  page.save();
  std::cout << "Wrote " << absolute(folder / "index.html").string() << '\n';
} catch (const std::exception& error) {
  std::cerr << "undula-report: " << error.what() << '\n';
  return 1;
}
