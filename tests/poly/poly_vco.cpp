#include "../support/allocations.hpp"
#include "twins.hpp"

namespace poly_test {
namespace {

/// One random call, made on both.
template <class Vco, class Reference>
void make_random_call(Vco& vco, Reference& singles, std::size_t channels, Random& random) {
  const std::size_t channel = random.below(channels);
  const bool round = random.below(3) == 0;
  const double hz = round ? 1500 * std::round(random.between(-3, 17)) : random.between(-500, 6000);
  const double unit = round ? std::round(random.between(0, 8)) / 8 : random.between(0, 1);
  const std::size_t call = random.below(40);
  if (call < 14) {
    vco.set_frequency(channel, hz);
    singles.for_channel(channel, [&](auto& single) { single.set_frequency(hz); });
  } else if (call < 28) {
    vco.set_width(channel, unit);
    singles.for_channel(channel, [&](auto& single) { single.set_width(unit); });
  } else if (call < 38) {
    vco.reset(channel, unit);
    singles.for_channel(channel, [&](auto& single) { single.reset(unit); });
  } else if (call == 38) {
    vco.reset();
    for (std::size_t each = 0; each < channels; ++each) {
      singles.for_channel(each, [](auto& single) { single.reset(); });
    }
  } else {
    const double rate = 32000 + 64000 * unit;
    vco.set_sample_rate(rate);
    for (std::size_t each = 0; each < channels; ++each) {
      singles.for_channel(each, [&](auto& single) { single.set_sample_rate(rate); });
    }
  }
}

template <class T, std::size_t Channels, class Kernel = kernel::Standard>
void check_against_singles(double limit) {
  Random random{Channels};
  PolyVco<T, Channels, Kernel> vco;
  Singles<T, Kernel> singles{Channels};
  static_assert(decltype(vco)::latency == SwitchingClassic<T, Kernel>::latency);
  static_assert(decltype(vco)::level == SwitchingClassic<T, Kernel>::level);
  static_assert(alignof(decltype(vco)) <= 16 && std::is_trivially_copyable_v<decltype(vco)>);

  for (int round = 0; round < 300 / sweep_stride(); ++round) {
    CAPTURE(Channels, round);
    for (std::size_t calls = random.below(4); calls > 0; --calls) {
      make_random_call(vco, singles, Channels, random);
    }
    for (std::size_t channel = 0; channel < Channels; ++channel) {
      REQUIRE(vco.frequency(channel) == singles[channel].frequency());
      REQUIRE(vco.phase(channel) == singles[channel].phase());
    }

    const std::size_t count = random.below(50);
    const Controls<T> in = random_controls<T>(count, Channels, random);
    auto copy = vco;
    const Played<T> played = play_frames(vco, count, in);
    const Played<T> in_pieces = play_frames(copy, count, in, 1 + random.below(3));
    const Played<T> expected = singles.play(count, in);
    for (std::size_t k = 0; k < shapes.size(); ++k) {
      CAPTURE(k);
      REQUIRE(difference(played.waves[k], expected.waves[k]) <= limit);
      REQUIRE(difference(played.waves[k], in_pieces.waves[k]) == 0);
    }
    REQUIRE(difference(played.sync_out, expected.sync_out) == 0);
  }
}

/// A chord whose channels all have a pitch and a width of their own.
template <class T, std::size_t Channels> PolyVco<T, Channels> chord() {
  PolyVco<T, Channels> vco;
  for (std::size_t channel = 0; channel < Channels; ++channel) {
    vco.set_frequency(channel, 700.3 * static_cast<double>(channel + 1));
    vco.set_width(channel, 0.2 + 0.03 * static_cast<double>(channel));
  }
  return vco;
}

} // namespace

TEST_CASE("each channel of PolyVco is a SwitchingClassic, however the frames are cut") {
  check_against_singles<float, 19>(1e-5); // a whole vector of any width, and a part of one
  check_against_singles<float, 1, kernel::Short>(1e-5);
  check_against_singles<double, 3>(1e-9);
  check_against_singles<q23, 5>(0);
}

TEST_CASE("an output of PolyVco that comes back is right after twice the latency") {
  constexpr std::size_t channels = 5;
  constexpr std::size_t count = 60;
  constexpr std::size_t settling = 2 * PolyVco<q23, channels>::latency * channels;
  Random random{1};
  auto always = chord<q23, channels>();
  auto sometimes = always;
  unsigned asked_before = 0b1111;
  for (int round = 0; round < 100 / sweep_stride(); ++round) {
    const auto asked = static_cast<unsigned>(round == 0 ? asked_before : random.below(16));
    const Controls<q23> in = random_controls<q23>(count, channels, random);
    const Played<q23> expected = play_frames(always, count, in);
    const Played<q23> played = play_frames(sometimes, count, in, count, asked);
    for (std::size_t k = 0; k < shapes.size(); ++k) {
      if ((asked >> k & 1) == 0) continue;
      const std::size_t first = (asked_before >> k & 1) != 0 ? 0 : settling;
      CAPTURE(round, k);
      CHECK(difference(std::span{played.waves[k]}.subspan(first),
                       std::span{expected.waves[k]}.subspan(first)) == 0);
    }
    asked_before = asked;
  }
}

TEST_CASE("a reset, a NaN or a sync on one channel of PolyVco leaves the others alone") {
  constexpr std::size_t channels = 19;
  constexpr std::size_t count = 80;
  constexpr std::size_t victim = 6;
  const std::array odd{not_a_number, infinity, -infinity, 1e30, -1e-40, 0.5, 1.0, 0.0, 24000.0};
  Random random{2};
  auto calm = chord<float, channels>();
  auto disturbed = calm;
  for (int round = 0; round < 20; ++round) {
    const Controls<float> in = random_controls<float>(count, channels, random);
    Controls<float> hostile = in;
    for (auto* input : {&hostile.frequency, &hostile.width, &hostile.sync}) {
      for (std::size_t at = victim; at < input->size(); at += channels) {
        (*input)[at] = static_cast<float>(odd[random.below(odd.size())]);
      }
    }
    disturbed.reset(victim, odd[random.below(odd.size())]);
    disturbed.set_frequency(victim, odd[random.below(odd.size())]);
    disturbed.set_width(victim, odd[random.below(odd.size())]);

    const Played<float> expected = play_frames(calm, count, in);
    Played<float> played = play_frames(disturbed, count, hostile);
    for (std::size_t k = 0; k < shapes.size(); ++k) {
      CHECK(peak(played.waves[k]) < 4.5);
      for (std::size_t at = victim; at < count * channels; at += channels) {
        played.waves[k][at] = expected.waves[k][at];
      }
      CHECK(difference(played.waves[k], expected.waves[k]) == 0);
    }
  }
}

TEST_CASE("a note on PolyVco starts with the steady waveform") {
  constexpr std::size_t channels = 19;
  auto running = chord<float, channels>();
  auto started = running;
  play_frames(running, 333, {});
  play_frames(started, 50, {});
  for (std::size_t channel = 0; channel < channels; ++channel) {
    started.reset(channel, running.phase(channel));
  }
  const Played<float> expected = play_frames(running, 40, {});
  const Played<float> played = play_frames(started, 40, {});
  for (std::size_t k = 0; k < shapes.size(); ++k) {
    CHECK(difference(played.waves[k], expected.waves[k]) < 1e-6);
  }
}

TEST_CASE("PolyVco allocates nothing, lives in any memory, and may write over its inputs") {
  using Vco = PolyVco<float, 19>;
  constexpr std::size_t count = 70;
  constexpr std::size_t length = count * 19;
  const Controls<float> in{tabulate<float>(length, [](double n) { return 900 + n; }),
                           tabulate<float>(length, [](double n) { return 0.2 + n / 4000; }),
                           tabulate<float>(length, [](double n) { return std::sin(n) - 0.98; })};
  Vco apart;
  const Played<float> expected = play_frames(apart, count, in);

  constexpr std::size_t cache_line = 64;
  alignas(cache_line) static std::array<std::byte, sizeof(Vco) + cache_line> memory;
  for (std::size_t offset = 0; offset < cache_line; offset += 16) {
    Controls<float> shared = in;
    CHECK(allocations_in([&] {
            auto* vco = new (&memory[offset]) Vco{};
            vco->process({.saw = shared.sync, .square = shared.frequency},
                         {shared.frequency, shared.width, shared.sync, shared.width});
          }) == 0);
    CHECK(difference(shared.sync, expected.waves[0]) == 0);
    CHECK(difference(shared.frequency, expected.waves[1]) == 0);
    CHECK(difference(shared.width, expected.sync_out) == 0);
  }
}

TEST_CASE("with no output, PolyVco runs on for the length of its inputs") {
  PolyVco<double, 3> vco;
  const std::vector<double> hz(3 * 100, 120);
  vco.process({}, {.frequency = hz});
  CHECK_NEAR(vco.phase(2), 0.25, 1e-12);
}

#ifdef NDEBUG
TEST_CASE("in a release build, PolyVco plays the whole frames of its shortest output") {
  auto vco = chord<double, 3>();
  auto reference = vco;
  const Played<double> expected = play_frames(reference, 2, {});

  std::vector<double> saw(8, 9.0);
  std::vector<double> sine(12, 9.0);
  const std::vector<double> too_short(5, 10000.0);
  vco.set_frequency(3, 100);
  vco.reset(3, 0.5);
  vco.process({.saw = saw, .sine = sine}, {.frequency = too_short});
  CHECK(difference(std::span{saw}.first(6), expected.waves[0]) == 0);
  CHECK(difference(std::span{sine}.first(6), expected.waves[3]) == 0);
  CHECK(saw[6] == 9);
  CHECK(sine[6] == 9);
  CHECK(vco.frequency(3) == 0);
}
#endif

} // namespace poly_test
