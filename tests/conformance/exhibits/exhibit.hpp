#pragma once

// An exhibit is one of the papers' tables, figures or equations, reproduced. Each of its rows holds
// a measurement and the limits that it must keep. `./run conformance` prints the verdicts, and
// `./run report` draws the plots as well.

#include <optional>
#include <span>
#include <string>
#include <vector>

#include <support/plot.hpp>

#include "../../support/signals.hpp"

namespace exhibits {

using namespace support;
using undula::spectral::Analyser;
using undula::spectral::Spectrum;
using undula::theory::Line;

struct Limit {
  enum Kind { from_paper, from_theory, ceiling, floor };
  Kind kind;
  double value;
};

inline Limit near_paper(double margin) { return {Limit::from_paper, margin}; }
inline Limit near_theory(double margin) { return {Limit::from_theory, margin}; }
inline Limit at_most(double value) { return {Limit::ceiling, value}; }
inline Limit at_least(double value) { return {Limit::floor, value}; }

struct Row {
  std::string label;
  std::optional<double> paper;
  std::optional<double> predicted; ///< by `undula::theory`, or by an independent calculation
  double measured;
  std::vector<Limit> limits{}; ///< A row without limits is shown, but not judged.

  /// How much of a limit the measurement uses up. Over 1, it is past the limit.
  [[nodiscard]] double share_of(const Limit& limit) const;
  [[nodiscard]] const Limit* tightest_limit() const;
  [[nodiscard]] double share_of_limit() const;
  [[nodiscard]] bool passes() const { return share_of_limit() <= 1; }
};

struct Exhibit {
  std::string source; ///< where it is in the paper, such as "Table I"
  std::string title;
  std::string point; ///< what to see in it
  std::vector<Row> rows{};
  std::vector<Plot> plots{};

  /// Whether some row is judged, and every row keeps its limits.
  [[nodiscard]] bool passes() const;

  /// Adds a row for an identity of the paper, whose two sides were measured `error` apart.
  void add_identity(const std::string& label, double error, double margin) {
    rows.push_back({label, 0, {}, error, {near_paper(margin)}});
  }
};

std::string to_text(std::optional<double> value);
std::string to_text(const Limit& limit);
std::string verdict_of(const Row& row);

/// The largest size of any error that it is given. An error that is not finite counts as huge.
class WorstError {
public:
  void add(double error) { worst_ = is_finite(error) ? std::max(worst_, std::abs(error)) : 1e300; }
  [[nodiscard]] double value() const { return worst_; }

private:
  double worst_ = 0;
};

/// The largest difference between each sample and `expected(n)`.
template <class F> double worst_error(std::span<const double> samples, F expected) {
  WorstError worst;
  for (std::size_t n = 0; n < samples.size(); ++n) {
    worst.add(samples[n] - expected(static_cast<double>(n)));
  }
  return worst.value();
}

/// How deep a spectrum is compared with its prediction.
struct Depth {
  double line_db;       ///< Predicted lines above this must have their level, unless they overlap.
  double stray_db;      ///< Nothing that was not predicted may pass this.
  int least_lines = 10; ///< So many lines must be compared.
};

/// Holds a spectrum to its predicted lines, and to having no others.
void add_agreement(Exhibit& exhibit, const std::string& name, const Spectrum& spectrum,
                   const std::vector<Line>& lines, const Depth& depth);

} // namespace exhibits
