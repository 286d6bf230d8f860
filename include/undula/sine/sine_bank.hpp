#pragma once

#include <array>
#include <cassert>
#include <cmath>
#include <cstddef>
#include <span>

#include <undula/core/inputs.hpp>
#include <undula/core/phase.hpp>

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
    yq_.fill(detail::constant<R>(1));
  }

  /// Keeps every pitch and phase.
  void set_sample_rate(double hz) noexcept {
    rate_ = detail::checked_rate(hz, rate_);
    for (std::size_t i = 0; i < used_; ++i) {
      Partial& partial = partials_[i];
      const bool ramps = partial.amplitude != partial.goal;
      partial.goal = faded(partial.hz, partial.level);
      if (!ramps) partial.amplitude = partial.goal;
      tune(i);
    }
  }
  [[nodiscard]] double sample_rate() const noexcept { return rate_; }

  /// Keeps the partial's phase. It fades over the last 2% under Nyquist, and is then silent.
  void set_partial(std::size_t index, double hz, double amplitude) noexcept {
    if (!exists(index)) return;
    partials_[index].amplitude = faded(detail::finite_hz(hz), safe_amplitude(amplitude));
    ramp_partial(index, hz, amplitude);
  }

  /// The same, but the amplitude moves in a straight line across the next block.
  void ramp_partial(std::size_t index, double hz, double amplitude) noexcept {
    if (!exists(index)) return;
    Partial& partial = partials_[index];
    partial.hz = detail::finite_hz(hz);
    partial.level = safe_amplitude(amplitude);
    partial.goal = faded(partial.hz, partial.level);
    ramping_ = ramping_ || partial.goal != partial.amplitude;
    tune(index);
    used_ = detail::greater(used_, index + 1);
    release();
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
    const double cycles = std::asin(static_cast<double>(epsilon_[index]) / 2) / detail::pi;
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
    if (ramping_) start_ramps(out.size());
    for (std::size_t done = 0; done < out.size();) {
      const auto part =
          out.subspan(done, detail::lesser(out.size() - done,
                                           detail::chunk_length - time_ % detail::chunk_length));
      detail::with_widest_lanes<R>([this, part, done](auto n) UNDULA_DETAIL_INLINE_LAMBDA {
        ramping_ ? render<n, true>(part, done) : render<n, false>(part, done);
      });
      done += part.size();
      time_ = (time_ + part.size()) % restore_interval;
      if (time_ == 0) restore_levels();
    }
    if (ramping_) end_ramps();
  }

