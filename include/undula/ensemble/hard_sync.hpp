#pragma once

#include <cstddef>
#include <span>
#include <utility>

#include <undula/ensemble/master.hpp>
#include <undula/ensemble/restart_fader.hpp>
#include <undula/ensemble/synced_mean.hpp>
#include <undula/wavetable/morphing_wavetable.hpp>
#include <undula/wavetable/wavetable.hpp>

namespace undula {

namespace detail {

/// The slaves that `RestartFader` restarts. Any other takes `.sync` itself.
template <class Osc> inline constexpr bool is_faded = false;
template <class T> inline constexpr bool is_faded<Sine<T>> = true;
template <class T> inline constexpr bool is_faded<MorphingWavetable<T>> = true;
template <class T, class L, class A> inline constexpr bool is_faded<Wavetable<T, L, A>> = true;

template <class Osc>
inline constexpr unsigned synced_inputs = takes::ratio |
                                          (taken_by<Osc>() &
                                           (takes::frequency | takes::width | takes::position));

/// For how many samples the product of a frequency and a moving ratio stays within about a
/// hundredth of a hertz of a straight line. It bows by a quarter of the product of their changes,
/// whose exponents are enough to go by.
inline std::size_t straight_part(const Ramp& hz, const Ramp& ratio) noexcept {
  if (hz.samples == 0) return ratio.samples;
  const auto slope_bits = [](const Ramp& ramp) {
    const auto change =
        as_signed(fixed_point(limit(ramp.to, 1e6), 32) - fixed_point(limit(ramp.from, 1e6), 32));
    return significant_bits(change) - 32 -
           significant_bits(static_cast<std::int64_t>(ramp.samples));
  };
  const int bits = clamp((-4 - slope_bits(hz) - slope_bits(ratio)) / 2, 0, 30);
  return lesser(lesser(hz.samples, ratio.samples), std::size_t{1} << bits);
}

} // namespace detail

/// A slave that a master of its own restarts in every cycle. `set_frequency`, its ramp and its
/// input tune the master, and `set_ratio` the slave; width and position go to the slave. The
/// restart is band-limited for the `Blep` waveforms, `MorphingClassic`, `Sine`, `Wavetable` and
/// `MorphingWavetable`. The last three have a latency of 24 samples here.
template <Oscillator Osc>
class HardSync : public detail::Playable<HardSync<Osc>, typename Osc::sample_type,
                                         detail::synced_inputs<Osc>> {
  static constexpr bool faded = detail::is_faded<Osc>;
  static_assert(faded || (detail::taken_by<Osc>() & detail::takes::sync) != 0,
                "HardSync needs a slave that takes .sync, or a MorphingWavetable");
  friend typename HardSync::Playable;
  using T = typename Osc::sample_type;
  using R = detail::Real<T>;
  using Ramp = detail::Ramp;
  using Frequency = detail::Frequency;
  using Ratio = detail::Ratio;
  using Fader = detail::RestartFader<T>;

public:
  static constexpr int latency = faded ? Fader::latency : Osc::latency;
  static constexpr double level =
      faded ? detail::lesser(Osc::level, detail::level_for<T>(2)) : Osc::level;

  HardSync() noexcept : HardSync{detail::default_sample_rate} {}

  /// Further arguments, such as a set, go to the slave after the rate.
  template <class... Arguments>
  requires std::constructible_from<Osc, double, Arguments...>
  explicit HardSync(double sample_rate, Arguments&&... arguments) noexcept
      : master_{sample_rate}, slave_{sample_rate, std::forward<Arguments>(arguments)...} {}

  /// Keeps pitch and phase.
  void set_sample_rate(double hz) noexcept {
    master_.set_rate(hz);
    slave_.set_sample_rate(hz);
    this->reapply(Frequency{});
  }
  [[nodiscard]] double sample_rate() const noexcept { return master_.rate(); }

  /// The master's.
  [[nodiscard]] double frequency() const noexcept {
    return master_.hz_at(ramps_.rest(Frequency{}).from);
  }

  /// The master's, in [0, 1), at the sample that `next` will give.
  [[nodiscard]] double phase() const noexcept {
    return detail::to_fraction(master_.ago(this->is_fresh() ? 0 : ahead));
  }

  /// The slave's frequency over the master's, from 0 to 1024; 1 until set.
  void set_ratio(double ratio) noexcept {
    this->start_ramp(Ratio{}, Ramp::held(Ratio::limited(ratio)));
  }

  /// As the other ramps. `set_ratio` ends it.
  void ramp_ratio(double ratio, std::size_t samples) noexcept {
    this->ramp_between(Ratio{}, ramps_.rest(Ratio{}).from, Ratio::limited(ratio), samples);
  }

  /// Switches the slave's waveform. The mean that `set_remove_dc` takes away follows it.
  void set_shape(ClassicShape shape) noexcept requires detail::HasShapeSwitch<Osc> {
    slave_.set_shape(shape);
    shape_ = shape;
  }

  /// Whether to take away the mean that the restart leaves; off until set.
  void set_remove_dc(bool remove) noexcept { removes_dc_ = remove; }

  /// Puts the master at this phase, and the slave where it has come since the last restart.
  void reset(double phase_cycles = 0) noexcept {
    master_.reset(phase_cycles);
    this->start_afresh();
  }

  /// Of a slave that plays tables. The table must outlive its use.
  template <class Table> void set_table(Table&& table) noexcept requires requires(Osc slave) {
    slave.set_table(std::forward<Table>(table));
  }
  {
    if constexpr (faded) {
      const auto& clock = detail::Internals::accumulator(slave_);
      const auto before = clock;
      slave_.set_table(table);
      if (clock.cycles() != before.cycles())
        fader_.rescale(before.cycles(), clock.cycles(), before.phase, clock.phase);
    } else {
      slave_.set_table(table);
    }
  }

private:
  using HardSync::Playable::ramps_;
  static constexpr bool follows_ramps = detail::TakesRamps<Osc>;
  /// The fader's scratch arrays are short.
  static constexpr std::size_t longest_ramped_chunk =
      faded ? detail::chunk_length : detail::long_chunk_length;
  static constexpr auto ahead = static_cast<std::size_t>(latency);

  // The settings.

  template <class S> void apply(S setting, const Ramp& ramp) noexcept {
    detail::give(slave_, setting, ramp);
  }

  UNDULA_DETAIL_INLINE void apply(Frequency setting, const Ramp& hz) noexcept {
    ramps_.end_line_after(setting, master_.follow(setting, hz));
    // A setter's step is like an input's, and no glide.
    if (ramps_.moves(Ratio{})) return follow_ratio(hz, hz.samples != 0);
    detail::give(slave_, setting, hz.times<T>(ramps_.rest(Ratio{}).to));
  }

  void apply(Ratio /*setting*/, const Ramp& /*ratio*/) noexcept {
    const Ramp hz = ramps_.rest(Frequency{});
    follow_ratio(follows_ramps ? hz : Ramp::held(hz.from), follows_ramps);
  }

  /// The product of two ramps is a parabola, which the slave follows in straight lines. Unless it
  /// `may_glide` along a moving ratio, it is tuned for a single sample.
  UNDULA_DETAIL_NOINLINE void follow_ratio(const Ramp& hz, bool may_glide) noexcept {
    const Ramp ratio = ramps_.rest(Ratio{});
    if (ratio.samples == 0) return detail::give(slave_, Frequency{}, hz.times<T>(ratio.to));
    may_glide = may_glide && !this->is_fresh();
    const std::size_t samples = may_glide ? detail::straight_part(hz, ratio) : 1;
    const double to =
        detail::times<T>(hz.after<T>(samples).from, ramps_.rest(Ratio{}, samples).from);
    detail::give(slave_, Frequency{},
                 {detail::times<T>(hz.from, ratio.from), to, may_glide ? samples : 0});
    ramps_.end_line_after(Ratio{}, samples);
  }

  // Playing.

  /// Plays the past in silence, restarts and all, so that the first sample is the steady one.
  template <class In> void pre_roll(const In& in) noexcept {
    master_.phase -= ahead * master_.increment.value;
    detail::reset_slave(slave_, master_.since_wrap(ramps_.value_at(Ratio{}, 0, in), Osc::latency));
    if constexpr (faded) fader_.reset();
    for (std::size_t i = 0; i < 2 * ahead; ++i) step();
    dc_ = {};
    if (removes_dc_) dc_.start_at(dc_aim(0, in).mean);
  }

  T tick() noexcept {
    T sample = step();
    if (removes_dc_ || !dc_.is_idle()) remove_dc(&sample, {&sample, 1}, detail::NoInputs{});
    return sample;
  }

  UNDULA_DETAIL_NOINLINE T step() noexcept {
    master_.step();
    const detail::SyncTime wrap = master_.as_input(master_.last_wrap());
    if constexpr (faded) {
      T sample{};
      play_slave({&sample, 1}, detail::NoInputs{wrap});
      return sample;
    } else {
      return detail::play_sample(slave_, wrap);
    }
  }

  template <class In> UNDULA_DETAIL_NOINLINE void render(std::span<T> out, In in) noexcept {
    const bool direct = !removes_dc_ && dc_.is_idle();
    detail::LongColumn<T> raw; // `out` may be one of the inputs
    follow_master(direct ? out.data() : raw.data(), out.size(), in);
    if (!direct) remove_dc(raw.data(), out, in);
  }

  /// The slave plays from one wrap of the master to the next.
  template <class In>
  UNDULA_DETAIL_INLINE void follow_master(T* out, std::size_t count, In in) noexcept {
    master_.run(count, in, [&](const auto& chunk) UNDULA_DETAIL_INLINE_LAMBDA {
      [[maybe_unused]] std::conditional_t<In::present, detail::Column<double>, In> hz;
      if constexpr (In::present) {
        if (in.frequency) in.frequency = slave_input(in.frequency, hz.data(), count);
      }
      std::size_t done = 0;
      const auto play_to = [&](std::size_t end, detail::SyncTime wrap) {
        in.restart = master_.as_input(wrap);
        play_slave({out + done, end - done}, in);
        in.skip(end - std::exchange(done, end));
      };
      detail::for_each_wrap<R>(chunk,
                               [&](std::size_t i, detail::SyncTime wrap) { play_to(i + 1, wrap); });
      if (done < count) play_to(count, 0);
    });
  }

  const double* slave_input(const double* hz, double* to, std::size_t count) noexcept {
    detail::multiply<T>(hz, ramps_.rest(Ratio{}).to, to, count);
    if (!ramps_.moves(Ratio{})) return to;
    for (std::size_t i = 0; i < count; ++i)
      to[i] = detail::times<T>(hz[i], ramps_.rest(Ratio{}, i + 1).from);
    ramps_.end_line_after(Ratio{}, count);
    return to;
  }

  template <class In> void play_slave(std::span<T> out, In in) noexcept {
    if constexpr (faded) {
      const detail::SyncTime wrap = std::exchange(in.restart, 0);
      detail::Internals::run(slave_, out.size(), in,
                             [&](std::size_t done, const auto& chunk) { fade(chunk, &out[done]); });
      if (wrap != 0) fader_.restart(wrap, detail::Internals::accumulator(slave_));
    } else {
      detail::play_chunk(slave_, in, out);
    }
  }

  template <class Chunk> void fade(const Chunk& chunk, T* out) noexcept {
    detail::with_widest_lanes<R>([&](auto n) UNDULA_DETAIL_INLINE_LAMBDA {
      fader_.template run<n, detail::level_shift(level)>(slave_, chunk, out);
    });
  }

  // The mean.

  template <class In>
  UNDULA_DETAIL_NOINLINE void remove_dc(const T* raw, std::span<T> out, const In& in) noexcept {
    dc_.run(raw, out.data(), out.size(), removes_dc_, [&](std::size_t i) { return dc_aim(i, in); });
  }

  template <class In>
  typename detail::DcRemover<T>::Aim dc_aim(std::size_t i, const In& in) const noexcept {
    if (!removes_dc_) return {R{}, detail::mean_interval};
    const detail::Phase increment = master_.tuning()(ramps_.value_at(Frequency{}, i, in));
    if constexpr (detail::HasArea<Osc>) {
      const auto mean = detail::synced_mean<Osc>(
          increment, ramps_.value_at(Ratio{}, i, in), ramps_.value_at(detail::Width{}, i, in),
          ramps_.value_at(detail::Position{}, i, in), shape_);
      constexpr int point = detail::Q28::fraction_bits + detail::level_shift(level);
      return {detail::to_real<R, point>(static_cast<std::int32_t>(mean.raw)),
              detail::mean_interval};
    } else {
      return {dc_.measured_mean(), detail::whole_cycles(increment)};
    }
  }

  struct NoFader {};

  bool removes_dc_ = false;
  ClassicShape shape_ = ClassicShape::saw;
  detail::DcRemover<T> dc_;
  detail::Master<T, ahead> master_;
  Osc slave_;
  std::conditional_t<faded, Fader, NoFader> fader_;
};

template <class Osc> inline constexpr bool detail::is_ours<HardSync<Osc>> = true;

} // namespace undula
