// The built bundle, in a real host library.

#include <map>
#include <sstream>

#include <lilv/lilv.h>
#include <lv2/atom/atom.h>
#include <lv2/midi/midi.h>

#include "../support/allocations.hpp"
#include "../support/check.hpp"

using namespace support;

namespace {

struct Message {
  std::size_t sample;
  std::array<std::uint8_t, 3> bytes;
};

class Host {
public:
  explicit Host(double rate) {
    const Node bundle{lilv_new_file_uri(world_.get(), nullptr, PLUGIN_BUNDLE "/"), lilv_node_free};
    lilv_world_load_bundle(world_.get(), bundle.get());
    const Node uri{lilv_new_uri(world_.get(), "urn:undula:synth"), lilv_node_free};
    plugin_ = lilv_plugins_get_by_uri(lilv_world_get_all_plugins(world_.get()), uri.get());
    REQUIRE(plugin_);
    REQUIRE(lilv_plugin_verify(plugin_));
    const LV2_Feature feature{LV2_URID__map, &map_};
    const std::array<const LV2_Feature*, 2> features{&feature, nullptr};
    instance_.reset(lilv_plugin_instantiate(plugin_, rate, features.data()));
    REQUIRE(instance_);
    controls_.resize(lilv_plugin_get_num_ports(plugin_));
    lilv_plugin_get_port_ranges_float(plugin_, nullptr, nullptr, controls_.data());
    for (std::uint32_t i = 0; i < controls_.size(); ++i)
      lilv_instance_connect_port(instance_.get(), i, &controls_[i]);
    lilv_instance_activate(instance_.get());
  }

  Host& set(const char* symbol, double value) {
    controls_[port(symbol)] = static_cast<float>(value);
    return *this;
  }

  [[nodiscard]] double get(const char* symbol) {
    return static_cast<double>(controls_[port(symbol)]);
  }

  /// "index symbol default minimum maximum" of each control that a host saves.
  [[nodiscard]] std::vector<std::string> saved_ports() const {
    std::vector<float> lows(controls_.size()), highs = lows, defaults = lows;
    lilv_plugin_get_port_ranges_float(plugin_, lows.data(), highs.data(), defaults.data());
    std::vector<std::string> ports;
    for (std::uint32_t i = 0; i < controls_.size(); ++i) {
      std::ostringstream line;
      line << i << ' '
           << lilv_node_as_string(
                  lilv_port_get_symbol(plugin_, lilv_plugin_get_port_by_index(plugin_, i)));
      if (!std::isnan(defaults[i])) line << ' ' << defaults[i] << ' ' << lows[i] << ' ' << highs[i];
      ports.push_back(line.str());
    }
    return ports;
  }

  [[nodiscard]] bool reports_latency_at(const char* symbol) {
    return lilv_plugin_has_latency(plugin_) &&
           lilv_plugin_get_latency_port_index(plugin_) == port(symbol);
  }

  /// The left channel. It fails on any allocation.
  std::vector<double> run(const std::vector<Message>& messages, std::size_t count,
                          std::size_t block = 500) {
    std::vector<float> left(count);
    std::vector<float> right(count);
    const std::array ports{port("midi"), port("left"), port("right")};
    for (std::size_t done = 0; done < count; done += block) {
      const std::size_t length = std::min(block, count - done);
      Sequence sequence{{{sizeof(LV2_Atom_Sequence_Body), 1}, {}}, {}};
      std::size_t used = 0;
      for (const Message& message : messages) {
        if (message.sample < done || message.sample >= done + length) continue;
        sequence.events.at(used++) = {
            {{static_cast<std::int64_t>(message.sample - done)}, {3, midi_event}}, message.bytes};
        sequence.header.atom.size += sizeof(Event);
      }
      lilv_instance_connect_port(instance_.get(), ports[0], &sequence);
      lilv_instance_connect_port(instance_.get(), ports[1], &left[done]);
      lilv_instance_connect_port(instance_.get(), ports[2], &right[done]);
      REQUIRE(allocations_in([&] {
                lilv_instance_run(instance_.get(), static_cast<std::uint32_t>(length));
              }) == 0);
    }
    return {left.begin(), left.end()};
  }

private:
  using Node = std::unique_ptr<LilvNode, void (*)(LilvNode*)>;
  struct Event {
    LV2_Atom_Event header;
    std::array<std::uint8_t, 3> bytes;
  };
  struct Sequence {
    LV2_Atom_Sequence header;
    std::array<Event, 32> events;
  };
  static constexpr LV2_URID midi_event = 7;

  std::uint32_t port(const char* symbol) {
    const Node name{lilv_new_string(world_.get(), symbol), lilv_node_free};
    const LilvPort* found = lilv_plugin_get_port_by_symbol(plugin_, name.get());
    REQUIRE(found);
    return lilv_port_get_index(plugin_, found);
  }

  std::unique_ptr<LilvWorld, void (*)(LilvWorld*)> world_{lilv_world_new(), lilv_world_free};
  const LilvPlugin* plugin_ = nullptr;
  LV2_URID_Map map_{nullptr, [](void* /*handle*/, const char* uri) {
                      return uri == std::string_view{LV2_MIDI__MidiEvent} ? midi_event : 1;
                    }};
  std::unique_ptr<LilvInstance, void (*)(LilvInstance*)> instance_{nullptr, lilv_instance_free};
  std::vector<float> controls_;
};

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
  auto ports = Host{48000}.saved_ports();
  ports.resize(version_1.size());
  CHECK(ports == version_1);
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
  const std::array symbols{"waveform", "method",   "width",     "sync",      "unison",
                           "noise",    "lfo_rate", "lfo_pitch", "lfo_width", "release",
                           "gain",     "glide",    "shape"};
  for (int round = 0; round < 300; ++round) {
    host.set(symbols[random.below(symbols.size())],
             std::array{not_a_number, infinity, -1.0, 0.3, 1.0, 2.0, 3.0}[random.below(7)]);
    REQUIRE(peak(host.run({on(random.below(64), static_cast<int>(random.below(128)))}, 64)) < 100);
  }
}
