#include <algorithm>

#include "exhibit.hpp"

namespace exhibits {

using namespace undula;
using std::to_string;

namespace {

constexpr double hardware_rate = 69818.181;
constexpr std::array table_pitches{20, 100, 1000};

/// THD+N over 8 cycles from full scale; none if it flatlines.
std::optional<double> purity(const std::vector<double>& record) {
  const auto [low, high] =
      std::minmax_element(record.begin() + std::ssize(record) / 2, record.end());
  if (*low == *high) return std::nullopt;
  return spectral::fit_sine(record, hardware_rate).thd_n_db;
}

/// As the paper's meter saw it, over the hardware's floor of -86 dB.
double over_floor(double thd_n_db) {
  return 10 * std::log10(std::pow(10, thd_n_db / 10) + std::pow(10, -8.6));
}

using Recorder = std::vector<double> (*)(double hz);

template <class O> std::vector<double> record(double hz) {
  const auto length = static_cast<std::size_t>(8 * hardware_rate / hz);
  O oscillator = tuned<O>(hz, hardware_rate, 0.25);
  play(oscillator,
       10 * length); // truncation's offset clips at first, as a meter would not have seen
  return play(oscillator, length);
}

/// From 24 bits down to 2.
template <template <class> class Form> std::vector<Recorder> by_word_length() {
  return []<int... Less>(std::integer_sequence<int, Less...>) {
    return std::vector<Recorder>{record<Form<Fixed<24 - Less, 23 - Less>>>...};
  }
  (std::make_integer_sequence<int, 23>{});
}

template <class T> using Direct = DirectForm<T>;
template <class T> using FedBack = DirectForm<T, retune::Compensated, feedback::Error>;
template <class T> using Magic = GordonSmith<T>;
template <class T> using Guide = Waveguide<T>;
template <class T> using Ellipse = Elliptical<T>;

struct Column {
  std::string name;
  std::vector<Recorder> recorders;
  std::array<std::vector<double>, 3> printed{}; // minus THD+N, from 24 bits down to the flatline
};

/// Adds one pitch of one form, and gives its differences from the paper.
std::vector<double> add_column(Exhibit& exhibit, const Column& column, std::size_t pitch) {
  const std::vector<double>& printed = column.printed[pitch];
  Series measured{column.name, Series::line};
  Series paper{column.name + ", paper", Series::marks};
  std::vector<double> differences;
  for (const Recorder recorder : column.recorders) {
    const auto thd_n = purity(recorder(table_pitches[pitch]));
    if (!thd_n) break;
    const std::size_t row = measured.x.size();
    if (row < printed.size()) differences.push_back(std::abs(over_floor(*thd_n) + printed[row]));
    measured.add(24 - static_cast<double>(row), over_floor(*thd_n));
  }
  for (const double value : printed) paper.add(24 - static_cast<double>(paper.x.size()), -value);

  const std::string label = column.name + ", " + to_string(table_pitches[pitch]) + " Hz: ";
  const auto in_paper = [&](double value) {
    return printed.empty() ? std::nullopt : std::optional{value};
  };
  exhibit.rows.push_back({label + "THD+N at 24 bits (dB)",
                          in_paper(printed.empty() ? 0 : -printed[0]),
                          {},
                          measured.y.at(0)});
  exhibit.rows.push_back({label + "the same without the floor (dB)",
                          {},
                          {},
                          purity(column.recorders[0](table_pitches[pitch])).value_or(0)});
  exhibit.rows.push_back({label + "flatlines at (bits)",
                          in_paper(24 - static_cast<double>(printed.size())),
                          {},
                          measured.x.back() - 1});
  exhibit.plots[pitch].series.push_back(measured);
  if (!printed.empty()) exhibit.plots[pitch].series.push_back(paper);
  return differences;
}

} // namespace

Exhibit purity_by_word_length() {
  Exhibit exhibit{"Table 8: THD+N against the word length",
                  "Gordon-Smith outlasts the direct form by 4 to 9 bits. The paper could not "
                  "measure the other three. "
                  "The direct form is chaotic at few bits, so single cells stray."};
  const std::vector<Column> columns{
      {"direct form",
       by_word_length<Direct>(),
       {{{60, 58, 53, 45, 37},
         {75, 75, 73, 70, 64, 60, 58, 50, 40, 25},
         {86, 86, 85, 84, 84, 79, 74, 73, 67, 61, 56, 54, 45, 39, 37, 23, 19}}}},
      {"Gordon-Smith",
       by_word_length<Magic>(),
       {{{88, 88, 88, 87, 87, 86, 85, 79, 70, 67, 59, 47, 40, 25},
         {86, 86, 86, 86, 86, 85, 84, 80, 73, 68, 65, 61, 60, 50, 45, 30, 21},
         {86, 86, 86, 86, 86, 85, 85, 84, 82, 78, 73, 68, 62, 56, 48, 43, 42, 35, 34, 28, 24}}}},
      {"error feedback", by_word_length<FedBack>()},
      {"waveguide", by_word_length<Guide>()},
      {"elliptical", by_word_length<Ellipse>()}};
  for (const int hz : table_pitches)
    exhibit.plots.push_back(
        {to_string(hz) + " Hz", "word length (bits)", "THD+N (dB)", -90, 0, {}});
  for (const Column& column : columns) {
    std::vector<double> all;
    for (std::size_t pitch = 0; pitch < table_pitches.size(); ++pitch) {
      const auto differences = add_column(exhibit, column, pitch);
      if (differences.empty()) continue;
      exhibit.rows.push_back(
          {column.name + ", " + to_string(table_pitches[pitch]) + " Hz: median difference (dB)",
           {},
           {},
           median(differences)});
      all.insert(all.end(), differences.begin(), differences.end());
    }
    if (!all.empty())
      exhibit.rows.push_back(
          {column.name + ": median difference from the paper (dB)", {}, {}, median(all)});
  }
  return exhibit;
}

Exhibit tuning_and_drift() {
  Exhibit exhibit{"Figs. 54 to 58: what rounded coefficients do, in float at 48 kHz",
                  "A cosine tunes low notes badly, and the coupled form's poles leave the circle."};
  const auto add = [&]<class O>(const std::string& name, theory::Form form, O /*type*/) {
    const double measured = spectral::fit_sine(play(tuned<O>(20), 48000), 48000).hz;
    exhibit.rows.push_back({name + ": error at 20 Hz (cents)",
                            {},
                            cents(theory::recursion<float>(form, 20, 48000).hz, 20),
                            cents(measured, 20)});
  };
  add("direct form", theory::Form::direct, DirectForm<float>{});
  add("coupled form", theory::Form::coupled, CoupledForm<float>{});
  add("Gordon-Smith", theory::Form::gordon_smith, GordonSmith<float>{});
  add("waveguide", theory::Form::waveguide, Waveguide<float>{});
  add("elliptical", theory::Form::elliptical, Elliptical<float>{});

  auto coupled = tuned<CoupledForm<float>>(440);
  play(coupled, 60 * 48000UL);
  const float cosine = coupled.second_output();
  exhibit.rows.push_back(
      {"coupled form: level after a minute at 440 Hz (dB)",
       {},
       60 * 48000 * db(theory::recursion<float>(theory::Form::coupled, 440, 48000).growth),
       db(static_cast<double>(std::hypot(cosine, coupled.next())))});
  return exhibit;
}

} // namespace exhibits
