#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <span>
#include <utility>

#include <undula/core/history.hpp>
#include <undula/ensemble/members.hpp>
#include <undula/ensemble/restart_fader.hpp>
#include <undula/sine/sine.hpp>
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
  using C = detail::Control<T>;
  using Phase = detail::Phase;
  using Fader = detail::RestartFader<R>;

public:
  static constexpr int latency = faded ? Fader::latency : Osc::latency;
  static constexpr double level =
      faded ? detail::lesser(Osc::level, detail::level_for<T>(2)) : Osc::level;

  HardSync() noexcept : HardSync{detail::default_sample_rate} {}

  /// Further arguments, such as a set, go to the slave after the rate.
  template <class... Arguments>
  requires std::constructible_from<Osc, double, Arguments...>
  explicit HardSync(double sample_rate, Arguments&&... arguments) noexcept
      : slave_{sample_rate, std::forward<Arguments>(arguments)...}, master_{sample_rate} {}

  /// Keeps pitch and phase.
  void set_sample_rate(double hz) noexcept {
    master_.set_rate(hz);
    slave_.set_sample_rate(hz);
  }
  [[nodiscard]] double sample_rate() const noexcept { return master_.rate(); }

  /// The master's.
  [[nodiscard]] double frequency() const noexcept { return master_.hz(); }

  /// The master's, in [0, 1), at the sample that `next` will give.
  [[nodiscard]] double phase() const noexcept {
    return detail::to_fraction(fresh_ || ahead == 0 ? master_.bare_phase() : history_.ago(ahead));
  }

  /// The slave's frequency over the master's, from 0 to 1024; 1 until set.
  void set_ratio(double ratio) noexcept {
    ratio_ = detail::greater(detail::limit(ratio, 1024.0), 0.0);
    use_frequency(this->given_frequency());
  }

  /// Puts the master at this phase, and the slave where it has come since the last restart.
  void reset(double phase_cycles = 0) noexcept {
    master_.reset(phase_cycles);
    slave_.reset(0);
    fresh_ = true;
  }

  /// Of a slave that plays tables. The table must outlive its use.
  template <class Table> void set_table(Table&& table) noexcept requires requires(Osc slave) {
    slave.set_table(std::forward<Table>(table));
  }
  { slave_.set_table(table); }

private:
  static constexpr auto ahead = static_cast<std::size_t>(latency);
  static constexpr int shift = detail::level_shift(level);
  using Chunk = std::array<C, detail::chunk_length>;

  void use_frequency(double hz) noexcept {
    master_.set_hz(hz);
    slave_.set_frequency(detail::tuned_by<T>(detail::finite_hz(hz), ratio_));
  }
  void use_width(double width) noexcept { slave_.set_width(width); }
  void use_position(double position) noexcept { slave_.set_position(position); }

  T tick() noexcept {
    if constexpr (!faded) {
      if (fresh_) start({});
      history_.add_run(master_.bare_phase(), master_.increment(), 1);
      master_.advance();
      const detail::Moment wrap = master_.last_wrap();
      if (wrap != 0) slave_.sync(detail::widen(detail::from_moment<C>(wrap)));
      return slave_.next();
    }
    T sample{};
    modulate({&sample, 1}, {});
    return sample;
  }

  void render(std::span<T> out) noexcept {
    detail::for_chunks(out, [this](std::span<T> part) { modulate(part, {}); });
  }

  void modulate(std::span<T> out, detail::Controls<C> in) noexcept {
    if (fresh_) start(in);
    follow_master(out, in);
  }

  void follow_master(std::span<T> out, detail::Controls<C> in) noexcept {
    const std::size_t count = out.size();
    alignas(detail::vector_alignment<C>) Chunk wraps, hz;
    detail::Controls<C> for_master;
    for_master.frequency = in.frequency, for_master.sync_out = wraps.data();
    history_.follow(master_, for_master, count);
    if (in.frequency) {
      detail::tune_by<T>(in.frequency, ratio_, hz.data(), count);
      in.frequency = hz.data();
    }
    if constexpr (faded) {
      fade(out, in, wraps.data());
    } else {
      in.sync = wraps.data();
      detail::play(slave_, out, in);
    }
  }

  void fade(std::span<T> out, const detail::Controls<C>& in, const C* wraps) noexcept {
    detail::Trace trace;
    detail::Internals::clock(slave_).run(in, out.size(), trace);
    detail::Internals::with_reader(slave_, trace, in, out.size(), [&](auto read) {
      detail::with_widest_lanes<R>([&](auto n) UNDULA_DETAIL_INLINE_LAMBDA {
        fader_.template run<n>(trace, wraps, out.size(), read,
                               [to = out.data()](auto sums, std::size_t i)
                                   UNDULA_DETAIL_INLINE_LAMBDA {
                                     detail::store(to + i, detail::to_sample<T, shift>(sums));
                                   });
      });
    });
  }

  /// The slave's cycles, times 2^32, in a part of the master's cycle.
  [[nodiscard]] Phase times_ratio(Phase part, bool backwards) const noexcept {
    const Phase cycles =
        detail::multiply_high(backwards ? -part : part, detail::fixed_point(ratio_, 32));
    return backwards ? -cycles : cycles;
  }

  /// Plays the past in silence, restarts and all, so that the first sample is the steady one.
  UNDULA_DETAIL_APART void start(const detail::Controls<C>& in) noexcept {
    fresh_ = false;
    if (in.frequency) master_.set_hz(detail::widen(in.frequency[0]));
    const bool backwards = master_.increment() >= detail::half_cycle;
    master_.shift(-(ahead * master_.increment()));
    const Phase cycles = times_ratio(master_.phase(), backwards);
    if constexpr (faded) {
      const auto& clock = detail::Internals::clock(slave_);
      const auto turns = detail::as_signed(cycles) / std::int64_t{clock.cycles()};
      fader_.reset(clock.phase() - (detail::as<Phase>(turns) << 32));
    } else { // its own clock runs ahead of the phase that it is given
      const Phase phase = (cycles - ahead * times_ratio(master_.increment(), backwards)) << 32;
      slave_.reset(std::bit_cast<double>(std::bit_cast<Phase>(1.0) | phase >> 12)); // 1 + phase
    }
    const detail::HeldInputs<C> held{in};
    std::array<T, held.length> unheard;
    for (std::size_t left = 2 * ahead; left > 0; left -= detail::lesser(left, held.length)) {
      follow_master({unheard.data(), detail::lesser(left, held.length)}, held.controls);
    }
  }

  struct NoFader {};

  Osc slave_;
  detail::Clock<T> master_;
  detail::PhaseHistory<detail::greater<std::size_t>(ahead, 1)> history_;
  std::conditional_t<faded, Fader, NoFader> fader_;
  double ratio_ = 1;
  bool fresh_ = true;
};

} // namespace undula
