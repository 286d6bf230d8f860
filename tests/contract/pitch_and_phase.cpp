#include "contract.hpp"

using namespace contract;

namespace {

/// Whether a kind's samples are fixed by its phase: not so if it clips, or cannot play the pitch.
template <class T> bool is_periodic(const Kind<T>& kind) {
  return kind.name != "modified-coupled-form" && !(is_fixed<T> && kind.name == "elliptical-ii");
}

/// How far two ways to the same phase may differ.
template <class T> double same_phase(const Kind<T>& kind) {
  if (kind.family == Family::leaky || kind.name == "table-truncate" || kind.name == "table-round")
    return 5e-3;
  return kind.family == Family::recursion || kind.family == Family::unison ? 1e-3 : 1e-4;
}

template <class T> std::vector<T> after(std::vector<T> samples, int count) {
  return {samples.begin() + count, samples.end()};
}

} // namespace

CONTRACT("the first sample is already steady, at every rate") {
  for_each_oscillator<TestType>([](const auto& kind) {
    if (!is_periodic(kind) || kind.family == Family::unison) return;
    for (const double rate : {8000, 44100, 192000, 768000}) {
      const auto early = start(kind, rate / 47.3, 0.01, rate);
      take(*early, 1000);
      const auto late = start(kind, rate / 47.3, 0.01 + 1000 * early->frequency() / rate, rate);
      CAPTURE(rate);
      CHECK(difference(take(*early, 300), take(*late, 300)) <= same_phase(kind));
    }
  });
}

CONTRACT("a setter keeps phase and level") {
  for_each_oscillator<TestType>([](const auto& kind) {
    if (!is_periodic(kind) || kind.family == Family::unison) return;
    for (const Call call : {Call{Setting::frequency, 2999.9},
                            {Setting::frequency, -1500.1},
                            {Setting::sample_rate, 32000}}) {
      const auto changed = start(kind, 1000.3);
      take(*changed, 111);
      const double before = changed->frequency() / 48000;
      changed->set(call.setting, call.value);
      const bool new_rate = call.setting == Setting::sample_rate;
      const double rate = new_rate ? call.value : 48000;
      const double phase =
          before * (111 + kind.latency) - changed->frequency() / rate * kind.latency;
      const auto fresh = start(kind, new_rate ? 1000.3 : call.value, phase, rate);
      const double margin = kind.family == Family::leaky ? 0.02 : same_phase(kind);
      CAPTURE(call.value);
      CHECK(difference(after(take(*changed, 300), 50), after(take(*fresh, 300), 50)) <= margin);
    }
  });
}

CONTRACT("another oscillator carries on from phase()") {
  for_each_oscillator<TestType>([](const auto& kind) {
    const auto first = start(kind, 1000.3, 0.3);
    REQUIRE(first->phase().has_value() ==
            (kind.family != Family::unison && kind.family != Family::bank));
    if (!first->phase() || !is_periodic(kind)) return;
    CHECK_NEAR(first->phase().value_or(-1), 0.3, 1e-12);
    first->set(Setting::ratio, 2.37);
    take(*first, 100);
    first->set(Setting::frequency, 730.1);
    take(*first, 77);
    const auto second = start(kind, 730.1, first->phase().value_or(-1));
    second->set(Setting::ratio, 2.37);
    CHECK(difference(take(*first, 200), take(*second, 200)) <=
          (kind.family == Family::leaky ? 0.02 : same_phase(kind)));
  });
}

CONTRACT("phase() allows for the latency, in the midst of changes too") {
  for_each_oscillator<TestType>([](const auto& kind) {
    const auto voice = start(kind, 440);
    if (!voice->phase() || !is_periodic(kind)) return;
    // The phase of each sample by definition: changes arrive `latency` samples after they are made.
    std::vector<double> phases{0};
    const auto run = [&](std::size_t count) {
      for (std::size_t n = 0; n < count; ++n)
        phases.push_back(phases.back() + voice->frequency() / 48000);
    };
    run(static_cast<std::size_t>(kind.latency));
    Random random{6};
    std::size_t played = 0;
    for (int round = 0; round < 40; ++round) {
      std::vector<TestType> out(1 + random.below(round % 3 == 0 ? 60 : 10));
      const std::vector<Control<TestType>> hz(
          out.size(), static_cast<Control<TestType>>(300 + random.below(3000)));
      if (round % 4 == 1 && kind.takes_frequency) {
        voice->process(out, {.frequency = hz});
      } else {
        if (round % 5 != 0) voice->set(Setting::frequency, static_cast<double>(hz[0]));
        round % 4 == 2 ? voice->step(out) : voice->process(out);
      }
      run(out.size());
      const double error = voice->phase().value_or(-1) - phases[played += out.size()];
      CAPTURE(round);
      REQUIRE(std::abs(std::remainder(error, 1)) <
              (kind.family == Family::recursion ? 1e-4 : 1e-9));
    }
  });
}

CONTRACT("a negative frequency plays the wave backwards") {
  for_each_oscillator<TestType>([](const auto& kind) {
    if (!is_periodic(kind) || kind.family == Family::unison) return;
    const auto forward = start(kind, 1000.3, 0.2);
    auto expected = take(*forward, 500);
    std::reverse(expected.begin(), expected.end());
    const auto backward = start(kind, -1000.3, 0.2 + 499 * forward->frequency() / 48000);
    CHECK_NEAR(backward->frequency(), -forward->frequency(), 1e-9);
    CHECK(difference(take(*backward, 500), expected) <=
          (kind.family == Family::leaky ? 0.02 : same_phase(kind)));
  });
}

CONTRACT("0 Hz holds, and the phase comes through it") {
  for_each_oscillator<TestType>([](const auto& kind) {
    CHECK(kind.make()->frequency() == 0);
    const auto paused = start(kind, 440.1);
    take(*paused, 30);
    const auto unbroken = paused->copy();
    paused->set(Setting::frequency, 0);
    const auto held = after(take(*paused, 150), 50);
    const double leak = kind.family == Family::leaky ? 0.06 : 1e-6;
    CHECK(difference(held, std::vector(held.size(), held[0])) <= leak);
    paused->set(Setting::frequency, 440.1);
    if (!is_periodic(kind)) return;
    CHECK(difference(after(take(*paused, 200), 50), after(take(*unbroken, 200), 50)) <=
          std::max(leak, 1e-3));
  });
}

CONTRACT("frequency() tells what plays") {
  const undula::spectral::Analyser analyser{1 << 14};
  for_each_oscillator<TestType>([&](const auto& kind) {
    if (!is_periodic(kind) || kind.name == "dsf-two-sided") return;
    const auto voice = start(kind, 440);
    CHECK_NEAR(cents(voice->frequency(), 440), 0, kind.family == Family::recursion ? 0.05 : 0.001);
    if (kind.name.ends_with("naive") || kind.name == "phasor") return; // aliases crowd the line
    CHECK_NEAR(cents(analyser(take(*voice, 1 << 14), 48000).peak_hz(400, 480), voice->frequency()),
               0, 0.01);
  });
}

CONTRACT("octaves stay in phase for ten minutes") {
  for (const char* name : {"phasor", "saw"}) {
    const auto& kind = kinds::find<TestType>(name);
    for (const double hz : {110, 220, 440}) {
      const auto voice = start(kind, hz, 0.5);
      const auto first = take(*voice, 48000);
      auto last = first;
      for (int second = 0; second < 600 / sweep_stride(); ++second) voice->process(last);
      CHECK_NEAR(last[7], static_cast<double>(first[7]), 2e-7);
    }
  }
}
