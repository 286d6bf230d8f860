#include "exhibit.hpp"

#include <algorithm>
#include <array>
#include <sstream>

namespace exhibits {

double Row::share_of(const Limit& limit) const {
  constexpr double far_past = 1e300;
  if (!is_finite(measured)) return far_past;
  if (limit.kind == Limit::ceiling || limit.kind == Limit::floor) {
    const double excess =
        limit.kind == Limit::ceiling ? measured - limit.value : limit.value - measured;
    return excess > 0 ? far_past : 0;
  }
  const std::optional<double> reference = limit.kind == Limit::from_paper ? paper : predicted;
  if (!reference || !is_finite(*reference)) return far_past;
  const double error = std::abs(measured - *reference);
  if (error > limit.value) return far_past;
  return error == 0 ? 0 : error / limit.value;
}

const Limit* Row::tightest_limit() const {
  const auto tightest =
      std::max_element(limits.begin(), limits.end(),
                       [&](const Limit& a, const Limit& b) { return share_of(a) < share_of(b); });
  return tightest == limits.end() ? nullptr : &*tightest;
}

double Row::share_of_limit() const {
  const Limit* const limit = tightest_limit();
  return limit ? share_of(*limit) : 0;
}

bool Exhibit::passes() const {
  return std::any_of(rows.begin(), rows.end(),
                     [](const Row& row) { return !row.limits.empty(); }) &&
         std::all_of(rows.begin(), rows.end(), [](const Row& row) { return row.passes(); });
}

std::string to_text(std::optional<double> value) {
  if (!value) return "-";
  std::ostringstream text;
  text.precision(std::abs(*value) < 0.01 ? 2 : 6);
  text << *value;
  return text.str();
}

std::string to_text(const Limit& limit) {
  const std::array words{"paper +- ", "theory +- ", "at most ", "at least "};
  return words.at(limit.kind) + to_text(limit.value);
}

std::string verdict_of(const Row& row) {
  if (row.limits.empty()) return "";
  return row.passes() ? "pass" : "FAIL";
}

namespace {

/// A line may be this far from its predicted level.
constexpr double line_margin_db = 0.5;

/// Strays are sought from where aliases are. Below that, leaky integrators are still settling.
constexpr double lowest_stray_hz = 20;

/// Two lines that are closer than this share bins.
double overlap_hz(const Spectrum& spectrum) {
  const auto [first, last] = spectrum.lobe(1000 * spectrum.bin_hz());
  return (static_cast<double>(last - first) - 0.5) * spectrum.bin_hz();
}

/// The place where the level passes all the predicted lines around it by the most, and that excess.
Line loudest_stray(const Spectrum& spectrum, const std::vector<Line>& lines) {
  const std::size_t bins = spectrum.power().size();
  const auto reach = static_cast<std::size_t>(overlap_hz(spectrum) / spectrum.bin_hz()) + 1;
  std::vector<double> allowed(bins);
  for (const Line& line : lines) {
    const auto bin = static_cast<std::size_t>(std::lround(line.hz / spectrum.bin_hz()));
    const bool meets_its_image = bin < reach || bin + reach >= bins;
    const double most = line.amplitude * (meets_its_image ? 2 : std::pow(10, line_margin_db / 20));
    for (std::size_t k = bin - std::min(bin, reach); k <= bin + reach && k < bins; ++k) {
      allowed[k] += most;
    }
  }
  Line loudest{0, 0, false};
  for (std::size_t k = 0; k < bins; ++k) {
    const double hz = static_cast<double>(k) * spectrum.bin_hz();
    const double excess = spectrum.amplitude(hz) - allowed[k];
    if (hz >= lowest_stray_hz && excess > loudest.amplitude) loudest = {hz, excess, false};
  }
  return loudest;
}

} // namespace

void add_agreement(Exhibit& exhibit, const std::string& name, const Spectrum& spectrum,
                   const std::vector<Line>& lines, const Depth& depth) {
  const double room = overlap_hz(spectrum);
  const double nyquist = static_cast<double>(spectrum.power().size() - 1) * spectrum.bin_hz();
  WorstError worst;
  double compared = 0;
  for (const Line& line : lines) {
    if (db(line.amplitude) < depth.line_db || line.hz < room || line.hz > nyquist - room) continue;
    const bool crowded = std::any_of(lines.begin(), lines.end(), [&](const Line& other) {
      return &other != &line && std::abs(other.hz - line.hz) < room &&
             other.amplitude > line.amplitude / 50;
    });
    if (crowded) continue;
    worst.add(spectrum.level_db(line.hz) - db(line.amplitude));
    ++compared;
  }
  exhibit.rows.push_back(
      {name + ": worst error of a line (dB)", {}, 0, worst.value(), {near_theory(line_margin_db)}});
  exhibit.rows.push_back(
      {name + ": lines compared", {}, {}, compared, {at_least(depth.least_lines)}});
  const Line stray = loudest_stray(spectrum, lines);
  exhibit.rows.push_back(
      {name + ": loudest stray, at " + to_text(std::round(stray.hz)) + " Hz (dB)",
       {},
       {},
       db(stray.amplitude),
       {at_most(depth.stray_db)}});
}

} // namespace exhibits
