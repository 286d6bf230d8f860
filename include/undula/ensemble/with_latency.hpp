#pragma once

#include <cstddef>
#include <span>
#include <utility>

#include <undula/core/delay.hpp>
#include <undula/ensemble/master.hpp>
#include <undula/ensemble/wrapper.hpp>

// A user's class becomes a base here, and its members may have any name.
#ifdef __GNUC__
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wshadow"
#endif

namespace undula {

namespace detail {

template <class Osc>
inline constexpr unsigned
    delayed_inputs = taken_by<Osc>() | width_setter_of<Osc>() | ratio_of<Osc>();

} // namespace detail

/// `Osc`, with all its calls, answering every change `Samples` later in all. It starts at once, as
/// every oscillator does. Layers of equal latency stay in phase through any change of pitch:
///
///     WithLatency<Sine<float>, Saw<float>::latency> sub{48000.0};
///
/// It is mono: for a stereo `Unison`, make this its voice.
template <Oscillator Osc, int Samples>
class WithLatency : public detail::Wrapper<Osc>,
                    public detail::Playable<WithLatency<Osc, Samples>, typename Osc::sample_type,
                                            detail::delayed_inputs<Osc>> {
  static_assert(Samples >= detail::latency_of<Osc>() && Samples <= 1024,
                "WithLatency takes from the oscillator's own latency up to 1024 samples");
  using T = typename Osc::sample_type;
  using Ramp = detail::Ramp;
  using Front = detail::Playable<WithLatency, T, detail::delayed_inputs<Osc>>;
  friend Front;
  using detail::Wrapper<Osc>::inner;
  static constexpr bool has_second_output = requires(const Osc o) { o.second_output(); };

public:
  using sample_type = T;
  using Inputs = typename Front::Inputs;
  static constexpr int latency = Samples;

  WithLatency() noexcept requires detail::BuildsFrom<Osc>
      : WithLatency{detail::default_sample_rate} {}

  /// Further arguments, such as a table, go to the oscillator after the rate.
  template <class... Arguments>
  requires detail::BuildsFrom<Osc, Arguments...>
  explicit WithLatency(double sample_rate, Arguments&&... arguments) noexcept
      : detail::Wrapper<Osc>{sample_rate, std::forward<Arguments>(arguments)...},
        accumulator_{sample_rate} {}

  using Front::next, Front::process, Front::sync;
  using Front::ramp_frequency, Front::ramp_position, Front::ramp_width;
  using Front::set_frequency, Front::set_position, Front::set_width;

  void set_sample_rate(double hz) noexcept {
    inner().set_sample_rate(hz);
    accumulator_.set_rate(hz);
    Front::reapply(detail::Frequency{});
  }

  // A ratio's ramp is kept here like the others, so that it waits while the delay is filled.
  void set_ratio(double ratio) noexcept requires detail::RampsRatio<Osc> {
    Front::start_ramp(detail::Ratio{}, Ramp::held(ratio));
  }
  void ramp_ratio(double ratio, std::size_t samples) noexcept requires detail::RampsRatio<Osc> {
    using detail::Ratio;
    Front::ramp_between(Ratio{}, Ratio::limited(Front::ramps_.rest(Ratio{}).from),
                        Ratio::limited(ratio), samples);
  }

  /// A user's `set_ratio` that has no ramp is passed on as it is.
  template <class... Arguments>
  requires(!detail::RampsRatio<Osc> && requires(Osc o, Arguments&&... values) {
    o.set_ratio(std::forward<Arguments>(values)...);
  }) decltype(auto) set_ratio(Arguments&&... values) noexcept {
    return inner().set_ratio(std::forward<Arguments>(values)...);
  }

  void set_increment(double samples) noexcept requires requires(Osc o) { o.set_increment(1.0); }
  {
    inner().set_increment(samples);
    Front::ramps_.start(detail::Frequency{}, detail::Ramp::held(inner().frequency()));
    accumulator_.follow(detail::Frequency{}, Ramp::held(inner().frequency()));
  }

  void reset(double phase_cycles = 0) noexcept {
    inner().reset(phase_cycles);
    accumulator_.reset(phase_cycles);
    Front::start_afresh();
  }

  /// In [0, 1), of the sample that `next` will give.
  [[nodiscard]] double phase() const noexcept requires requires(const Osc o) { o.phase(); }
  {
    const detail::Phase lag = Front::is_fresh() ? 0 : accumulator_.ago(own) - accumulator_.ago(all);
    return detail::to_fraction(detail::to_phase(inner().phase()) - lag);
  }

  /// Of a recursion, beside the sample that `next` will give.
  [[nodiscard]] T second_output() const noexcept requires has_second_output {
    if constexpr (added > 0) {
      if (!Front::is_fresh()) return seconds_.oldest();
    }
    return inner().second_output();
  }

  friend void reset_after(WithLatency& slave, detail::SinceWrap since) noexcept {
    slave.reset(since.cycles);
    detail::reset_slave(slave.inner(), since);
  }

private:
  static constexpr bool follows_ramps = detail::TakesRamps<Osc>;
  static constexpr std::size_t longest_ramped_chunk = detail::chunk_length;
  static constexpr auto all = static_cast<std::size_t>(Samples);
  static constexpr auto own = static_cast<std::size_t>(detail::latency_of<Osc>());
  static constexpr std::size_t added = all - own;

  template <class S> void apply(S setting, const Ramp& ramp) noexcept {
    detail::give(inner(), setting, ramp);
    if constexpr (std::same_as<S, detail::Frequency>)
      Front::ramps_.end_line_after(setting, accumulator_.follow(setting, ramp));
  }

  /// Fills the delay with the start of the tone.
  template <class In> void pre_roll([[maybe_unused]] In in) noexcept {
    for (std::size_t i = 0; i != added; ++i) {
      if constexpr (In::present) {
        T unheard;
        in.restart = 0, in.sync_out = nullptr;
        play_delayed({&unheard, 1}, in);
      } else {
        step(0);
      }
    }
    for (std::size_t i = 0; i != all; ++i) accumulator_.step();
  }

  T tick(detail::SyncTime restart = 0) noexcept {
    accumulator_.step(restart);
    return step(restart);
  }

  UNDULA_DETAIL_NOINLINE T step(detail::SyncTime restart) noexcept {
    if constexpr (has_second_output) seconds_.next(inner().second_output());
    return delay_.next(detail::play_sample(inner(), restart));
  }

  template <class In> void render(std::span<T> out, const In& in) noexcept {
    accumulator_.run(out.size(), in, [](const auto& /*track*/) {});
    play_delayed(out, in);
  }

  template <class In> void play_delayed(std::span<T> out, const In& in) noexcept {
    if constexpr (has_second_output) {
      for (std::size_t i = 0; i < out.size(); ++i) {
        if (in.frequency) inner().set_frequency(in.frequency[i]);
        out[i] = step(0);
      }
    } else {
      typename decltype(delay_)::Buffer buffer;
      detail::play_chunk(inner(), in, {&buffer[added], out.size()});
      delay_.pass(buffer, out.size());
      detail::sweep<detail::native_lanes<T>>(out.size(), [&](auto n, std::size_t i) {
        detail::store(&out[i], detail::load<n>(&buffer[i]));
      });
    }
  }

  detail::Delay<T, added> delay_;
  detail::Delay<T, has_second_output ? added : 0> seconds_;
  detail::Master<T, all>
      accumulator_; // runs beside the oscillator, to tell how far the output lags
};

template <class Osc, int Samples>
inline constexpr bool detail::is_ours<WithLatency<Osc, Samples>> = detail::is_ours<Osc>;

} // namespace undula

#ifdef __GNUC__
#pragma GCC diagnostic pop
#endif
