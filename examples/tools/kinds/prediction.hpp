#pragma once

// What theory expects of any periodic kind. The lab, the playground, the report and the conformance
// tests all ask here.

#include <cmath>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "kinds.hpp"

namespace kinds {

struct Prediction {
  std::vector<undula::theory::Line> lines{}; ///< without the noise of the sample type
  double noise = 0;                          ///< the RMS of that noise, as if it were white
  std::optional<double> alias_db{};
  std::optional<double> thd_n_db{}; ///< of a recursion or the bank, whose noise hugs its tone
  std::string_view reason{};        ///< why there is no figure
};

inline bool is_judged_by_fit(const About& kind) {
  return kind.family == Family::recursion || kind.family == Family::bank;
}

template <class T> Prediction predict_recursion(const Kind<T>& kind, const Sound& sound) {
  using namespace undula::theory;
  if (kind.form == Form::modified_coupled) {
    return {.reason = "It holds its level by clipping, which theory does not model."};
  }
  const double hz = sound.tone.hz;
  const double rate = sound.tone.sample_rate;
  const Roundoff error =
      kind.family == Family::bank
          ? bank_roundoff<T>(hz, rate, sound.record_length)
          : roundoff<T>(kind.form, hz, rate, sound.record_length, kind.name.ends_with("feedback"));

  // Past these two limits, measurements leave the model by more than 6 dB.
  constexpr double largest_offset = 0x1p-12;
  constexpr double coupled_forms_highest_floor = 0x1p-20;
  Prediction prediction{{{recursion<T>(kind.form, hz, rate).hz, 1, true}}, rounding_floor<T>()};
  if (!error.holds) {
    prediction.reason = "Rounding can make it stick at this pitch, so theory gives no figure.";
  } else if (std::abs(error.offset) > largest_offset) {
    prediction.reason =
        "Its offset clips it by far more than its noise, so theory gives no figure.";
  } else if (kind.form == Form::coupled && rounding_floor<T>() > coupled_forms_highest_floor) {
    prediction.reason = "In so short a word the model of its noise fails, so there is no figure.";
  } else {
    prediction.thd_n_db = error.thd_n_db;
  }
  return prediction;
}

/// What theory expects of a sound. Where it has no figure, it gives the reason, and never NaN.
template <class T> Prediction predict(const Kind<T>& kind, const Sound& sound) {
  using namespace undula::theory;
  if (is_judged_by_fit(kind)) return predict_recursion(kind, sound);
  Prediction prediction{kind.predict ? kind.predict(sound) : std::vector<Line>{},
                        rounding_floor<T>(kind.level)};
  if (prediction.lines.empty()) return {.reason = "Theory does not cover this sound."};
  if (kind.family == Family::leaky) {
    prediction.noise = std::hypot(prediction.noise, integrated_noise<T>(sound.tone));
  }

  double wanted_power = 0;
  for (const Line& line : prediction.lines) {
    if (line.wanted) wanted_power += line.amplitude * line.amplitude / 2;
  }
  const double figure = undula::detail::alias_with_noise_db(prediction.lines, prediction.noise,
                                                            sound.tone.sample_rate);
  if (undula::detail::has_merged_aliases(prediction.lines) && wanted_power > 0) {
    prediction.reason = "At a pitch that divides the rate, the aliases are part of the harmonics.";
  } else if (undula::detail::is_nan(figure) || wanted_power < std::pow(prediction.noise, 2)) {
    prediction.reason = "Theory expects silence here, so there is no figure.";
  } else {
    prediction.alias_db = figure;
  }
  return prediction;
}

} // namespace kinds
