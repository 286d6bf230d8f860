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

/// The sum of up to `Capacity` sines, for additive synthesis: Gordon-Smith recursions side by side
/// in vector lanes. The cost follows the highest index in use; a partial set to 0 Hz and amplitude
/// 0 is out of use. In `Fixed` the sum saturates. Dattorro 2002, Fig. 56.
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

  /// Keeps every pitch and phase.
  void set_sample_rate(double hz) noexcept {
    const double before = std::exchange(rate_, detail::checked_rate(hz, rate_));
    for (std::size_t i = 0; i < used_; ++i) {
      Partial& partial = partials_[i];
      const bool ramps = partial.amplitude != partial.goal;
      partial.goal = Partial::faded(partial.hz, rate_, partial.level);
      if (!ramps) partial.amplitude = partial.goal;
      tune(i);
      if (auto& glide = partial.glide; glide.left() > 0) {
        glide.start({glide.speed() * before / rate_, partial.hz / rate_, glide.left()},
                    glide.level(), partial.level);
      }
    }
  }
  [[nodiscard]] double sample_rate() const noexcept { return rate_; }

  /// Keeps the partial's phase. It fades over the last 2% under Nyquist, and is then silent.
  void set_partial(std::size_t index, double hz, double amplitude) noexcept {
    if (!exists(index)) return;
    end_glide(index);
    partials_[index].amplitude =
        Partial::faded(detail::finite_hz(hz), rate_, Partial::safe(amplitude));
    ramp_partial(index, hz, amplitude);
  }

  /// The same, but the amplitude moves in a straight line across the next block.
  void ramp_partial(std::size_t index, double hz, double amplitude) noexcept {
    if (!exists(index)) return;
    end_glide(index);
    Partial& partial = partials_[index];
    partial.hz = detail::finite_hz(hz);
    partial.level = Partial::safe(amplitude);
    partial.goal = Partial::faded(partial.hz, rate_, partial.level);
    ramping_ = ramping_ || partial.goal != partial.amplitude;
    tune(index);
    used_ = detail::greater(used_, index + 1);
    release();
  }

  /// Moves pitch and amplitude in straight lines, and arrives with the last of so many `samples`,
  /// however they are asked for. Either call above ends it.
  void ramp_partial(std::size_t index, double hz, double amplitude, std::size_t samples) noexcept {
    if (samples == 0 || !exists(index)) return set_partial(index, hz, amplitude);
    Partial& partial = partials_[index];
    auto glide = partial.glide;
    const bool glides = glide.left() > 0;
    const double speed = glides ? glide.speed() : partial.hz / rate_;
    const R from = glides                              ? glide.level()
                   : partial.amplitude == partial.goal ? partial.level
                                                       : partial.amplitude;
    if (!glides) {
      const auto [sine, cosine] = read(index);
      glide.phase = detail::to_phase(std::atan2(sine, cosine) / (2 * detail::pi));
    }
    set_partial(index, hz, amplitude);
    glide.start({speed, partial.hz / rate_, samples}, from, partial.level);
    partial.glide = glide, ++gliding_;
    used_ = detail::greater(used_, index + 1);
    spread(lanes_.all_gains, index, R{});
  }

  /// Puts a partial at this phase, now and at every `reset`.
  void set_phase(std::size_t index, double phase_cycles) noexcept {
    if (!exists(index)) return;
    partials_[index].start = detail::to_phase(phase_cycles);
    restart(index);
  }

  /// Puts every partial at its own phase plus this one.
  void reset(double phase_cycles = 0) noexcept {
    start_ = detail::to_phase(phase_cycles);
    time_ = 0;
    fresh_ = true;
    for (std::size_t i = 0; i < Capacity; ++i) restart(i);
  }

  /// What a partial really plays; 0 if it is past Nyquist.
  [[nodiscard]] double frequency(std::size_t index) const noexcept {
    if (!exists(index)) return 0;
    if (const auto& glide = partials_[index].glide; glide.left() > 0) {
      return detail::magnitude(glide.speed()) < 0.5 ? glide.speed() * rate_ : 0;
    }
    const double cycles =
        std::asin(static_cast<double>(lanes_.all_epsilon[index]) / 2) / detail::pi;
    const Partial& partial = partials_[index];
    return rate_ * (cycles + (!partial.mirrored ? 0 : partial.hz < 0 ? -0.5 : 0.5));
  }

  T next() noexcept {
    T sample{};
    process({&sample, 1});
    return sample;
  }

  void process(std::span<T> out) noexcept {
    if (out.empty()) return;
    fresh_ = false;
    begin_block(*this, out.size());
    while (!out.empty()) out = out.subspan(render(out));
  }

  /// `mix_into` plays a block in parts, and first tells its whole length.
  friend void begin_block(SineBank& bank, std::size_t length) noexcept {
    if (bank.ramping_ && bank.ramp_length_ == 0 && length > 0) bank.start_ramps(length);
  }

