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

  /// The waveform that is being played, without its leak.
  struct Lossless {
    Phase motion = 0;
    Width width = full_width / 2;
    SummedTrain train;

    /// g(f, d) / f
    [[nodiscard]] double gain() const noexcept {
      return 2 / (width_as_fraction(width) * width_as_fraction(full_width - width));
    }

    /// The last integrator's state before the sample at `phase`.
    [[nodiscard]] double value(Phase phase) const noexcept {
      const Phase lag = width_as_phase(width);
      if (twice) return gain() * (train.twice(phase) - train.twice(phase - lag));
      const double once = train.once(phase - motion);
      return 2 * (S == Shape::saw ? -once : once - train.once(phase - motion - lag));
    }

    /// The triangle's first integrator, likewise.
    [[nodiscard]] double slope(Phase phase) const noexcept {
      const Phase midway = phase - half_of(motion);
      return gain() * to_cycles(motion) *
             (train.once(midway) - train.once(midway - width_as_phase(width)));
    }
  };

  static Phase half_of(Phase motion) noexcept { return as<Phase>(as_signed(motion) / 2); }

  T tick() noexcept {
    T sample{};
    render_chunk<1>({&sample, 1});
    return sample;
  }

  void render(std::span<T> out) noexcept {
    for_chunks(out, [this](std::span<T> part) { render_chunk<native_lanes<R>>(part); });
  }

  void use_width(double width) noexcept {
    width_ = to_width<R>(width);
    changed();
  }

  void restarted() noexcept { fresh_ = true; }

  void changed() noexcept {
    const Phase phase = clock_.phase();
    const Phase motion = clock_.increment();
    const double speed = to_cycles(motion);

    // g(f, d) has a pole at either end, so no side is shorter than an eighth of a sample.
    const Width margin = twice ? greater(as_signed(speed_of(motion) >> 5), full_width >> 20) : 0;
    const Width width = trim_width<R>(clamp(width_, margin, full_width - margin));

    // The triangle multiplies the rounding errors of fixed point by the square of the pitch.
    integrators_.tune(clock_.rate(), twice && is_fixed<T> ? 2 * pi * magnitude(speed) / 256 : 0);
    if (!fresh_ && motion == playing_.motion && width == playing_.width) return;

    const Phase before = twice ? phase : phase - motion;
    const double leaked = fresh_ ? integrators_.leaked(twice ? 2 : 1, before, motion, width)
                                 : clamp(integrators_.value() - playing_.value(phase), -1.0, 1.0);
    const double leaked_once =
        twice && fresh_ ? integrators_.leaked(1, phase - motion, motion, width) : leaked / 2;
    playing_ = {motion, width, motion == playing_.motion ? playing_.train : SummedTrain{speed}};

    const double value = playing_.value(phase);
    const double slope = twice ? playing_.slope(phase) : 0;
    integrators_.clear();
    integrators_.add(value + leaked, slope - integrators_.loss() * (value - slope + leaked_once));

    const double gain =
        twice ? playing_.gain() * speed * speed : (S == Shape::saw ? -2 : 2) * speed;
    series_ = {Band::below_nyquist(magnitude(speed), magnitude(speed)), gain * zoom};
    mean_ = static_cast<R>(gain);
  }

  template <std::size_t N> UNDULA_DETAIL_INLINE void render_chunk(std::span<T> out) noexcept {
    constexpr int shift = level_shift(level);
    alignas(vector_alignment<R>) std::array<R, chunk_length> sums;
    const Phase motion = clock_.increment();
    const W lag = top<W>(width_as_phase(playing_.width));

    // A sum leads an integral by half a sample, so the train comes that much later.
    sweep_steady<R, N>(clock_.phase() - (twice ? 0 : half_of(motion)), motion, out.size(),
                  [&, series = series_]<class P>(P phase, std::size_t i) {
                    if constexpr (S == Shape::saw) {
                      store(&sums[i], series(phase) - mean_);
                    } else {
                      store(&sums[i], series(phase) - series(P{phase - lag}));
                    }
                  });
    integrators_.template run<N>(sums.data(), out.size());
    sweep<N>(out.size(), [&](auto n, std::size_t i) {
      store(&out[i], to_sample<T, shift>(load<n>(&sums[i])));
    });
    clock_.advance(out.size());
    fresh_ = false;
  }

  Series<R> series_;
  R mean_{};
  Integrators<R, S, zoom> integrators_;
  Lossless playing_;
  Width width_ = full_width / 2;
  bool fresh_ = true;
};

} // namespace undula::detail
