#pragma once

// The one list of everything that the library can play. The lab tool, the contract suite, the
// conformance tests, the fuzzer and the benchmark all read it.

#include <array>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include <undula/undula.hpp>

#include "voice.hpp"

namespace kinds {

/// What the wavetable oscillators borrow.
template <class T> struct Material {
  undula::Table<T> table;
  undula::WavetableSet<T> set;
};

enum class Family { phase, recursion, bank, table, morphing, train, leaky, synced, unison, noise };

/// The waveform that each value of `Setting::shape` picks.
inline constexpr std::array switch_shapes{
    undula::theory::Shape::sine, undula::theory::Shape::triangle, undula::theory::Shape::saw,
    undula::theory::Shape::square};

/// A steady sound of any kind.
struct Sound {
  undula::theory::Tone tone;
  double position = 0;
  std::optional<double> ratio{}; ///< if it is a slave of `HardSync`
  double rolloff = 0.5;
  double spacing = 1;
  double leak_hz = 1;
  std::span<const float> frames{}; ///< of a user's table, and their length
  std::size_t frame_length = 0;
  std::size_t record_length = 1 << 17;
};

/// What a kind is, whatever its sample type.
struct About {
  std::string_view name;
  std::string_view summary;
  Family family;
  undula::theory::Shape shape = undula::theory::Shape::sine;

  /// The lines of a steady tone, leaving out the noise of the sample type; none if unknown.
  std::vector<undula::theory::Line> (*predict)(const Sound&) = nullptr;
  undula::theory::Form form = {}; ///< of a recursion

  std::string_view code{};             ///< its class, with `T` for the sample type
  std::string_view arguments = "rate"; ///< its constructor's
};

template <class T> struct Kind : About {
  int latency;
  double level;
  std::size_t bytes;
  bool takes_frequency, takes_phase, takes_width, takes_position, takes_sync, gives_sync;
  Voice<T>* (*construct)(double rate, const Material<T>* material);

  /// Its class in a `HardSync`, if that takes it. Only a build with KINDS_SYNCED has these.
  std::shared_ptr<const Kind> synced{};

  /// Without material, tables hold a sine and sets go from a saw to a sine.
  [[nodiscard]] std::unique_ptr<Voice<T>>
  make(double rate = 48000, std::shared_ptr<const Material<T>> material = {}) const {
    std::unique_ptr<Voice<T>> voice{construct(rate, material.get())};
    voice->borrowed = std::move(material);
    return voice;
  }
};

/// For `float`, `double` and `undula::q23`; and with the library `kinds_q15`, for `undula::q15`.
template <class T> const std::vector<Kind<T>>& all();

template <class T> const Kind<T>& find(std::string_view name) {
  for (const Kind<T>& kind : all<T>()) {
    if (kind.name == name) return kind;
  }
  throw std::invalid_argument{"no kind is called " + std::string{name}};
}

/// Samples at full level, as `double`.
template <class T> std::vector<double> unscaled(const std::vector<T>& samples, double level) {
  std::vector<double> result;
  result.reserve(samples.size());
  for (const T sample : samples) result.push_back(static_cast<double>(sample) / level);
  return result;
}

/// `count` samples of a steady tone.
template <class T>
std::vector<double> render(const Kind<T>& kind, const undula::theory::Tone& tone,
                           std::size_t count) {
  const auto voice = kind.make(tone.sample_rate);
  voice->set(Setting::frequency, tone.hz);
  voice->set(Setting::width, tone.width);
  for (std::size_t number = 0; number < switch_shapes.size(); ++number) {
    if (switch_shapes[number] == tone.shape)
      voice->set(Setting::shape, static_cast<double>(number));
  }
  std::vector<T> samples(count);
  voice->process(samples);
  return unscaled(samples, kind.level);
}

} // namespace kinds
