#pragma once

// This file checks a caller's spans and holds the loop over their frames, `play_frames`. Below it:
//
//     channel_phases.hpp   where each channel's phase and width are, and lately were
//     channel_waves.hpp    the four waveforms at those phases
//     channel_search.hpp   which channels may have an edge in this frame
//     blep_ring.hpp        the BLEP buffer of one waveform
//     rows.hpp             how channels lie in vectors
//
// They reuse the *modulated route*, by which a single oscillator plays under inputs. It is derived
// in docs/modulated-route.md, and docs/architecture.md defines its terms.

#include <array>
#include <cassert>
#include <concepts>
#include <cstddef>
#include <span>

#include <undula/poly/channel_waves.hpp>

namespace undula {

/// From 1 to 64 channels of an analogue-style VCO, side by side in vector lanes. Pick it where an
/// engine runs a sample at a time, cuts its blocks very short, or filters its voices in lanes. For
/// long blocks of held or ramped notes, one `SwitchingClassic` for each voice is cheaper.
///
///     PolyVco<float, 16> vco{48000.0};
///     vco.set_frequency(channel, 220.0);
///     vco.process({.saw = saws, .square = squares}, {.width = widths});
///
/// Every span holds whole *frames*, one or many: channel c of frame n is at `n * Channels + c`.
/// Each channel of each output is the stream of `SwitchingClassic` in that shape, under the same
/// calls. It has no ramps and no phase offset. On a cache line, as `alignas(64)` puts it, it is a
/// little faster.
template <Sample T, std::size_t Channels, detail::Kernel Kernel = kernel::Standard> class PolyVco {
  static_assert(Channels >= 1 && Channels <= 64, "PolyVco has 1 to 64 channels");
  using Control = detail::Control<T>;
  using Waves = detail::ChannelWaves<T, Channels, Kernel>;
  using Phases = typename Waves::Phases;

public:
  using sample_type = T;
  static constexpr int latency = Kernel::taps / 2; ///< in frames
  static constexpr double level = Waves::level;

  /// The waveforms to write, all equally long. One that is left out costs nothing. When it is asked
  /// for again, it is right after twice the `latency`.
  struct Outputs {
    std::span<T> saw{};
    std::span<T> square{};
    std::span<T> triangle{};
    std::span<T> sine{};
  };

  /// The audio-rate inputs, which mean what they do for every oscillator. The last frequency and
  /// width of each channel stay set.
  struct Inputs {
    std::span<const Control> frequency{}; ///< in Hz, for the step that follows each frame
    std::span<const Control> width{};     ///< from 0 to 1
    std::span<const Control> sync{};      ///< 0, or the point of a restart in the step that follows
    std::span<Control> sync_out{};        ///< an output: wraps and restarts, in the form of `sync`
  };

  PolyVco() noexcept : PolyVco{detail::default_sample_rate} {}
  explicit PolyVco(double sample_rate) noexcept : phases_{sample_rate} {}

  /// Sets the sample rate, and keeps every pitch and phase.
  void set_sample_rate(double hz) noexcept { phases_.set_rate(hz); }
  [[nodiscard]] double sample_rate() const noexcept { return phases_.rate(); }

  /// Sets a channel's pitch in Hz. It is 0 until set, and a negative one runs backwards.
  void set_frequency(std::size_t channel, double hz) noexcept {
    if (is_channel(channel)) phases_.set_frequency(channel, hz);
  }

  /// Sets the width of a channel's square and triangle, from 0 to 1. It is a half until set.
  void set_width(std::size_t channel, double width) noexcept {
    if (is_channel(channel)) phases_.set_width(channel, width);
  }

  /// The frequency that a channel really plays, after rounding and limits.
  [[nodiscard]] double frequency(std::size_t channel) const noexcept {
    return is_channel(channel) ? phases_.frequency(channel) : 0;
  }

  /// A channel's phase in the next frame to be written, in [0, 1).
  [[nodiscard]] double phase(std::size_t channel) const noexcept {
    return is_channel(channel) ? detail::to_fraction(phases_.heard_phase(channel)) : 0;
  }

  /// Starts a new note on one channel, while the others play on. Its next frame is the steady
  /// waveform at this phase.
  void reset(std::size_t channel, double phase_cycles = 0) noexcept {
    if (is_channel(channel)) phases_.reset(channel, detail::to_phase(phase_cycles));
  }

  /// Starts every channel at phase 0.
  void reset() noexcept {
    for (std::size_t channel = 0; channel < Channels; ++channel) reset(channel);
  }

  /// `reset(0.25)` does not compile, since its phase would be taken for a channel.
  template <std::floating_point Cycles> void reset(Cycles /*name a channel first*/) = delete;

  /// Overwrites the `outputs` with the next frames. An input may be a span that is written. With no
  /// output at all, the channels run on for the length of the inputs.
  ///
  /// A span of the wrong length gets an assertion. With `NDEBUG`, the whole frames of the shortest
  /// output are played, and an input that is shorter than those counts as absent.
  UNDULA_DETAIL_INLINE void process(const Outputs& outputs, const Inputs& inputs = {}) noexcept {
    const std::size_t length = length_of(outputs, inputs);
    if (length == 0) return;
    const Call call{.outputs = destinations_of(outputs),
                    .frequency = detail::values_of(inputs.frequency, 0, length),
                    .width = detail::values_of(inputs.width, 0, length),
                    .sync = detail::values_of(inputs.sync, 0, length),
                    .sync_out = detail::values_of(inputs.sync_out, 0, length),
                    .length = length};

    waves_.ask_for(asked_of(outputs));
    if (phases_.fresh() != 0) [[unlikely]] {
      start_notes(call);
    }
    detail::with_widest_lanes<detail::Real<T>>(
        [](auto widest, PolyVco* self, const Call* given) UNDULA_DETAIL_INLINE_LAMBDA {
          constexpr std::size_t lanes = detail::lesser<std::size_t>(widest, Phases::length);
          self->template play_frames<lanes>(*given);
        },
        this, &call);
  }

private:
  /// The spans of one call, checked. An input that is absent or too short is null.
  struct Call {
    typename Waves::Destinations outputs;
    const Control* frequency;
    const Control* width;
    const Control* sync;
    Control* sync_out;
    std::size_t length; ///< in values: the frames times the channels
  };

  static bool is_channel(std::size_t channel) noexcept {
    assert(channel < Channels && "no such channel");
    return channel < Channels;
  }

  /// The length of the shortest span that is not empty, or 0 if all are.
  template <class... Spans>
  UNDULA_DETAIL_INLINE static std::size_t shortest(Spans... spans) noexcept {
    // Less one, the length of an empty span is the largest of all.
    std::size_t less_one = ~std::size_t{0};
    ((less_one = detail::lesser(less_one, spans.size() - 1)), ...);
    return less_one + 1;
  }

  template <class... Spans>
  static bool none_is_longer(std::size_t length, Spans... spans) noexcept {
    return ((spans.size() <= length) && ...);
  }

  /// The values that a call plays: the whole frames of its shortest output.
  UNDULA_DETAIL_INLINE static std::size_t length_of(const Outputs& outputs,
                                                    const Inputs& inputs) noexcept {
    std::size_t length = shortest(outputs.saw, outputs.square, outputs.triangle, outputs.sine);
    if (length == 0) length = inputs.sync_out.size();
    if (length == 0) length = shortest(inputs.frequency, inputs.width, inputs.sync);
    assert(length % Channels == 0 && "a span does not hold whole frames");
    assert(none_is_longer(length, outputs.saw, outputs.square, outputs.triangle, outputs.sine) &&
           "the outputs differ in length");
    return length - length % Channels;
  }

  /// The outputs in the order of `ClassicShape`.
  UNDULA_DETAIL_INLINE static typename Waves::Destinations
  destinations_of(const Outputs& outputs) noexcept {
    return {outputs.sine.data(), outputs.triangle.data(), outputs.saw.data(),
            outputs.square.data()};
  }

  UNDULA_DETAIL_INLINE static detail::WaveSet asked_of(const Outputs& outputs) noexcept {
    const auto bit_if_asked = [](std::span<T> output, ClassicShape shape) {
      return output.empty() ? 0 : detail::wave_bit(shape);
    };
    return bit_if_asked(outputs.saw, ClassicShape::saw) |
           bit_if_asked(outputs.square, ClassicShape::square) |
           bit_if_asked(outputs.triangle, ClassicShape::triangle) |
           bit_if_asked(outputs.sine, ClassicShape::sine);
  }

  /// Gives each channel that was reset a steady past, at the values of its first frame.
  UNDULA_DETAIL_NOINLINE void start_notes(const Call& call) noexcept {
    detail::for_each_channel(phases_.fresh(), [&](std::size_t channel) {
      if (call.frequency) {
        phases_.set_frequency(channel, detail::to_double<T>(call.frequency[channel]));
      }
      if (call.width) phases_.set_width(channel, detail::to_double<T>(call.width[channel]));
      phases_.run_ahead(channel);
      waves_.pre_roll(phases_, channel);
    });
  }

  /// Plays the frames of a call, `N` channels at a time. Each input is read before the outputs of
  /// its frame and channel are written.
  template <std::size_t N> UNDULA_DETAIL_INLINE void play_frames(const Call& call) noexcept {
    for (std::size_t at = 0; at != call.length; at += Channels) {
      // Restarts come after the outputs, which may overwrite `.sync`. So they are read from a copy.
      std::array<Control, Channels> sync;
      const bool restarts = call.sync && read_sync<N>(call.sync + at, sync);

      const std::size_t now = phases_.now();
      for (std::size_t first = 0; first < Channels; first += N) {
        if (call.frequency) phases_.template read_frequencies<N>(call.frequency + at, first);
        phases_.template take_widths<N>(call.width ? call.width + at : nullptr, now, first);
        waves_.template play<N>(phases_, now, first, call.outputs, at);
        phases_.template advance<N>(now, first);
      }
      waves_.end_frame();
      phases_.end_frame();

      if (restarts) [[unlikely]] {
        restart_channels(sync);
      }
      if (call.sync_out) write_sync_out<N>(call.sync_out + at);
    }
  }

  /// Tells whether a frame of `.sync` may hold an event, and if so makes a `copy` of it.
  template <std::size_t N>
  UNDULA_DETAIL_INLINE static bool read_sync(const Control* frame,
                                             std::array<Control, Channels>& copy) noexcept {
    using namespace detail;
    using Bits = BitsOf<Control>;
    Lanes<Bits, N> any{};
    for (std::size_t first = 0; first < Channels; first += N) {
      any = any | as<Bits>(load_channels<N, Channels>(frame, first));
    }
    const Lanes<Bits, N> is_not_zero = any | (0 - any); // in the top bit
    if (sign_bits(as_signed(is_not_zero)) == 0) return false;
    for (std::size_t channel = 0; channel < Channels; ++channel) copy[channel] = frame[channel];
    return true;
  }

  UNDULA_DETAIL_NOINLINE void restart_channels(const std::array<Control, Channels>& sync) noexcept {
    for (std::size_t channel = 0; channel < Channels; ++channel) {
      const detail::SyncTime time = detail::read_sync_value(sync[channel]);
      if (time != detail::no_restart) phases_.restart(channel, time);
    }
  }

  /// Writes a frame of `.sync_out`: zeros in vectors, and then the time of each wrap or restart.
  template <std::size_t N> UNDULA_DETAIL_INLINE void write_sync_out(Control* frame) noexcept {
    using namespace detail;
    using Words = Lanes<Word<Real<T>>, N>;
    ChannelSet events = phases_.restarted();
    for (std::size_t first = 0; first < Channels; first += N) {
      store_channels<Channels>(frame, first, Lanes<Control, N>{});
      const Words from = phases_.template phase_words<N>(phases_.now() - 1, first);
      const Words to = phases_.template phase_words<N>(phases_.now(), first);
      const Words wrapped = edge_bit<SawWave<Real<T>>>(from, to, Words{}, Words{});
      events |= ChannelSet{sign_bits(as_signed(wrapped))} << first;
    }
    if (events != 0) time_sync_out(events, frame);
  }

  UNDULA_DETAIL_NOINLINE void time_sync_out(detail::ChannelSet events, Control* frame) noexcept {
    detail::for_each_channel(events, [&](std::size_t channel) {
      frame[channel] = detail::from_sync_time<Control>(phases_.last_wrap(channel));
    });
  }

  Phases phases_;
  Waves waves_;
};

} // namespace undula
