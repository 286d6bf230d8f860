#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <utility>

#include <undula/core/delay.hpp>
#include <undula/core/history.hpp>
#include <undula/ensemble/members.hpp>

// A user's class becomes a base here, and its members may have any name.
#ifdef __GNUC__
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wshadow"
#endif

namespace undula {

/// `Osc`, with all its calls, answering every change `Samples` later in all. It starts at once, as
/// every oscillator does. Layers of equal latency stay in phase through any change of pitch:
///
///     WithLatency<Sine<float>, Saw<float>::latency> sub{48000.0};
///
/// It is mono: for a stereo `Unison`, make this its voice.
template <Oscillator Osc, int Samples>
class WithLatency
    : public Osc,
      public detail::Playable<WithLatency<Osc, Samples>, typename Osc::sample_type,
                              detail::taken_by<Osc>() | detail::width_setter_of<Osc>()> {
  static_assert(Samples >= detail::latency_of<Osc>() && Samples <= 1024,
                "WithLatency takes from the oscillator's own latency up to 1024 samples");
  using T = typename Osc::sample_type;
  using C = detail::Control<T>;
  using Front =
      detail::Playable<WithLatency, T, detail::taken_by<Osc>() | detail::width_setter_of<Osc>()>;
  friend Front;

public:
  using sample_type = T;
  using Inputs = typename Front::Inputs;
  static constexpr int latency = Samples;
  static constexpr double level = detail::level_of<Osc>();

  WithLatency() noexcept requires detail::BuildsFrom<Osc>
      : WithLatency{detail::default_sample_rate} {}

  /// Further arguments, such as a table, go to the oscillator after the rate.
  template <class... Arguments>
  requires detail::BuildsFrom<Osc, Arguments...>
  explicit WithLatency(double sample_rate, Arguments&&... arguments) noexcept
      : Osc{detail::build<Osc>(sample_rate, std::forward<Arguments>(arguments)...)},
        clock_{sample_rate} {}

  using Front::next, Front::process;
  using Front::ramp_frequency, Front::ramp_position, Front::ramp_width;
  using Front::set_frequency, Front::set_position, Front::set_width;

  void set_sample_rate(double hz) noexcept {
    Osc::set_sample_rate(hz);
    clock_.set_rate(hz);
  }

  void set_increment(double samples) noexcept requires requires(Osc o) { o.set_increment(1.0); }
  {
    Osc::set_increment(samples);
    Front::hold_frequency(Osc::frequency());
    clock_.set_hz(Osc::frequency());
  }

  void reset(double phase_cycles = 0) noexcept {
    Osc::reset(phase_cycles);
    clock_.reset(phase_cycles);
    fresh_ = true;
  }

  void sync(double fraction) noexcept requires((Inputs::taken & detail::takes::sync) != 0) {
    clock_.sync(sync_ = fraction);
    if (!fresh_) Osc::sync(fraction);
  }

  /// In [0, 1), of the sample that `next` will give.
  [[nodiscard]] double phase() const noexcept requires requires(const Osc o) { o.phase(); }
  {
    const auto ago = [this](std::size_t n) {
      return n == 0 ? clock_.bare_phase() : history_.ago(n);
    };
    const detail::Phase lag = fresh_ ? 0 : ago(own) - ago(all);
    return detail::to_fraction(detail::to_phase(Osc::phase()) - lag);
  }

private:
  static constexpr auto all = static_cast<std::size_t>(Samples);
  static constexpr auto own = static_cast<std::size_t>(detail::latency_of<Osc>());
  static constexpr std::size_t added = all - own;
  using Delay = detail::Delay<T, added>;

  void use_frequency(double hz) noexcept {
    Osc::set_frequency(hz);
    clock_.set_hz(hz);
  }
  void use_width(double width) noexcept { Osc::set_width(width); }
  void use_position(double position) noexcept { Osc::set_position(position); }

  T tick() noexcept {
    T sample{};
    modulate({&sample, 1}, {});
    return sample;
  }

  void render(std::span<T> out) noexcept {
    detail::for_chunks(out, [this](std::span<T> part) { modulate(part, {}); });
  }

  void modulate(std::span<T> out, const detail::Controls<C>& in) noexcept {
    if (fresh_) run_ahead(in);
    detail::Controls<C> motion;
    motion.frequency = in.frequency, motion.sync = in.sync;
    history_.follow(clock_, motion, out.size());
    typename Delay::Buffer buffer;
    play(buffer, out.size(), in);
    for (std::size_t i = 0; i < out.size(); ++i) out[i] = buffer[i];
  }

  void play(typename Delay::Buffer& buffer, std::size_t count,
            const detail::Controls<C>& in) noexcept {
    detail::play<Osc>(*this, {&buffer[added], count}, in);
    delay_.pass(buffer, count);
  }

  /// Fills the delay with the start of the tone, at the first value of each input.
  UNDULA_DETAIL_APART void run_ahead(const detail::Controls<C>& in) noexcept {
    const detail::HeldInputs<C> held{in};
    typename Delay::Buffer unheard;
    for (std::size_t left = added; left > 0; left -= detail::lesser(left, held.length)) {
      play(unheard, detail::lesser(left, held.length), held.controls);
    }
    if (in.frequency) clock_.set_hz(detail::widen(in.frequency[0]));
    history_.add_run(clock_.bare_phase(), clock_.increment(), all);
    clock_.shift(all * clock_.increment());
    if constexpr ((Inputs::taken & detail::takes::sync) != 0) {
      if (clock_.restart() != 0) Osc::sync(sync_);
    }
    fresh_ = false;
  }

  Delay delay_;
  detail::Clock<T> clock_; // runs beside the oscillator, to tell how far the output lags
  detail::PhaseHistory<detail::greater<std::size_t>(all, 1)> history_;
  double sync_ = 0;
  bool fresh_ = true;
};

} // namespace undula

#ifdef __GNUC__
#pragma GCC diagnostic pop
#endif
