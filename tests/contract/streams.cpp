// However a stream is asked for, it is the same stream.

#include "same_stream.hpp"

using namespace contract;

CONTRACT("blocks do not show, and nothing allocates") {
  for_each_kind<TestType>(check_blocks<TestType>);
}

CONTRACT("ramps of any length do not show the blocks, from the first sample on") {
  for_each_oscillator<TestType>(check_ramps<TestType>);
}

CONTRACT("inputs give the stream of setters and next") {
  for_each_oscillator<TestType>(check_inputs<TestType>);
}

CONTRACT("notes play their pitches, through note_to_hz and an input") {
  for_each_oscillator<TestType>([](const auto& kind) {
    if (!kind.takes_frequency) return;
    Random random{7};
    const auto by_notes = start(kind, 440);
    const auto by_setter = start(kind, 440);
    for (const int octave : {1, -2, 3, 0, -1}) { // of A, whose pitches a float holds exactly
      std::vector<TestType> out(1 + block_length(random));
      std::vector notes(out.size(), static_cast<Control<TestType>>(69 + 12 * octave));
      undula::note_to_hz(notes, notes);
      by_notes->process(out, {.frequency = notes});
      by_setter->set(Setting::frequency, std::ldexp(440, octave));
      CAPTURE(octave);
      CHECK(difference(out, take(*by_setter, out.size())) <= same_stream(kind));
    }
  });
}

TEMPLATE_TEST_CASE("an input may be the span that is written", "[contract]", float, double) {
  using Input = std::span<const TestType> Signals<TestType>::*;
  for_each_oscillator<TestType>([](const auto& kind) {
    for (const Input input :
         {&Signals<TestType>::frequency, &Signals<TestType>::phase, &Signals<TestType>::width,
          &Signals<TestType>::position, &Signals<TestType>::sync}) {
      const double scale = input == &Signals<TestType>::frequency ? 3000 : 1;
      auto shared = tabulate<TestType>(300, [&](double n) { return scale * std::sin(n / 9); });
      std::vector<TestType> apart(shared.size());
      Signals<TestType> signals;
      signals.*input = shared;
      start(kind, 700)->process(apart, signals);
      start(kind, 700)->process(shared, signals);
      CHECK(difference(shared, apart) == 0);
    }
  });
}

CONTRACT("a ramp is its input, across calls of any size, until a setter or the input ends it") {
  using C = Control<TestType>;
  struct Ramp {
    Setting setter, ramp;
    std::span<const C> Signals<TestType>::*input;
    double from, to;
  };
  for_each_oscillator<TestType>([](const auto& kind) {
    using In = Signals<TestType>;
    for (const Ramp ramp :
         {Ramp{Setting::frequency, Setting::ramp_frequency, &In::frequency, 300.25, 2000.7},
          {Setting::width, Setting::ramp_width, &In::width, 0.2, 1.1},
          {Setting::position, Setting::ramp_position, &In::position, 0.9, 0.1}}) {
      const auto ramped = start(kind, 440);
      ramped->set(ramp.setter, ramp.from);
      take(*ramped, kind.name.size() % 2 * 50); // half of the kinds ramp from their first sample
      const auto fed = ramped->copy();
      const bool taken = ramp.input == &In::frequency ? kind.takes_frequency
                         : ramp.input == &In::width   ? kind.takes_width
                                                      : kind.takes_position;
      REQUIRE(ramped->set(ramp.ramp, ramp.to) == taken);
      if (!taken) continue;
      const auto values = tabulate<C>(400, [&](double i) {
        return ramp.from + (ramp.to - ramp.from) * std::min(1.0, (i + 1) / kinds::ramp_length);
      });
      In signals;
      signals.*ramp.input = values;
      std::vector<TestType> a(400), b(400);
      ramped->process(std::span{a}.first(7));
      ramped->step(std::span{a}.subspan(7, 9));
      const auto by_setter = ramped->copy(), by_input = ramped->copy();
      ramped->process(std::span{a}.subspan(16));
      fed->process(b, signals);
      CAPTURE(ramp.ramp);
      // To within the input's rounding, and that of the time of a restart.
      const double rounding = std::is_same_v<C, double> ? 3e-8 : 2e-5;
      CHECK(difference(a, b) <= std::max(same_stream(kind), rounding));

      by_setter->set(ramp.setter, static_cast<double>(values[0]));
      by_setter->process(a);
      by_input->process(std::span{b}.first(1), signals);
      by_input->process(std::span{b}.subspan(1));
      CHECK(difference(a, b) <= same_stream(kind));
    }
  });
}

CONTRACT("a copy continues the stream") {
  for_each_kind<TestType>([](const auto& kind) {
    const auto original = start(kind, 1234.5);
    take(*original, 77);
    const auto copy = original->copy();
    CHECK(difference(take(*original, 500), take(*copy, 500)) == 0);
  });
}

