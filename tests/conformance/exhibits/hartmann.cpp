#include <algorithm>

#include "exhibit.hpp"

namespace exhibits {

using namespace undula;
using std::to_string;
using theory::Addressing;

namespace {

constexpr std::array<std::int64_t, 5> denominators{2, 4, 8, 16, 32};

template <class Lookup> double measured_total(std::int64_t length, std::int64_t m) {
  const Addressing setup{length, 1, 3, 1, m};
  return distortion_db(whole_period<Lookup>(setup), hz_of(setup));
}

} // namespace

Exhibit largest_spurs() {
  Exhibit exhibit{
      "Table I: the largest spur (dB)",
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
          {"L = " + to_string(length) + ", M = " + to_string(denominators[i]),
           printed[length == 2048 ? 0 : 1][i],
           theory::largest_spur_db<lookup::Truncate>(static_cast<double>(length), denominators[i]),
           db(std::sqrt(largest)) - all.level_db(hz_of(setup))});
    }
  }
  return exhibit;
}

Exhibit total_distortion() {
  Exhibit exhibit{"Table II: Q(M) (dB)",
                  "The total distortion is Q(M) - 20 log L. Measured with L = 2048."};
  const std::array printed{3.92, 4.89, 5.10, 5.15, 5.17};
  for (std::size_t i = 0; i < denominators.size(); ++i) {
    exhibit.rows.push_back({"M = " + to_string(denominators[i]), printed[i],
                            theory::q_db(denominators[i]),
                            measured_total<lookup::Truncate>(2048, denominators[i]) + db(2048)});
  }
  return exhibit;
}

Exhibit spur_spectrum(int figure) {
  const Addressing setup{2048, 1, figure == 5 ? 100 : 600, figure == 5 ? 1 : 3, 8, 16384};
  const std::string name = figure == 5 ? "increment 100 + 1/8" : "increment 600 + 3/8";
  Exhibit exhibit{"Fig. " + to_string(figure) + ": the spurs of " + name + " (dB)",
                  figure == 5 ? "With a numerator of 1, the spurs fall in order."
                              : "Another numerator gives the same levels in another order."};
  const Spectrum spectrum = whole_period<lookup::Truncate>(setup);
  const auto lines = theory::spurs<lookup::Truncate>(setup);
  for (const Line& line : lines) {
    exhibit.rows.push_back({to_string(std::lround(line.hz)) + " Hz",
                            {},
                            db(line.amplitude),
                            spectrum.level_db(line.hz)});
  }
  exhibit.plots.push_back(spectrum_plot("2048 samples, truncated, " + name, spectrum, lines, -90));
  return exhibit;
}

Exhibit length_law() {
  Exhibit exhibit{"Eq. 41: total distortion against the table's length (dB)",
                  "Each doubling gains 6 dB when truncating, 12 with a line and 24 with a cubic."};
  Plot plot{"Distortion of a sine table",
            "table length (samples)",
            "total distortion (dB)",
            -250,
            0,
            {},
            true};
  const auto add = [&]<class Lookup>(const std::string& name, Lookup /*lookup*/) {
    Series predicted{name + ", predicted", Series::line};
    Series measured{name + ", measured", Series::marks};
    for (std::int64_t length = 64; length <= 2048; length *= 2) {
      const auto size = static_cast<double>(length);
      predicted.add(size, theory::total_distortion_db<Lookup>(size, 16));
      measured.add(size, measured_total<Lookup>(length, 16));
      exhibit.rows.push_back(
          {name + ", L = " + to_string(length), {}, predicted.y.back(), measured.y.back()});
      if (std::same_as<Lookup, lookup::Truncate>)
        exhibit.rows.back().paper = theory::rough_distortion_db(size);
    }
    plot.series.insert(plot.series.end(), {predicted, measured});
  };
  add("truncated", lookup::Truncate{});
  add("linear", lookup::Linear{});
  add("cubic", lookup::Cubic{});
  exhibit.plots.push_back(plot);
  return exhibit;
}

Exhibit harmonics_law() {
  Exhibit exhibit{"II C: the distortion of N equal harmonics over that of a sine (dB)",
                  "It grows as (N + 1)(2N + 1) / 6."};
  const Addressing setup{4096, 1, 7, 3, 8};
  for (const std::size_t count : {2U, 5U, 12U, 30U}) {
    const std::vector<double> amplitudes(count, 1);
    const auto n = static_cast<double>(count);
    const Spectrum spectrum =
        whole_period<lookup::Truncate>(setup, Table<double>::from_harmonics(4096, amplitudes));
    const double sine = theory::total_distortion_db<lookup::Truncate>(4096, 8);
    exhibit.rows.push_back(
        {"N = " + to_string(count), db(std::sqrt((n + 1) * (2 * n + 1) / 6)),
         theory::distortion_db(theory::spurs<lookup::Truncate>(setup, amplitudes)) - sine,
         distortion_db(spectrum, hz_of(setup), count) - sine});
  }
  return exhibit;
}

} // namespace exhibits
