#pragma once

// Blocks and inputs against `next()`, under seeded random calls.

#include "../support/allocations.hpp"
#include "../support/many_frames.hpp"
#include "contract.hpp"

namespace contract {

/// Random values for those inputs that a kind takes, each present or absent by chance.
template <class T> struct Modulation {
  using C = Control<T>;
  std::vector<C> frequency, phase, width, position, sync, sync_out;

  Modulation(const Kind<T>& kind, std::size_t count, Random& random) {
    const auto fill = [&](std::vector<C>& values, bool taken, double low, double high) {
      if (!taken || random.below(3) == 0) return;
      const double speed = random.log_between(0.001, 2);
      const double turn = random.between(0, 7);
      const double grid = random.below(3) > 0 ? 0 : high > 10 ? 1500 : 0.125; // round numbers
      values = tabulate<C>(count, [&](double n) {
        const double value = std::lerp(low, high, 0.5 + std::sin(speed * n + turn) / 2);
        return grid == 0 ? value : grid * std::round(value / grid);
      });
    };
    fill(frequency, kind.takes_frequency, -2000, random.log_between(100, 20000));
    fill(phase, kind.takes_phase, -1, 2);
    fill(width, kind.takes_width, -0.1, 1.1);
    fill(position, kind.takes_position, -0.1, 1.1);
    fill(sync, kind.takes_sync, -30, 1);
    for (C& event : sync) event = std::max<C>(event, 0);
    sync_out.resize(kind.gives_sync ? count : 0);
  }

  Signals<T> signals() { return {frequency, phase, width, position, sync, sync_out}; }

  void set(Voice<T>& voice, std::size_t n) const {
    const auto call = [&](Setting setting, const std::vector<C>& values) {
      if (!values.empty()) voice.set(setting, static_cast<double>(values[n]));
    };
    call(Setting::frequency, frequency);
    call(Setting::phase_offset, phase);
    call(Setting::width, width);
    call(Setting::position, position);
    call(Setting::sync, sync);
  }
};

template <class T> void check_blocks(const Kind<T>& kind) {
  Random random{1};
  const auto blocks = start(kind, 440);
  const auto samples = start(kind, 440);
  for (int round = 0; round < 600; ++round) {
    const Call call = round % 3 == 0 ? rounded(ordinary_call(random)) : ordinary_call(random);
    std::vector<T> a(block_length(random));
    std::vector<T> b(a.size());
    const std::size_t allocations = allocations_in([&] {
      blocks->set(call.setting, call.value);
      samples->set(call.setting, call.value);
      const std::size_t cut = random.below(a.size() + 1);
      blocks->process(std::span{a}.first(cut));
      blocks->process(std::span{a}.subspan(cut));
      samples->step(b);
    });
    CAPTURE(round, call.setting, call.value);
    REQUIRE(allocations == 0);
    REQUIRE(difference(a, b) <= same_stream(kind));
  }
}

template <class T> auto many_frames_material() {
  static const auto material = std::make_shared<const kinds::Material<T>>(
      kinds::Material<T>{undula::Table<T>::sine(15), many_frames<T>(256)});
  return material;
}

/// Ramps of drawn lengths, in blocks against `next()`. The first starts before the first sample,
/// and every third after a reset.
template <class T> void check_ramps(const Kind<T>& kind) {
  Random random{8};
  const auto blocks = kind.make(48000, many_frames_material<T>());
  blocks->set(Setting::frequency, 220);
  const auto samples = blocks->copy();
  for (int round = 0; round < 40; ++round) {
    const double length = ramp_samples(random);
    std::vector<Call> calls{{Setting::ramp_samples, length},
                            {Setting::ramp_frequency, random.log_between(50, 5000)},
                            {Setting::ramp_width, knob_value(random)},
                            {Setting::ramp_position, knob_value(random)},
                            {Setting::ramp_ratio, random.between(1, 4)}};
    if (round % 3 == 2) calls.insert(calls.begin(), {Setting::reset, random.between(0, 1)});
    for (const Call& call : calls) {
      blocks->set(call.setting, call.value);
      samples->set(call.setting, call.value);
    }
    std::vector<T> a(static_cast<std::size_t>(length) + random.below(20));
    std::vector<T> b(a.size());
    const std::size_t cut = random.below(a.size() + 1);
    blocks->process(std::span{a}.first(cut));
    blocks->process(std::span{a}.subspan(cut));
    samples->step(b);
    CAPTURE(round, length);
    REQUIRE(difference(a, b) <= same_stream(kind));
  }
}

template <class T> void check_inputs(const Kind<T>& kind) {
  Random random{2};
  const auto by_inputs = start(kind, 440);
  const auto by_setters = start(kind, 440);
  for (int round = 0; round < 60; ++round) {
    const Call call = round % 3 == 0 ? rounded(ordinary_call(random)) : ordinary_call(random);
    if (call.setting != Setting::phase_offset && call.setting != Setting::sync) {
      by_inputs->set(call.setting, call.value);
      by_setters->set(call.setting, call.value);
    }
    std::vector<T> a(block_length(random));
    std::vector<T> b(a.size());
    Modulation<T> modulation{kind, a.size(), random};
    auto wraps = modulation.sync_out;
    REQUIRE(allocations_in([&] { by_inputs->process(a, modulation.signals()); }) == 0);
    for (std::size_t n = 0; n < b.size(); ++n) {
      modulation.set(*by_setters, n);
      by_setters->step({&b[n], 1});
      if (!wraps.empty()) wraps[n] = by_setters->sync_out();
    }
    by_setters->set(Setting::phase_offset, 0); // the one input that does not stay
    CAPTURE(round);
    REQUIRE(difference(a, b) <= same_stream(kind));
    REQUIRE(wraps == modulation.sync_out);
    REQUIRE(difference(take(*by_inputs, 9), take(*by_setters, 9)) <= same_stream(kind));
  }
}

} // namespace contract
