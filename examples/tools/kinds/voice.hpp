#pragma once

// Any generator behind one interface, so that a program can pick it at run time.

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <type_traits>

namespace kinds {

/// The calls that take one number.
enum class Setting {
  sample_rate,
  frequency,
  reset,
  phase_offset,
  sync,
  width,
  position,
  increment,
  rolloff,
  spacing,
  partials,
  fade,
  leak,
  detune,
  spread,
  ratio,
  voice_count,
  reseed,
  ramp_frequency,
  ramp_width,
  ramp_position,
  ramp_ratio,
  remove_dc,
  blend,
  phase_spread,
  voice_cents, ///< of the second voice
  ramp_partials,
  crossfade,
  discard,
  state,
  shape,        ///< 0 is a sine, 1 a triangle, 2 a saw and 3 a square
  ramp_samples, ///< the length of the ramps that follow
};
inline constexpr std::size_t setting_count = static_cast<std::size_t>(Setting::ramp_samples) + 1;

/// The samples that each of those ramps takes, until `ramp_samples` is set.
inline constexpr std::size_t ramp_length = 150;

template <class T> using Control = std::conditional_t<std::is_same_v<T, double>, double, float>;

/// Every input there is. A voice passes on those that its class takes.
template <class T> struct Signals {
  std::span<const Control<T>> frequency{};
  std::span<const Control<T>> phase{};
  std::span<const Control<T>> width{};
  std::span<const Control<T>> position{};
  std::span<const Control<T>> sync{};
  std::span<Control<T>> sync_out{};
};

template <class T> class Voice {
public:
  [[gnu::noinline]] virtual ~Voice() = default; // or every kind has three copies of it

  /// False if the class has no such call.
  virtual bool set(Setting setting, double value) = 0;

  [[nodiscard]] virtual double frequency() const = 0;
  [[nodiscard]] virtual std::optional<double> phase() const = 0;
  [[nodiscard]] virtual Control<T> sync_out() const = 0;
  [[nodiscard]] virtual std::unique_ptr<Voice> copy() const = 0;

  virtual void process(std::span<T> out) = 0;
  virtual void process(std::span<T> out, const Signals<T>& signals) = 0;

  /// A class without a stereo `process` plays the same on both sides.
  virtual void process(std::span<T> left, std::span<T> right, const Signals<T>& signals) = 0;

  /// Fills `out` by calling `next()` for each sample.
  virtual void step(std::span<T> out) = 0;

  std::shared_ptr<const void> borrowed; ///< keeps its tables alive
};

/// A borrowed voice as a stereo `undula::Generator`, for `mix_into`.
template <class T> struct Source {
  using sample_type = T;
  Voice<T>* voice;

  T next() const {
    T sample{};
    voice->step({&sample, 1});
    return sample;
  }
  void process(std::span<T> out) const { voice->process(out); }
  void process(std::span<T> left, std::span<T> right) const { voice->process(left, right, {}); }
};

} // namespace kinds
