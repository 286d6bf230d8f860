#include "contract.hpp"

using namespace contract;

namespace {

const std::vector<double> hostile{
    not_a_number, -not_a_number, infinity, -infinity, 1e30,   -1e30,    1e308, 5e-324,
    1e-20,        -1e-20,        -0.0,     0,         1e-6,   1,        -1,    0.99999994,
    24000,        48000,         48024,    72000,     -24000, 23999.99, 1e-3,  65537};

template <class T> double bound(const Kind<T>& kind) {
  return kind.family == Family::unison ? 8 : 4.5;
}

/// Good settings, and time for a leak to forget, bring the sound of a fresh voice back. Voices and
/// partials keep the phases that they were left with, so these settings give each a pitch of its
/// own, and their powers add up whatever those phases are.
template <class T> void check_recovery(const Kind<T>& kind, Voice<T>& voice) {
  const auto fresh = kind.make();
  for (Voice<T>* each : {&voice, fresh.get()}) {
    for (const Call call : {Call{Setting::sample_rate, 48000},
                            {Setting::frequency, 440.1},
                            {Setting::width, 0.5},
                            {Setting::position, 0.5},
                            {Setting::shape, 2},
                            {Setting::rolloff, 0.5},
                            {Setting::spacing, 0.37},
                            {Setting::partials, 20},
                            {Setting::fade, 1},
                            {Setting::leak, 40},
                            {Setting::ratio, 1},
                            {Setting::voice_count, 7},
                            {Setting::remove_dc, 0},
                            {Setting::blend, 1},
                            {Setting::detune, 300},
                            {Setting::voice_cents, -200}}) {
      each->set(call.setting, call.value);
    }
    // A bank's partials keep the phases that their ramps left, and only a reset lines them up.
    if (kind.family == Family::bank) each->set(Setting::reset, 0);
    take(*each, 4000);
  }
  if (is_fixed<T> && kind.name == "elliptical-ii") return; // it cannot play this pitch

  // Beats and noise need a longer record to average out, and the slow swings of a rumble longer
  // yet.
  const bool rumbles = kind.name == "pink-noise" || kind.name == "brown-noise";
  const bool fluctuates =
      kind.family == Family::unison || kind.family == Family::noise || kind.name.starts_with("dsf");
  const std::size_t length = rumbles ? 480000 : fluctuates ? 48000 : 4800;
  const double loudness = rms(kinds::unscaled(take(voice, length), kind.level));
  const double expected = rms(kinds::unscaled(take(*fresh, length), kind.level));
  CHECK_NEAR(db(loudness), db(expected), rumbles ? 1 : 0.1);
}

} // namespace

CONTRACT("any value in any setter leaves the output bounded, and good values bring it back") {
  for_each_kind<TestType>([](const auto& kind) {
    Random random{4};
    const auto voice = start(kind, 440);
    for (int round = 0; round < 1500; ++round) {
      Call call = ordinary_call(random);
      if (call.setting != Setting::sample_rate && random.below(2) == 0)
        call.value = hostile[random.below(hostile.size())];
      voice->set(call.setting, call.value);
      CAPTURE(round, call.setting, call.value);
      REQUIRE(peak(take(*voice, random.below(40))) <= bound(kind));
      REQUIRE(is_finite(voice->frequency()));
    }
    check_recovery(kind, *voice);
  });
}

CONTRACT("any values in all inputs at once leave the output bounded") {
  using C = Control<TestType>;
  for_each_oscillator<TestType>([](const auto& kind) {
    Random random{5};
    const auto voice = start(kind, 440);
    for (int round = 0; round < 12; ++round) {
      const auto values = [&](double low, double high) {
        return tabulate<C>(500, [&](double /*n*/) {
          const double value = random.below(12) < static_cast<std::size_t>(round)
                                   ? hostile[random.below(hostile.size())]
                                   : random.between(low, high);
          return value == 1e308 ? 3e38 : value;
        });
      };
      std::vector<TestType> out(500);
      std::vector<C> wraps(500);
      voice->process(out, {values(-30000, 30000), values(-3, 3), values(-0.2, 1.2), values(-1, 2),
                           values(-3, 1.2), wraps});
      CAPTURE(round);
      REQUIRE(peak(out) <= bound(kind));
      REQUIRE(peak(wraps) <= 1);
    }
    check_recovery(kind, *voice);
  });
}

CONTRACT("NaN counts as 0, or as a half for a width, and the rest is clamped or wrapped") {
  struct Alike {
    Setting setting;
    double given;
    double meant;
  };
  for_each_oscillator<TestType>([](const auto& kind) {
    for (const Alike alike : {Alike{Setting::frequency, not_a_number, 0},
                              {Setting::frequency, infinity, 24000},
                              {Setting::frequency, -72000, -24000},
                              {Setting::width, not_a_number, 0.5},
                              {Setting::width, -3, 0},
                              {Setting::width, infinity, 1},
                              {Setting::position, not_a_number, 0},
                              {Setting::position, 2, 1},
                              {Setting::shape, 4, 2},
                              {Setting::reset, not_a_number, 0},
                              {Setting::reset, -0.25, 0.75},
                              {Setting::reset, -1e-20, 0},
                              {Setting::phase_offset, 1e9 + 0.25, 0.25},
                              {Setting::sync, not_a_number, 0},
                              {Setting::sync, 7, 1},
                              {Setting::rolloff, not_a_number, 0}}) {
      const auto given = start(kind, 440);
      const auto meant = start(kind, 440);
      given->set(alike.setting, alike.given);
      meant->set(alike.setting, alike.meant);
      CAPTURE(alike.setting, alike.given);
      CHECK(difference(take(*given, 100), take(*meant, 100)) <= 1e-6);
    }
  });
}

TEMPLATE_TEST_CASE("nothing turns subnormal in three minutes at 0 Hz", "[contract]", float,
                   double) {
  // In that time the default leak of 1 Hz falls by 1e-491. A low rate keeps the test short.
  for_each_oscillator<TestType>([](const auto& kind) {
    constexpr std::size_t rate = 1000;
    const auto voice = start(kind, 55, 0.1, rate);
    voice->set(Setting::remove_dc, 1);
    take(*voice, 100);
    voice->set(Setting::frequency, 0);
    bool subnormal = false;
    for (int second = 0; second < 180; ++second) {
      for (const TestType sample : take(*voice, rate))
        subnormal |= std::fpclassify(sample) == FP_SUBNORMAL;
    }
    CHECK_FALSE(subnormal);
  });
}

#ifdef NDEBUG
CONTRACT("in a release build, a bad sample rate or a short input changes nothing") {
  for_each_kind<TestType>([](const auto& kind) {
    const auto expected = take(*start(kind, 440), 100);
    for (const double rate : {0.0, -48000.0, not_a_number, infinity}) {
      const auto voice = start(kind, 440, 0, rate);
      voice->set(Setting::sample_rate, rate);
      std::vector<Control<TestType>> brief(99, 1);
      std::vector<TestType> out(100);
      voice->process(out, {brief, brief, brief, brief, brief, brief});
      CHECK(difference(out, expected) == 0);
    }
  });
}
#endif
