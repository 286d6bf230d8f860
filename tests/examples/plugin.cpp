// The built bundle, in a real host library.

#include <map>

#include "host.hpp"

using namespace support;

namespace {

Message on(std::size_t sample, int note) {
  return {sample, {0x90, static_cast<std::uint8_t>(note), 127}};
}

Message controller(std::size_t sample, int number, int value, int channel = 0) {
  return {sample,
          {static_cast<std::uint8_t>(0xB0 + channel), static_cast<std::uint8_t>(number),
           static_cast<std::uint8_t>(value)}};
}

/// The peak of the last 2000 of 20000 samples of a triangle, whose release is over in 9600.
double level_after(const std::vector<Message>& messages) {
  const auto x = Host{48000}.set("waveform", 2).run(messages, 20000);
  return peak(std::span{x}.last(2000));
}

double spectral_pitch(std::span<const double> x) { return undula::spectral::fit_sine(x, 48000).hz; }

double largest_step(std::span<const double> x) {
  return difference(x.subspan(1), x.first(x.size() - 1));
}

} // namespace

TEST_CASE("the ports that hosts have saved keep their places and ranges") {
  const std::vector<std::string> version_1{"0 midi",
                                           "1 left",
                                           "2 right",
                                           "3 waveform 0 0 2",
                                           "4 method 0 0 4",
                                           "5 width 0.5 0 1",
                                           "6 sync 1 1 8",
                                           "7 unison 0 0 100",
                                           "8 noise 0 0 1",
                                           "9 lfo_rate 5 0.01 20",
                                           "10 lfo_pitch 0 0 200",
                                           "11 lfo_width 0 0 0.5",
                                           "12 release 0.2 0.01 5",
                                           "13 gain 0.2 0 1"};
  auto saved = version_1;
  saved.insert(saved.end(), {"14 glide 0 0 2", "15 shape 0 0 1", "16 latency"}); // version 2
  saved.insert(saved.end(),
               {"17 unison_voices 5 1 7", "18 unison_spread 0.8 0 1", "19 unison_blend 1 0 1"});
  CHECK(Host{48000}.saved_ports() == saved);
}

TEST_CASE("a host that knows only the older ports hears five voices, as the defaults give") {
  Host older{48000};
  for (const char* symbol : {"unison_voices", "unison_spread", "unison_blend"})
    older.disconnect(symbol);
  const auto heard = older.set("unison", 20).run({on(0, 69)}, 3000);
  CHECK(difference(heard, Host{48000}.set("unison", 20).run({on(0, 69)}, 3000)) == 0);

  undula::Unison<undula::Saw<float>, 5> saws{48000, undula::Seed{1}};
  saws.set_frequency(440), saws.set_detune(20), saws.set_spread(0.8);
  std::vector<float> left(heard.size()), right(left.size());
  saws.process(left, right);
  for (const std::size_t n :
       {1000U, 2000U}) { // the envelope all but stands still from sample to sample
    CHECK_NEAR(heard[n] / heard[n + 1], static_cast<double>(left[n] / left[n + 1]), 1e-3);
  }
}

TEST_CASE("unison's knobs are heard, and turn during a note without a click") {
  for (const auto& [symbol, value] : std::map<std::string, double>{
           {"unison_voices", 2}, {"unison_spread", 0}, {"unison_blend", 0}}) {
    Host turned{48000}, left_alone{48000};
    auto x = turned.set("waveform", 2).set("unison", 20).run({on(0, 36)}, 1100);
    for (const double sample : turned.set(symbol.c_str(), value).run({}, 2000)) x.push_back(sample);
    INFO(symbol);
    CHECK(largest_step(x) < 0.004);
    CHECK(difference(x, left_alone.set("waveform", 2).set("unison", 20).run({on(0, 36)}, 3100)) >
          0.01);
  }
}