CONTRACT("the order of the calls before the first sample does not matter, nor what played before") {
  for_each_oscillator<TestType>([](const auto& kind) {
    std::vector<Call> calls{
        {Setting::sample_rate, 96000}, {Setting::frequency, 30000}, {Setting::reset, 0.3},
        {Setting::width, 0.2},         {Setting::position, 0.7},    {Setting::spacing, 0.3},
        {Setting::detune, 20},         {Setting::leak, 4},          {Setting::phase_offset, 0.1}};
    Random random{3};
    std::vector<TestType> first;
    for (int round = 0; round < 8; ++round) {
      const auto voice = start(kind, 100);
      if (round % 2 == 1) take(*voice, 333);
      for (const Call& call : calls) voice->set(call.setting, call.value);
      const auto samples = take(*voice, 200);
      if (round == 0) first = samples;
      CHECK(difference(samples, first) <= 1e-6);
      for (Call& call : calls) std::swap(call, calls[random.below(calls.size())]);
    }
  });
}

CONTRACT("any memory will do") {
  static_assert(alignof(undula::Unison<undula::Saw<TestType>, 7>) <= 16);
  const auto expected = play(tuned<undula::Saw<TestType>>(3000), 256);
  alignas(64) std::array<std::byte, sizeof(undula::Saw<TestType>) + 64> memory{};
  for (const std::size_t offset : {0U, 16U, 32U, 48U}) {
    auto* saw = new (&memory[offset]) undula::Saw<TestType>{};
    saw->set_frequency(3000);
    CHECK(difference(play(*saw, 256), expected) == 0);
  }
}

CONTRACT("a change is heard after the latency") {
  // A wave that is told to run backwards is its own mirror image about the sample where it turns.
  // That holds for a flat wave too, and for a kernel that rings ahead of the turn.
  constexpr std::size_t reach = 100;
  for_each_oscillator<TestType>([](const auto& kind) {
    if (is_fixed<TestType> && kind.name == "elliptical-ii") return; // it cannot play this pitch
    const auto voice = start(kind, 1000.3, 0.1);
    auto x = kinds::unscaled(take(*voice, reach), kind.level);
    voice->set(Setting::frequency, -1000.3);
    for (const double sample : kinds::unscaled(take(*voice, 2 * reach), kind.level))
      x.push_back(sample);

    std::vector<double> asymmetry(reach); // about each sample from the call on
    for (std::size_t turn = 0; turn < reach; ++turn) {
      for (std::size_t k = 1; k < reach; ++k) {
        asymmetry[turn] += std::abs(x[reach + turn + k] - x[reach + turn - k]);
      }
    }
    CHECK(std::min_element(asymmetry.begin(), asymmetry.end()) - asymmetry.begin() == kind.latency);
  });
}

CONTRACT("far from an edge, a change is heard no sooner than the latency") {
  for_each_oscillator<TestType>([](const auto& kind) {
    const auto changed = start(kind, 50, 0.1);
    take(*changed, 10);
    const auto steady = changed->copy();
    changed->set(Setting::frequency, 100);
    const auto latency = static_cast<std::size_t>(kind.latency);
    // These band-limit the corner that the change itself makes, and a kernel rings ahead of that.
    const bool rings_ahead =
        kind.shape == undula::theory::Shape::triangle || kind.family == Family::synced;
    CHECK(difference(take(*changed, latency), take(*steady, latency)) <= (rings_ahead ? 0.004 : 0));
  });
}

CONTRACT("mix_into adds the same stream to a bus, in blocks of any size") {
  using T = TestType;
  constexpr std::size_t count = 1000;
  const auto bus = tabulate<T>(count, [](double n) { return std::sin(n) / 4; });
  const auto gains = tabulate<Control<T>>(count, [](double n) { return std::cos(n) / 8; });
  for_each_kind<T>([&](const auto& kind) {
    Random random{6};
    const auto voice = start(kind, 440);
    const auto alone = take(*voice->copy(), count);
    kinds::Source<T> source{voice.get()};
    auto mixed = bus;
    for (std::size_t done = 0; done < count;) {
      const std::size_t length = std::min(block_length(random), count - done);
      undula::mix_into(std::span{mixed}.subspan(done, length), source,
                       std::span{gains}.subspan(done, length));
      done += length;
    }
    const auto expected = tabulate(count, [&](double n) {
      const auto i = static_cast<std::size_t>(n);
      return static_cast<double>(bus[i]) +
             static_cast<double>(gains[i]) * static_cast<double>(alone[i]);
    });
    const double rounding = std::is_same_v<T, double> ? 1e-15 : 2e-7;
    CHECK(difference(mixed, expected) <= same_stream(kind) / 8 + rounding);
  });
}
