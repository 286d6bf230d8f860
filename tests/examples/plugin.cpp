// The built bundle, in a real host library.

#include <map>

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

} // namespace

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
  const auto x = Host{48000}.set("waveform", 2).run({on(777, 60), {5000, {0x80, 60, 0}}}, 20000);
  CHECK(std::find_if(x.begin(), x.end(), [](double sample) { return sample != 0; }) - x.begin() ==
        777);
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
      {"waveform", 2}, {"method", 2},      {"width", 0.2},     {"sync", 2.5},  {"unison", 20},
      {"noise", 0.5},  {"lfo_pitch", 100}, {"lfo_width", 0.3}, {"release", 2}, {"gain", 0.5}};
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
  const std::array symbols{"waveform", "method",    "width",     "sync",    "unison", "noise",
                           "lfo_rate", "lfo_pitch", "lfo_width", "release", "gain"};
  for (int round = 0; round < 300; ++round) {
    host.set(symbols[random.below(symbols.size())],
             std::array{not_a_number, infinity, -1.0, 0.3, 1.0, 2.0, 3.0}[random.below(7)]);
    REQUIRE(peak(host.run({on(random.below(64), static_cast<int>(random.below(128)))}, 64)) < 100);
  }
}
