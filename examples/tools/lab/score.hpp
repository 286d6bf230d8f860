#pragma once

// The `score` command, which judges a recording of any synth.

#include <optional>
#include <string>

#include <undula/theory/waveforms.hpp>

namespace lab {

struct ScoreRequest {
  std::string file;
  undula::theory::Shape shape = undula::theory::Shape::saw;
  double width = 0.5;
  std::optional<double> hz;      ///< found in the recording, if not given
  std::optional<double> start;   ///< in seconds; with neither this nor `seconds`, the steady part
  std::optional<double> seconds; ///< the length to score
  int channel = 0;               ///< from 1 on; 0 is the worst of them
  std::optional<double> max_alias_db;
  std::optional<double> max_droop_db;
  std::optional<double> max_cents;
  bool json = false;
  std::string plot;
};

/// Prints the recording's score, and tells whether it keeps within every limit that was given. A
/// figure that the recording cannot show is not within its limit.
bool score(const ScoreRequest& request);

} // namespace lab
