#pragma once

// The promises, checked for every kind and sample type. A class joins by its line in the list of
// kinds.

#include <kinds/kinds.hpp>

#include "../support/check.hpp"

#define CONTRACT(claim) TEMPLATE_TEST_CASE(claim, "[contract]", float, double, undula::q23)

namespace contract {

using namespace support;
using kinds::Control;
using kinds::Family;
using kinds::Kind;
using kinds::Setting;
using kinds::Signals;
using kinds::Voice;

template <class T> inline constexpr bool is_fixed = !std::is_floating_point_v<T>;

template <class T, class F> void for_each_kind(F check) {
  for (const Kind<T>& kind : kinds::all<T>()) {
    INFO("kind " << kind.name);
    check(kind);
  }
}

template <class T, class F> void for_each_oscillator(F check) {
  for_each_kind<T>([&](const Kind<T>& kind) {
    if (kind.family != Family::noise) check(kind);
  });
}

/// How far two ways to the same stream may differ.
template <class T> double same_stream(const Kind<T>& kind) {
  if (is_fixed<T> || kind.name.starts_with("lfsr") || kind.name == "white-noise") return 0;
  if (std::is_same_v<T, double>) return kind.family == Family::leaky ? 1e-6 : 1e-9;
  return kind.family == Family::leaky ? 1e-3 : 1e-5;
}

template <class T> std::vector<T> take(Voice<T>& voice, std::size_t count) {
  std::vector<T> samples(count);
  voice.process(samples);
  return samples;
}

template <class T>
auto start(const Kind<T>& kind, double hz, double phase = 0, double rate = 48000) {
  auto voice = kind.make(rate);
  voice->set(Setting::frequency, hz);
  voice->set(Setting::reset, phase);
  return voice;
}

struct Call {
  Setting setting;
  double value;
};

/// The length of a ramp, as often within a vector as over several chunks.
inline double ramp_samples(Random& random) { return std::floor(random.log_between(1, 1000)); }

/// A width or a position, which is often exactly 0 or 1.
inline double knob_value(Random& random) { return std::clamp(random.between(-0.3, 1.3), 0.0, 1.0); }

/// A call that an engine might make.
inline Call ordinary_call(Random& random) {
  const double sign = random.below(5) == 0 ? -1 : 1;
  switch (const auto setting = static_cast<Setting>(random.below(kinds::setting_count + 6))) {
  case Setting::sample_rate: return {setting, random.log_between(8000, 768000)};
  case Setting::increment: return {setting, sign * random.log_between(0.1, 500)};
  case Setting::rolloff: return {setting, random.between(-1.2, 1.2)};
  case Setting::spacing: return {setting, random.log_between(0.25, 4)};
  case Setting::leak: return {setting, random.log_between(1, 20)};
  case Setting::ramp_ratio:
  case Setting::ratio: return {setting, random.log_between(0.5, 8)};
  case Setting::voice_count: return {setting, random.between(0, 9)};
  case Setting::shape: return {setting, static_cast<double>(random.below(5))}; // 4 is no shape
  case Setting::ramp_partials:
  case Setting::ramp_frequency: return {setting, sign * random.log_between(20, 20000)};
  case Setting::ramp_samples: return {setting, ramp_samples(random)};
  case Setting::ramp_width:
  case Setting::ramp_position:
  case Setting::width: return {setting, knob_value(random)};
  case Setting::crossfade:
  case Setting::remove_dc:
  case Setting::fade: return {setting, static_cast<double>(random.below(2))};
  case Setting::partials:
  case Setting::detune:
  case Setting::voice_cents:
  case Setting::reseed:
  case Setting::discard:
  case Setting::state: return {setting, random.between(0, 100)};
  case Setting::reset:
  case Setting::phase_offset:
  case Setting::sync:
  case Setting::position:
  case Setting::blend:
  case Setting::phase_spread:
  case Setting::spread: return {setting, random.between(0, 1)};
  default:
    return {Setting::frequency, random.below(10) == 0 ? 0 : sign * random.log_between(20, 20000)};
  }
}

/// The call with a round number, which puts edges right on samples.
inline Call rounded(Call call) {
  if (call.setting == Setting::sample_rate) return {call.setting, 48000};
  if (call.setting == Setting::ramp_samples) return call;
  const double grid = std::abs(call.value) > 100 ? 1500 : 0.125;
  return {call.setting, grid * std::round(call.value / grid)};
}

inline std::size_t block_length(Random& random) {
  return random.below(4) == 0 ? random.below(4) : random.below(random.below(2) == 0 ? 40 : 400);
}

} // namespace contract