private:
  static constexpr std::size_t restore_interval = 1024;

  using Lanes = detail::RecursionLanes<R, Capacity>;
  using Partial = detail::Partial<T>;

  static bool exists(std::size_t index) noexcept {
    assert(index < Capacity && "no such partial");
    return index < Capacity;
  }

  void release() noexcept {
    while (used_ > 0 && !partials_[used_ - 1].in_use()) --used_;
  }

  [[nodiscard]] double sign(std::size_t i) const noexcept {
    return partials_[i].mirrored && time_ % 2 == 1 ? -1 : 1;
  }

  void write(std::size_t i, double sine, double cosine) noexcept {
    const double half = static_cast<double>(lanes_.all_epsilon[i]) / 2;
    lanes_.all_y[i] = static_cast<R>(sign(i) * sine);
    lanes_.all_yq[i] =
        static_cast<R>(sign(i) * (half * sine + std::sqrt(1 - half * half) * cosine));
  }

  void restart(std::size_t i) noexcept {
    const double cycles = detail::to_cycles(partials_[i].start + (fresh_ ? start_ : 0));
    partials_[i].glide.phase = detail::to_phase(cycles);
    write(i, detail::sin_cycles(cycles), detail::cos_cycles(cycles));
  }

  void tune(std::size_t i) noexcept {
    Partial& partial = partials_[i];
    partial.audible = detail::magnitude(partial.hz) < rate_ / 2;
    const double cycles =
        partial.audible && detail::magnitude(partial.hz) > 1e-15 * rate_ ? partial.hz / rate_ : 0;
    const bool mirrored = detail::magnitude(cycles) > 0.25;
    const double run = mirrored ? cycles - (cycles < 0 ? -0.5 : 0.5) : cycles;
    const auto epsilon = static_cast<R>(2 * std::sin(detail::pi * run));
    if (epsilon != lanes_.all_epsilon[i] || mirrored != partial.mirrored) {
      const auto [sine, cosine] = read(i);
      lanes_.all_epsilon[i] = epsilon;
      partial.mirrored = mirrored;
      fresh_ ? restart(i) : write(i, sine, cosine);
    }
    spread(lanes_.all_gains, i, partial.amplitude);
  }

  void spread(std::array<typename Lanes::Row, 2>& by_parity, std::size_t i,
              R value) const noexcept {
    by_parity[0][i] = partials_[i].audible && partials_[i].glide.left() == 0 ? value : R{};
    by_parity[1][i] = partials_[i].mirrored ? -by_parity[0][i] : by_parity[0][i];
  }

  void start_ramps(std::size_t length) noexcept {
    ramp_length_ = length, ramp_done_ = 0;
    const R samples = detail::to_real<R, 0>(static_cast<std::int64_t>(length));
    for (std::size_t i = 0; i < used_; ++i) {
      spread(lanes_.all_slopes, i,
             detail::ratio(partials_[i].goal - partials_[i].amplitude, samples));
    }
  }

  void end_ramps() noexcept {
    for (std::size_t i = 0; i < used_; ++i) {
      spread(lanes_.all_gains, i, partials_[i].amplitude = partials_[i].goal);
      spread(lanes_.all_slopes, i, R{});
    }
    ramping_ = false, ramp_length_ = 0;
    release();
  }

  /// The partial's sine and cosine, from its two states.
  [[nodiscard]] std::array<double, 2> read(std::size_t i) const noexcept {
    const double half = static_cast<double>(lanes_.all_epsilon[i]) / 2;
    const double sine = sign(i) * static_cast<double>(lanes_.all_y[i]);
    return {sine, (sign(i) * static_cast<double>(lanes_.all_yq[i]) - half * sine) /
                      std::sqrt(1 - half * half)};
  }

  /// Hands a partial that has glided back to its recursion, whose second state is the cosine of
  /// half a step before.
  void land(std::size_t i) noexcept {
    using W = detail::Word<R>;
    Partial& partial = partials_[i];
    const detail::Phase turn = partial.mirrored ? detail::half_cycle : 0;
    const detail::Phase phase = partial.glide.phase + time_ * turn;
    const auto step =
        detail::as_signed(partial.audible ? partial.glide.last_increment() + turn : 0);
    lanes_.all_y[i] = detail::sine<R>(detail::top<W>(phase));
    lanes_.all_yq[i] =
        detail::cosine<R>(detail::top<W>(phase - detail::as<detail::Phase>(step / 2)));
    partial.glide.stop(), --gliding_;
    spread(lanes_.all_gains, i, partial.amplitude);
  }

  /// Leaves a partial where its glide has brought it.
  void end_glide(std::size_t i) noexcept {
    Partial& partial = partials_[i];
    if (partial.glide.left() == 0) return;
    partial.amplitude = Partial::faded(partial.glide.speed() * rate_, rate_, partial.glide.level());
    land(i);
  }

  /// A chunk, which ends where a glide does. Gives its length.
  std::size_t render(std::span<T> out) noexcept {
    std::size_t count =
        detail::lesser(out.size(), detail::chunk_length - time_ % detail::chunk_length);
    const std::size_t watched = gliding_ > 0 ? used_ : 0;
    for (const Partial& partial : std::span{partials_}.first(watched)) {
      if (partial.glide.left() > 0) count = detail::lesser(count, partial.glide.left());
    }
    const std::size_t time = std::exchange(time_, (time_ + count) % restore_interval);
    detail::with_widest_lanes<R>([&, count](auto n) UNDULA_DETAIL_INLINE_LAMBDA {
      detail::Column<R> sums{};
      const std::size_t held = gliding_ < used_ ? used_ : 0;
      ramping_ ? lanes_.template add_all<n, true>(held, sums.data(), count, time, ramp_done_)
               : lanes_.template add_all<n, false>(held, sums.data(), count, time, 0);
      for (std::size_t i = 0; i < watched; ++i) {
        if (partials_[i].glide.left() == 0) continue;
        partials_[i].glide.template add_to_sums<n>(sums.data(), count);
        if (partials_[i].glide.left() == 0) land(i);
      }
      constexpr std::size_t lanes = decltype(n)::value;
      detail::write_out<lanes>(out.data(), count, [&](std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
        return detail::to_sample<T>(detail::load<lanes>(&sums[i]));
      });
    });
    if (time_ == 0) lanes_.restore_levels(used_);
    if (ramping_ && (ramp_done_ += count) >= ramp_length_) end_ramps();
    if (watched > 0) release();
    return count;
  }

  Lanes lanes_;
  std::array<Partial, Capacity> partials_{};
  double rate_;
  detail::Phase start_ = 0;
  std::size_t used_ = 0;
  std::size_t time_ = 0;
  std::size_t gliding_ = 0;     // partials
  std::size_t ramp_length_ = 0; // of the block across which amplitudes ramp
  std::size_t ramp_done_ = 0;
  bool ramping_ = false;
  bool fresh_ = true;
};

} // namespace undula
