#pragma once

#include <array>
#include <cassert>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <span>
#include <utility>

#include <undula/ensemble/members/ensemble_controls.hpp>
#include <undula/ensemble/members/playing.hpp>
#include <undula/ensemble/members/settings.hpp>
#include <undula/ensemble/unison/start_phases.hpp>
#include <undula/ensemble/unison/voice_mixer.hpp>

namespace undula {

namespace detail {

/// `Unison` has all the controls of its voices but `.sync_out`, since each wraps at its own time.
template <class Osc>
inline constexpr unsigned unison_controls = controls_of<Osc> & ~takes::sync_out;

} // namespace detail

/// Detuned copies of any `Oscillator`, spread in stereo: a supersaw, or a stack of any other wave.
/// Each voice starts at a random phase of the seed's choosing.
///
///     Unison<Saw<float>, 7> supersaw{48000.0, Seed{1}};
///     supersaw.set_frequency(220.0);
///     supersaw.set_detune(25.0);
///
/// Once the voices are detuned, their sum has the power of one, however many there are. So its peak
/// can be sqrt(Voices) times as high, and in `Fixed` the `level` is lower to leave room for that.
///
/// Its calls are:
///
///     Unison{sample_rate, seed, arguments of a voice...}  set_sample_rate(hz)  sample_rate()
///     set_frequency(hz)  frequency()  set_detune(cents)  set_voice_cents(voice, cents)
///     set_spread(spread)  set_blend(gain)  set_voice_count(count)  voices()
///     reset(cycles)  reseed(seed)  set_phase_spread(amount)
///     next()  process(out)  process(left, right)  latency  level
///
/// and, where the voices have them:
///
///     ramp_frequency(hz, samples)
///     set_width(width)  ramp_width(width, samples)
///     set_position(position)  ramp_position(position, samples)
///     set_ratio(ratio)  ramp_ratio(ratio, samples)  set_remove_dc(remove)
///     set_shape(shape)  set_table(table)  set_phase_offset(cycles)  sync(fraction)
///     process(out, {.frequency, .phase, .width, .position, .sync})  process(left, right, {...})
template <Oscillator Osc, std::size_t Voices>
class Unison
    : public detail::EnsembleControls<Unison<Osc, Voices>, Osc, detail::unison_controls<Osc>> {
  static_assert(Voices >= 1 && Voices <= 64, "Unison has 1 to 64 voices");
  using Base = detail::EnsembleControls<Unison, Osc, detail::unison_controls<Osc>>;
  friend typename Base::Playable;
  using T = typename Osc::sample_type;
  using Ramp = detail::Ramp;
  using Mixer = detail::VoiceMixer<T, Voices>;
  static constexpr bool takes_phase = detail::takes_input<Osc>(detail::takes::phase);

public:
  using typename Base::Inputs;
  static constexpr int latency = detail::latency_of<Osc>();
  static constexpr double level = detail::level_of<Osc>() * Mixer::headroom;

  /// Further arguments, such as a table, go to each voice after the rate.
  template <class... Arguments>
  requires detail::BuildsFrom<Osc, Arguments...> Unison(double sample_rate, Seed seed,
                                                        Arguments&&... arguments)
  noexcept
      : start_phases_{seed}, next_start_phases_{seed},
        voices_{
            copies_of(detail::build_member<Osc>(sample_rate, std::forward<Arguments>(arguments)...),
                      std::make_index_sequence<Voices>{})} {
    set_detune(0);
    update_gains();
    reset();
  }

  /// Sets the sample rate, and keeps pitch and phases.
  void set_sample_rate(double hz) noexcept {
    for (Osc& voice : voices_) voice.set_sample_rate(hz);
  }
  [[nodiscard]] double sample_rate() const noexcept { return voices_[0].sample_rate(); }

  /// The centre frequency, as the middle voice really plays it.
  [[nodiscard]] double frequency() const noexcept {
    const std::size_t middle = (count_ - 1) / 2;
    return voices_[middle].frequency() / pitch_ratios_[middle];
  }

  // The stack.

  /// Tunes the voices evenly from `cents` below the frequency to `cents` above, up to 4800. It is 0
  /// until set. A negative value turns their order round.
  void set_detune(double cents) noexcept {
    detune_cents_ = detail::limit(cents, widest_detune_cents);
    for (std::size_t v = 0; v < count_; ++v) tune_voice(v);
  }

  /// Adds to one voice's detune, up to 9600 either way. It is 0 until set, and stays through every
  /// ramp.
  void set_voice_cents(std::size_t voice, double cents) noexcept {
    assert(voice < Voices && "no such voice");
    if (voice >= Voices) return;
    voice_cents_[voice] = detail::limit(cents, widest_voice_cents);
    if (voice < count_) tune_voice(voice);
  }

  /// Pans the voices: from all in the middle (0, until set) to the outer ones at either side (1).
  void set_spread(double spread) noexcept { set_mixer_knob(spread_, spread); }

  /// Sets the other voices' amplitude over that of the middle one, or the middle two, from 0 to 1.
  /// It is 1 until set. The total power stays.
  void set_blend(double gain) noexcept { set_mixer_knob(blend_, gain); }

  /// Makes it sound and cost like a `Unison` of so many, from 1 to `Voices`. All play until this is
  /// set. Voices that play already keep their phases, and those that join take their start phases.
  void set_voice_count(std::size_t count) noexcept {
    count = detail::clamp<std::size_t>(count, 1, Voices);
    if (count == count_) return;
    const std::size_t first_to_start = this->is_fresh() ? 0 : count_;
    count_ = count;
    for (std::size_t v = first_to_start; v < count_; ++v) start_voice(v);
    set_detune(detune_cents_);
    update_gains();
    this->reapply_running_ramps();
  }

  // The start of a note.

  /// Draws other start phases, for the next `reset`.
  void reseed(Seed seed) noexcept { next_start_phases_.seed = seed; }

  /// Scales the seed's start phases from the next `reset` on, by 0 to 1. It is 1 until set.
  void set_phase_spread(double amount) noexcept {
    next_start_phases_.spread = detail::limit_to_unit(amount);
  }

  /// Puts each voice at its own start phase plus this one. A single voice has none of its own.
  void reset(double phase_cycles = 0) noexcept {
    start_phases_ = next_start_phases_;
    start_phases_.common = detail::to_phase(phase_cycles);
    this->start_afresh();
    for (std::size_t v = 0; v < count_; ++v) start_voice(v);
  }

  // These setters go to every voice, the idle ones too.

  void set_phase_offset(double cycles) noexcept requires takes_phase {
    for (Osc& voice : voices_) voice.set_phase_offset(cycles);
  }

  void set_shape(ClassicShape shape) noexcept requires detail::HasShapeSwitch<Osc> {
    for (Osc& voice : voices_) voice.set_shape(shape);
  }

  void set_remove_dc(bool remove) noexcept requires detail::HasDcSwitch<Osc> {
    for (Osc& voice : voices_) voice.set_remove_dc(remove);
  }

  using Base::set_ratio;

  /// A voice that has a ratio but no ramp for it is passed the value as it is.
  template <std::convertible_to<double> Value>
  requires(detail::HasRatioSetter<Osc> &&
           !detail::RampsRatio<Osc>) void set_ratio(const Value& ratio) noexcept {
    for (Osc& voice : voices_) voice.set_ratio(static_cast<double>(ratio));
  }

  /// Changes the table or set, which must outlive its use. Pitch and phases stay. A temporary is
  /// refused wherever a single voice would refuse it.
  template <class Table>
  requires detail::TakesTable<Osc, Table> && detail::TakesTable<Osc, Table&>
  void set_table(Table&& table) noexcept {
    for (Osc& voice : voices_) voice.set_table(table);
  }

  /// The voices, for any other setter: `for (auto& voice : unison.voices()) voice.set_rolloff(a);`
  std::span<Osc, Voices> voices() noexcept { return voices_; }

  // Playing.

  /// `next`, and `process` with one span, are mono whatever the spread.
  using Base::process;

  /// Plays in stereo, with equal-power panning. The two spans are equally long.
  void process(std::span<T> left, std::span<T> right) noexcept {
    process_stereo(left, right, detail::NoInputs{});
  }

  void process(std::span<T> left, std::span<T> right, const Inputs& inputs) noexcept {
    detail::for_chunks_of<T>(inputs, detail::stereo_length(left, right),
                             [&](std::size_t done, std::size_t count, auto& in) {
                               process_stereo(left.subspan(done, count), right.subspan(done, count),
                                              in);
                             });
  }

  /// An ensemble that holds this unison passes its stereo chunks on through this.
  template <class In>
  friend void pass_chunk(Unison& to, In in, std::span<T> left, std::span<T> right) noexcept {
    to.process_stereo(left, right, in);
  }

  /// `HardSync` starts a note through this. A restart leaves nothing of the start phases.
  friend void reset_after(Unison& slave, detail::SinceWrap since) noexcept {
    for (std::size_t v = 0; v < slave.count_; ++v) detail::reset_slave(slave.voices_[v], since);
  }

private:
  static constexpr std::size_t longest_ramped_chunk = Mixer::longest_chunk;

  // Four and eight octaves are more than a patch asks for, and keep every pitch ratio finite.
  static constexpr double widest_detune_cents = 4800;
  static constexpr double widest_voice_cents = 9600;

  /// A voice need not have a default constructor, so the array is made from copies of one.
  template <std::size_t... V>
  static std::array<Osc, Voices> copies_of(const Osc& voice,
                                           std::index_sequence<V...> /*indices*/) noexcept {
    const auto for_index = [&voice](std::size_t /*index*/) -> const Osc& { return voice; };
    return {for_index(V)...};
  }

  // Settings.

  void update_gains() noexcept { mixer_.set_gains(count_, spread_, blend_); }

  /// The gains are expensive, so they are worked out only if the knob has moved.
  void set_mixer_knob(double& knob, double value) noexcept {
    const double before = std::exchange(knob, detail::limit_to_unit(value));
    if (before != knob) update_gains();
  }

  void tune_voice(std::size_t v) noexcept {
    constexpr double cents_per_octave = 1200;
    const double octaves = detune_cents_ / cents_per_octave * detail::place_in_row(v, count_) +
                           voice_cents_[v] / cents_per_octave;
    pitch_ratios_[v] = std::exp2(octaves);
    const Ramp hz = this->frequency_for_members();
    detail::pass_setting(voices_[v], detail::Frequency{}, hz.times<T>(pitch_ratios_[v]));
  }

  void start_voice(std::size_t v) noexcept { voices_[v].reset(start_phases_.of(v, count_)); }

  /// Time stands still for an idle voice, and so it is passed only the end of a ramp.
  template <class S> void apply(S setting, const Ramp& ramp) noexcept {
    for (std::size_t v = 0; v < Voices; ++v) {
      detail::pass_setting(voices_[v], setting, v < count_ ? ramp : Ramp::held(ramp.to));
    }
  }

  /// An idle voice needs no frequency, since it is tuned when it joins.
  UNDULA_DETAIL_INLINE void apply(detail::Frequency setting, Ramp hz) noexcept {
    for (std::size_t v = 0; v < count_; ++v) {
      detail::pass_setting(voices_[v], setting, hz.times<T>(pitch_ratios_[v]));
    }
  }

  // Playing.

  T tick(detail::SyncTime restart = detail::no_restart) noexcept {
    detail::Real<T> sum{};
    for (std::size_t v = 0; v < count_; ++v) {
      sum += mixer_.in_mono(v, detail::play_sample(voices_[v], restart));
    }
    return detail::to_sample<T>(sum);
  }

  template <class In> void process_stereo(std::span<T> left, std::span<T> right, In in) noexcept {
    this->for_each_chunk(detail::stereo_length(left, right), in,
                         [&](std::size_t done, std::size_t count, const auto& now) {
                           render(left.subspan(done, count), now, &right[done]);
                         });
  }

  /// Plays one chunk, in mono if `right` is null. Every voice plays before any is mixed, because an
  /// output may be one of the inputs.
  template <class In> void render(std::span<T> left, const In& in, T* right = nullptr) noexcept {
    constexpr std::size_t lanes = detail::widest_lanes<T>;
    const std::size_t count = left.size();
    typename Mixer::Rows rows;
    for (std::size_t v = 0; v < count_; ++v) {
      // The mixer reads one whole vector, however short the chunk is.
      if (count < lanes) detail::store(rows[v].data(), detail::Lanes<T, lanes>{});
      play_voice(v, {rows[v].data(), count}, in);
    }
    if constexpr (In::present) update_idle_voices(in, count - 1);
    mixer_.mix(rows, count_, count, left.data(), right);
  }

  template <class In>
  UNDULA_DETAIL_INLINE void play_voice(std::size_t v, std::span<T> out, In in) noexcept {
    if constexpr (In::present) {
      detail::Column<double> hz;
      if (in.frequency) {
        detail::scale_frequencies<T>(in.frequency, pitch_ratios_[v], hz.data(), out.size());
        in.frequency = hz.data();
      }
      detail::play_chunk(voices_[v], in, out);
    } else {
      detail::play_chunk(voices_[v], in, out);
    }
  }

  /// The `last` value of an input stays as the setting, and a voice that joins later must have it.
  template <class In>
  void update_idle_voices([[maybe_unused]] const In& in,
                          [[maybe_unused]] std::size_t last) noexcept {
    for (std::size_t v = count_; v < Voices; ++v) {
      if constexpr (detail::takes_input<Osc>(detail::takes::width)) {
        if (in.width) voices_[v].set_width(detail::to_double<T>(in.width[last]));
      }
      if constexpr (detail::takes_input<Osc>(detail::takes::position)) {
        if (in.position) voices_[v].set_position(detail::to_double<T>(in.position[last]));
      }
    }
  }

  std::size_t count_ = Voices;                // the voices that play; the rest are idle
  std::array<double, Voices> pitch_ratios_{}; // each voice's frequency over the centre
  Mixer mixer_;
  std::array<double, Voices> voice_cents_{};
  double detune_cents_ = 0;
  double spread_ = 0;
  double blend_ = 1;
  detail::StartPhases start_phases_;      // of this note, for voices that join it
  detail::StartPhases next_start_phases_; // of the next `reset`
  std::array<Osc, Voices> voices_;
};

template <class Osc, std::size_t Voices>
inline constexpr bool detail::is_ours<Unison<Osc, Voices>> = true;

} // namespace undula
