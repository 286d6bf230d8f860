#include "measured_kinds.hpp"

#include <kinds/prediction.hpp>

#include "../../support/signals.hpp"

namespace exhibits {
namespace {

using namespace undula;
using support::record_length;

template <class T> double measure(const kinds::Kind<T>& kind, kinds::Sound sound) {
  const auto voice = kind.make();
  voice->set(kinds::Setting::frequency, sound.tone.hz);
  voice->set(kinds::Setting::ratio, sound.ratio.value_or(1));
  voice->set(kinds::Setting::position, sound.position);
  std::vector<T> samples(record_length);
  voice->process(samples);
  const auto x = kinds::unscaled(samples, kind.level);
  if (support::rms(x) < 0.01 || voice->frequency() == 0) return 0;
  if (kinds::is_judged_by_fit(kind)) return spectral::fit_sine(x, 48000).thd_n_db;

  static const spectral::Analyser analyser{record_length};
  const auto all = analyser(x, 48000);
  const bool pure = kind.shape == theory::Shape::sine && !sound.ratio;
  const auto stray =
      all.without(sound.tone.hz, pure ? 1 : static_cast<std::size_t>(24000 / sound.tone.hz));
  return support::db(
      std::sqrt(stray.band_power(20, 20000) / (all.band_power(0, 1e9) - stray.band_power(0, 1e9))));
}

template <class T> void add_pairs(std::vector<Pair>& pairs, const char* type, int pitches) {
  for (const auto& kind : kinds::all<T>()) {
    if (kind.family == kinds::Family::noise) continue;
    std::vector<double> all, measured, predicted, errors;
    // The error of a short word is a random walk, which scatters by 8 dB from pitch to pitch.
    const int count = kinds::is_judged_by_fit(kind) && std::same_as<T, q15> ? 5 * pitches : pitches;
    for (int i = 0; i < count; ++i) {
      const double hz = 401.37 * std::pow(7.4, (i + 0.5) / count);
      kinds::Sound sound{.tone = {kind.shape, hz}, .position = 0.3, .record_length = record_length};
      if (kind.family == kinds::Family::synced) sound.ratio = 2.37;
      const kinds::Prediction prediction = kinds::predict(kind, sound);
      all.push_back(std::max(measure(kind, sound), -140.0));
      const auto figure = prediction.thd_n_db ? prediction.thd_n_db : prediction.alias_db;
      if (!figure) continue;
      measured.push_back(all.back());
      predicted.push_back(std::max(*figure, -140.0));
      errors.push_back(measured.back() - predicted.back());
    }
    using support::median;
    pairs.push_back({std::string{kind.name}, type, median(all), std::nullopt, 0});
    if (2 * errors.size() > all.size())
      pairs.back() = {pairs.back().kind, type,           median(measured),
                      median(predicted), median(errors), errors};
  }
}

} // namespace

std::vector<Pair> all_pairs(int pitches) {
  std::vector<Pair> pairs;
  add_pairs<float>(pairs, "float", pitches);
  add_pairs<q23>(pairs, "q23", pitches);
  add_pairs<q15>(pairs, "q15", pitches);
  return pairs;
}

} // namespace exhibits
