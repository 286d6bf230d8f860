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
inline constexpr unsigned synced_inputs = taken_by<Osc>() &
                                          (takes::frequency | takes::width | takes::position);

/// For how many samples the product of a frequency and a moving ratio stays within about a
/// hundredth of a hertz of a straight line. It bows by a quarter of the product of their changes,
/// whose exponents are enough to go by.
inline std::size_t straight_part(const Ramp& hz, const Ramp& ratio) noexcept {
  if (hz.samples == 0) return ratio.samples;
  const auto slope_bits = [](const Ramp& ramp) {
    const auto change =
        as_signed(fixed_point(limit(ramp.to, 1e6), 32) - fixed_point(limit(ramp.from, 1e6), 32));
    return significant_bits(change) - 32 - significant_bits(ramp.length());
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
    use_frequency(frequency_now());
  }
  [[nodiscard]] double sample_rate() const noexcept { return master_.rate(); }

  /// The master's.
  [[nodiscard]] double frequency() const noexcept { return master_.hz(); }

  /// The master's, in [0, 1), at the sample that `next` will give.
  [[nodiscard]] double phase() const noexcept {
    return detail::to_fraction(master_.ago(fresh_ ? 0 : ahead));
  }

  /// The slave's frequency over the master's, from 0 to 1024; 1 until set.
  void set_ratio(double ratio) noexcept { move_ratio(Ramp::held(detail::safe_ratio(ratio))); }

  /// As the other ramps. `set_ratio` ends it.
  void ramp_ratio(double ratio, std::size_t samples) noexcept {
    if (samples == 0) return set_ratio(ratio);
    move_ratio({ratio_at(0).from, detail::safe_ratio(ratio), samples});
  }

  /// Whether to take away the mean that the restart leaves; off until set.
  void set_remove_dc(bool remove) noexcept { removes_dc_ = remove; }

  /// Puts the master at this phase, and the slave where it has come since the last restart.
  void reset(double phase_cycles = 0) noexcept {
    master_.reset(phase_cycles);
    fresh_ = true;
  }

  /// Of a slave that plays tables. The table must outlive its use.
  template <class Table> void set_table(Table&& table) noexcept requires requires(Osc slave) {
    slave.set_table(std::forward<Table>(table));
  }
  {
    if constexpr (faded) {
      const auto& clock = detail::Internals::clock(slave_);
      const auto before = clock;
      slave_.set_table(table);
      if (clock.cycles() != before.cycles())
        fader_.rescale(before.cycles(), clock.cycles(), before.phase(), clock.phase());
    } else {
      slave_.set_table(table);
    }
  }

  friend void hand_ratio(HardSync& to, const Ramp& ratio) noexcept { to.move_ratio(ratio); }

private:
  static constexpr bool glides = detail::TakesRamps<Osc>;
  static constexpr auto ahead = static_cast<std::size_t>(latency);
  static constexpr auto never = ~std::uint64_t{0};

  // The settings.

  [[nodiscard]] Ramp ratio_at(std::size_t later) const noexcept {
    return ratio_.at(this->time() + later);
  }
  [[nodiscard]] Ramp frequency_now() const noexcept {
    return glides ? this->frequency_ramp() : Ramp::held(this->frequency_ramp().from);
  }

  void move_ratio(const Ramp& ratio) noexcept {
    ratio_ = {ratio, this->time()};
    tune_slave(frequency_now(), glides);
  }

  UNDULA_DETAIL_INLINE void use_frequency(const Ramp& hz) noexcept {
    master_.tune(hz);
    tune_slave(hz, hz.samples != 0); // a setter's step is like an input's
  }
  void use_width(const Ramp& width) noexcept { detail::give_width(slave_, width); }
  void use_position(const Ramp& position) noexcept { detail::give_position(slave_, position); }

  /// The product of two ramps is a parabola, which the slave follows in straight lines. Unless it
  /// `may_glide` along a moving ratio, it is tuned for a single sample.
  UNDULA_DETAIL_INLINE void tune_slave(const Ramp& hz, bool may_glide) noexcept {
    retune_at_ = never;
    if (ratio_.moves(this->time())) return follow_ratio(hz, may_glide);
    detail::give_frequency(slave_, hz.times<T>(ratio_.ramp.to));
  }

  UNDULA_DETAIL_APART void follow_ratio(const Ramp& hz, bool may_glide) noexcept {
    const Ramp ratio = ratio_at(0);
    const std::size_t samples = may_glide ? detail::straight_part(hz, ratio) : 1;
    const double to = detail::times<T>(hz.after<T>(samples).from, ratio_at(samples).from);
    detail::give_frequency(slave_, may_glide
                                       ? Ramp{detail::times<T>(hz.from, ratio.from), to, samples}
                                       : Ramp::held(to));
    retune_at_ = this->time() + samples;
  }

  std::size_t reach(std::size_t count) noexcept {
    if (this->time() >= retune_at_) tune_slave(frequency_now(), glides);
    return static_cast<std::size_t>(detail::lesser<std::uint64_t>(
        detail::lesser(count, master_.increments().length), retune_at_ - this->time()));
  }

  // Playing.

  T tick() noexcept {
    reach(1);
    if (fresh_) start(detail::NoInputs{});
    T sample = step();
    if (removes_dc_ || !dc_.is_idle()) remove_dc(&sample, {&sample, 1}, detail::NoInputs{});
    return sample;
  }

  template <class In> void render(std::span<T> out, const In& in) noexcept {
    if (fresh_) start(in);
    const bool direct = !removes_dc_ && dc_.is_idle();
    detail::Column<T> raw; // `out` may be one of the inputs
    follow_master(direct ? out : std::span{raw.data(), out.size()}, in);
    if (!direct) remove_dc(raw.data(), out, in);
  }

  UNDULA_DETAIL_APART T step() noexcept {
    master_.step();
    const detail::Moment wrap = master_.wrap();
    if constexpr (faded) {
      T sample{};
      play_slave({&sample, 1}, detail::NoInputs{{wrap != 0, &wrap}});
      return sample;
    } else {
      if (wrap != 0) slave_.sync(detail::scaled_double(detail::as_signed(wrap), -32));
      return slave_.next();
    }
  }

  template <class In> void follow_master(std::span<T> out, In in) noexcept {
    detail::Column<detail::Moment> moments;
    in.restarts = master_.follow(out.size(), in, moments.data());
    if constexpr (In::present) {
      detail::Column<double> hz;
      if (in.frequency) in.frequency = slave_input(in.frequency, hz.data(), out.size());
      play_slave(out, in);
    } else {
      play_slave(out, in);
    }
  }

  const double* slave_input(const double* hz, double* to, std::size_t count) noexcept {
    detail::multiply<T>(hz, ratio_.ramp.to, to, count);
    for (std::size_t i = 0; i < count && ratio_.moves(this->time() + i); ++i) {
      to[i] = detail::times<T>(hz[i], ratio_at(i + 1).from);
      retune_at_ = this->time() + count;
    }
    return to;
  }

  template <class In> void play_slave(std::span<T> out, const In& in) noexcept {
    if constexpr (faded) {
      detail::Internals::run_free(slave_, out.size(), in,
                                  [&](std::size_t done, auto& track, detail::Restarts wraps) {
                                    fade(track, wraps, &out[done]);
                                  });
    } else {
      detail::play_chunk(slave_, in, out);
    }
  }

  void fade(detail::Track<detail::Word<R>>& track, detail::Restarts wraps, T* out) noexcept {
    detail::with_widest_lanes<R>([&](auto n) UNDULA_DETAIL_INLINE_LAMBDA {
      fader_.template run<n>(slave_, track, wraps, out, [](auto sums) UNDULA_DETAIL_INLINE_LAMBDA {
        constexpr int shift = detail::level_shift(level);
        return detail::to_sample<T, shift>(sums);
      });
    });
  }

  /// Plays the past in silence, restarts and all, so that the first sample is the steady one.
  template <class In> UNDULA_DETAIL_APART void start(const In& in) noexcept {
    const auto first = this->settings_at(0, in);
    const double hz = first.frequency;
    if constexpr (requires { this->set_width(0); }) slave_.set_width(first.width);
    if constexpr (requires { this->set_position(0); }) slave_.set_position(first.position);
    master_.tune(Ramp::held(hz));
    slave_.set_frequency(detail::times<T>(hz, ratio_at(1).from));

    master_.shift(0 - ahead * master_.increment());
    detail::reset_slave(slave_, master_.since_wrap(ratio_at(1).from, Osc::latency));
    if constexpr (faded) fader_.reset();
    for (std::size_t i = 0; i < 2 * ahead; ++i) step();

    if (glides) this->use_ramps([](const Ramp& ramp) { return ramp; });
    if (glides && retune_at_ != never) tune_slave(frequency_now(), retune_at_ - this->time() > 1);
    dc_ = {};
    if (removes_dc_) dc_.start_at(dc_aim(0, in).mean);
    fresh_ = false;
  }

  // The mean.

  template <class In> void remove_dc(const T* raw, std::span<T> out, const In& in) noexcept {
    dc_.run(raw, out.data(), out.size(), [&](std::size_t i) { return dc_aim(i, in); });
  }

  template <class In>
  typename detail::DcRemover<T>::Aim dc_aim(std::size_t i, const In& in) const noexcept {
    const auto [hz, width, position] = this->settings_at(i, in);
    if (!removes_dc_) return {R{}, detail::mean_interval};
    if constexpr (detail::HasArea<Osc>) {
      const auto mean = detail::synced_mean<Osc>(master_.increment_for(hz), ratio_at(i + 1).from,
                                                 width, position);
      constexpr int point = detail::Q28::fraction_bits + detail::level_shift(level);
      return {detail::to_real<R, point>(static_cast<std::int32_t>(mean.raw)),
              detail::mean_interval};
    } else {
      return {dc_.measured_mean(), detail::whole_cycles(master_.increment_for(hz))};
    }
  }

  struct NoFader {};

  detail::Setting<T> ratio_{Ramp::held(1)};
  std::uint64_t retune_at_ = never; // the time at which the slave needs its next line
  bool fresh_ = true;
  bool removes_dc_ = false;
  detail::DcRemover<T> dc_;
  detail::Master<T, ahead> master_;
  Osc slave_;
  std::conditional_t<faded, Fader, NoFader> fader_;
};

} // namespace undula
