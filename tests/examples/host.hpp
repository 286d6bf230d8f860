#pragma once

// Plays the built bundle through lilv, as a real host does.

#include <sstream>

#include <lilv/lilv.h>
#include <lv2/atom/atom.h>
#include <lv2/midi/midi.h>

#include "../support/allocations.hpp"
#include "../support/check.hpp"

namespace support {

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

  void disconnect(const char* symbol) {
    lilv_instance_connect_port(instance_.get(), port(symbol), nullptr);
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

} // namespace support
