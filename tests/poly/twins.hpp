#pragma once

// A `PolyVco` beside what it must equal: a `SwitchingClassic` for each channel and shape.

#include <array>
#include <vector>

#include "../support/check.hpp"

namespace poly_test {

using namespace support;
using namespace undula;

inline constexpr std::array shapes{ClassicShape::saw, ClassicShape::square, ClassicShape::triangle,
                                   ClassicShape::sine};

/// The frames of the inputs. An empty one is left out.
template <class T> struct Controls {
  using Value = std::conditional_t<std::is_same_v<T, double>, double, float>;
  std::vector<Value> frequency{};
  std::vector<Value> width{};
  std::vector<Value> sync{};
};

/// The frames of the outputs, in the order of `shapes`.
template <class T> struct Played {
  std::array<std::vector<T>, shapes.size()> waves;
  std::vector<typename Controls<T>::Value> sync_out;

  explicit Played(std::size_t length) : sync_out(length) { waves.fill(std::vector<T>(length)); }
};

/// Plays `count` frames in calls of at most `longest`. `asked` has a bit for each of the `shapes`.
template <class T, std::size_t Channels, class Kernel>
Played<T> play_frames(PolyVco<T, Channels, Kernel>& vco, std::size_t count, const Controls<T>& in,
                      std::size_t longest = 1000, unsigned asked = 0b1111) {
  Played<T> out{count * Channels};
  for (std::size_t done = 0; done < count; done += longest) {
    const std::size_t length = std::min(longest, count - done) * Channels;
    const auto part = [&](auto& values) {
      const std::span all{values};
      return all.empty() ? all : all.subspan(done * Channels, length);
    };
    const auto wave = [&](std::size_t k) {
      return (asked >> k & 1) != 0 ? part(out.waves[k]) : std::span<T>{};
    };
    vco.process({wave(0), wave(1), wave(2), wave(3)},
                {part(in.frequency), part(in.width), part(in.sync), part(out.sync_out)});
  }
  return out;
}

/// The reference, which takes its inputs through the setters and plays by `next()`.
template <class T, class Kernel> class Singles {
public:
  explicit Singles(std::size_t channels) : channels_(channels) {
    for (Channel& channel : channels_) {
      for (std::size_t k = 0; k < shapes.size(); ++k) channel[k].set_shape(shapes[k]);
    }
  }

  template <class F> void for_channel(std::size_t channel, F call) {
    for (auto& oscillator : channels_[channel]) call(oscillator);
  }

  const SwitchingClassic<T, Kernel>& operator[](std::size_t channel) const {
    return channels_[channel][0];
  }

  Played<T> play(std::size_t count, const Controls<T>& in) {
    Played<T> out{count * channels_.size()};
    for (std::size_t at = 0; at < out.sync_out.size(); ++at) {
      for (std::size_t k = 0; k < shapes.size(); ++k) {
        auto& oscillator = channels_[at % channels_.size()][k];
        if (!in.frequency.empty()) oscillator.set_frequency(static_cast<double>(in.frequency[at]));
        if (!in.width.empty()) oscillator.set_width(static_cast<double>(in.width[at]));
        if (!in.sync.empty()) oscillator.sync(static_cast<double>(in.sync[at]));
        out.waves[k][at] = oscillator.next();
        out.sync_out[at] = oscillator.sync_out();
      }
    }
    return out;
  }

private:
  using Channel = std::array<SwitchingClassic<T, Kernel>, shapes.size()>;
  std::vector<Channel> channels_;
};

/// Random inputs, each present or absent by chance. Every channel gets a sine of its own, which is
/// slow or fast, and smooth or in steps of round numbers.
template <class T>
Controls<T> random_controls(std::size_t count, std::size_t channels, Random& random) {
  using Value = typename Controls<T>::Value;
  const auto wander = [&](double low, double high, double grid) {
    std::vector<Value> frames(random.below(3) == 0 ? 0 : count * channels);
    for (std::size_t channel = 0; channel < channels; ++channel) {
      const double speed = random.log_between(0.001, 2);
      const double start = random.between(0, 7);
      const double top = std::lerp(low, high, random.log_between(0.1, 1));
      const bool stepped = random.below(4) == 0;
      for (std::size_t at = channel; at < frames.size(); at += channels) {
        const std::size_t frame = at / channels;
        const double sine = std::sin(speed * static_cast<double>(frame) + start);
        const double value = std::lerp(low, top, 0.5 + sine / 2);
        frames[at] = static_cast<Value>(stepped ? grid * std::round(value / grid) : value);
      }
    }
    return frames;
  };
  Controls<T> in{wander(-2000, 26000, 1500), wander(-0.1, 1.4, 0.125), wander(-30, 1, 0.125)};
  for (Value& event : in.sync) {
    event = static_cast<Value>(random.below(25) == 0 ? random.between(0, 1.1) : 0);
  }
  return in;
}

} // namespace poly_test
