#pragma once

// What theory expects of any periodic kind. The lab, the playground, the report and the conformance
// tests all ask here.

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "kinds.hpp"

namespace kinds {

struct Prediction {
  std::vector<undula::theory::Line> lines{}; ///< without the noise of the sample type
  double noise = 0;                          ///< the RMS of that, as if it were white
  std::optional<double> alias_db{};
  std::optional<double> thd_n_db{}; ///< of a recursion or the bank, whose noise hugs its tone
  std::string_view reason{};        ///< why there is no figure
};

inline bool is_judged_by_fit(const About& kind) {
  return kind.family == Family::recursion || kind.family == Family::bank;
}

template <class T> Prediction predict_recursion(const Kind<T>& kind, const Sound& sound) {
  using namespace undula::theory;
  const double hz = sound.tone.hz, rate = sound.tone.sample_rate;
  const Roundoff error =
      kind.family == Family::bank
          ? bank_roundoff<T>(hz, rate, sound.record_length)
          : roundoff<T>(kind.form, hz, rate, sound.record_length, kind.name.ends_with("feedback"));
  if (kind.form == Form::modified_coupled)
    return {{}, 0, {}, {}, "It holds its level by clipping, which theory does not model."};
  Prediction prediction{{{recursion<T>(kind.form, hz, rate).hz, 1, true}}, rounding_floor<T>()};
  if (!error.holds) {
    prediction.reason = "Rounding can make it stick at this pitch, so theory gives no figure.";
  } else if (std::abs(error.offset) > 0x1p-12) {
    prediction.reason =
        "Its offset clips it by far more than its noise, so theory gives no figure.";
  } else if (kind.form == Form::coupled && rounding_floor<T>() > 0x1p-20) {
    prediction.reason = "In so short a word the model of its noise fails, so there is no figure.";
  } else {
    prediction.thd_n_db = error.thd_n_db;
  }
  return prediction;
}

template <class T> Prediction predict(const Kind<T>& kind, const Sound& sound) {
  using namespace undula::theory;
  if (is_judged_by_fit(kind)) return predict_recursion(kind, sound);
  Prediction prediction{kind.predict ? kind.predict(sound) : std::vector<Line>{},
                        rounding_floor<T>(kind.level)};
  if (prediction.lines.empty()) return {{}, 0, {}, {}, "Theory does not cover this sound."};
  if (kind.family == Family::leaky)
    prediction.noise = std::hypot(prediction.noise, integrated_noise<T>(sound.tone));

  std::vector<Line> all = prediction.lines;
  all.push_back({1000,
                 prediction.noise * std::sqrt(2 * std::min(40000 / sound.tone.sample_rate, 1.0)),
                 false});
  prediction.alias_db = alias_db(all);
  return prediction;
}

} // namespace kinds
