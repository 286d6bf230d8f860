#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include <undula/core/timeline.hpp>

namespace undula::detail {

/// How the ensembles reach into the oscillators that they hold.
struct Internals;

/// Whether `G` is exactly one of the library's classes, and so may be handed chunks and ramps. A
/// user's subclass is not: any of its public calls may be its own.
template <class G> inline constexpr bool is_ours = false;

template <class S, unsigned Taken>
concept SettingOf = S::index != Ratio::index || (Taken & takes::ratio) != 0;

/// The calls that play an oscillator and move its settings: by a setter, a ramp or an input.
/// `Derived` gives what they come down to:
///
///     use(setting, ramp)    a setter's ramp is a held one
///     pre_roll(inputs)        before the first sample, with each setting held at its first value
///     tick(restart)         one sample; there is no argument unless it takes `.sync`
///     render(out, inputs)   one chunk
///
/// A class that works out coefficients for each value says `follows_ramps = false`. It gets only
/// held values, and its ramps as inputs.
template <class Derived, Sample T, unsigned Taken> class Playable {
  using C = Control<T>;
  friend Internals;
  static constexpr bool has(unsigned input) noexcept { return (Taken & input) != 0; }

public:
  using sample_type = T;
  using Inputs = detail::Inputs<C, Taken & takes::inputs>;

  /// Within +- half the sample rate. Negative runs backwards.
  UNDULA_DETAIL_INLINE void set_frequency(double hz) noexcept {
    move(Frequency{}, Ramp::held(finite_hz(hz)));
  }

  /// 0 to 1; a half until set.
  void set_width(double width) noexcept requires(has(takes::width | takes::width_setter)) {
    move(Width{}, Ramp::held(width));
  }

  /// 0 to 1; 0 until set.
  void set_position(double position) noexcept requires(has(takes::position)) {
    move(Position{}, Ramp::held(position));
  }

  /// Moves in a straight line from the present value, and arrives with the last of so many
  /// `samples`, however they are asked for. The setter or the input ends it.
  void ramp_frequency(double hz, std::size_t samples) noexcept requires(has(takes::frequency)) {
    ramp(Frequency{}, ramps_.rest(Frequency{}).from, finite_hz(hz), samples);
  }
  void ramp_width(double width, std::size_t samples) noexcept requires(has(takes::width)) {
    ramp_share(Width{}, width, samples);
  }
  void ramp_position(double position, std::size_t samples) noexcept requires(has(takes::position)) {
    ramp_share(Position{}, position, samples);
  }

  /// Restarts the phase at this point, in (0, 1], of the step after the next sample, as `.sync`
  /// does. 0 is no event.
  void sync(double fraction) noexcept requires(has(takes::sync)) { restart_ = to_moment(fraction); }

  UNDULA_DETAIL_INLINE T next() noexcept {
    bool waits = fresh_;
    for_ramps([&](auto setting) UNDULA_DETAIL_INLINE_LAMBDA {
      waits = waits || (is_input(setting) ? ramps_.moves(setting) : ramps_.until_due(setting) == 0);
    });
    if (waits) [[unlikely]] {
      catch_up(NoInputs{}, true);
    }
    T sample;
    if constexpr (has(takes::sync)) {
      sample = derived().tick(std::exchange(restart_, 0));
    } else {
      sample = derived().tick();
    }
    ramps_.pass(1);
    return sample;
  }

  /// Overwrites `out`.
  UNDULA_DETAIL_INLINE void process(std::span<T> out) noexcept {
    NoInputs none;
    process_chunks(out, none);
  }

  /// The same under audio-rate inputs, as in `process(out, {.frequency = hz})`.
  void process(std::span<T> out, const Inputs& inputs) noexcept {
    if constexpr (Inputs::taken == takes::nothing) {
      process(out);
    } else {
      for_chunks_of<T>(inputs, out.size(), [&](std::size_t done, std::size_t count, auto& in) {
        process_chunks(out.subspan(done, count), in);
      });
    }
  }

  /// The same as an ensemble calls it.
  template <class In>
  UNDULA_DETAIL_INLINE friend void hand_chunk(Derived& to, In in, std::span<T> out) noexcept {
    static_cast<Playable&>(to).process_chunks(out, in);
  }

  /// An ensemble hands its ramps down through this.
  template <SettingOf<Taken> S>
  UNDULA_DETAIL_INLINE friend void hand_ramp(Derived& to, S setting, const Ramp& ramp) noexcept {
    static_cast<Playable&>(to).move(setting, ramp);
  }

protected:
  static constexpr bool follows_ramps = true;
  template <class In> static void pre_roll(const In& /*inputs*/) noexcept {}

  Derived& derived() noexcept { return static_cast<Derived&>(*this); }

  /// Whether nothing has played since the reset.
  [[nodiscard]] bool is_fresh() const noexcept { return fresh_; }
  void start_afresh() noexcept { fresh_ = true, restart_ = 0; }

  template <class S>
  UNDULA_DETAIL_INLINE void ramp(S setting, double from, double to, std::size_t samples) noexcept {
    move(setting, {from, to, lesser(samples, longest_ramp)});
  }

  /// Takes a new ramp, and hands it to `Derived`.
  template <class S> UNDULA_DETAIL_INLINE void move(S setting, Ramp given) noexcept {
    // Coefficients are dear, so a flat ramp is a held value to a class that works them out.
    if (is_input(setting) && as<Phase>(given.from) == as<Phase>(given.to)) given.samples = 0;
    ramps_.start(setting, given);
    hand(setting, given);
  }

  /// Hands `Derived` what is left of a ramp, or of each that it glides along.
  template <class S> UNDULA_DETAIL_NOINLINE void hand_again(S setting) noexcept {
    ramps_.set_due(setting, 0);
    hand(setting, ramps_.rest(setting));
  }
  void hand_ramps_again() noexcept {
    for_ramps([this](auto setting) UNDULA_DETAIL_INLINE_LAMBDA {
      if (!is_input(setting) && ramps_.moves(setting)) hand_again(setting);
    });
  }

  /// Calls `work(count, inputs)` for the first chunk of `length` samples, and gives that count. A
  /// chunk ends where a setting is due, and at a restart.
  template <class In, class F>
  UNDULA_DETAIL_INLINE std::size_t play(std::size_t length, In& in, F work) noexcept {
    // An input ends its setting's ramp, and its last value stays.
    for_ramps([&]<class S>(S setting) UNDULA_DETAIL_INLINE_LAMBDA {
      if (S::input(in)) ramps_.start(setting, Ramp::held(to_double<T>(S::input(in)[length - 1])));
    });
    if (fresh_ || until_due() == 0) [[unlikely]] {
      catch_up(in, false);
    }
    auto count =
        static_cast<std::size_t>(lesser<std::uint64_t>(lesser(length, chunk_length), until_due()));
    const Moment last_restart = in.restart;
    if (has(takes::sync) && (restart_ | last_restart) != 0) [[unlikely]] {
      if (restart_ != 0) count = 1;
      if (count < length || last_restart == 0) in.restart = restart_;
      restart_ = 0;
    }
    if constexpr (Derived::follows_ramps || Inputs::taken == takes::nothing) {
      work(count, in);
    } else if constexpr (In::present) {
      work(count, RampsAsInputs<T>{ramps_, in, count}.in);
    } else {
      ramps_.moves(Frequency{}) || ramps_.moves(Width{}) || ramps_.moves(Position{})
          ? work(count, RampsAsInputs<T>{ramps_, {in.restart}, count}.in)
          : work(count, in);
    }
    ramps_.pass(count), in.restart = last_restart;
    return count;
  }

  /// Calls `work(done, count, inputs)` for each such chunk.
  template <class In, class F> void play_all(std::size_t length, In in, F work) noexcept {
    for (std::size_t done = 0; done < length;) {
      const std::size_t count =
          play(length - done, in, [&](auto&&... chunk) { work(done, chunk...); });
      done += count, in.skip(count);
    }
  }

  /// For a class that does not glide: the inputs through its setters, sample by sample.
  void retune_each_sample(std::span<T> out, const ChunkInputs<C>& in) noexcept {
    for (std::size_t i = 0; i < out.size(); ++i) {
      for_ramps([&]<class S>(S setting) UNDULA_DETAIL_INLINE_LAMBDA {
        if (S::input(in)) derived().use(setting, Ramp::held(to_double<T>(S::input(in)[i])));
      });
      out[i] = derived().tick();
    }
  }

  Timeline<T> ramps_;

private:
  template <class In> UNDULA_DETAIL_INLINE void process_chunks(std::span<T> out, In& in) noexcept {
    while (!out.empty()) {
      const std::size_t count = process_chunk(out, in);
      if (out = out.subspan(count); !out.empty()) in.skip(count);
    }
  }

  template <class In>
  UNDULA_DETAIL_NOINLINE std::size_t process_chunk(std::span<T> out, In& in) noexcept {
    return play(out.size(), in,
                [&](std::size_t count, const auto& now) UNDULA_DETAIL_INLINE_LAMBDA {
                  derived().render({out.data(), count}, now);
                });
  }

  template <class S> static constexpr bool is_input(S /*setting*/) noexcept {
    return !Derived::follows_ramps && S::index != Ratio::index;
  }

  /// Calls `visit(setting)` for each that this class can ramp.
  template <class F> UNDULA_DETAIL_INLINE static void for_ramps([[maybe_unused]] F visit) noexcept {
    if constexpr (has(takes::ratio)) visit(Ratio{});
    if constexpr (has(takes::frequency)) visit(Frequency{});
    if constexpr (has(takes::width)) visit(Width{});
    if constexpr (has(takes::position)) visit(Position{});
  }

  [[nodiscard]] UNDULA_DETAIL_INLINE std::uint64_t until_due() const noexcept {
    auto samples = ~std::uint64_t{0};
    for_ramps([&](auto setting) UNDULA_DETAIL_INLINE_LAMBDA {
      samples = lesser(samples, ramps_.until_due(setting));
    });
    return samples;
  }

  template <class S> void ramp_share(S setting, double to, std::size_t samples) noexcept {
    ramp(setting, limit_to_unit(ramps_.rest(setting).from, S::unset), limit(to, 1e6, S::unset),
         samples);
  }

  template <class S> UNDULA_DETAIL_INLINE void hand(S setting, const Ramp& left) noexcept {
    derived().use(setting, is_input(setting) && left.samples != 0 ? Ramp::held(left.from) : left);
  }
  template <class S> UNDULA_DETAIL_NOINLINE void hand_value(S setting, double value) noexcept {
    derived().use(setting, Ramp::held(value));
  }

  /// Does all that waits for the coming chunk, or for a `single` sample.
  template <class In> UNDULA_DETAIL_NOINLINE void catch_up(In in, bool single) noexcept {
    for_ramps([&]<class S>(S setting) UNDULA_DETAIL_INLINE_LAMBDA {
      if (!is_input(setting) && ramps_.until_due(setting) == 0) hand_again(setting);
      if ((fresh_ || (single && is_input(setting))) && (ramps_.moves(setting) || S::input(in))) {
        hand_value(setting, ramps_.value_at(setting, 0, in));
      }
    });
    if (!fresh_) return;
    derived().pre_roll(in);
    hand_ramps_again();
    fresh_ = false;
  }

  Moment restart_ = 0; // asked for by `sync`
  bool fresh_ = true;
};

} // namespace undula::detail
