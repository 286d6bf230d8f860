#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>
#include <utility>

#include <undula/ensemble/members/ensemble_controls.hpp>
#include <undula/ensemble/sync/dc_remover.hpp>
#include <undula/ensemble/sync/master.hpp>
#include <undula/ensemble/sync/ratio_ramp.hpp>
#include <undula/ensemble/sync/slaves.hpp>
#include <undula/ensemble/sync/synced_mean.hpp>

namespace undula {

namespace detail {

/// `HardSync` has a ratio, and those inputs of its slave that leave the phase to the master.
template <class Osc>
inline constexpr unsigned
    hard_sync_controls = takes::ratio |
                         (taken_by<Osc>() & (takes::frequency | takes::width | takes::position));

} // namespace detail

/// A slave oscillator that a silent master of its own restarts in every cycle. The frequency is the
/// master's, and so the pitch that is heard; the ratio tunes the slave, and so the timbre. To hear
/// the master too, or to drive several slaves, wire `.sync_out` to `.sync` instead.
///
///     HardSync<Saw<float>> lead{48000.0};
///     lead.set_frequency(110.0);
///     lead.ramp_ratio(3.5, 4800);
///
/// The restart is band-limited for the `Blep` waveforms, `SwitchingClassic` and `MorphingClassic`,
/// which keep their latency, and for `Sine`, `Wavetable` and `MorphingWavetable`, which have one of
/// 24 samples here. Any other class that takes `.sync` will do, but its restart aliases.
///
/// Its calls are:
///
///     HardSync{sample_rate, arguments of the slave...}  set_sample_rate(hz)  sample_rate()
///     set_frequency(hz)  ramp_frequency(hz, samples)  frequency()
///     set_ratio(ratio)  ramp_ratio(ratio, samples)  set_remove_dc(remove)
///     reset(cycles)  phase()
///     next()  process(out)  latency  level
///
/// and, where the slave has them:
///
///     set_width(width)  ramp_width(width, samples)
///     set_position(position)  ramp_position(position, samples)
///     set_shape(shape)  set_table(table)
///     process(out, {.frequency, .width, .position})
template <Oscillator Osc>
class HardSync
    : public detail::EnsembleControls<HardSync<Osc>, Osc, detail::hard_sync_controls<Osc>> {
  static_assert(detail::needs_fader<Osc> || detail::takes_input<Osc>(detail::takes::sync),
                "HardSync needs a slave that takes .sync, or a MorphingWavetable");
  using Base = detail::EnsembleControls<HardSync, Osc, detail::hard_sync_controls<Osc>>;
  friend typename Base::Playable;
  using T = typename Osc::sample_type;
  using R = detail::Real<T>;
  using Ramp = detail::Ramp;
  using Frequency = detail::Frequency;
  using Ratio = detail::Ratio;
  using Slave = detail::SlaveOf<Osc>;

public:
  static constexpr int latency = Slave::latency;
  static constexpr double level = Slave::level;

  HardSync() noexcept : HardSync{detail::default_sample_rate} {}

  /// Further arguments, such as a set, go to the slave after the rate.
  template <class... Arguments>
  requires std::constructible_from<Osc, double, Arguments...>
  explicit HardSync(double sample_rate, Arguments&&... arguments) noexcept
      : master_{sample_rate}, slave_{sample_rate, std::forward<Arguments>(arguments)...} {}

  /// Sets the sample rate, and keeps pitch and phase.
  void set_sample_rate(double hz) noexcept {
    master_.set_rate(hz);
    slave_.oscillator().set_sample_rate(hz);
    this->reapply(Frequency{});
  }
  [[nodiscard]] double sample_rate() const noexcept { return master_.rate(); }

  /// The frequency that the master really plays, after rounding and limits.
  [[nodiscard]] double frequency() const noexcept {
    return master_.hz_at(ramps_.rest(Frequency{}).from);
  }

  /// The master's phase, in [0, 1), at the sample that `next` will give.
  [[nodiscard]] double phase() const noexcept {
    return detail::to_fraction(master_.ago(this->is_fresh() ? 0 : master_lead));
  }

  /// Starts a new note with the master at this phase, and the slave where it would have come since
  /// the last restart.
  void reset(double phase_cycles = 0) noexcept {
    master_.reset(phase_cycles);
    this->start_afresh();
  }

  /// Sets the slave's frequency over the master's, from 0 to 1024. It is 1 until set.
  void set_ratio(double ratio) noexcept { Base::set_ratio(Ratio::limited(ratio)); }

  /// Says whether to take away the mean that the restarts leave. It is off until set.
  void set_remove_dc(bool remove) noexcept { removes_dc_ = remove; }

  /// Switches the slave's waveform. The mean that `set_remove_dc` takes away follows the switch.
  void set_shape(ClassicShape shape) noexcept requires detail::HasShapeSwitch<Osc> {
    slave_.oscillator().set_shape(shape);
    shape_ = shape;
  }

  /// Changes the slave's table or set, which must outlive its use. Pitch and phase stay.
  template <class Table>
  requires detail::TakesTable<Osc, Table>
  void set_table(Table&& table) noexcept { slave_.set_table(table); }

private:
  using Base::ramps_;
  using DcRemover = detail::DcRemover<T>;
  static constexpr std::size_t longest_ramped_chunk = Slave::longest_chunk;

  /// The master runs ahead of the output by the slave's latency.
  static constexpr auto master_lead = static_cast<std::size_t>(latency);

  // Settings.

  /// The width and the position are the slave's alone.
  template <class S> void apply(S setting, const Ramp& ramp) noexcept {
    detail::pass_setting(slave_.oscillator(), setting, ramp);
  }

  UNDULA_DETAIL_INLINE void apply(Frequency setting, const Ramp& hz) noexcept {
    ramps_.end_line_after(setting, master_.follow(setting, hz));
    if (ramps_.moves(Ratio{})) {
      // A setter is a step, as a value of an input is, and so it reaches the slave as one.
      follow_ratio(hz, hz.samples != 0);
    } else {
      tune_slave(hz.times<T>(ramps_.rest(Ratio{}).to));
    }
  }

  void apply(Ratio /*setting*/, const Ramp& /*ratio*/) noexcept {
    follow_ratio(this->frequency_for_members(), Base::follows_ramps);
  }

  /// Tunes the slave to `hz` times the ratio. While the ratio moves, that holds for one straight
  /// line if the slave `may_ramp`, and for one sample if not. Then `apply` is called again.
  UNDULA_DETAIL_NOINLINE void follow_ratio(const Ramp& hz, bool may_ramp) noexcept {
    const Ramp ratio = ramps_.rest(Ratio{});
    if (ratio.samples == 0) {
      tune_slave(hz.times<T>(ratio.to));
      return;
    }

    const bool is_line = may_ramp && !this->is_fresh(); // a pre-roll needs a held pitch
    const std::size_t samples = is_line ? detail::straight_length(hz, ratio) : 1;
    const double hz_at_end = hz.after<T>(samples).from;
    const double ratio_at_end = ramps_.rest(Ratio{}, samples).from;
    tune_slave({.from = detail::times<T>(hz.from, ratio.from),
                .to = detail::times<T>(hz_at_end, ratio_at_end),
                .samples = is_line ? samples : 0});
    ramps_.end_line_after(Ratio{}, samples);
  }

  UNDULA_DETAIL_INLINE void tune_slave(const Ramp& hz) noexcept {
    detail::pass_setting(slave_.oscillator(), Frequency{}, hz);
  }

  /// Writes the slave's `.frequency` input, which is the master's times the ratio.
  void write_slave_frequencies(const double* hz, double* to, std::size_t count) noexcept {
    if (!ramps_.moves(Ratio{})) {
      detail::scale_frequencies<T>(hz, ramps_.rest(Ratio{}).to, to, count);
      return;
    }
    for (std::size_t i = 0; i < count; ++i) {
      to[i] = detail::times<T>(hz[i], ramps_.rest(Ratio{}, i + 1).from);
    }
    ramps_.end_line_after(Ratio{}, count);
  }

  // Playing.

  /// Plays the time around the note's start unheard, from one latency before it to one after. The
  /// first sample then holds the ringing of every restart near it, as in a steady tone.
  template <class In> void pre_roll(const In& in) noexcept {
    master_.phase -= master_lead * master_.increment.value;
    slave_.reset(master_.since_wrap(ramps_.value_at(Ratio{}, 0, in), Osc::latency));
    for (std::size_t i = 0; i < 2 * master_lead; ++i) play_synced_sample();
    dc_remover_ = {}; // the mean that it has measured is of the note before
    if (removes_dc_) dc_remover_.start_at(dc_window_at(0, in).target);
  }

  T tick() noexcept {
    T sample = play_synced_sample();
    if (needs_dc_remover()) remove_dc(&sample, {&sample, 1}, detail::NoInputs{});
    return sample;
  }

  UNDULA_DETAIL_NOINLINE T play_synced_sample() noexcept {
    master_.step();
    return slave_.next(master_.trimmed_to_input(master_.last_wrap()));
  }

  template <class In> UNDULA_DETAIL_NOINLINE void render(std::span<T> out, In in) noexcept {
    // `remove_dc` reads the inputs, and `out` may be one of them. So it must not be written before.
    detail::ColumnFor<T, In> with_dc;
    const bool has_dc_pass = needs_dc_remover();
    play_synced_chunk(has_dc_pass ? with_dc.data() : out.data(), out.size(), in);
    if (has_dc_pass) remove_dc(with_dc.data(), out, in);
  }

  /// Runs the master through the chunk, and plays the slave from each of its wraps to the next.
  template <class In>
  UNDULA_DETAIL_INLINE void play_synced_chunk(T* out, std::size_t count, In in) noexcept {
    master_.run(count, in, [&](const auto& chunk) UNDULA_DETAIL_INLINE_LAMBDA {
      // Without inputs there is no array here to take up stack.
      [[maybe_unused]] std::conditional_t<In::present, detail::Column<double>, In> slave_hz;
      if constexpr (In::present) {
        if (in.frequency) {
          write_slave_frequencies(in.frequency, slave_hz.data(), count);
          in.frequency = slave_hz.data();
        }
      }

      std::size_t done = 0;
      const auto play_up_to = [&](std::size_t end, detail::SyncTime wrap) {
        in.restart = master_.trimmed_to_input(wrap);
        slave_.play({out + done, end - done}, in);
        in.skip(end - done);
        done = end;
      };
      detail::for_each_wrap<R>(
          chunk, [&](std::size_t i, detail::SyncTime wrap) { play_up_to(i + 1, wrap); });
      if (done < count) play_up_to(count, detail::no_restart);
    });
  }

  // The mean.

  /// The remover goes on after it is switched off, until its offset is back at 0.
  [[nodiscard]] bool needs_dc_remover() const noexcept {
    return removes_dc_ || !dc_remover_.is_idle();
  }

  template <class In>
  UNDULA_DETAIL_NOINLINE void remove_dc(const T* from, std::span<T> out, const In& in) noexcept {
    dc_remover_.run(from, out.data(), out.size(), removes_dc_,
                    [&](std::size_t i) { return dc_window_at(i, in); });
  }

  /// The remover's window that starts at sample i of the chunk.
  template <class In>
  [[nodiscard]] typename DcRemover::Window dc_window_at(std::size_t i,
                                                        const In& in) const noexcept {
    if (!removes_dc_) return {R{}, detail::closed_form_window};
    const detail::Phase increment = master_.tuning()(ramps_.value_at(Frequency{}, i, in));
    if constexpr (detail::HasArea<Osc>) {
      const double ratio = ramps_.value_at(Ratio{}, i, in);
      const double width = ramps_.value_at(detail::Width{}, i, in);
      const double position = ramps_.value_at(detail::Position{}, i, in);
      const detail::Q28 mean = detail::synced_mean<Osc>(increment, ratio, width, position, shape_);
      return {at_output_level(mean), detail::closed_form_window};
    } else {
      return {dc_remover_.measured_mean(), detail::measuring_window(increment)};
    }
  }

  static R at_output_level(detail::Q28 mean) noexcept {
    constexpr int point = detail::Q28::fraction_bits + detail::level_shift(level);
    return detail::to_real<R, point>(static_cast<std::int32_t>(mean.raw));
  }

  bool removes_dc_ = false;
  ClassicShape shape_ = ClassicShape::saw; // of a slave that has a switch
  DcRemover dc_remover_;
  detail::Master<T, master_lead> master_;
  Slave slave_;
};

template <class Osc> inline constexpr bool detail::is_ours<HardSync<Osc>> = true;

} // namespace undula
