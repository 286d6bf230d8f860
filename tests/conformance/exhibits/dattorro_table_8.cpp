// Dattorro 2002, Table 8: THD+N against the word length, as his hardware measured it.

#include <algorithm>

#include <undula/undula.hpp>

#include "papers.hpp"

namespace exhibits {

using namespace undula;
using std::to_string;

namespace {

constexpr double hardware_rate = 69818.181;
constexpr double hardware_floor_db = -86;
constexpr std::array table_pitches{20, 100, 1000};
constexpr int longest_word = 24;

/// Truncation's offset makes a full-scale start clip. A meter on a running oscillator would not
/// have seen that, so 80 cycles are discarded before 8 are measured.
template <class O> std::vector<double> record(double hz) {
  const auto length = static_cast<std::size_t>(8 * hardware_rate / hz);
  O oscillator = tuned<O>(hz, hardware_rate, 0.25);
  std::vector<double> samples(length);
  for (std::size_t n = 0; n < 10 * length; ++n) oscillator.next();
  for (double& sample : samples) sample = static_cast<double>(oscillator.next());
  return samples;
}

using Recorder = std::vector<double> (*)(double hz);

/// A form in each word length, from 24 bits down to 2.
template <template <class> class Form> std::vector<Recorder> by_word_length() {
  return []<int... Less>(std::integer_sequence<int, Less...>) {
    return std::vector<Recorder>{
        record<Form<Fixed<longest_word - Less, longest_word - 1 - Less>>>...};
  }
  (std::make_integer_sequence<int, longest_word - 1>{});
}

template <class T> using Direct = DirectForm<T>;
template <class T> using FedBack = DirectForm<T, retune::Compensated, feedback::Error>;
template <class T> using Magic = GordonSmith<T>;
template <class T> using Guide = Waveguide<T>;
template <class T> using Ellipse = Elliptical<T>;

/// THD+N in dB at one pitch, from the longest word down to the last one that oscillates.
using Column = std::vector<double>;

Column measure_column(std::span<const Recorder> recorders, double hz) {
  Column column;
  for (const Recorder recorder : recorders) {
    const std::vector<double> samples = recorder(hz);
    const auto [low, high] =
        std::minmax_element(samples.begin() + std::ssize(samples) / 2, samples.end());
    if (*low == *high) break;
    column.push_back(spectral::fit_sine(samples, hardware_rate).thd_n_db);
  }
  return column;
}

double flatline_bits(const Column& column) {
  return longest_word - static_cast<double>(column.size());
}

/// What the paper's meter would have read, with the hardware's own noise added.
double over_floor(double thd_n_db) {
  return 10 * std::log10(std::pow(10, thd_n_db / 10) + std::pow(10, hardware_floor_db / 10));
}

Plot column_plot(int hz) {
  return {to_string(hz) + " Hz", "word length (bits)", "THD+N (dB)", -90, 0, {}};
}

Series to_series(const std::string& name, const Column& column, bool is_printed) {
  Series series{name, is_printed ? Series::marks : Series::line};
  for (const double thd_n_db : column) {
    series.add(longest_word - static_cast<double>(series.x.size()),
               is_printed ? thd_n_db : over_floor(thd_n_db));
  }
  return series;
}

struct PrintedColumn {
  Column thd_n_db;
  double simulated_flatline; ///< in bits, by a simulation that shares no code with the library
};

/// Each column must flatline exactly where the simulation does, which is within a bit of the paper.
/// Single cells stray, so it is the median of their differences that has a limit.
void add_columns(Exhibit& exhibit, const std::string& name, std::span<const Recorder> recorders,
                 const std::array<PrintedColumn, 3>& columns, double median_margin_db) {
  std::vector<double> all_differences;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const Column& printed = columns[i].thd_n_db;
    const Column ours = measure_column(recorders, table_pitches[i]);
    std::vector<double> differences;
    for (std::size_t row = 0; row < std::min(ours.size(), printed.size()); ++row) {
      differences.push_back(std::abs(over_floor(ours[row]) - printed[row]));
    }
    all_differences.insert(all_differences.end(), differences.begin(), differences.end());

    const std::string label = name + ", " + to_string(table_pitches[i]) + " Hz: ";
    exhibit.rows.push_back({label + "flatlines at (bits)",
                            flatline_bits(printed),
                            columns[i].simulated_flatline,
                            flatline_bits(ours),
                            {near_theory(0), near_paper(1)}});
    exhibit.rows.push_back(
        {label + "THD+N at 24 bits (dB)", printed[0], {}, over_floor(ours.at(0))});
    exhibit.rows.push_back({label + "median difference (dB)", {}, {}, median(differences)});
    exhibit.plots.push_back(column_plot(table_pitches[i]));
    exhibit.plots.back().series = {to_series("ours", ours, false),
                                   to_series("paper", printed, true)};
  }
  exhibit.add_identity(name + ": median difference of all cells (dB)", median(all_differences),
                       median_margin_db);
}

Exhibit gordon_smith_purity() {
  Exhibit exhibit{"Table 8", "THD+N of Gordon-Smith against the word length",
                  "It outlasts the direct form by 3 to 9 bits."};
  add_columns(
      exhibit, "Gordon-Smith", by_word_length<Magic>(),
      {{{{-88, -88, -88, -87, -87, -86, -85, -79, -70, -67, -59, -47, -40, -25}, 10},
        {{-86, -86, -86, -86, -86, -85, -84, -80, -73, -68, -65, -61, -60, -50, -45, -30, -21}, 7},
        {{-86, -86, -86, -86, -86, -85, -85, -84, -82, -78, -73,
          -68, -62, -56, -48, -43, -42, -35, -34, -28, -24},
         4}}},
      2);
  return exhibit;
}

Exhibit unmeasured_forms() {
  Exhibit exhibit{
      "7.3.1, 7.4.3", "the same for the forms that the paper did not measure",
      "As it expects, error feedback makes the direct form as good as Gordon-Smith, and "
      "the waveguide is worse."};
  const auto at_24_bits = [](Recorder recorder, double hz) {
    return measure_column({&recorder, 1}, hz).at(0);
  };
  const std::array names{"error feedback", "waveguide", "elliptical"};
  const std::array forms{by_word_length<FedBack>(), by_word_length<Guide>(),
                         by_word_length<Ellipse>()};
  for (const int hz : table_pitches) {
    Plot plot = column_plot(hz);
    for (std::size_t i = 0; i < forms.size(); ++i) {
      const Column column = measure_column(forms[i], hz);
      const std::string label = std::string{names[i]} + ", " + to_string(hz) + " Hz: ";
      exhibit.rows.push_back({label + "THD+N at 24 bits (dB)", {}, {}, column.at(0)});
      exhibit.rows.push_back({label + "flatlines at (bits)", {}, {}, flatline_bits(column)});
      plot.series.push_back(to_series(names[i], column, false));
    }
    exhibit.plots.push_back(plot);
  }
  const std::vector<Row> claims{
      {"error feedback's gain at 1000 Hz (dB)",
       {},
       {},
       at_24_bits(record<Direct<q23>>, 1000) - at_24_bits(record<FedBack<q23>>, 1000),
       {at_least(10)}},
      {"its gain over Gordon-Smith at 100 Hz (dB)",
       {},
       {},
       at_24_bits(record<Magic<q23>>, 100) - at_24_bits(record<FedBack<q23>>, 100),
       {at_least(0)}},
      {"bits that the waveguide needs more at 20 Hz",
       {},
       {},
       flatline_bits(measure_column(by_word_length<Guide>(), 20)) - 10,
       {at_least(1)}}};
  exhibit.rows.insert(exhibit.rows.begin(), claims.begin(), claims.end());
  return exhibit;
}

} // namespace

Exhibit direct_form_purity(std::size_t lost_bits) {
  Exhibit exhibit{"Table 8", "THD+N of the direct form against the word length",
                  "It is chaotic at few bits, so single cells stray."};
  const std::vector<Recorder> recorders = by_word_length<Direct>();
  add_columns(
      exhibit, "direct form", std::span{recorders}.subspan(lost_bits),
      {{{{-60, -58, -53, -45, -37}, 19},
        {{-75, -75, -73, -70, -64, -60, -58, -50, -40, -25}, 14},
        {{-86, -86, -85, -84, -84, -79, -74, -73, -67, -61, -56, -54, -45, -39, -37, -23, -19},
         7}}},
      6);
  return exhibit;
}

Exhibits dattorro_table_8() {
  return {[] { return direct_form_purity(0); }, gordon_smith_purity, unmeasured_forms};
}

} // namespace exhibits