TEST_CASE("a synced note has no offset") {
  const auto x = Host{48000}.set("shape", 1).set("sync", 1.5).run({on(0, 69)}, 36000);
  CHECK_NEAR(mean(std::span{x}.last(12000)), 0, 1e-3); // with it, -0.047
}

TEST_CASE("RPN 0 sets a channel's range of pitch bend, and no other parameter does") {
  const auto bent = [](std::vector<Message> messages) {
    messages.insert(messages.end(), {{1, {0xE0, 0, 0}}, on(1, 69)});
    return cents(
        spectral_pitch(
            std::span<const double>{Host{48000}.set("waveform", 2).run(messages, 30000)}.last(
                8000)),
        440);
  };
  const Message high = controller(0, 101, 0), low = controller(0, 100, 0),
                twelve = controller(0, 6, 12);
  CHECK_NEAR(bent({}), -200, 0.5);
  CHECK_NEAR(bent({high, low, twelve}), -1200, 0.5);
  CHECK_NEAR(bent({high, low, twelve, controller(0, 38, 50), controller(0, 121, 0)}), -1250, 0.5);
  CHECK_NEAR(bent({twelve}), -200, 0.5);
  CHECK_NEAR(bent({high, controller(0, 100, 1), twelve}), -200, 0.5);
  CHECK_NEAR(bent({high, low, controller(0, 99, 0), twelve}), -200, 0.5);
}

TEST_CASE("the sustain pedal holds notes, against all notes off too") {
  const Message off{1000, {0x80, 60, 0}}, down = controller(500, 64, 64);
  const double held = level_after({on(0, 60)});
  CHECK(level_after({on(0, 60), down, off}) == held);
  CHECK(level_after({on(0, 60), down, controller(1000, 123, 0)}) == held);
  CHECK(level_after({on(0, 60), down, controller(2000, 64, 0)}) == held); // the key is still down
  CHECK(level_after({on(0, 60), down, off, controller(2000, 64, 63)}) == 0);
  CHECK(level_after({on(0, 60), controller(500, 64, 127, 1), off}) == 0);
}

TEST_CASE("volume, reset and the mode messages do as MIDI 1.0 says") {
  const double held = level_after({on(0, 60)});
  CHECK_NEAR(db(level_after({on(0, 60), controller(9, 7, 64)}) / held), 2 * db(64.0 / 127), 0.01);
  CHECK_NEAR(db(level_after({on(0, 60), controller(9, 7, 64), controller(9, 11, 9),
                             controller(99, 121, 0)}) /
                held),
             2 * db(64.0 / 127), 0.01);
  CHECK(level_after(
            {on(0, 60), controller(9, 64, 127), {10, {0x80, 60, 0}}, controller(99, 121, 0)}) == 0);
  const auto straightened =
      Host{48000}.run({on(0, 69), {5, {0xE0, 0, 0}}, controller(9, 121, 0)}, record_length + 100);
  CHECK_NEAR(spectrum(straightened).peak_hz(300, 500), 440, 0.01);
  for (int number = 123; number <= 127; ++number) {
    CHECK(level_after({on(0, 60), controller(1000, number, 0)}) == 0);
    CHECK(level_after({on(0, 60), controller(1000, number, 0, 1)}) == held);
  }
  CHECK_NEAR(level_after({controller(0, 126, 1), on(0, 60), on(5, 67)}), held, 0.005);
  CHECK(level_after({controller(0, 126, 1), controller(0, 127, 0), on(0, 60), on(5, 67)}) >
        1.5 * held);
}

TEST_CASE("all sound off is silent at once, and a note-off ends only its own channel's note") {
  const auto x = Host{48000}.set("release", 5).run({on(0, 60), controller(1000, 120, 0)}, 2000);
  CHECK(peak(std::span{x}.first(1000)) > 0.1);
  CHECK(peak(std::span{x}.subspan(1000)) == 0);
  CHECK(level_after({on(0, 60), {0, {0x91, 60, 127}}, {1000, {0x81, 60, 0}}}) ==
        level_after({on(0, 60)}));
}