private:
  static constexpr std::size_t restore_interval = 1024;

  // One recursion waits on itself for two multiplies a sample; six keep the multipliers busy.
  // AVX-512 has the registers for eight.
  template <std::size_t N> static constexpr std::size_t in_flight = N * sizeof(R) == 64 ? 8 : 6;

  struct alignas(16) Column : std::array<R, (Capacity + detail::most_lanes - 1) /
                                                detail::most_lanes * detail::most_lanes> {};

  /// The recursion is ill-conditioned near Nyquist, so a partial above a quarter of the rate is
  /// `mirrored`: it runs half the rate lower, and its odd samples are negated.
  struct Partial {
    double hz = 0;
    detail::Phase start = 0;
    R level{}; ///< as it was set. The next two are with its fade
    R amplitude{};
    R goal{};
    bool mirrored = false;
    bool audible = true;
  };

  static bool exists(std::size_t index) noexcept {
    assert(index < Capacity && "no such partial");
    return index < Capacity;
  }

  static R safe_amplitude(double amplitude) noexcept {
    const double held = detail::limit(amplitude, detail::is_fixed<T> ? 32 : 1e6);
    return static_cast<R>(detail::magnitude(held) < 1e-15 ? 0 : held);
  }

  [[nodiscard]] R faded(double hz, R level_set) const noexcept {
    const double room = (1 - 2 * detail::magnitude(hz) / rate_) / 0.02;
    return room >= 1 ? level_set
                     : safe_amplitude(static_cast<double>(level_set) * detail::greater(room, 0.0));
  }

  void release() noexcept {
    for (; used_ > 0; --used_) {
      const Partial& last = partials_[used_ - 1];
      const bool moves =
          detail::magnitude_bits(last.hz) != 0; // by integers: a ramp ends in `process`
      if (moves || last.amplitude != R{} || last.goal != R{}) break;
    }
  }

  [[nodiscard]] double sign(std::size_t i) const noexcept {
    return partials_[i].mirrored && time_ % 2 == 1 ? -1 : 1;
  }

  void write(std::size_t i, double sine, double cosine) noexcept {
    const double half = static_cast<double>(epsilon_[i]) / 2;
    y_[i] = static_cast<R>(sign(i) * sine);
    yq_[i] = static_cast<R>(sign(i) * (half * sine + std::sqrt(1 - half * half) * cosine));
  }

  void restart(std::size_t i) noexcept {
    const double cycles = detail::to_cycles(partials_[i].start + (fresh_ ? start_ : 0));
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
    if (epsilon != epsilon_[i] || mirrored != partial.mirrored) {
      const double half = static_cast<double>(epsilon_[i]) / 2;
      const double sine = sign(i) * static_cast<double>(y_[i]);
      const double cosine =
          (sign(i) * static_cast<double>(yq_[i]) - half * sine) / std::sqrt(1 - half * half);
      epsilon_[i] = epsilon;
      partial.mirrored = mirrored;
      fresh_ ? restart(i) : write(i, sine, cosine);
    }
    spread(gains_, i, partial.amplitude);
  }

  void spread(std::array<Column, 2>& by_parity, std::size_t i, R value) const noexcept {
    by_parity[0][i] = partials_[i].audible ? value : R{};
    by_parity[1][i] = partials_[i].mirrored ? -by_parity[0][i] : by_parity[0][i];
  }

  void start_ramps(std::size_t length) noexcept {
    const R samples = detail::to_real<R, 0>(static_cast<std::int64_t>(length));
    for (std::size_t i = 0; i < used_; ++i) {
      spread(slopes_, i, detail::ratio(partials_[i].goal - partials_[i].amplitude, samples));
    }
  }

  void end_ramps() noexcept {
    for (std::size_t i = 0; i < used_; ++i) {
      spread(gains_, i, partials_[i].amplitude = partials_[i].goal);
      spread(slopes_, i, R{});
    }
    ramping_ = false;
    release();
  }

  /// Rounding makes each level wander. The recursion keeps y^2 + yq^2 - epsilon y yq, and one step
  /// of Newton's method brings that back to its value at level 1.
  void restore_levels() noexcept {
    using detail::constant;
    detail::sweep<detail::native_lanes<R>>(used_, [this](auto n, std::size_t i) {
      const auto y = detail::load<n>(&y_[i]);
      const auto yq = detail::load<n>(&yq_[i]);
      const auto epsilon = detail::load<n>(&epsilon_[i]);
      const auto unit = -epsilon * epsilon * constant<R>(0.25) + constant<R>(1);
      const auto lack = detail::ratio(unit - (y * y + yq * yq - epsilon * y * yq), unit + unit);
      detail::store(&y_[i], y + y * lack);
      detail::store(&yq_[i], yq + yq * lack);
    });
  }

  template <std::size_t N, bool Ramping>
  UNDULA_DETAIL_INLINE void render(std::span<T> out, std::size_t done) noexcept {
    alignas(detail::vector_alignment<R>) std::array<R, detail::chunk_length * N> sums;
    for (std::size_t n = 0; n < out.size(); ++n) detail::store(&sums[n * N], detail::Lanes<R, N>{});
    std::size_t first = 0;
    const auto add_groups = [&](auto vectors) UNDULA_DETAIL_INLINE_LAMBDA {
      for (; first + (vectors - 1) * N < used_; first += vectors * N) {
        add<N, Ramping, vectors>(first, sums.data(), out.size(), done);
      }
    };
    add_groups(detail::Count<in_flight<N>>{});
    add_groups(detail::Count<in_flight<N> / 2>{});
    add_groups(detail::Count<2>{});
    add_groups(detail::Count<1>{});
    for (std::size_t n = 0; n < out.size(); ++n) {
      out[n] = detail::to_sample<T>(detail::sum(detail::load<N>(&sums[n * N])));
    }
  }

  /// Adds `count` samples of `Vectors` vectors of partials, each lane to its own sum.
  template <std::size_t N, bool Ramping, std::size_t Vectors>
  UNDULA_DETAIL_INLINE void add(std::size_t first, R* sums, std::size_t count,
                                std::size_t done) noexcept {
    // Copies, since the object itself may lie across the boundaries of vectors.
    using Group = std::array<detail::Lanes<R, N>, Vectors>;
    Group y, yq, epsilon;
    alignas(detail::vector_alignment<R>) std::array<Group, 2> gains, slopes;
    UNDULA_DETAIL_UNROLL
    for (std::size_t v = 0; v < Vectors; ++v) {
      const auto of = [&](const Column& column) UNDULA_DETAIL_INLINE_LAMBDA {
        return detail::load<N>(&column[first + v * N]);
      };
      y[v] = of(y_), yq[v] = of(yq_), epsilon[v] = of(epsilon_);
      gains[0][v] = of(gains_[0]), gains[1][v] = of(gains_[1]);
      if (Ramping) slopes[0][v] = of(slopes_[0]), slopes[1][v] = of(slopes_[1]);
    }
    for (std::size_t n = 0, time = time_; n < count; ++n) {
      const std::size_t parity = (time + n) % 2;
      auto sum = detail::load<N>(sums + n * N);
      UNDULA_DETAIL_UNROLL
      for (std::size_t v = 0; v < Vectors; ++v) {
        auto gain = gains[parity][v];
        if constexpr (Ramping) {
          gain +=
              slopes[parity][v] * detail::to_real<R, 0>(static_cast<std::int64_t>(done + n + 1));
        }
        sum += gain * y[v];
        yq[v] = yq[v] - epsilon[v] * y[v];
        y[v] = y[v] + epsilon[v] * yq[v];
      }
      detail::store(sums + n * N, sum);
    }
    UNDULA_DETAIL_UNROLL
    for (std::size_t v = 0; v < Vectors; ++v) {
      detail::store(&y_[first + v * N], y[v]);
      detail::store(&yq_[first + v * N], yq[v]);
    }
  }

  Column y_{};
  Column yq_{};
  Column epsilon_{};
  std::array<Column, 2> gains_{}; // for even and odd samples
  std::array<Column, 2> slopes_{};
  std::array<Partial, Capacity> partials_{};
  double rate_;
  detail::Phase start_ = 0;
  std::size_t used_ = 0;
  std::size_t time_ = 0;
  bool ramping_ = false;
  bool fresh_ = true;
};

} // namespace undula
