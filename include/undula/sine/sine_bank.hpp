#pragma once

#include <array>
#include <cassert>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>

#include <undula/sine/partial.hpp>
#include <undula/sine/recursion_lanes.hpp>

namespace undula {

/// The sum of up to `Capacity` sines, each with its own frequency, amplitude and phase. Pick it for
/// additive synthesis: it runs Gordon-Smith recursions side by side in vector lanes (Dattorro 2002,
/// Fig. 56). The cost follows the highest index in use, and a partial set to 0 Hz and amplitude 0
/// is out of use. It takes no audio-rate inputs. In `Fixed` the sum saturates.
///
///     SineBank<float, 64> bank{48000.0};
///     for (std::size_t k = 1; k <= 64; ++k) bank.set_partial(k - 1, 110.0 * k, 0.5 / k);
///     bank.process(block);
///
/// Its calls are `set_partial`, `ramp_partial`, `set_phase`, `frequency`, `reset`,
/// `set_sample_rate`, `sample_rate`, `next` and `process`. An index past the capacity fails an
/// assertion; with `NDEBUG`, the call does nothing.
template <Sample T, std::size_t Capacity> class SineBank {
  static_assert(Capacity > 0, "a SineBank needs room for a partial");
  using R = detail::Real<T>;

public:
  using sample_type = T;
  static constexpr std::size_t capacity = Capacity;
  static constexpr int latency = 0;
  static constexpr double level = 1;

  SineBank() noexcept : SineBank{detail::default_sample_rate} {}
  explicit SineBank(double sample_rate) noexcept : rate_{detail::checked_rate(sample_rate)} {
    lanes_.all_yq.fill(detail::constant<R>(1));
  }

  /// Changes the sample rate, and keeps every pitch and phase.
  void set_sample_rate(double hz) noexcept {
    const double old_rate = std::exchange(rate_, detail::checked_rate(hz, rate_));
    for (std::size_t i = 0; i < used_; ++i) {
      Partial& partial = partials_[i];
      const bool ramps = partial.amplitude != partial.target;
      partial.target = Partial::faded(partial.hz, rate_, partial.level);
      if (!ramps) partial.amplitude = partial.target;
      tune(i);
      if (auto& glide = partial.glide; glide.samples_left() > 0) {
        glide.start({glide.speed() * old_rate / rate_, partial.hz / rate_, glide.samples_left()},
                    glide.level(), partial.level);
      }
    }
  }
  [[nodiscard]] double sample_rate() const noexcept { return rate_; }

  /// Sets a partial's frequency and amplitude at once, and keeps its phase. A partial fades out
  /// over the last 2% under Nyquist, and is silent above.
  void set_partial(std::size_t index, double hz, double amplitude) noexcept {
    if (!exists(index)) return;
    end_glide(index);
    partials_[index].amplitude =
        Partial::faded(detail::finite_hz(hz), rate_, Partial::safe_amplitude(amplitude));
    ramp_partial(index, hz, amplitude);
  }

  /// Sets a partial's frequency at once, and ramps its amplitude in a straight line across the next
  /// block.
  void ramp_partial(std::size_t index, double hz, double amplitude) noexcept {
    if (!exists(index)) return;
    end_glide(index);
    Partial& partial = partials_[index];
    partial.hz = detail::finite_hz(hz);
    partial.level = Partial::safe_amplitude(amplitude);
    partial.target = Partial::faded(partial.hz, rate_, partial.level);
    ramping_ = ramping_ || partial.target != partial.amplitude;
    tune(index);
    used_ = detail::greater(used_, index + 1);
    drop_unused();
  }

  /// Ramps a partial's frequency and amplitude in straight lines. They arrive with the last of
  /// `samples` samples, however those are cut into blocks. Either call above ends the ramp.
  void ramp_partial(std::size_t index, double hz, double amplitude, std::size_t samples) noexcept {
    if (samples == 0 || !exists(index)) return set_partial(index, hz, amplitude);
    Partial& partial = partials_[index];
    auto glide = partial.glide;
    double speed = 0;
    R from{};
    if (glide.samples_left() > 0) { // The new ramp starts from where the old one has come to.
      speed = glide.speed();
      from = glide.level();
    } else { // It takes over from the recursion.
      speed = partial.hz / rate_;
      from = partial.amplitude == partial.target ? partial.level : partial.amplitude;
      const auto [sine, cosine] = read_states(index);
      glide.phase = detail::to_phase(std::atan2(sine, cosine) / (2 * detail::pi));
    }
    set_partial(index, hz, amplitude);
    glide.start({speed, partial.hz / rate_, samples}, from, partial.level);
    partial.glide = glide;
    ++gliding_count_;
    used_ = detail::greater(used_, index + 1);
    set_by_parity(lanes_.all_gains, index, R{});
  }

  /// Puts a partial at this phase, now and at every `reset`.
  void set_phase(std::size_t index, double phase_cycles) noexcept {
    if (!exists(index)) return;
    partials_[index].start_phase = detail::to_phase(phase_cycles);
    restart(index);
  }

  /// Puts every partial at its own phase plus this one.
  void reset(double phase_cycles = 0) noexcept {
    reset_phase_ = detail::to_phase(phase_cycles);
    time_ = 0;
    at_start_ = true;
    for (std::size_t i = 0; i < Capacity; ++i) restart(i);
  }

  /// The frequency in Hz that a partial really plays, or 0 if it is past Nyquist.
  [[nodiscard]] double frequency(std::size_t index) const noexcept {
    if (!exists(index)) return 0;
    if (const auto& glide = partials_[index].glide; glide.samples_left() > 0) {
      return detail::magnitude(glide.speed()) < 0.5 ? glide.speed() * rate_ : 0;
    }
    const double cycles =
        std::asin(static_cast<double>(lanes_.all_epsilon[index]) / 2) / detail::pi;
    const Partial& partial = partials_[index];
    return rate_ * (cycles + (partial.mirrored ? mirror_shift(partial.hz) : 0));
  }

  /// Gives the next sample.
  T next() noexcept {
    T sample{};
    process({&sample, 1});
    return sample;
  }

  /// Overwrites `out` with the next samples.
  void process(std::span<T> out) noexcept {
    if (out.empty()) return;
    at_start_ = false;
    begin_block(*this, out.size());
    while (!out.empty()) out = out.subspan(render(out));
  }

  /// Starts the amplitude ramps that wait for a block. `mix_into` plays a block in parts, and so
  /// first tells its whole length by this call.
  friend void begin_block(SineBank& bank, std::size_t length) noexcept {
    const bool ramps_wait = bank.ramping_ && bank.ramp_length_ == 0;
    if (ramps_wait && length > 0) bank.start_ramps(length);
  }

private:
  /// The levels are restored once in this many samples. `time_` counts up to it, so it must be
  /// even, for the sign of mirrored partials, and a whole number of chunks.
  static constexpr std::size_t restore_interval = 1024;

  using Lanes = detail::RecursionLanes<R, Capacity>;
  using Partial = detail::Partial<T>;

  static bool exists(std::size_t index) noexcept {
    assert(index < Capacity && "no such partial");
    return index < Capacity;
  }

  /// Stops running the partials at the end of the bank that are out of use.
  void drop_unused() noexcept {
    while (used_ > 0 && !partials_[used_ - 1].in_use()) --used_;
  }

  /// How far a mirrored partial lies from its recursion, in cycles a sample.
  static double mirror_shift(double frequency) noexcept { return frequency < 0 ? -0.5 : 0.5; }

  /// The factor between a partial and its recursion at the next sample.
  [[nodiscard]] double mirror_sign(std::size_t i) const noexcept {
    return partials_[i].mirrored && time_ % 2 == 1 ? -1 : 1;
  }

  /// Sets a recursion's states from the sine and cosine of its partial's phase.
  void write_states(std::size_t i, double sine, double cosine) noexcept {
    const double half_sine = static_cast<double>(lanes_.all_epsilon[i]) / 2;
    lanes_.all_y[i] = static_cast<R>(mirror_sign(i) * sine);
    lanes_.all_yq[i] = static_cast<R>(
        mirror_sign(i) * (half_sine * sine + std::sqrt(1 - half_sine * half_sine) * cosine));
  }

  /// Puts a partial at its starting phase. The phase of the last `reset` counts until the bank
  /// plays.
  void restart(std::size_t i) noexcept {
    const double cycles =
        detail::to_cycles(partials_[i].start_phase + (at_start_ ? reset_phase_ : 0));
    partials_[i].glide.phase = detail::to_phase(cycles);
    write_states(i, detail::sin_cycles(cycles), detail::cos_cycles(cycles));
  }

  /// Sets a recursion's coefficient and gain from its partial, and keeps its phase.
  void tune(std::size_t i) noexcept {
    // A slower partial stands still, so that even the square of its coefficient is a normal
    // `float`.
    constexpr double lowest_cycles = 1e-15;
    Partial& partial = partials_[i];
    partial.audible = detail::magnitude(partial.hz) < rate_ / 2;
    const bool runs = partial.audible && detail::magnitude(partial.hz) > lowest_cycles * rate_;
    const double cycles = runs ? partial.hz / rate_ : 0;
    const bool mirrored = detail::magnitude(cycles) > 0.25;
    const double recursion_cycles = mirrored ? cycles - mirror_shift(cycles) : cycles;
    const auto epsilon = static_cast<R>(2 * std::sin(detail::pi * recursion_cycles));
    if (epsilon != lanes_.all_epsilon[i] || mirrored != partial.mirrored) {
      const auto [sine, cosine] = read_states(i);
      lanes_.all_epsilon[i] = epsilon;
      partial.mirrored = mirrored;
      if (at_start_) {
        restart(i);
      } else {
        write_states(i, sine, cosine);
      }
    }
    set_by_parity(lanes_.all_gains, i, partial.amplitude);
  }

  /// Writes a partial's gain, or its slope, for even and for odd samples. The recursion is muted
  /// while the partial glides or lies past Nyquist.
  void set_by_parity(std::array<typename Lanes::Row, 2>& by_parity, std::size_t i,
                     R value) const noexcept {
    const bool recursion_sounds = partials_[i].audible && partials_[i].glide.samples_left() == 0;
    by_parity[0][i] = recursion_sounds ? value : R{};
    by_parity[1][i] = partials_[i].mirrored ? -by_parity[0][i] : by_parity[0][i];
  }

  void start_ramps(std::size_t length) noexcept {
    ramp_length_ = length;
    ramp_done_ = 0;
    const R samples = detail::to_real<R, 0>(static_cast<std::int64_t>(length));
    for (std::size_t i = 0; i < used_; ++i) {
      set_by_parity(lanes_.all_slopes, i,
                    detail::ratio(partials_[i].target - partials_[i].amplitude, samples));
    }
  }

  void end_ramps() noexcept {
    for (std::size_t i = 0; i < used_; ++i) {
      partials_[i].amplitude = partials_[i].target;
      set_by_parity(lanes_.all_gains, i, partials_[i].amplitude);
      set_by_parity(lanes_.all_slopes, i, R{});
    }
    ramping_ = false;
    ramp_length_ = 0;
    drop_unused();
  }

  /// Gives the sine and cosine of a partial's phase, from its recursion's states.
  [[nodiscard]] std::array<double, 2> read_states(std::size_t i) const noexcept {
    const double half_sine = static_cast<double>(lanes_.all_epsilon[i]) / 2;
    const double sine = mirror_sign(i) * static_cast<double>(lanes_.all_y[i]);
    return {sine, (mirror_sign(i) * static_cast<double>(lanes_.all_yq[i]) - half_sine * sine) /
                      std::sqrt(1 - half_sine * half_sine)};
  }

  /// Returns a partial that has glided to its recursion, whose second state is the cosine of half a
  /// step before. This runs inside `process`, and so works from the integer phase.
  void resume_recursion(std::size_t i) noexcept {
    using W = detail::Word<R>;
    Partial& partial = partials_[i];
    const detail::Phase mirror_step = partial.mirrored ? detail::half_cycle : 0;
    const detail::Phase phase = partial.glide.phase + time_ * mirror_step;
    const auto step =
        detail::as_signed(partial.audible ? partial.glide.last_increment() + mirror_step : 0);
    lanes_.all_y[i] = detail::sine<R>(detail::top<W>(phase));
    lanes_.all_yq[i] =
        detail::cosine<R>(detail::top<W>(phase - detail::as<detail::Phase>(step / 2)));
    partial.glide.stop();
    --gliding_count_;
    set_by_parity(lanes_.all_gains, i, partial.amplitude);
  }

  /// Cuts a partial's glide short, at the phase and amplitude that it has reached.
  void end_glide(std::size_t i) noexcept {
    Partial& partial = partials_[i];
    if (partial.glide.samples_left() == 0) return;
    partial.amplitude = Partial::faded(partial.glide.speed() * rate_, rate_, partial.glide.level());
    resume_recursion(i);
  }

  /// Renders one chunk at the start of `out`, and gives its length. A chunk ends where any glide
  /// does.
  std::size_t render(std::span<T> out) noexcept {
    std::size_t count =
        detail::lesser(out.size(), detail::chunk_length - time_ % detail::chunk_length);
    const std::size_t may_glide = gliding_count_ > 0 ? used_ : 0;
    for (const Partial& partial : std::span{partials_}.first(may_glide)) {
      if (partial.glide.samples_left() > 0)
        count = detail::lesser(count, partial.glide.samples_left());
    }
    const std::size_t time = std::exchange(time_, (time_ + count) % restore_interval);
    detail::with_widest_lanes<R>([&, count](auto n) UNDULA_DETAIL_INLINE_LAMBDA {
      detail::Column<R> sums{};
      // When every partial glides, no recursion need run.
      const std::size_t recursions = gliding_count_ < used_ ? used_ : 0;
      if (ramping_) {
        lanes_.template add_all<n, true>(recursions, sums.data(), count, time, ramp_done_);
      } else {
        lanes_.template add_all<n, false>(recursions, sums.data(), count, time, 0);
      }
      for (std::size_t i = 0; i < may_glide; ++i) {
        if (partials_[i].glide.samples_left() == 0) continue;
        partials_[i].glide.template add_to_sums<n>(sums.data(), count);
        if (partials_[i].glide.samples_left() == 0) resume_recursion(i);
      }
      constexpr std::size_t lanes = decltype(n)::value;
      detail::write_out<lanes>(out.data(), count, [&](std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
        return detail::to_sample<T>(detail::load<lanes>(&sums[i]));
      });
    });
    if (time_ == 0) lanes_.restore_levels(used_);
    if (ramping_) {
      ramp_done_ += count;
      if (ramp_done_ >= ramp_length_) end_ramps();
    }
    if (may_glide > 0) drop_unused();
    return count;
  }

  Lanes lanes_;
  std::array<Partial, Capacity> partials_{};
  double rate_;
  detail::Phase reset_phase_ = 0;
  std::size_t used_ = 0;          // one more than the highest index in use
  std::size_t time_ = 0;          // the next sample's number, modulo `restore_interval`
  std::size_t gliding_count_ = 0; // the partials whose pitch ramps
  std::size_t ramp_length_ = 0;   // the block across which amplitudes ramp; 0 until it begins
  std::size_t ramp_done_ = 0;     // the samples of that block that have played
  bool ramping_ = false;          // Some amplitude ramps, or will in the next block.
  bool at_start_ = true;          // Nothing has played since the last reset.
};

} // namespace undula