TEST_CASE("no change during a note clicks, nor a voice that a soft note steals") {
  // A triangle at 65 Hz and a gain of 0.2 moves by 0.001 a sample.
  for (const auto& [symbol, value] : std::map<std::string, double>{
           {"gain", 1}, {"method", 2}, {"unison", 20}, {"shape", 0.001}, {"width", 0.8}}) {
    for (const std::size_t wait : {1000U, 1150U, 1300U}) {
      Host host{48000};
      auto x = host.set("waveform", 2).run({on(0, 36)}, wait);
      for (const double sample : host.set(symbol.c_str(), value).run({}, 2000)) x.push_back(sample);
      CAPTURE(symbol, wait);
      CHECK(largest_step(x) < 0.008);
    }
  }
  std::vector<Message> notes{on(0, 36)};
  for (int note = 37; note < 52; ++note)
    notes.push_back({0, {0x90, static_cast<std::uint8_t>(note), 1}});
  notes.push_back({1100, {0x90, 30, 1}});
  CHECK(largest_step(Host{48000}.set("waveform", 2).run(notes, 3000)) < 0.004);
}

TEST_CASE("a new waveform fades in, in the phase that it would have had all along") {
  constexpr std::size_t before = 1100;
  constexpr std::size_t length = 2000;
  const auto held = [](double waveform) {
    return Host{48000}.set("waveform", waveform).run({on(0, 57)}, length);
  };
  for (const double from : {0, 1, 2}) {
    const double to = std::fmod(from + 1, 3);
    Host host{48000};
    auto x = host.set("waveform", from).run({on(0, 57)}, before);
    for (const double sample : host.set("waveform", to).run({}, length - before)) {
      x.push_back(sample);
    }

    // The fade takes 480 samples, after the oscillator's latency of 16.
    auto expected = held(from);
    const auto target = held(to);
    for (std::size_t n = before + 16; n < length; ++n) {
      const double share = std::min(static_cast<double>(n + 1 - before - 16) / 480, 1.0);
      expected[n] = std::lerp(expected[n], target[n], share);
    }
    CAPTURE(from, to);
    CHECK(difference(x, expected) < 1e-3);
  }
}

TEST_CASE("each value of the waveform port plays the waveform that it names") {
  using undula::theory::Shape;
  const std::array shapes{Shape::saw, Shape::square, Shape::triangle};
  for (std::size_t value = 0; value < shapes.size(); ++value) {
    Host host{48000};
    host.set("waveform", static_cast<double>(value));
    const auto x = host.run({on(0, 81)}, record_length + 30000);
    CAPTURE(value);
    CHECK(score(x, {shapes.at(value), 880}).droop_db < 0.1);
    CHECK((spectrum(x).level_db(2 * 880) > -60) == (shapes.at(value) == Shape::saw));
  }
}

TEST_CASE("a note glides from the one before, evenly in pitch") {
  const auto x = Host{48000}
                     .set("waveform", 2)
                     .set("release", 0.01)
                     .set("glide", 1)
                     .run({on(0, 57), {9, {0x80, 57, 0}}, on(1000, 81)}, 60000);
  CHECK_NEAR(spectral_pitch(std::span{x}.subspan(25000 - 500, 1000)), 440, 3);
  CHECK_NEAR(spectral_pitch(std::span{x}.last(4000)), 880, 0.1);
}

TEST_CASE("the shape knob goes from triangle through saw to square") {
  const auto second_and_third = [](double shape) {
    const auto lines =
        spectrum(Host{48000}.set("shape", shape).run({on(0, 69)}, record_length + 30000));
    return std::array{lines.amplitude(880) / lines.amplitude(440),
                      lines.amplitude(1320) / lines.amplitude(440)};
  };
  CHECK(difference(second_and_third(1e-4), std::array{0.0, 1.0 / 9}) < 1e-3);
  CHECK(difference(second_and_third(0.5), std::array{0.5, 1.0 / 3}) < 1e-3);
  CHECK(difference(second_and_third(1), std::array{0.0, 1.0 / 3}) < 1e-3);
}

