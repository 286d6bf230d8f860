#pragma once

// `method::SincM` and `method::Dsf`: a closed formula gives a band-limited impulse train, and leaky
// integrators turn it into the waveform. Stilson and Smith 1996, 4.1 and 4.3.
//
//     saw       train(p) - its mean           -->  integrator
//     square    train(p) - train(p - width)   -->  integrator
//     triangle  train(p) - train(p - width)   -->  integrator  -->  integrator
//
// The formula has no memory. After a change of pitch or width it plays at once as if it had always
// had the new setting, while the integrators still hold the old waveform. The difference would be
// heard as a thump. So their state is taken as two parts,
//
//     state = lossless(phase, pitch, width) + leaked
//
// where `lossless` is what integrators without a leak would hold (lossless.hpp). At each change the
// first part is replaced by that of the new setting, and the second is kept. A new note has no
// past, and takes `leaked` from the steady state (integrators.hpp).

#include <array>
#include <span>

#include <undula/classic/integrators.hpp>
#include <undula/classic/lossless.hpp>
#include <undula/core/accumulator/phase_oscillator.hpp>

namespace undula::detail {

/// The base of a `Saw`, `Square` or `Triangle` whose train comes from the formula `Series`. It adds
/// `set_leak` to the calls of `PhaseOscillator`. Retuning needs `double`, so only floating point
/// takes inputs and ramps.
template <Sample T, Shape S, template <class> class Series>
class Integrated : public PhaseOscillator<Integrated<T, S, Series>, T,
                                          inputs_of(S, if_floating<T>(takes::frequency)),
                                          phase_bits, Word<LeakyReal<T, S>>> {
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

  /// Sets the corner frequency of the integrators. It is 1 Hz until set.
  void set_leak(double hz) noexcept {
    integrators_.set_leak(hz);
    changed();
  }

private:
  using Base::accumulator_;
  static constexpr bool follows_ramps = false;
  static constexpr bool is_triangle = S == Shape::triangle;
  static constexpr bool is_fixed_triangle = is_triangle && is_fixed<T>;

  /// The triangle's train shrinks with the square of the pitch, and a low note's would have few
  /// steps in fixed point. So there it is integrated this many times too large.
  static constexpr int zoom = is_fixed_triangle ? 16 : 1;

  /// The least corner of the leak, as a part of the note's frequency. Two integrators raise an
  /// offset of the train by (frequency / corner)^2, and this keeps the rounding of fixed point from
  /// growing by more than 2^16.
  static constexpr double least_leak_ratio = is_fixed_triangle ? 1.0 / 256 : 0;

  UNDULA_DETAIL_NOINLINE T tick() noexcept {
    T sample{};
    render_held<1>({&sample, 1});
    return sample;
  }

  template <class In> void render(std::span<T> out, [[maybe_unused]] const In& in) noexcept {
    if constexpr (In::present) {
      if (in.frequency || in.width) {
        play_modulated(out, in);
        return;
      }
    }
    play_held(out);
  }

  void play_held(std::span<T> out) noexcept {
    with_widest_lanes<R>([this, out](auto n)
                             UNDULA_DETAIL_INLINE_LAMBDA { this->template render_held<n>(out); });
  }

  /// Limits a width to what can be played. The triangle's gain, the paper's g(f, d), is infinite at
  /// a width of 0 or 1. So neither of its sides may be shorter than an eighth of a sample, nor,
  /// near 0 Hz, than a millionth of a cycle.
  static KnobValue playable(KnobValue width, Phase increment) noexcept {
    constexpr KnobValue millionth_of_cycle = full_knob / (1 << 20);
    const KnobValue eighth_of_sample = phase_to_knob(speed_of(increment) / 8);
    const KnobValue margin = is_triangle ? greater(eighth_of_sample, millionth_of_cycle) : 0;
    return trimmed<W>(clamp(width, margin, full_knob - margin));
  }

  /// Follows a change of any setting, or a reset: it retunes the train, and moves the integrators
  /// to the new waveform.
  UNDULA_DETAIL_NOINLINE void changed() noexcept {
    const Phase phase = accumulator_.phase;
    const Phase increment = accumulator_.increment.value;
    const KnobValue width = playable(as_signed(accumulator_.width.value), increment);

    const double least_corner =
        is_fixed_triangle ? 2 * pi * magnitude(to_cycles(increment)) * least_leak_ratio : 0;
    integrators_.tune(accumulator_.rate(), least_corner);

    const bool is_new_note = this->is_fresh();
    const bool is_same_waveform = increment == played_increment_ && width == played_width_;
    if (!is_new_note && is_same_waveform) return;

    const Leaked leaked =
        is_new_note ? steady_leak(phase, increment, width) : present_leak(lossless_value());
    retune(increment, width);
    set_integrators(lossless_value(), playing_.slope(to_cycles(phase)), leaked);
  }

  /// The state that a lossless last integrator would have now, at the settings of the latest
  /// `retune`.
  [[nodiscard]] UNDULA_DETAIL_NOINLINE double lossless_value() const noexcept {
    return playing_.value(to_cycles(accumulator_.phase));
  }

  /// What the leak has added to the lossless waveform.
  struct Leaked {
    double after_last;  ///< after all the integrators
    double after_first; ///< after the first of the triangle's two; other shapes ignore it
  };

  /// Works out the leak of a note that has played for ever, just before its sample at `phase`.
  [[nodiscard]] Leaked steady_leak(Phase phase, Phase increment, KnobValue width) const noexcept {
    const double after_one = integrators_.leaked(1, phase - increment, increment, width);
    if constexpr (is_triangle) {
      // The second integrator runs a sample ahead of the output.
      return {integrators_.leaked(2, phase, increment, width), after_one};
    } else {
      return {after_one, 0};
    }
  }

  /// Measures the leak of a playing note, against its `lossless` value. A leak can take away no
  /// more than the waveform, so anything past full scale is a transient, and is dropped. To first
  /// order, each of two integrators leaks half of the whole.
  [[nodiscard]] Leaked present_leak(double lossless) const noexcept {
    const double leaked = clamp(integrators_.value() - lossless, -1.0, 1.0);
    return {leaked, leaked / 2};
  }

  /// Sets the train, and the lossless waveform that goes with it, to a pitch and a width.
  UNDULA_DETAIL_NOINLINE void retune(Phase increment, KnobValue width) noexcept {
    const double speed = to_cycles(increment);
    const bool is_same_pitch = increment == played_increment_;
    playing_ = {speed, knob_to_fraction(width),
                is_same_pitch ? playing_.train : SummedTrain{speed}};
    played_increment_ = increment;
    played_width_ = width;
    series_ = {Band::below_nyquist(magnitude(speed), magnitude(speed)), playing_.gain() * zoom};
    mean_ = static_cast<R>(playing_.gain());
  }

  /// Sets the integrators to a lossless `value` and `slope`, and what has leaked. The triangle's
  /// first integrator holds the slope, less the loss times the sum of its earlier outputs.
  void set_integrators(double value, double slope, Leaked leaked) noexcept {
    const double earlier_sum = value - slope + leaked.after_first;
    integrators_.clear();
    integrators_.add(value + leaked.after_last, slope - integrators_.loss() * earlier_sum);
  }

  /// Plays under inputs. It does what the setters would do at each sample, but works out the
  /// lossless waveforms in lanes.
  void play_modulated(std::span<T> out, const ChunkInputs<Control<T>>& in) noexcept {
    const double lossless = lossless_value();
    accumulator_.template run_modulated<Base::taken>(
        out.size(), in,
        [&](const ModulatedChunk<W>& chunk) { render_modulated(chunk, lossless, out.data()); });
  }

  /// Renders a modulated chunk. `lossless` is the lossless value before its first sample.
  void render_modulated(const ModulatedChunk<W>& chunk, double lossless, T* out) noexcept {
    const std::size_t count = chunk.count;

    // The last sample is repeated to the end of its vector.
    constexpr std::size_t lanes = widest_lanes<double>;
    const std::size_t padded_count = (count + lanes - 1) / lanes * lanes;
    LosslessChunk waves;
    for (std::size_t i = 0; i < padded_count; ++i) {
      const std::size_t at = lesser(i, count - 1);
      const KnobValue width = playable(chunk.width().at(at), chunk.increment(at));
      waves.phases[i] = to_cycles(chunk.phase(at));
      waves.speeds[i] = to_cycles(chunk.increment(at));
      waves.widths[i] = knob_to_fraction(width);
    }
    waves.template work_out<S, std::same_as<T, double>>(count);

    Phase latest_increment = played_increment_;
    double latest_width = playing_.width;
    for (std::size_t i = 0; i < count; ++i) {
      if (chunk.increment(i) != latest_increment || waves.widths[i] != latest_width) {
        set_integrators(waves.values[i], waves.slopes[i], present_leak(lossless));
      }
      latest_increment = chunk.increment(i);
      latest_width = waves.widths[i];
      lossless = waves.ends[i];

      auto sample = static_cast<R>(waves.inputs[i]);
      integrators_.template run<1>(&sample, 1);
      out[i] = to_sample<T>(sample);
    }
    retune(latest_increment, playable(chunk.width().at(count - 1), latest_increment));
  }

  /// Renders a chunk at a steady pitch and width, in vectors of `N` samples.
  template <std::size_t N> UNDULA_DETAIL_INLINE void render_held(std::span<T> out) noexcept {
    constexpr int shift = level_shift(level);
    Column<R> sums;
    const Phase increment = accumulator_.increment.value;
    const W width = top<W>(knob_to_phase(played_width_));

    // One running sum leads an integral by half a sample, so its train comes that much later. The
    // triangle's two sums lead by a whole sample, which `Integrators` makes good.
    const Phase train_delay = is_triangle ? 0 : as<Phase>(as_signed(increment) / 2);
    ParabolaWords<W, N> phases{{accumulator_.phase - train_delay, increment, 0}};
    const Series<R> series = series_;
    for (std::size_t i = 0; i < out.size(); i += N) {
      const Lanes<W, N> phase = phases.next();
      if constexpr (S == Shape::saw) {
        store(&sums[i], series(phase) - mean_);
      } else {
        store(&sums[i], series(phase) - series(Lanes<W, N>{phase - width}));
      }
    }
    integrators_.template run<N>(sums.data(), out.size());
    write_out<N>(out.data(), out.size(), [&](std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      return to_sample<T, shift>(load<N>(&sums[i]));
    });
    accumulator_.phase += out.size() * increment;
  }

  Series<R> series_; // the train, with its gain
  R mean_{};         // the mean of that train, which the saw takes away
  Integrators<R, S, zoom> integrators_;

  // These three describe the waveform that the train plays and the integrators hold.
  Lossless<S, double> playing_;
  Phase played_increment_ = 0;
  KnobValue played_width_ = full_knob / 2;
};

} // namespace undula::detail
