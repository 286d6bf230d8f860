#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include <undula/core/controls/ramps.hpp>

namespace undula::detail {

/// The ensembles reach into the oscillators that they hold through this friend.
struct Internals;

/// Whether `G` is exactly one of the library's classes, so that an ensemble may pass it chunks and
/// ramps. A user's subclass is not, since any of its public calls may be its own.
template <class G> inline constexpr bool is_ours = false;

template <class S, unsigned Taken>
concept SettingOf = S::index != Ratio::index || (Taken & takes::ratio) != 0;

/// The public calls that play an oscillator and move its settings, by a setter, a ramp or an input.
/// This class keeps the ramps and cuts blocks into chunks. `Derived` gives what all that comes to:
///
///     apply(setting, ramp)   takes a setting's new ramp; a setter's is a held one
///     tick(restart)          plays one sample; it has no argument unless the class takes `.sync`
///     render(out, inputs)    plays one chunk
///
/// It may also hide the three members at the start of the protected part.
template <class Derived, Sample T, unsigned Taken> class Playable {
  using C = Control<T>;
  friend Internals;
  static constexpr bool has(unsigned input) noexcept { return (Taken & input) != 0; }

public:
  using sample_type = T;
  using Inputs = detail::Inputs<C, Taken & takes::inputs>;

  /// Sets the pitch in Hz, which stays within half the sample rate. A negative one runs backwards.
  UNDULA_DETAIL_INLINE void set_frequency(double hz) noexcept {
    start_ramp(Frequency{}, Ramp::held(finite_hz(hz)));
  }

  /// Sets the width, from 0 to 1. It is a half until set.
  void set_width(double width) noexcept requires(has(takes::width | takes::width_setter)) {
    start_ramp(Width{}, Ramp::held(width));
  }

  /// Sets the position, from 0 to 1. It is 0 until set.
  void set_position(double position) noexcept requires(has(takes::position)) {
    start_ramp(Position{}, Ramp::held(position));
  }

  /// A ramp moves a setting in a straight line from its present value. It arrives with the last of
  /// so many `samples`, however they are asked for. The setter or the input ends it.
  void ramp_frequency(double hz, std::size_t samples) noexcept requires(has(takes::frequency)) {
    ramp_between(Frequency{}, ramps_.rest(Frequency{}).from, finite_hz(hz), samples);
  }
  void ramp_width(double width, std::size_t samples) noexcept requires(has(takes::width)) {
    ramp_knob(Width{}, width, samples);
  }
  void ramp_position(double position, std::size_t samples) noexcept requires(has(takes::position)) {
    ramp_knob(Position{}, position, samples);
  }

  /// Restarts the phase at this point, in (0, 1], of the step after the next sample, as `.sync`
  /// does. 0 is no event.
  void sync(double fraction) noexcept requires(has(takes::sync)) {
    restart_ = to_sync_time(fraction);
  }

  /// Plays one sample.
  UNDULA_DETAIL_INLINE T next() noexcept {
    bool must_catch_up = fresh_;
    for_each_setting([&](auto setting) UNDULA_DETAIL_INLINE_LAMBDA {
      must_catch_up = must_catch_up ||
                      (ramps_as_input(setting) ? ramps_.moves(setting) : line_has_ended(setting));
    });
    if (must_catch_up) [[unlikely]] {
      catch_up(NoInputs{}, true);
    }

    T sample;
    if constexpr (has(takes::sync)) {
      sample = derived().tick(std::exchange(restart_, no_restart));
    } else {
      sample = derived().tick();
    }
    ramps_.pass(1);
    return sample;
  }

  /// Overwrites `out` with the next samples.
  UNDULA_DETAIL_INLINE void process(std::span<T> out) noexcept { render_all(out, NoInputs{}); }

  /// Plays under audio-rate inputs, as in `process(out, {.frequency = hz})`.
  void process(std::span<T> out, const Inputs& inputs) noexcept {
    if constexpr (Inputs::taken == takes::nothing) {
      process(out);
    } else {
      for_chunks_of<T>(inputs, out.size(), [&](std::size_t done, std::size_t count, auto& in) {
        render_all(out.subspan(done, count), in);
      });
    }
  }

  // An ensemble passes its own chunks and ramps on to its members through these two.

  template <class In>
  UNDULA_DETAIL_INLINE friend void pass_chunk(Derived& to, In in, std::span<T> out) noexcept {
    static_cast<Playable&>(to).render_all(out, in);
  }

  template <SettingOf<Taken> S>
  UNDULA_DETAIL_INLINE friend void pass_ramp(Derived& to, S setting, const Ramp& ramp) noexcept {
    static_cast<Playable&>(to).start_ramp(setting, ramp);
  }

protected:
  /// A class that works out coefficients for each value of a setting makes this false. It is then
  /// given only held values, and gets its ramps as inputs.
  static constexpr bool follows_ramps = true;

  /// The most samples that `render` can take at once when there are no inputs.
  static constexpr std::size_t longest_ramped_chunk = chunk_length;

  /// Called before a note's first sample, with each setting held at its first value.
  template <class In> static void pre_roll(const In& /*inputs*/) noexcept {}

  Derived& derived() noexcept { return static_cast<Derived&>(*this); }

  /// Whether nothing has played since the reset.
  [[nodiscard]] bool is_fresh() const noexcept { return fresh_; }

  void start_afresh() noexcept {
    fresh_ = true;
    restart_ = no_restart;
  }

  template <class S>
  UNDULA_DETAIL_INLINE void ramp_between(S setting, double from, double to,
                                         std::size_t samples) noexcept {
    start_ramp(setting, {from, to, lesser(samples, longest_ramp)});
  }

  /// Keeps a setting's new ramp, and applies it.
  template <class S> UNDULA_DETAIL_INLINE void start_ramp(S setting, Ramp ramp) noexcept {
    // Coefficients are expensive, so a class that works them out takes a flat ramp as a held value.
    const bool is_flat = as<std::uint64_t>(ramp.from) == as<std::uint64_t>(ramp.to);
    if (ramps_as_input(setting) && is_flat) ramp.samples = 0;
    ramps_.start(setting, ramp);
    apply_ramp(setting, ramp);
  }

  /// Applies what is left of a setting's ramp once more: after a change of rate, or when one of its
  /// lines has ended.
  template <class S> UNDULA_DETAIL_NOINLINE void reapply(S setting) noexcept {
    ramps_.end_line_after(setting, 0);
    apply_ramp(setting, ramps_.rest(setting));
  }

  void reapply_running_ramps() noexcept {
    for_each_setting([this](auto setting) UNDULA_DETAIL_INLINE_LAMBDA {
      if (!ramps_as_input(setting) && ramps_.moves(setting)) reapply(setting);
    });
  }

  /// Calls `work(done, count, inputs)` for each chunk of `length` samples.
  template <class In, class F>
  UNDULA_DETAIL_INLINE void for_each_chunk(std::size_t length, In in, F work) noexcept {
    for (std::size_t done = 0; done < length;) {
      const std::size_t count =
          play_first_chunk(length - done, in,
                           [&](std::size_t samples, const auto& now)
                               UNDULA_DETAIL_INLINE_LAMBDA { work(done, samples, now); });
      done += count;
      if (done < length) in.skip(count);
    }
  }

  /// Plays inputs through the setters, sample by sample, for a class that does not follow ramps.
  void retune_each_sample(std::span<T> out, const ChunkInputs<C>& in) noexcept {
    for (std::size_t i = 0; i < out.size(); ++i) {
      for_each_setting([&]<class S>(S setting) UNDULA_DETAIL_INLINE_LAMBDA {
        if (S::input(in)) derived().apply(setting, Ramp::held(to_double<T>(S::input(in)[i])));
      });
      out[i] = derived().tick();
    }
  }

  Ramps<T> ramps_;

private:
  template <class In> UNDULA_DETAIL_INLINE void render_all(std::span<T> out, In in) noexcept {
    if constexpr (!In::present && Derived::follows_ramps) {
      if (is_one_chunk(out.size())) [[likely]] {
        derived().render(out, in);
        ramps_.pass(out.size());
        return;
      }
    }
    render_in_chunks(out, in);
  }

  /// Whether a block without inputs can be played as it is, as most can: nothing waits before it,
  /// and nothing would cut it.
  [[nodiscard]] UNDULA_DETAIL_INLINE bool is_one_chunk(std::size_t length) const noexcept {
    const bool fits = length > 0 && length <= Derived::longest_ramped_chunk;
    const bool restarts_first = has(takes::sync) && restart_ != no_restart;
    return fits && !fresh_ && !restarts_first && length <= until_a_line_ends();
  }

  template <class In>
  UNDULA_DETAIL_NOINLINE void render_in_chunks(std::span<T> out, In in) noexcept {
    for_each_chunk(out.size(), in,
                   [&](std::size_t done, std::size_t count, const auto& now)
                       UNDULA_DETAIL_INLINE_LAMBDA {
                         derived().render({out.data() + done, count}, now);
                       });
  }

  /// Calls `work(count, inputs)` for the first chunk of `length` samples, and gives that count. A
  /// chunk ends where the line of a ramp does, and at a restart.
  template <class In, class F>
  UNDULA_DETAIL_INLINE std::size_t play_first_chunk(std::size_t length, In& in, F work) noexcept {
    // An input ends its setting's ramp, and its last value stays.
    for_each_setting([&]<class S>(S setting) UNDULA_DETAIL_INLINE_LAMBDA {
      if (S::input(in)) ramps_.start(setting, Ramp::held(to_double<T>(S::input(in)[length - 1])));
    });
    if (fresh_ || until_a_line_ends() == 0) [[unlikely]] {
      catch_up(in, false);
    }

    constexpr bool needs_arrays = In::present || !Derived::follows_ramps;
    constexpr std::size_t longest = needs_arrays ? chunk_length : Derived::longest_ramped_chunk;
    auto count = static_cast<std::size_t>(
        lesser<std::uint64_t>(lesser(length, longest), until_a_line_ends()));

    // The inputs' restart follows the last of all the samples, and that of `sync()` the first.
    const SyncTime final_restart = in.restart;
    if (has(takes::sync) && (restart_ | final_restart) != no_restart) [[unlikely]] {
      if (restart_ != no_restart) count = 1;
      if (count < length || final_restart == no_restart) in.restart = restart_;
      restart_ = no_restart;
    }

    if constexpr (Derived::follows_ramps || Inputs::taken == takes::nothing) {
      work(count, in);
    } else {
      play_ramps_as_inputs(count, in, work);
    }

    ramps_.pass(count);
    in.restart = final_restart;
    return count;
  }

  /// An oscillator that does not follow ramps itself gets them as arrays, among its inputs.
  template <class In, class F>
  UNDULA_DETAIL_INLINE void play_ramps_as_inputs(std::size_t count, const In& in, F work) noexcept {
    if constexpr (In::present) {
      work(count, RampsAsInputs<T>{ramps_, in, count}.in);
    } else if (ramps_.moves(Frequency{}) || ramps_.moves(Width{}) || ramps_.moves(Position{})) {
      work(count, RampsAsInputs<T>{ramps_, {in.restart}, count}.in);
    } else {
      work(count, in);
    }
  }

  /// Does what is waiting before the coming chunk, or before a `single` sample: it applies the
  /// ramps whose lines have ended, and starts a new note.
  template <class In> UNDULA_DETAIL_NOINLINE void catch_up(In in, bool single) noexcept {
    for_each_setting([&]<class S>(S setting) UNDULA_DETAIL_INLINE_LAMBDA {
      if (!ramps_as_input(setting) && line_has_ended(setting)) reapply(setting);
      const bool needs_held_value = fresh_ || (single && ramps_as_input(setting));
      if (needs_held_value && (ramps_.moves(setting) || S::input(in))) {
        apply_value(setting, ramps_.value_at(setting, 0, in));
      }
    });
    if (!fresh_) return;
    derived().pre_roll(in);
    reapply_running_ramps();
    fresh_ = false;
  }

  /// Whether `Derived` gets this setting's ramps as inputs. A ratio has no input.
  template <class S> static constexpr bool ramps_as_input(S /*setting*/) noexcept {
    return !Derived::follows_ramps && S::index != Ratio::index;
  }

  /// Calls `visit(setting)` for each setting that this class can ramp.
  template <class F>
  UNDULA_DETAIL_INLINE static void for_each_setting([[maybe_unused]] F visit) noexcept {
    if constexpr (has(takes::ratio)) visit(Ratio{});
    if constexpr (has(takes::frequency)) visit(Frequency{});
    if constexpr (has(takes::width)) visit(Width{});
    if constexpr (has(takes::position)) visit(Position{});
  }

  template <class S>
  [[nodiscard]] UNDULA_DETAIL_INLINE bool line_has_ended(S setting) const noexcept {
    return ramps_.until_line_ends(setting) == 0;
  }

  [[nodiscard]] UNDULA_DETAIL_INLINE std::uint64_t until_a_line_ends() const noexcept {
    auto samples = ~std::uint64_t{0};
    for_each_setting([&](auto setting) UNDULA_DETAIL_INLINE_LAMBDA {
      samples = lesser(samples, ramps_.until_line_ends(setting));
    });
    return samples;
  }

  /// A knob's ramp sets out from where the knob really is. It may aim beyond a limit, and then
  /// gets there sooner.
  template <class S> void ramp_knob(S setting, double to, std::size_t samples) noexcept {
    constexpr double furthest_target = 1e6; // only to keep it finite
    const double from = limit_to_unit(ramps_.rest(setting).from, S::unset);
    ramp_between(setting, from, limit(to, furthest_target, S::unset), samples);
  }

  template <class S> UNDULA_DETAIL_INLINE void apply_ramp(S setting, const Ramp& ramp) noexcept {
    const bool stays_for_now = ramps_as_input(setting) && ramp.samples != 0;
    derived().apply(setting, stays_for_now ? Ramp::held(ramp.from) : ramp);
  }

  template <class S> UNDULA_DETAIL_RARE void apply_value(S setting, double value) noexcept {
    derived().apply(setting, Ramp::held(value));
  }

  SyncTime restart_ = no_restart; // asked for by `sync`
  bool fresh_ = true;
};

} // namespace undula::detail
