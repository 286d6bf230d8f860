// The synth as an LV2 plug-in. undula-synth.ttl describes its ports.

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <new>
#include <optional>

#include <lv2/atom/util.h>
#include <lv2/core/lv2_util.h>
#include <lv2/midi/midi.h>
#include <lv2/urid/urid.h>

#include <synth/synth.hpp>

namespace {

// Hosts have saved the ports by number, so each keeps its place, and new ones go at the end.
enum Port : std::uint32_t {
  midi,
  left,
  right,
  waveform,
  method,
  width,
  sync_ratio,
  unison,
  noise,
  lfo_rate,
  lfo_pitch,
  lfo_width,
  release,
  gain,
  glide,
  shape,
  latency,
  unison_voices,
  unison_spread,
  unison_blend,
  port_count
};

/// The registered parameter that a channel's data entry sets.
struct Parameter {
  static constexpr int none = 127;
  int high = none;
  int low = none;

  [[nodiscard]] bool is_bend_range() const { return high == 0 && low == 0; }
};

class Plugin {
public:
  Plugin(double rate, LV2_URID midi_event) : synth_{rate}, rate_{rate}, midi_event_{midi_event} {}

  void connect(std::uint32_t port, void* data) {
    if (port < port_count) ports_[port] = data;
  }

  void activate() {
    std::construct_at(&synth_, rate_); // too large to build on a host's stack
    parameters_.fill({});
  }

  void run(std::uint32_t count) {
    synth_.set_patch(patch());
    if (ports_[latency]) *static_cast<float*>(ports_[latency]) = synth::Synth::latency;
    std::int64_t done = 0;
    const auto render_until = [&](std::int64_t frame) {
      const auto length =
          static_cast<std::size_t>(std::clamp<std::int64_t>(frame, done, count) - done);
      synth_.process({static_cast<float*>(ports_[left]) + done, length},
                     {static_cast<float*>(ports_[right]) + done, length});
      done += static_cast<std::int64_t>(length);
    };
    const auto* events = static_cast<const LV2_Atom_Sequence*>(ports_[midi]);
    LV2_ATOM_SEQUENCE_FOREACH(events, event) {
      if (event->body.type != midi_event_ || event->body.size < 3) continue;
      render_until(event->time.frames);
      handle(reinterpret_cast<const std::uint8_t*>(event + 1));
    }
    render_until(count);
  }

private:
  /// Reads a control port. A host that knows only the older ports does not connect the others, and
  /// they then have the value `unset`, or else their lowest.
  [[nodiscard]] double control(Port port, double low, double high,
                               std::optional<double> unset = {}) const {
    if (!ports_[port]) return unset.value_or(low);
    const auto value = static_cast<double>(*static_cast<const float*>(ports_[port]));
    return std::isnan(value) ? unset.value_or(low) : std::clamp(value, low, high);
  }

  [[nodiscard]] synth::Patch patch() const {
    return {.waveform = static_cast<synth::Waveform>(std::lround(control(waveform, 0, 2))),
            .method = static_cast<synth::Method>(std::lround(control(method, 0, 4))),
            .width = control(width, 0, 1),
            .sync_ratio = control(sync_ratio, 1, 8),
            .unison_cents = control(unison, 0, 100),
            .noise = control(noise, 0, 1),
            .lfo_hz = control(lfo_rate, 0.01, 20),
            .lfo_cents = control(lfo_pitch, 0, 200),
            .lfo_width = control(lfo_width, 0, 0.5),
            .release_seconds = control(release, 0.01, 5),
            .gain = control(gain, 0, 1),
            .glide_seconds = control(glide, 0, 2),
            .shape = control(shape, 0, 1),
            .unison_voices =
                static_cast<int>(std::lround(control(unison_voices, 1, synth::most_voices, 5))),
            .unison_spread = control(unison_spread, 0, 1, static_cast<double>(0.8F)),
            .unison_blend = control(unison_blend, 0, 1, 1)};
  }

