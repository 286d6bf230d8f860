#pragma once

#include "../support/check.hpp"
#include "exhibits/exhibit.hpp"

namespace exhibits {

/// Holds each row whose label has `part` in it to the paper and to the prediction, where it has
/// them.
inline void judge(const Exhibit& exhibit, double from_paper, double from_prediction,
                  const std::string& part = "") {
  int judged = 0;
  for (const Row& row : exhibit.rows) {
    if (row.label.find(part) == std::string::npos) continue;
    INFO(exhibit.title << ": " << row.label);
    if (row.paper) CHECK_NEAR(row.measured, *row.paper, from_paper);
    if (row.predicted) CHECK_NEAR(row.measured, *row.predicted, from_prediction);
    judged += row.paper || row.predicted ? 1 : 0;
  }
  CHECK(judged > 0);
}

inline double measured(const Exhibit& exhibit, const std::string& start) {
  for (const Row& row : exhibit.rows) {
    if (row.label.starts_with(start)) return row.measured;
  }
  throw std::invalid_argument{"no row starts with " + start};
}

} // namespace exhibits
