#pragma once

#include <array>
#include <cassert>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>

#include <undula/ensemble/members.hpp>
#include <undula/ensemble/start_phases.hpp>
#include <undula/ensemble/voice_mixer.hpp>

namespace undula {

namespace detail {

/// Whether each of several voices can be given this table. A voice that borrows refuses a
/// temporary.
template <class Osc, class Table>
concept TakesTable = requires(Osc voice, Table&& table) {
  voice.set_table(table);
  voice.set_table(std::forward<Table>(table));
};

template <class Osc>
inline constexpr unsigned
    unison_inputs = (taken_by<Osc>() & ~takes::sync_out) | width_setter_of<Osc>() | ratio_of<Osc>();

} // namespace detail

/// Detuned copies of any `Oscillator`, spread in stereo, each from a start phase of the seed's
/// choosing. Once they are detuned the power of the sum is one voice's, however many there are, so
/// its peak can be sqrt(Voices) times as high. It has the voices' setters and ramps for frequency,
/// width and position, and passes on every input but `.sync_out`.
template <Oscillator Osc, std::size_t Voices>
class Unison : public detail::Playable<Unison<Osc, Voices>, typename Osc::sample_type,
                                       detail::unison_inputs<Osc>> {
  static_assert(Voices >= 1 && Voices <= 64, "Unison has 1 to 64 voices");
  using T = typename Osc::sample_type;
  using Ramp = detail::Ramp;
  using Ratio = detail::Ratio;
  using Mixer = detail::VoiceMixer<T, Voices>;
  using Base = typename Unison::Playable;
  friend Base;
  static constexpr bool passes(unsigned input) noexcept {
    return (detail::unison_inputs<Osc> & input) != 0;
  }

public:
  using typename Base::Inputs;
  static constexpr int latency = detail::latency_of<Osc>();
  static constexpr double level = detail::level_of<Osc>() * Mixer::headroom;

  /// Further arguments, such as a table, go to each voice after the rate.
  template <class... Arguments>
  requires detail::BuildsFrom<Osc, Arguments...> Unison(double sample_rate, Seed seed,
                                                        Arguments&&... arguments)
  noexcept
      : start_{seed}, next_start_{seed},
        voices_{copies(detail::build<Osc>(sample_rate, std::forward<Arguments>(arguments)...),
                       std::make_index_sequence<Voices>{})} {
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
    return voices_[middle].frequency() / ratios_[middle];
  }

  /// The voices lie evenly from `cents` below the frequency to `cents` above, up to 4800; 0 until
  /// set. A negative value turns their order round.
  void set_detune(double cents) noexcept {
    cents_ = detail::limit(cents, 4800.0);
    for (std::size_t v = 0; v < count_; ++v) tune(v);
  }

  /// Adds to one voice's detune, up to 9600 either way, and stays through every ramp; 0 until set.
  void set_voice_cents(std::size_t voice, double cents) noexcept {
    assert(voice < Voices && "no such voice");
    if (voice >= Voices) return;
    own_cents_[voice] = detail::limit(cents, 9600.0);
    if (voice < count_) tune(voice);
  }

  /// From all in the middle (0, until set) to the outer voices at either side (1).
  void set_spread(double spread) noexcept { move_voices(spread_, spread); }

  /// The other voices' amplitude over that of the middle one, or the middle two: 0 to 1, and 1
  /// until set. The total power stays.
  void set_blend(double gain) noexcept { move_voices(blend_, gain); }

  /// Sounds and costs like a `Unison` of so many, from 1 to `Voices`; all until set. Those that
  /// play already keep their phases, and those that join take their start phases.
  void set_voice_count(std::size_t count) noexcept {
    count = detail::clamp<std::size_t>(count, 1, Voices);
    if (count == count_) return;
    const std::size_t before = std::exchange(count_, count);
    for (std::size_t v = this->is_fresh() ? 0 : before; v < count_; ++v) start(v);
    set_detune(cents_);
    place_voices();
    this->reapply_running_ramps();
  }

  /// Gives the next `reset` other start phases.
  void reseed(Seed seed) noexcept { next_start_.seed = seed; }

  /// Scales the seed's start phases, from the next `reset` on: 0 to 1, and 1 until set.
  void set_phase_spread(double share) noexcept {
    next_start_.spread = detail::limit_to_unit(share);
  }

  /// Puts each voice at its own start phase plus this one. A single voice has none of its own.
  void reset(double phase_cycles = 0) noexcept {
    start_ = next_start_;
    start_.common = detail::to_phase(phase_cycles);
    this->start_afresh();
    for (std::size_t v = 0; v < count_; ++v) start(v);
  }

  // More of the voices' setters, where they have them.
  void set_phase_offset(double cycles) noexcept requires(passes(detail::takes::phase)) {
    for (Osc& voice : voices_) voice.set_phase_offset(cycles);
  }
  void set_ratio(double ratio) noexcept requires requires(Osc voice) { voice.set_ratio(1.0); }
  { this->start_ramp(Ratio{}, Ramp::held(ratio)); }
  void ramp_ratio(double ratio, std::size_t samples) noexcept requires detail::RampsRatio<Osc> {
    this->ramp_between(Ratio{}, Ratio::limited(this->ramps_.rest(Ratio{}).from),
                       Ratio::limited(ratio), samples);
  }
  void set_remove_dc(bool remove) noexcept requires requires(Osc voice) {
    voice.set_remove_dc(true);
  }
  {
    for (Osc& voice : voices_) voice.set_remove_dc(remove);
  }

  /// Switches every voice to this waveform, the idle ones too.
  void set_shape(ClassicShape shape) noexcept requires detail::HasShapeSwitch<Osc> {
    for (Osc& voice : voices_) voice.set_shape(shape);
  }

  /// Gives every voice this table or set, which must outlive its use. Pitch and phases stay.
  template <class Table>
  requires detail::TakesTable<Osc, Table>
  void set_table(Table&& table) noexcept {
    for (Osc& voice : voices_) voice.set_table(table);
  }

  /// For any other: `for (auto& voice : unison.voices()) voice.set_rolloff(a);`
  std::span<Osc, Voices> voices() noexcept { return voices_; }

  /// `next` and `process` with one span are mono, whatever the spread.
  using Base::process;

  /// In stereo, with equal-power panning. The two spans are equally long.
  void process(std::span<T> left, std::span<T> right) noexcept {
    process_sides(left, right, detail::NoInputs{});
  }

  void process(std::span<T> left, std::span<T> right, const Inputs& inputs) noexcept {
    detail::for_chunks_of<T>(
        inputs, common_length(left, right), [&](std::size_t done, std::size_t count, auto& in) {
          process_sides(left.subspan(done, count), right.subspan(done, count), in);
        });
  }

  /// The same as an ensemble calls it.
  template <class In>
  friend void pass_chunk(Unison& to, In in, std::span<T> left, std::span<T> right) noexcept {
    to.process_sides(left, right, in);
  }

  /// A restart leaves nothing of the start phases.
  friend void reset_after(Unison& slave, detail::SinceWrap since) noexcept {
    for (Osc& voice : slave.playing()) detail::reset_slave(voice, since);
  }

private:
  static constexpr bool follows_ramps = detail::TakesRamps<Osc>;

  template <std::size_t... V>
  static std::array<Osc, Voices> copies(const Osc& voice,
                                        std::index_sequence<V...> /*voices*/) noexcept {
    return {(static_cast<void>(V), voice)...};
  }

  static std::size_t common_length(std::span<T> left, std::span<T> right) noexcept {
    assert(left.size() == right.size() && "left and right differ in length");
    return detail::lesser(left.size(), right.size());
  }

  template <class In> void process_sides(std::span<T> left, std::span<T> right, In in) noexcept {
    this->for_each_chunk(common_length(left, right), in,
                         [&](std::size_t done, std::size_t count, const auto& now) {
                           render(left.subspan(done, count), now, &right[done]);
                         });
  }

  std::span<Osc> playing() noexcept { return {voices_.data(), count_}; }

  void place_voices() noexcept { mixer_.place(count_, spread_, blend_); }
  void move_voices(double& setting, double to) noexcept {
    const double before = std::exchange(setting, detail::limit_to_unit(to));
    if (before != setting) place_voices();
  }

  void tune(std::size_t v) noexcept {
    ratios_[v] = std::exp2(cents_ / 1200 * detail::place_of(v, count_) + own_cents_[v] / 1200);
    const Ramp hz = this->ramps_.rest(detail::Frequency{});
    detail::give(voices_[v], detail::Frequency{},
                 (follows_ramps ? hz : Ramp::held(hz.from)).template times<T>(ratios_[v]));
  }

  void start(std::size_t v) noexcept { voices_[v].reset(start_.of(v, count_)); }

  /// An idle voice stands still, and so is given only a ramp's end.
  template <class S> void apply(S setting, const Ramp& ramp) noexcept {
    for (std::size_t v = 0; v < Voices; ++v)
      detail::give(voices_[v], setting, v < count_ ? ramp : Ramp::held(ramp.to));
  }
  UNDULA_DETAIL_INLINE void apply(detail::Frequency setting, Ramp hz) noexcept {
    for (std::size_t v = 0; v < count_; ++v)
      detail::give(voices_[v], setting, hz.times<T>(ratios_[v]));
  }

  T tick(detail::SyncTime restart = 0) noexcept {
    detail::Real<T> sum{};
    for (std::size_t v = 0; v < count_; ++v)
      sum += mixer_.in_mono(v, detail::play_sample(voices_[v], restart));
    return detail::to_sample<T>(sum);
  }

  /// One chunk, which is mono without a `right`.
  template <class In> void render(std::span<T> left, const In& in, T* right = nullptr) noexcept {
    const std::size_t count = left.size();
    typename Mixer::Rows rows;
    for (std::size_t v = 0; v < count_; ++v) {
      if (count < detail::widest_lanes<T>)
        detail::store(rows[v].data(), detail::Lanes<T, detail::widest_lanes<T>>{});
      play_voice(v, {rows[v].data(), count}, in);
    }
    for (std::size_t v = count_; In::present && v < Voices; ++v) { // an input's last value stays
      if constexpr (passes(detail::takes::width)) {
        if (in.width) voices_[v].set_width(detail::to_double<T>(in.width[count - 1]));
      }
      if constexpr (passes(detail::takes::position)) {
        if (in.position) voices_[v].set_position(detail::to_double<T>(in.position[count - 1]));
      }
    }
    mixer_.mix(rows, count_, count, left.data(), right);
  }

  template <class In>
  UNDULA_DETAIL_INLINE void play_voice(std::size_t v, std::span<T> out, In in) noexcept {
    if constexpr (In::present) {
      detail::Column<double> hz;
      if (in.frequency) detail::multiply<T>(in.frequency, ratios_[v], hz.data(), out.size());
      if (in.frequency) in.frequency = hz.data();
      detail::play_chunk(voices_[v], in, out);
    } else {
      detail::play_chunk(voices_[v], in, out);
    }
  }

  std::size_t count_ = Voices;
  std::array<double, Voices> ratios_{};
  Mixer mixer_;
  std::array<double, Voices> own_cents_{};
  double cents_ = 0;
  double spread_ = 0;
  double blend_ = 1;
  detail::StartPhases start_, next_start_;
  std::array<Osc, Voices> voices_;
};

template <class Osc, std::size_t Voices>
inline constexpr bool detail::is_ours<Unison<Osc, Voices>> = true;

} // namespace undula
