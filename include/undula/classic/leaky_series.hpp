#pragma once

#include <array>
#include <span>

#include <undula/classic/integrators.hpp>
#include <undula/classic/summed_train.hpp>
#include <undula/core/clocked.hpp>

namespace undula::detail {

/// A closed-form train through leaky integrators. Such a train changes its shape at once with its
/// settings, so each change moves the integrators to the new waveform's state.
/// Stilson and Smith 1996, 4.1 and 4.3.
template <Sample T, Shape S, template <class> class Series>
class Integrated
    : public Clocked<Integrated<T, S, Series>, T, inputs_of(S, if_floating<T>(takes::frequency))> {
  using Base = typename Integrated::Clocked;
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
  using Base::clock_;
  static constexpr bool twice = S == Shape::triangle;
  static constexpr int zoom = twice && is_fixed<T> ? 16 : 1;

  /// The waveform without its leak, at a speed and a width, or at lanes of them.
  template <class V> struct Lossless {
    V speed{};
    V width = splat<lane_count<V>>(0.5);
    SummedTrain<V> train{speed};

    /// Of the train, on its way into the integrators. The triangle's is g(f, d) f.
    [[nodiscard]] UNDULA_DETAIL_INLINE V gain() const noexcept {
      return twice ? speed * speed * 2 / (width * (1 - width)) : speed * (S == Shape::saw ? -2 : 2);
    }

    /// What they take in for the sample at phase p.
    [[nodiscard]] UNDULA_DETAIL_INLINE V input(V p) const noexcept {
      const V at = twice ? p : p - speed * 0.5;
      return gain() *
             (S == Shape::saw ? train.pulses(at) - 1 : train.pulses(at) - train.pulses(at - width));
    }

    /// The last integrator's state before that sample.
    [[nodiscard]] UNDULA_DETAIL_INLINE V value(V p) const noexcept {
      if constexpr (twice)
        return (train.twice(p) - train.twice(p - width)) * 2 / (width * (1 - width));
      else if constexpr (S == Shape::saw)
        return train.once(p - speed) * -2;
      else
        return (train.once(p - speed) - train.once(p - speed - width)) * 2;
    }

    /// The triangle's first integrator, likewise.
    [[nodiscard]] UNDULA_DETAIL_INLINE V slope([[maybe_unused]] V p) const noexcept {
      if constexpr (twice) {
        const V midway = p - speed * 0.5;
        return (train.once(midway) - train.once(midway - width)) * speed * 2 /
               (width * (1 - width));
      }
      return V{};
    }
  };

  static Phase half_of(Phase motion) noexcept { return as<Phase>(as_signed(motion) / 2); }

  T tick() noexcept {
    T sample{};
    render_chunk<1>({&sample, 1});
    return sample;
  }

  void render(std::span<T> out) noexcept {
    if (out.size() == 1) return void(out[0] = tick());
    for_chunks(out, [this](std::span<T> part) {
      with_widest_lanes<R>([this, part](auto n) UNDULA_DETAIL_INLINE_LAMBDA {
        this->template render_chunk<n>(part);
      });
    });
  }

  void use_width(double width) noexcept {
    width_ = to_width<R>(width);
    changed();
  }

  void restarted() noexcept { fresh_ = true; }

  /// g(f, d) has a pole at either end, so no side is shorter than an eighth of a sample.
  static Width playable(Width width, Phase motion) noexcept {
    const Width margin = twice ? greater(as_signed(speed_of(motion) >> 5), full_width >> 20) : 0;
    return trim_width<R>(clamp(width, margin, full_width - margin));
  }

  UNDULA_DETAIL_APART void changed() noexcept {
    const Phase phase = clock_.phase();
    const Phase motion = clock_.increment();
    const Width width = playable(width_, motion);

    // The triangle multiplies the rounding errors of fixed point by the square of the pitch.
    integrators_.tune(clock_.rate(),
                      twice && is_fixed<T> ? 2 * pi * magnitude(to_cycles(motion)) / 256 : 0);
    if (!fresh_ && motion == motion_ && width == played_width_) return;

    const Phase before = twice ? phase : phase - motion;
    const double leaked = fresh_ ? integrators_.leaked(twice ? 2 : 1, before, motion, width)
                                 : leaked_from(lossless_value());
    const double leaked_once =
        twice && fresh_ ? integrators_.leaked(1, phase - motion, motion, width) : leaked / 2;
    play(motion, width);
    seat(lossless_value(), playing_.slope(to_cycles(phase)), leaked, leaked_once);
  }

  [[nodiscard]] UNDULA_DETAIL_APART double lossless_value() const noexcept {
    return playing_.value(to_cycles(clock_.phase()));
  }

  [[nodiscard]] double leaked_from(double lossless) const noexcept {
    return clamp(integrators_.value() - lossless, -1.0, 1.0);
  }

  UNDULA_DETAIL_APART void play(Phase motion, Width width) noexcept {
    const double speed = to_cycles(motion);
    playing_ = {speed, width_as_fraction(width),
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
  void modulate(std::span<T> out, Controls<Control<T>> in) noexcept {
    if (fresh_) {
      Base::modulate(out.first(1), in);
      in.skip(1), out = out.subspan(1);
    }
    if (out.empty()) return;
    const std::size_t count = out.size();
    double lossless = lossless_value();
    Column widths;
    if (in.width) read_widths<R>(in.width, count, widths);
    if (in.width) width_ = as_signed(widths[count - 1]);
    Trace trace;
    clock_.run(in, count, trace);

    using Values = std::array<double, chunk_length>;
    alignas(vector_alignment<double>) Values phases, speeds, fractions, values, slopes, inputs,
        ends;
    for (std::size_t i = 0; i < (count + 7) / 8 * 8; ++i) {
      const std::size_t at = lesser(i, count - 1);
      const Width width = playable(in.width ? as_signed(widths[at]) : width_, trace.increment[at]);
      phases[i] = to_cycles(trace.phase[at]), speeds[i] = to_cycles(trace.increment[at]);
      fractions[i] = width_as_fraction(width);
    }
    with_widest_lanes<double>([&, count](auto n) UNDULA_DETAIL_INLINE_LAMBDA {
      for (std::size_t i = 0; i < count; i += n) {
        const Lossless<Lanes<double, n>> wave{load<n>(&speeds[i]), load<n>(&fractions[i])};
        const auto p = load<n>(&phases[i]);
        const auto value = wave.value(p), slope = wave.slope(p), input = wave.input(p);
        store(&values[i], value), store(&slopes[i], slope), store(&inputs[i], input);
        // The sum is the next value to within 1e-6, which is close enough for `float`.
        store(&ends[i],
              std::same_as<T, double> ? wave.value(p + wave.speed) : value + slope + input);
      }
    });

    Phase motion = motion_;
    double fraction = playing_.width;
    for (std::size_t i = 0; i < count; ++i) {
      if (trace.increment[i] != motion || fractions[i] != fraction) {
        const double leaked = leaked_from(lossless);
        seat(values[i], slopes[i], leaked, leaked / 2);
      }
      motion = trace.increment[i], fraction = fractions[i];
      lossless = ends[i];
      auto sum = static_cast<R>(inputs[i]);
      integrators_.template run<1>(&sum, 1);
      out[i] = to_sample<T>(sum);
    }
    play(motion, playable(width_, motion));
  }

  template <std::size_t N> UNDULA_DETAIL_INLINE void render_chunk(std::span<T> out) noexcept {
    constexpr int shift = level_shift(level);
    alignas(vector_alignment<R>) std::array<R, chunk_length> sums;
    const Phase motion = clock_.increment();
    const W lag = top<W>(width_as_phase(played_width_));

    // A sum leads an integral by half a sample, so the train comes that much later.
    sweep_steady<R, N>(clock_.phase() - (twice ? 0 : half_of(motion)), motion, out.size(),
                       [&, series = series_]<class P>(P phase, std::size_t i)
                           UNDULA_DETAIL_INLINE_LAMBDA {
                             if constexpr (S == Shape::saw) {
                               store(&sums[i], series(phase) - mean_);
                             } else {
                               store(&sums[i], series(phase) - series(P{phase - lag}));
                             }
                           });
    integrators_.template run<N>(sums.data(), out.size());
    sweep<N>(out.size(), [&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      store(&out[i], to_sample<T, shift>(load<n>(&sums[i])));
    });
    clock_.advance_steadily(out.size());
    fresh_ = false;
  }

  Series<R> series_;
  R mean_{};
  Integrators<R, S, zoom> integrators_;
  Lossless<double> playing_;
  Phase motion_ = 0; // these two are what it plays at
  Width played_width_ = full_width / 2;
  Width width_ = full_width / 2;
  bool fresh_ = true;
};

} // namespace undula::detail
