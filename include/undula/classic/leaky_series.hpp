#pragma once

#include <array>
#include <span>

#include <undula/classic/integrators.hpp>
#include <undula/classic/lossless.hpp>
#include <undula/core/accumulator/phase_oscillator.hpp>

namespace undula::detail {

/// A closed-form train through leaky integrators. Such a train changes its shape at once with its
/// settings, so each change moves the integrators to the new waveform's state.
/// Stilson and Smith 1996, 4.1 and 4.3.
template <Sample T, Shape S, template <class> class Series>
class Integrated : public PhaseOscillator<Integrated<T, S, Series>, T,
                                          inputs_of(S, if_floating<T>(takes::frequency)), 64,
                                          Word<LeakyReal<T, S>>> {
  using Base = typename Integrated::PhaseOscillator;
  using R = LeakyReal<T, S>;
  using W = Word<R>;
  friend Base;
  friend typename Base::Playable;

public:
  static constexpr int latency = 0;
  static constexpr double level = level_for<T>(rippled_peak(S));

  Integrated() noexcept : Integrated{default_sample_rate} {}
  explicit Integrated(double sample_rate) noexcept : Base{sample_rate} { changed(); }

  /// The corner frequency of the integrators; 1 Hz until set.
  void set_leak(double hz) noexcept {
    integrators_.set_leak(hz);
    changed();
  }

private:
  using Base::accumulator_;
  static constexpr bool follows_ramps = false;
  static constexpr bool twice = S == Shape::triangle;
  static constexpr int zoom = twice && is_fixed<T> ? 16 : 1;

  static Phase half_of(Phase motion) noexcept { return as<Phase>(as_signed(motion) / 2); }

  UNDULA_DETAIL_NOINLINE T tick() noexcept {
    T sample{};
    render_held<1>({&sample, 1});
    return sample;
  }

  template <class In> void render(std::span<T> out, [[maybe_unused]] const In& in) noexcept {
    if constexpr (In::present) {
      if (in.frequency || in.width) return modulate(out, in);
    }
    play_held(out);
  }

  void play_held(std::span<T> out) noexcept {
    with_widest_lanes<R>([this, out](auto n)
                             UNDULA_DETAIL_INLINE_LAMBDA { this->template render_held<n>(out); });
  }

  /// g(f, d) has a pole at either end, so no side is shorter than an eighth of a sample.
  static KnobValue playable(KnobValue width, Phase motion) noexcept {
    const KnobValue margin = twice ? greater(as_signed(speed_of(motion) >> 5), full_knob >> 20) : 0;
    return trimmed<W>(clamp(width, margin, full_knob - margin));
  }

  UNDULA_DETAIL_NOINLINE void changed() noexcept {
    const Phase phase = accumulator_.phase;
    const Phase motion = accumulator_.increment.value;
    const KnobValue width = playable(as_signed(accumulator_.width.value), motion);

    // The triangle multiplies the rounding errors of fixed point by the square of the pitch.
    integrators_.tune(accumulator_.rate(),
                      twice && is_fixed<T> ? 2 * pi * magnitude(to_cycles(motion)) / 256 : 0);
    const bool fresh = this->is_fresh();
    if (!fresh && motion == motion_ && width == played_width_) return;

    const Phase before = twice ? phase : phase - motion;
    const double leaked = fresh ? integrators_.leaked(twice ? 2 : 1, before, motion, width)
                                : leaked_from(lossless_value());
    const double leaked_once =
        twice && fresh ? integrators_.leaked(1, phase - motion, motion, width) : leaked / 2;
    play(motion, width);
    seat(lossless_value(), playing_.slope(to_cycles(phase)), leaked, leaked_once);
  }

  [[nodiscard]] UNDULA_DETAIL_NOINLINE double lossless_value() const noexcept {
    return playing_.value(to_cycles(accumulator_.phase));
  }

  [[nodiscard]] double leaked_from(double lossless) const noexcept {
    return clamp(integrators_.value() - lossless, -1.0, 1.0);
  }

  UNDULA_DETAIL_NOINLINE void play(Phase motion, KnobValue width) noexcept {
    const double speed = to_cycles(motion);
    playing_ = {speed, knob_to_fraction(width),
                motion == motion_ ? playing_.train : SummedTrain{speed}};
    motion_ = motion, played_width_ = width;
    series_ = {Band::below_nyquist(magnitude(speed), magnitude(speed)), playing_.gain() * zoom};
    mean_ = static_cast<R>(playing_.gain());
  }

  /// Puts the integrators on a waveform, with what has leaked after the last and after the first.
  void seat(double value, double slope, double leaked, double leaked_once) noexcept {
    integrators_.clear();
    integrators_.add(value + leaked, slope - integrators_.loss() * (value - slope + leaked_once));
  }

  /// What the setters would do sample by sample, with the waveforms worked out in lanes.
  void modulate(std::span<T> out, const ChunkInputs<Control<T>>& in) noexcept {
    const double lossless = lossless_value();
    accumulator_.template run_modulated<Base::taken>(
        out.size(), in,
        [&](const ModulatedChunk<W>& chunk) { follow(chunk, lossless, out.data()); });
  }

  void follow(const ModulatedChunk<W>& chunk, double lossless, T* out) noexcept {
    const std::size_t count = chunk.count;
    LosslessChunk waves;
    auto& [phases, speeds, fractions, values, slopes, inputs, ends] = waves;
    for (std::size_t i = 0; i < (count + 7) / 8 * 8; ++i) {
      const std::size_t at = lesser(i, count - 1);
      const KnobValue width = playable(chunk.width().at(at), chunk.increment(at));
      phases[i] = to_cycles(chunk.phase(at)), speeds[i] = to_cycles(chunk.increment(at));
      fractions[i] = knob_to_fraction(width);
    }
    waves.template work_out<S, std::same_as<T, double>>(count);

    Phase motion = motion_;
    double fraction = playing_.width;
    for (std::size_t i = 0; i < count; ++i) {
      if (chunk.increment(i) != motion || fractions[i] != fraction) {
        const double leaked = leaked_from(lossless);
        seat(values[i], slopes[i], leaked, leaked / 2);
      }
      motion = chunk.increment(i), fraction = fractions[i];
      lossless = ends[i];
      auto sum = static_cast<R>(inputs[i]);
      integrators_.template run<1>(&sum, 1);
      out[i] = to_sample<T>(sum);
    }
    play(motion, playable(chunk.width().at(count - 1), motion));
  }

  template <std::size_t N> UNDULA_DETAIL_INLINE void render_held(std::span<T> out) noexcept {
    constexpr int shift = level_shift(level);
    Column<R> sums;
    const Phase motion = accumulator_.increment.value;
    const W lag = top<W>(as<Phase>(played_width_) << 2);

    // A sum leads an integral by half a sample, so the train comes that much later.
    ParabolaWords<W, N> phases{{accumulator_.phase - (twice ? 0 : half_of(motion)), motion, 0}};
    const Series<R> series = series_;
    for (std::size_t i = 0; i < out.size(); i += N) {
      const Lanes<W, N> phase = phases.next();
      if constexpr (S == Shape::saw) {
        store(&sums[i], series(phase) - mean_);
      } else {
        store(&sums[i], series(phase) - series(Lanes<W, N>{phase - lag}));
      }
    }
    integrators_.template run<N>(sums.data(), out.size());
    write_out<N>(out.data(), out.size(), [&](std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      return to_sample<T, shift>(load<N>(&sums[i]));
    });
    accumulator_.phase += out.size() * motion;
  }

  Series<R> series_;
  R mean_{};
  Integrators<R, S, zoom> integrators_;
  Lossless<S, double> playing_;
  Phase motion_ = 0; // these two are what it plays at
  KnobValue played_width_ = full_knob / 2;
};

} // namespace undula::detail