TEST_CASE("a note is in tune and clean at any rate, and bends") {
  for (const double rate : {44100, 48000, 192000}) {
    Host host{rate};
    const auto held = score(host.run({on(0, 81)}, record_length + 150000),
                            {undula::theory::Shape::saw, 880, rate});
    CHECK_NEAR(held.cents, 0, 0.001);
    CHECK(held.alias_db < -100);
    const auto bent = host.run({{0, {0xE0, 0, 0x60}}}, record_length + 100);
    CHECK_NEAR(spectrum(bent, rate).peak_hz(800, 1000), note_hz(82), 0.001);
  }
}

TEST_CASE("a note starts on its sample, and ends in silence") {
  Host host{48000};
  const auto x =
      host.set("waveform", 2).set("latency", -1).run({on(777, 60), {5000, {0x80, 60, 0}}}, 20000);
  CHECK(host.reports_latency_at("latency"));
  CHECK(std::find_if(x.begin(), x.end(), [](double sample) { return sample != 0; }) - x.begin() ==
        777 + std::lround(host.get("latency")));
  CHECK(peak(std::span{x}.subspan(5000, 1000)) > 0.05);
  CHECK(peak(std::span{x}.subspan(15000)) == 0);
}

TEST_CASE("sixteen notes sound at once, and a seventeenth takes the oldest's voice") {
  std::vector<Message> notes;
  for (int note = 60; note <= 76; ++note) notes.push_back(on(0, note));
  const auto lines = spectrum(Host{48000}.set("waveform", 2).run(notes, record_length + 30000));
  CHECK(lines.level_db(note_hz(60)) < -100);
  for (int note = 61; note <= 76; ++note)
    CHECK_NEAR(lines.amplitude(note_hz(note)), 0.2 * 0.7 * 8 / (pi * pi), 1e-4);
}

TEST_CASE("every control is heard, and the size of the blocks is not") {
  const std::vector<Message> notes{
      on(3, 50), on(700, 69), {1500, {0xE0, 5, 9}}, {2000, {0x90, 50, 0}}};
  const auto plain = Host{48000}.set("waveform", 1).run(notes, 3000);
  const std::map<std::string, double> controls{
      {"waveform", 2}, {"method", 2},  {"width", 0.2},     {"sync", 2.5},
      {"unison", 20},  {"noise", 0.5}, {"lfo_pitch", 100}, {"lfo_width", 0.3},
      {"release", 2},  {"gain", 0.5},  {"glide", 0.1},     {"shape", 0.3}};
  for (const auto& [symbol, value] : controls) {
    INFO(symbol);
    const auto changed = Host{48000}.set("waveform", 1).set(symbol.c_str(), value).run(notes, 3000);
    CHECK(difference(changed, plain) > 0.01);
    CHECK(
        difference(changed,
                   Host{48000}.set("waveform", 1).set(symbol.c_str(), value).run(notes, 3000, 1)) <
        1e-4);
  }
}

TEST_CASE("any control may jump to any value while notes play") {
  Host host{48000};
  Random random{12};
  const std::array symbols{"waveform",  "method",        "width",         "sync",
                           "unison",    "noise",         "lfo_rate",      "lfo_pitch",
                           "lfo_width", "release",       "gain",          "glide",
                           "shape",     "unison_voices", "unison_spread", "unison_blend"};
  for (int round = 0; round < 300; ++round) {
    host.set(symbols[random.below(symbols.size())],
             std::array{not_a_number, infinity, -1.0, 0.3, 1.0, 2.0, 3.0}[random.below(7)]);
    REQUIRE(peak(host.run({on(random.below(64), static_cast<int>(random.below(128)))}, 64)) < 100);
  }
}
