#pragma once

#include <concepts>
#include <cstddef>
#include <span>
#include <utility>

#include <undula/core/delay.hpp>
#include <undula/ensemble/members/ensemble_controls.hpp>
#include <undula/ensemble/members/playing.hpp>
#include <undula/ensemble/members/settings.hpp>
#include <undula/ensemble/members/wrapper.hpp>
#include <undula/ensemble/sync/master.hpp>

// A user's class becomes a base here, and its members may have any name.
#ifdef __GNUC__
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wshadow"
#endif

namespace undula {

/// `Osc` with a latency of `Samples` in all, from its own up to 1024. Two oscillators of unequal
/// latency hear a change of pitch at different times, and are out of phase from then on. Pick this
/// to layer one with the other.
///
///     Saw<float> saw{48000.0};
///     WithLatency<Sine<float>, Saw<float>::latency> sub{48000.0};
///     sub.set_frequency(55.0);
///
/// Unlike a plain delay it starts at once, as every oscillator does: only changes come late. It is
/// mono, so for a stereo `Unison`, make this the voice.
///
/// It has every call of `Osc` but a stereo `process`. Each setter is heard after the whole latency,
/// `set_shape` too, or from the first sample if the note has not started. These calls are its own:
///
///     WithLatency{sample_rate, arguments of Osc...}  set_sample_rate(hz)
///     set_frequency(hz)  reset(cycles)  next()  process(out)  latency  level
///
/// and so are these, where `Osc` has them:
///
///     ramp_frequency(hz, samples)  set_increment(samples)
///     set_width(width)  ramp_width(width, samples)
///     set_position(position)  ramp_position(position, samples)
///     set_ratio(ratio)  ramp_ratio(ratio, samples)
///     sync(fraction)  phase()  second_output()  process(out, inputs)
template <Oscillator Osc, int Samples>
class WithLatency
    : public detail::Wrapper<Osc>,
      public detail::EnsembleControls<WithLatency<Osc, Samples>, Osc, detail::controls_of<Osc>> {
  static_assert(Samples >= detail::latency_of<Osc>() && Samples <= 1024,
                "WithLatency takes from the oscillator's own latency up to 1024 samples");

  // The ramps are kept in `Controls`, and not only in the oscillator, so that they can wait while
  // the delay is filled. `Osc` may have the same names, and so each is qualified.
  using Controls = detail::EnsembleControls<WithLatency, Osc, detail::controls_of<Osc>>;
  friend typename Controls::Playable;
  using T = typename Osc::sample_type;
  using Ramp = detail::Ramp;
  using detail::Wrapper<Osc>::inner;
  static constexpr bool has_phase_call = requires(const Osc o) { o.phase(); };
  static constexpr bool has_second_output = requires(const Osc o) { o.second_output(); };
  static constexpr bool has_increment_setter = requires(Osc o) { o.set_increment(1.0); };

public:
  using sample_type = T;
  using Inputs = typename Controls::Inputs;
  static constexpr int latency = Samples;

  WithLatency() noexcept requires detail::BuildsFrom<Osc>
      : WithLatency{detail::default_sample_rate} {}

  /// Further arguments, such as a table, go to the oscillator after the rate.
  template <class... Arguments>
  requires detail::BuildsFrom<Osc, Arguments...>
  explicit WithLatency(double sample_rate, Arguments&&... arguments) noexcept
      : detail::Wrapper<Osc>{sample_rate, std::forward<Arguments>(arguments)...},
        phase_follower_{sample_rate} {}

  using Controls::next;
  using Controls::process;
  using Controls::ramp_frequency;
  using Controls::ramp_position;
  using Controls::ramp_ratio;
  using Controls::ramp_width;
  using Controls::set_frequency;
  using Controls::set_position;
  using Controls::set_ratio;
  using Controls::set_width;
  using Controls::sync;

  /// Sets the sample rate, and keeps pitch and phase.
  void set_sample_rate(double hz) noexcept {
    inner().set_sample_rate(hz);
    phase_follower_.set_rate(hz);
    Controls::reapply(detail::Frequency{});
  }

  /// A user's `set_ratio` that has no ramp is passed on as it is.
  template <class... Arguments>
  requires(!detail::RampsRatio<Osc> && requires(Osc o, Arguments&&... values) {
    o.set_ratio(std::forward<Arguments>(values)...);
  }) decltype(auto) set_ratio(Arguments&&... values) noexcept {
    return inner().set_ratio(std::forward<Arguments>(values)...);
  }

  /// Tunes a wavetable by its increment, and ends any ramp of the frequency.
  void set_increment(double samples) noexcept requires has_increment_setter {
    inner().set_increment(samples);
    const Ramp hz = Ramp::held(inner().frequency());
    Controls::ramps_.start(detail::Frequency{}, hz);
    phase_follower_.follow(detail::Frequency{}, hz);
  }

  /// Starts a new note at this phase. The settings stay.
  void reset(double phase_cycles = 0) noexcept {
    inner().reset(phase_cycles);
    phase_follower_.reset(phase_cycles);
    Controls::start_afresh();
  }

  /// The phase of the sample that `next` will give, in [0, 1).
  [[nodiscard]] double phase() const noexcept requires has_phase_call {
    const detail::Phase in_delay = Controls::is_fresh() ? 0
                                                        : phase_follower_.ago(inner_latency) -
                                                              phase_follower_.ago(whole_latency);
    return detail::to_fraction(detail::to_phase(inner().phase()) - in_delay);
  }

  /// A recursion's second output, beside the sample that `next` will give.
  [[nodiscard]] T second_output() const noexcept requires has_second_output {
    if constexpr (added_latency > 0) {
      if (!Controls::is_fresh()) return second_output_delay_.oldest();
    }
    return inner().second_output();
  }

  /// `HardSync` starts a note through this.
  friend void reset_after(WithLatency& slave, detail::SinceWrap since) noexcept {
    slave.reset(since.cycles);
    detail::reset_slave(slave.inner(), since);
  }

private:
  using Controls::follows_ramps;
  static constexpr std::size_t longest_ramped_chunk = detail::long_chunk_length;
  static constexpr auto whole_latency = static_cast<std::size_t>(Samples);
  static constexpr auto inner_latency = static_cast<std::size_t>(detail::latency_of<Osc>());
  static constexpr std::size_t added_latency = whole_latency - inner_latency;

  template <class S> void apply(S setting, const Ramp& ramp) noexcept {
    detail::pass_setting(inner(), setting, ramp);
    if constexpr (std::same_as<S, detail::Frequency>) {
      Controls::ramps_.end_line_after(setting, phase_follower_.follow(setting, ramp));
    }
  }

  /// Fills the delay with the start of the tone, with each input held at its first value.
  template <class In> void pre_roll([[maybe_unused]] In in) noexcept {
    if constexpr (In::present) {
      in.restart = detail::no_restart;
      in.sync_out = nullptr;
      T unheard;
      for (std::size_t i = 0; i != added_latency; ++i) play_delayed_chunk({&unheard, 1}, in);
    } else {
      for (std::size_t i = 0; i != added_latency; ++i) play_delayed_sample(detail::no_restart);
    }
    for (std::size_t i = 0; i != whole_latency; ++i) phase_follower_.step();
  }

  T tick(detail::SyncTime restart = detail::no_restart) noexcept {
    phase_follower_.step(restart);
    return play_delayed_sample(restart);
  }

  template <class In> void render(std::span<T> out, const In& in) noexcept {
    phase_follower_.run(out.size(), in, [](const auto& /*chunk*/) {});
    play_delayed_chunk(out, in);
  }

  UNDULA_DETAIL_NOINLINE T play_delayed_sample(detail::SyncTime restart) noexcept {
    if constexpr (has_second_output) second_output_delay_.next(inner().second_output());
    return output_delay_.next(detail::play_sample(inner(), restart));
  }

  template <class In> void play_delayed_chunk(std::span<T> out, const In& in) noexcept {
    if constexpr (has_second_output) {
      // The second output can be read only between single samples.
      for (std::size_t i = 0; i < out.size(); ++i) {
        if (in.frequency) inner().set_frequency(in.frequency[i]);
        out[i] = play_delayed_sample(detail::no_restart);
      }
    } else {
      typename detail::Delay<T, added_latency>::Buffer buffer;
      detail::play_chunk(inner(), in, {&buffer[added_latency], out.size()});
      output_delay_.pass(buffer, out.size());
      detail::sweep<detail::native_lanes<T>>(out.size(), [&](auto n, std::size_t i) {
        detail::store(&out[i], detail::load<n>(&buffer[i]));
      });
    }
  }

  detail::Delay<T, added_latency> output_delay_;
  detail::Delay<T, has_second_output ? added_latency : 0> second_output_delay_;

  /// This accumulator runs beside the oscillator, to tell how much phase lies in the delay.
  detail::Master<T, whole_latency> phase_follower_;
};

template <class Osc, int Samples>
inline constexpr bool detail::is_ours<WithLatency<Osc, Samples>> = detail::is_ours<Osc>;

} // namespace undula

#ifdef __GNUC__
#pragma GCC diagnostic pop
#endif
