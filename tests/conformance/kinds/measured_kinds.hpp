#pragma once

// Every periodic kind in `float`, `q23` and `q15`: its error as predicted and as measured.

#include <optional>
#include <string>
#include <vector>

namespace exhibits {

/// Medians over the pitches, in dB: of alias, or of THD+N for the recursions and the bank. All
/// under -140 dB counts as that.
struct Pair {
  std::string kind;
  std::string type;
  double measured;
  std::optional<double> predicted; ///< unless theory gives no figure at most of the pitches
  double error;                    ///< measured less predicted
  std::vector<double> errors{};    ///< the same at each pitch that has a prediction
};

/// At so many pitches from 400 Hz to 3 kHz.
std::vector<Pair> all_pairs(int pitches);

} // namespace exhibits
