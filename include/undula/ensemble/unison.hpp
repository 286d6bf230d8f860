#pragma once

#include <array>
#include <cassert>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>

#include <undula/core/seed.hpp>
#include <undula/ensemble/members.hpp>
#include <undula/ensemble/shared_lines.hpp>

namespace undula {

namespace detail {

template <class Osc>
inline constexpr unsigned
    unison_inputs = (taken_by<Osc>() & ~takes::sync_out) | width_setter_of<Osc>();

} // namespace detail

/// Detuned copies of any `Oscillator`, spread in stereo, each from a start phase of the seed's
/// choosing. The power of the sum is one voice's, however many there are, so its peak can be
/// sqrt(Voices) times as high. It has the voices' setters and ramps for frequency, width and
/// position, and passes on every input but `.sync_out`.
template <Oscillator Osc, std::size_t Voices>
class Unison : public detail::Playable<Unison<Osc, Voices>, typename Osc::sample_type,
                                       detail::unison_inputs<Osc>> {
  static_assert(Voices >= 1 && Voices <= 64, "Unison has 1 to 64 voices");
  using T = typename Osc::sample_type;
  using R = detail::Real<T>;
  using C = detail::Control<T>;
  using Base = typename Unison::Playable;
  friend Base;
  static constexpr bool passes(unsigned input) noexcept {
    return (detail::unison_inputs<Osc> & input) != 0;
  }

  /// What fixed point needs to hold every voice at full scale at once: 1 / sqrt(Voices) or less.
  static constexpr double headroom =
      detail::is_fixed<T>
          ? detail::power_of_two(-(64 - std::countl_zero(std::uint64_t{Voices - 1}) + 1) / 2)
          : 1;

public:
  using typename Base::Inputs;
  static constexpr int latency = detail::latency_of<Osc>();
  static constexpr double level = detail::level_of<Osc>() * headroom;

  /// Further arguments, such as a table, go to each voice after the rate.
  template <class... Arguments>
  requires detail::BuildsFrom<Osc, Arguments...> Unison(double sample_rate, Seed seed,
                                                        Arguments&&... arguments)
  noexcept
      : voices_{copies(detail::build<Osc>(sample_rate, std::forward<Arguments>(arguments)...),
                       std::make_index_sequence<Voices>{})},
        seed_{seed}, next_seed_{seed} {
    set_detune(0);
    place_voices();
    reset();
  }

  void set_sample_rate(double hz) noexcept {
    for (Osc& voice : voices_) voice.set_sample_rate(hz);
  }
  [[nodiscard]] double sample_rate() const noexcept { return voices_[0].sample_rate(); }

  /// The centre, as the middle voice plays it.
  [[nodiscard]] double frequency() const noexcept {
    const std::size_t middle = (count_ - 1) / 2;
    if constexpr (detail::shares_lines<Osc>) {
      if (shared_.in_use()) { // and so not tuned
        Osc voice = voices_[middle];
        voice.set_frequency(detail::tuned_by<T>(centre(), ratios_[middle]));
        return voice.frequency() / ratios_[middle];
      }
    }
    return voices_[middle].frequency() / ratios_[middle];
  }

  /// The voices lie evenly from `cents` below the frequency to `cents` above; 0 until set.
  void set_detune(double cents) noexcept {
    cents_ = detail::limit(cents, 4800.0);
    for (std::size_t v = 0; v < count_; ++v) ratios_[v] = std::exp2(cents_ / 1200 * place(v));
    use_frequency(this->given_frequency());
  }

  /// From all in the middle (0, until set) to the outer voices at either side (1).
  void set_spread(double spread) noexcept {
    if (detail::limit_to_unit(spread) == spread_) return;
    stop_sharing();
    spread_ = detail::limit_to_unit(spread);
    place_voices();
  }

  /// Sounds and costs like a `Unison` of so many, from 1 to `Voices`; all until set. Those that
  /// play already keep their phases, and those that join take their start phases.
  void set_voice_count(std::size_t count) noexcept {
    count = detail::clamp<std::size_t>(count, 1, Voices);
    if (count == count_) return;
    stop_sharing();
    const std::size_t before = std::exchange(count_, count);
    for (std::size_t v = before; v < count_; ++v) catch_up(v);
    for (std::size_t v = fresh_ ? 0 : before; v < count_; ++v) start(v);
    set_detune(cents_);
    place_voices();
  }

  /// Gives the next `reset` other start phases.
  void reseed(Seed seed) noexcept { next_seed_ = seed; }

  /// Puts each voice at its own start phase plus this one. A single voice has none of its own.
  void reset(double phase_cycles = 0) noexcept {
    stop_sharing();
    start_ = detail::to_phase(phase_cycles);
    seed_ = next_seed_;
    fresh_ = true;
    for (std::size_t v = 0; v < count_; ++v) start(v);
  }

  // More of the voices' setters, where they have them.
  void set_phase_offset(double cycles) noexcept requires(passes(detail::takes::phase)) {
    for (Osc& voice : voices_) voice.set_phase_offset(cycles);
  }
  void sync(double fraction) noexcept requires(passes(detail::takes::sync)) {
    for (Osc& voice : playing()) voice.sync(fraction);
  }
  void set_ratio(double ratio) noexcept requires requires(Osc voice) { voice.set_ratio(1.0); }
  {
    for (Osc& voice : voices_) voice.set_ratio(ratio);
  }

  /// For any other: `for (auto& voice : unison.voices()) voice.set_rolloff(a);`
  /// From then on `Blep` voices play one by one, which in short blocks costs more.
  std::span<Osc, Voices> voices() noexcept {
    stop_sharing();
    lent_ = true;
    return voices_;
  }

  /// `next` and `process` with one span are mono, whatever the spread.
  using Base::process;

  /// In stereo, with equal-power panning. The two spans are equally long.
  void process(std::span<T> left, std::span<T> right, const Inputs& inputs = {}) noexcept {
    assert(left.size() == right.size() && "left and right differ in length");
    const std::size_t length = detail::lesser(left.size(), right.size());
    detail::Controls<C> in{inputs, length};
    this->for_moving_chunks(length, in, [&](std::size_t done, std::size_t count) {
      mix(left.subspan(done, count), &right[done], in);
    });
  }

private:
  using Rows = std::array<detail::Scratch<T>, Voices>;

  struct Gains {
    R mono{};
    std::array<R, (Voices + 1) / 2> mid{}, side{}; ///< of each pair
  };

  template <std::size_t... V>
  static std::array<Osc, Voices> copies(const Osc& voice,
                                        std::index_sequence<V...> /*voices*/) noexcept {
    return {(static_cast<void>(V), voice)...};
  }

  std::span<Osc> playing() noexcept { return {voices_.data(), count_}; }

  /// From -1 to 1.
  [[nodiscard]] double place(std::size_t v) const noexcept {
    return count_ > 1 ? 2 * static_cast<double>(v) / static_cast<double>(count_ - 1) - 1 : 0;
  }

  void place_voices() noexcept {
    const double gain = headroom / std::sqrt(static_cast<double>(count_));
    gains_.mono = static_cast<R>(gain);
    panned_.fill({gains_.mono, gains_.mono}), centred_.fill({gains_.mono, gains_.mono});
    for (std::size_t v = 0; v < count_ / 2; ++v) {
      // Pairs change sides in turn, so that neither side is all flat or all sharp.
      const double turn = spread_ * place(v) / (v % 2 == 0 ? 8 : -8);
      gains_.mid[v] = static_cast<R>(gain * detail::cos_cycles(turn));
      gains_.side[v] = static_cast<R>(gain * detail::sin_cycles(turn));
      if constexpr (detail::shares_lines<Osc>) {
        panned_[v] = {gains_.mid[v] - gains_.side[v], gains_.mid[v] + gains_.side[v]};
        panned_[count_ - 1 - v] = {panned_[v][1], panned_[v][0]};
      }
    }
  }

  void start(std::size_t v) noexcept {
    const detail::Phase own = count_ > 1 ? detail::seed_word(seed_, v) : 0;
    voices_[v].reset(detail::to_cycles(own + start_));
  }

  /// A voice that was idle has missed the changes of width and position.
  void catch_up([[maybe_unused]] std::size_t v) noexcept {
    if constexpr (passes(detail::takes::width_setter)) voices_[v].set_width(this->given_width());
    if constexpr (passes(detail::takes::position)) voices_[v].set_position(this->given_position());
  }

  [[nodiscard]] double centre() const noexcept {
    return detail::finite_hz(this->given_frequency());
  }

  void stop_sharing() noexcept {
    if (!shared_.in_use()) return;
    shared_.hand_back(playing());
    use_frequency(centre());
  }

  void use_frequency(double hz) noexcept {
    if (shared_.in_use()) return;
    const double finite = detail::finite_hz(hz);
    for (std::size_t v = 0; v < count_; ++v) {
      voices_[v].set_frequency(detail::tuned_by<T>(finite, ratios_[v]));
    }
  }
  void use_width(double width) noexcept {
    for (Osc& voice : playing()) voice.set_width(width);
  }
  void use_position(double position) noexcept {
    for (Osc& voice : playing()) voice.set_position(position);
  }

  T tick() noexcept {
    stop_sharing();
    R sum{};
    for (Osc& voice : playing()) sum += detail::from_sample(voice.next());
    fresh_ = false;
    return detail::to_sample<T>(detail::wide_times(sum, gains_.mono));
  }

  void render(std::span<T> out) noexcept {
    detail::for_chunks(out, [this](std::span<T> part) { mix(part, nullptr, {}); });
  }
  void modulate(std::span<T> out, const detail::Controls<C>& in) noexcept { mix(out, nullptr, in); }

  /// One chunk, which is mono without a `right`.
  UNDULA_DETAIL_APART void mix(std::span<T> left, T* right,
                               const detail::Controls<C>& in) noexcept {
    const std::size_t count = left.size();
    if (count == 0) return;
    fresh_ = false;
    if constexpr (detail::shares_lines<Osc>) {
      const auto* gains = right ? panned_.data() : centred_.data();
      if (in.empty() && !lent_ &&
          shared_.play(playing(), {centre(), ratios_.data(), gains, left, right})) {
        return;
      }
    }
    stop_sharing();
    Rows rows;
    for (std::size_t v = 0; v < count_; ++v) play(v, {rows[v].data(), count}, in);
    // A count that the compiler knows keeps the gains in registers.
    count_ == Voices ? mix_rows(rows, detail::Count<Voices>{}, left, right)
                     : mix_rows(rows, count_, left, right);
  }

  template <class Count>
  void mix_rows(const Rows& rows, Count voices, std::span<T> left, T* right) const noexcept {
    detail::with_widest_lanes<R>(
        [&rows, voices, left, right, gains = gains_](auto lanes) UNDULA_DETAIL_INLINE_LAMBDA {
          detail::sweep<lanes>(left.size(), [&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
            right ? pan<n>(rows, voices, gains, i, &left[i], right + i)
                  : add_up<n>(rows, voices, gains, i, &left[i]);
          });
        });
  }

  void play(std::size_t v, std::span<T> out, const detail::Controls<C>& given) noexcept {
    if (given.empty()) return voices_[v].process(out);
    detail::Controls<C> in = given;
    alignas(detail::vector_alignment<C>) std::array<C, detail::chunk_length> hz;
    if (in.frequency) {
      detail::tune_by<T>(in.frequency, ratios_[v], hz.data(), out.size());
      in.frequency = hz.data();
    }
    detail::play(voices_[v], out, in);
  }

  template <std::size_t N>
  UNDULA_DETAIL_INLINE static void add_up(const Rows& rows, std::size_t count, const Gains& gains,
                                          std::size_t i, T* out) noexcept {
    detail::Lanes<R, N> sum{};
    UNDULA_DETAIL_UNROLL
    for (std::size_t v = 0; v < count; ++v)
      sum += detail::from_sample(detail::load<N>(&rows[v][i]));
    detail::store(out, detail::to_sample<T>(detail::wide_times(sum, detail::splat<N>(gains.mono))));
  }

  /// Voices stand in pairs, at equal distances from the middle.
  template <std::size_t N>
  UNDULA_DETAIL_INLINE static void pan(const Rows& rows, std::size_t count, const Gains& gains,
                                       std::size_t i, T* left, T* right) noexcept {
    const auto voice = [&](std::size_t v) UNDULA_DETAIL_INLINE_LAMBDA {
      return detail::from_sample(detail::load<N>(&rows[v][i]));
    };
    detail::Lanes<R, N> mid{}, side{};
    if (count % 2 == 1) mid = detail::wide_times(voice(count / 2), detail::splat<N>(gains.mono));
    UNDULA_DETAIL_UNROLL
    for (std::size_t v = 0; v < count / 2; ++v) {
      const auto low = voice(v), high = voice(count - 1 - v);
      mid += detail::wide_times(low + high, detail::splat<N>(gains.mid[v]));
      side += detail::wide_times(low - high, detail::splat<N>(gains.side[v]));
    }
    detail::store(left, detail::to_sample<T>(mid - side));
    detail::store(right, detail::to_sample<T>(mid + side));
  }

  std::array<Osc, Voices> voices_;
  std::conditional_t<detail::shares_lines<Osc>, detail::ForVoices<double, Voices>,
                     std::array<double, Voices>>
      ratios_{};
  Gains gains_;
  std::array<std::array<R, 2>, detail::shares_lines<Osc> ? Voices : 0> panned_{}, centred_{};
  detail::SharedLines<Osc, Voices> shared_;
  std::size_t count_ = Voices;
  double cents_ = 0;
  double spread_ = 0;
  detail::Phase start_ = 0;
  Seed seed_;
  Seed next_seed_;
  bool fresh_ = true; // nothing has played since the reset
  bool lent_ = false; // the caller may hold the voices, and change or ask them at any time
};

} // namespace undula