  void handle(const std::uint8_t* message) {
    const int first = message[1] & 0x7F;
    const int second = message[2] & 0x7F;
    const std::size_t channel = message[0] & 0x0FU;
    const LV2_Midi_Message_Type type = lv2_midi_message_type(message);
    if (type == LV2_MIDI_MSG_NOTE_ON && second > 0) {
      synth_.note_on(first, second / 127.0, channel);
    } else if (type == LV2_MIDI_MSG_NOTE_ON || type == LV2_MIDI_MSG_NOTE_OFF) {
      synth_.note_off(first, channel);
    } else if (type == LV2_MIDI_MSG_BENDER) {
      synth::Channel settings = synth_.channel(channel);
      constexpr double middle = 8192; // of the wheel's 14 bits
      settings.bend = (128 * second + first - middle) / middle;
      synth_.set_channel(channel, settings);
    } else if (type == LV2_MIDI_MSG_CONTROLLER) {
      control_change(channel, first, second);
    }
  }

  void control_change(std::size_t channel, int number, int value) {
    // MIDI recommends a gain of 40 log10(value / 127) dB.
    const double gain_of_value = value * value / (127.0 * 127);
    synth::Channel settings = synth_.channel(channel);
    Parameter& parameter = parameters_[channel];
    switch (number) {
    case LV2_MIDI_CTL_MSB_MAIN_VOLUME: settings.volume = gain_of_value; break;
    case LV2_MIDI_CTL_MSB_EXPRESSION: settings.expression = gain_of_value; break;
    case LV2_MIDI_CTL_SUSTAIN: settings.sustain = value >= 64; break;
    case LV2_MIDI_CTL_ALL_SOUNDS_OFF: synth_.silence(channel); break;
    case LV2_MIDI_CTL_RESET_CONTROLLERS:
      settings = {
          .bend_range = settings.bend_range, .volume = settings.volume, .mono = settings.mono};
      parameter = {};
      break;
    case LV2_MIDI_CTL_RPN_MSB: parameter.high = value; break;
    case LV2_MIDI_CTL_RPN_LSB: parameter.low = value; break;
    case LV2_MIDI_CTL_NRPN_MSB:
    case LV2_MIDI_CTL_NRPN_LSB: parameter = {}; break;
    case LV2_MIDI_CTL_MSB_DATA_ENTRY:
      if (parameter.is_bend_range()) settings.bend_range = value;
      break;
    case LV2_MIDI_CTL_LSB_DATA_ENTRY: // in cents
      if (parameter.is_bend_range())
        settings.bend_range = std::floor(settings.bend_range) + std::min(value, 99) / 100.0;
      break;
    case LV2_MIDI_CTL_MONO1: settings.mono = true; break;
    case LV2_MIDI_CTL_MONO2: settings.mono = false; break;
    default: break;
    }
    synth_.set_channel(channel, settings);

    // Each of the mode messages, which follow All Notes Off, ends the notes too.
    if (number >= LV2_MIDI_CTL_ALL_NOTES_OFF) synth_.release_all(channel);
  }

  synth::Synth synth_;
  std::array<Parameter, 16> parameters_{};
  double rate_;
  LV2_URID midi_event_;
  std::array<void*, port_count> ports_{};
};

Plugin& self(LV2_Handle handle) { return *static_cast<Plugin*>(handle); }

LV2_Handle instantiate(const LV2_Descriptor* /*descriptor*/, double rate, const char* /*bundle*/,
                       const LV2_Feature* const* features) {
  const auto* map = static_cast<const LV2_URID_Map*>(lv2_features_data(features, LV2_URID__map));
  if (!map || !std::isfinite(rate) || rate <= 0) return nullptr;
  return new (std::nothrow) Plugin{rate, map->map(map->handle, LV2_MIDI__MidiEvent)};
}

constexpr LV2_Descriptor descriptor{
    "urn:undula:synth",
    instantiate,
    [](LV2_Handle handle, std::uint32_t port, void* data) { self(handle).connect(port, data); },
    [](LV2_Handle handle) { self(handle).activate(); },
    [](LV2_Handle handle, std::uint32_t count) { self(handle).run(count); },
    nullptr,
    [](LV2_Handle handle) { delete &self(handle); },
    [](const char* /*uri*/) -> const void* { return nullptr; }};

} // namespace

LV2_SYMBOL_EXPORT const LV2_Descriptor* lv2_descriptor(std::uint32_t index) {
  return index == 0 ? &descriptor : nullptr;
}
