// Dattorro 2002, section 8: maximal-length pseudonoise.

#include <algorithm>

#include "papers.hpp"
#include "whole_period.hpp"

namespace exhibits {

using namespace undula;
using std::to_string;

namespace {

/// Whether a register comes back to its start after every state but 0, and no sooner.
template <int Length> bool runs_through_every_state() {
  Lfsr<q15, format::SingleBit, taps::Maximal<Length>> lfsr{Seed{Length}};
  const std::uint64_t first = lfsr.state();
  const std::uint64_t states = (std::uint64_t{1} << Length) - 1;
  std::uint64_t period = 0;
  do {
    lfsr.next();
    ++period;
  } while (lfsr.state() != first && period <= states);
  return period == states;
}

Exhibit generators() {
  Exhibit exhibit{
      "Fig. 60, Table 9", "a maximal generator for each length",
      "All are maximal by algebra, with their reciprocals. Those up to 24 bits are also run."};
  const double by_algebra = []<int... I>(std::integer_sequence<int, I...>) {
    return (int{taps::is_maximal(I + 1, taps::Maximal<I + 1>::mask) &&
                taps::is_maximal(I + 1, taps::Reciprocal<taps::Maximal<I + 1>>::mask)} +
            ...);
  }
  (std::make_integer_sequence<int, 64>{});
  const double by_running = []<int... I>(std::integer_sequence<int, I...>) {
    return (int{runs_through_every_state<I + 1>()} + ...);
  }
  (std::make_integer_sequence<int, 24>{});
  exhibit.rows = {{"generators that are maximal by algebra", 64, {}, by_algebra, {near_paper(0)}},
                  {"generators that run through every state", 24, {}, by_running, {near_paper(0)}}};
  return exhibit;
}

Exhibit eight_bit_generators() {
  Exhibit exhibit{"Table 10", "the four-term generators of 8 bits",
                  "A search finds these and no others."};
  using taps::Custom;
  const std::vector<std::uint64_t> printed{
      Custom<8, 4, 3, 2>::mask, Custom<8, 5, 3, 1>::mask, Custom<8, 5, 3, 2>::mask,
      Custom<8, 6, 3, 2>::mask, Custom<8, 6, 5, 1>::mask, Custom<8, 6, 5, 2>::mask,
      Custom<8, 6, 5, 3>::mask, Custom<8, 6, 5, 4>::mask, Custom<8, 7, 2, 1>::mask,
      Custom<8, 7, 3, 2>::mask, Custom<8, 7, 5, 3>::mask, Custom<8, 7, 6, 1>::mask};
  const auto found = taps::find_maximal(8, 4);
  const auto alike = std::mismatch(printed.begin(), printed.end(), found.begin(), found.end());
  exhibit.rows = {
      {"generators found as printed",
       12,
       {},
       static_cast<double>(alike.first - printed.begin()),
       {near_paper(0)}},
      {"generators found in all", 12, {}, static_cast<double>(found.size()), {near_paper(0)}}};
  return exhibit;
}

constexpr int word_length = 10;
constexpr std::size_t word_period = (1 << word_length) - 1;
constexpr double word_step = 1.0 / (1 << word_length);

/// One period of a 10-bit register in a format, always from the same state.
template <class Format> std::vector<double> word_sequence() {
  return play(Lfsr<q23, Format, taps::Maximal<word_length>>{Seed{3}}, word_period);
}

/// Eq. 64.
constexpr double bit_mean = 0.5 / (1 - word_step);
constexpr double bit_variance = (1 - 2 * word_step) / (4 * (1 - word_step) * (1 - word_step));

Exhibit padded_spectrum() {
  Exhibit exhibit{"Fig. 61, Eq. 63", "the single-bit spectrum through a longer FFT",
                  "Padding with zeros makes the spectrum ragged, but its mean level is known."};
  for (const std::size_t size : {1024U, 4096U}) {
    auto padded = word_sequence<format::SingleBit>();
    padded.resize(size);
    const Spectrum spectrum = unwindowed(padded, 1);
    const auto n = static_cast<double>(size);
    // Each bin but the last stands for two of the DFT's, and holds a squared amplitude.
    const double squares = n * n * (spectrum.band_power(0, 1) + spectrum.power().back()) / 2;
    exhibit.rows.push_back({"mean level of " + to_string(size) + " bins, but for DC",
                            (bit_variance * n + bit_mean * bit_mean * (n - word_period)) / (n - 1),
                            {},
                            squares / word_period / (n - 1),
                            {near_paper(1e-12)}});
  }
  return exhibit;
}

template <class Format>
void add_moments(Exhibit& exhibit, const std::string& name,
                 std::optional<double> printed_variance) {
  const auto x = word_sequence<Format>();
  const theory::Pseudonoise<Format> theory{word_length};
  Row variance{name + ": variance",
               printed_variance,
               theory.variance(),
               rms(x) * rms(x) - mean(x) * mean(x),
               {near_theory(1e-12)}};
  if (printed_variance) variance.limits.push_back(near_paper(1e-12));
  exhibit.rows.push_back(variance);
  exhibit.rows.push_back({name + ": mean", {}, theory.mean(), mean(x), {near_theory(1e-12)}});
  exhibit.rows.push_back({name + ": power at DC",
                          {},
                          theory.power(0),
                          word_period * mean(x) * mean(x),
                          {near_theory(1e-9)}});
}

Exhibit word_moments() {
  Exhibit exhibit{"Eqs. 64, 71, 78", "the mean and variance of each word format",
                  "They are exact over one period."};
  add_moments<format::SingleBit>(exhibit, "single bit", bit_variance);
  add_moments<format::Unipolar>(exhibit, "unipolar", {});
  add_moments<format::Bipolar>(exhibit, "bipolar", (1 - 2 * word_step) / 3);
  add_moments<format::Equalized>(exhibit, "equalized",
                                 (1 + 2 * word_step * word_step / (1 - word_step)) / 4);
  add_moments<format::Cast>(exhibit, "cast", {});
  return exhibit;
}

Exhibit word_as_filter() {
  Exhibit exhibit{"Figs. 62 to 64", "each word is the single-bit sequence through an FIR filter",
                  "The filter's taps are the weights of the bits (8.4.1, Eq. 68)."};
  const auto bits = word_sequence<format::SingleBit>();
  const auto filtered = [&](double n, double top_weight, double next_weight) {
    const auto bit = [&](std::size_t ago) {
      return bits[(static_cast<std::size_t>(n) + word_period - ago) % word_period];
    };
    double sum = top_weight * bit(0);
    for (int i = 1; i < word_length; ++i)
      sum += std::ldexp(next_weight, 1 - i) * bit(static_cast<std::size_t>(i));
    return sum;
  };
  exhibit.add_identity("unipolar word, less the filtered bit",
                       worst_error(word_sequence<format::Unipolar>(),
                                   [&](double n) { return filtered(n, 0.5, 0.25); }),
                       0);
  exhibit.add_identity("bipolar word, less the filtered bit",
                       worst_error(word_sequence<format::Bipolar>(),
                                   [&](double n) { return filtered(n, 1, 0.5) - 1; }),
                       0);
  exhibit.add_identity(
      "cast word, less the filtered bit",
      worst_error(word_sequence<format::Cast>(), [&](double n) { return filtered(n, -1, 0.5); }),
      0);
  return exhibit;
}

Exhibit relaxation() {
  Exhibit exhibit{
      "Fig. 69", "the bipolar word, sample by sample",
      "Each sample goes half of the way to 1 or to -1, and a period has every value once."};
  auto x = word_sequence<format::Bipolar>();
  WorstError worst;
  for (std::size_t n = 1; n < x.size(); ++n) worst.add(std::abs(x[n] - x[n - 1] / 2) - 0.5);
  exhibit.add_identity("distance from exact halving (steps)", worst.value() / (2 * word_step), 0.5);

  const Series start{"bipolar",
                     Series::line,
                     tabulate(100, [](double n) { return n; }),
                     {x.begin(), x.begin() + 100}};
  exhibit.plots.push_back({"A 10-bit register", "time (samples)", "output", -1, 1, {start}});
  std::sort(x.begin(), x.end());
  exhibit.add_identity("sorted samples, less an even ramp",
                       worst_error(x, [](double n) { return 2 * word_step * (n + 1) - 1; }), 0);
  return exhibit;
}

Exhibit generator_counts() {
  Exhibit exhibit{"Appendix 6", "how many maximal generators there are", "A search finds them."};
  const std::array two{1, 2, 2, 2, 2, 4, 0, 2, 2, 2, 0, 0, 0, 6, 0, 6, 2, 0, 2, 2, 2, 4, 0};
  const std::array four{0,  4,  4,   10, 12,  16,  20,  44,  18,  66, 42,
                        82, 52, 152, 72, 158, 100, 164, 122, 292, 94};
  const auto add = [&](int terms, std::span<const int> counts) {
    int length = terms;
    for (const int count : counts) {
      exhibit.rows.push_back(
          {"generators of " + to_string(terms) + " terms and " + to_string(length) + " bits",
           count,
           {},
           static_cast<double>(taps::find_maximal(length, terms).size()),
           {near_paper(0)}});
      ++length;
    }
  };
  add(2, two);
  add(4, four);
  return exhibit;
}

Exhibit word_spectra() {
  Exhibit exhibit{"Figs. 65, 66, 68", "the spectrum of each word format",
                  "The DFT of one whole period of 12 bits. The cast loses the bass; the equaliser "
                  "restores the treble."};
  constexpr std::size_t period = 4095;
  const Analyser analyser{period, 0};
  Plot plot{"Power of a 12-bit register", "frequency (cycles a sample)", "power (dB)", -30, 5, {}};
  const auto add = [&]<class Format>(const std::string& name, Format /*format*/,
                                     std::optional<double> tilt_db) {
    const Spectrum spectrum =
        analyser(play(Lfsr<double, Format, taps::Maximal<12>>{Seed{1}}, period), 1);
    const theory::Pseudonoise<Format> theory{12};
    const auto measured_db = [&](std::size_t k) {
      return db(std::sqrt(spectrum.power()[k] * period / 4));
    };
    const auto predicted_db = [&](std::size_t k) { return db(std::sqrt(theory.power(k))); };
    Series predicted{name + ", predicted", Series::line};
    Series measured{"measured", Series::marks};
    WorstError worst;
    for (std::size_t k = 1; k <= period / 2; ++k) {
      worst.add(measured_db(k) - predicted_db(k));
      predicted.add(static_cast<double>(k) / period, predicted_db(k));
      if (k % 64 == 16) measured.add(predicted.x.back(), measured_db(k));
    }
    exhibit.rows.push_back(
        {name + ": worst error of a bin (dB)", {}, 0, worst.value(), {near_theory(1e-6)}});
    exhibit.rows.push_back({name + ": Nyquist over the first bin (dB)",
                            tilt_db,
                            predicted_db(period / 2) - predicted_db(1),
                            measured_db(period / 2) - measured_db(1),
                            {near_theory(1e-6)}});
    exhibit.rows.back().limits.push_back(tilt_db ? near_paper(0.05) : at_least(50));
    plot.series.insert(plot.series.end(), {predicted, measured});
  };
  add("single bit", format::SingleBit{}, 0);
  add("unipolar", format::Unipolar{}, -9.5);
  add("bipolar", format::Bipolar{}, -9.5);
  add("equalized", format::Equalized{}, 0);
  add("cast", format::Cast{}, {});
  exhibit.plots.push_back(plot);
  return exhibit;
}

Exhibit word_autocovariance() {
  Exhibit exhibit{"Fig. 67", "the autocovariance of the bipolar word",
                  "One whole period of 23 bits. It halves with each sample of lag."};
  constexpr std::size_t period = (1 << 23) - 1;
  constexpr std::size_t lags = 12;
  std::vector<float> x(period + lags);
  Lfsr<float>{Seed{1}}.process(x);
  const theory::Pseudonoise<format::Bipolar> theory{23};
  std::array<double, lags + 1> sums{};
  for (std::size_t n = 0; n < period; ++n) {
    for (std::size_t lag = 0; lag <= lags; ++lag)
      sums[lag] += static_cast<double>(x[n]) * static_cast<double>(x[n + lag]);
  }
  Series predicted{"predicted", Series::line};
  Series measured{"measured", Series::marks};
  for (int lag = -int{lags}; lag <= int{lags}; ++lag) {
    predicted.add(lag, theory.autocovariance(lag));
    measured.add(lag, sums[static_cast<std::size_t>(std::abs(lag))] / period);
    if (lag < 0) continue;
    exhibit.rows.push_back({"autocovariance at lag " + to_string(lag),
                            {},
                            predicted.y.back(),
                            measured.y.back(),
                            {near_theory(1e-9)}});
  }
  exhibit.rows[0].paper = 1.0 / 3;
  exhibit.rows[0].limits.push_back(near_paper(1e-6));
  exhibit.plots.push_back(
      {"Autocovariance", "lag (samples)", "autocovariance", -0.02, 0.36, {predicted, measured}});
  return exhibit;
}

} // namespace

Exhibits dattorro_noise() {
  return {generators,   eight_bit_generators, padded_spectrum, word_moments,    word_as_filter,
          word_spectra, word_autocovariance,  relaxation,      generator_counts};
}

} // namespace exhibits
