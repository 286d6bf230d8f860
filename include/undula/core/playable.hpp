#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include <undula/core/inputs.hpp>
#include <undula/core/ramp.hpp>

namespace undula::detail {

/// How the ensembles reach into the oscillators that they hold.
struct Internals;

/// The calls that play an oscillator and move its frequency, width and position: by a setter, a
/// ramp or an input. `Derived` gives what they come down to:
///
///     use_frequency(ramp), use_width(ramp), use_position(ramp)    a setter's ramp is a held one
///     tick()               one sample
///     reach(count)         how many of so many samples the next chunk can have
///     render(out, inputs)  that chunk
///
/// A class that works out coefficients for each setting says `glides = false`. It gets only held
/// values, and its ramps as inputs.
template <class Derived, Sample T, unsigned Taken> class Playable {
  using C = Control<T>;
  friend Internals;
  static constexpr bool has(unsigned input) noexcept { return (Taken & input) != 0; }

public:
  using sample_type = T;
  using Inputs = detail::Inputs<C, Taken & ~takes::width_setter>;

  /// Within +- half the sample rate. Negative runs backwards.
  UNDULA_DETAIL_INLINE void set_frequency(double hz) noexcept {
    move_frequency(Ramp::held(finite_hz(hz)));
  }

  /// 0 to 1; a half until set.
  void set_width(double width) noexcept requires(has(takes::width | takes::width_setter)) {
    move_width(Ramp::held(width));
  }

  /// 0 to 1; 0 until set.
  void set_position(double position) noexcept requires(has(takes::position)) {
    move_position(Ramp::held(position));
  }

  /// Moves in a straight line from the present value, and arrives with the last of so many
  /// `samples`, however they are asked for. The setter or the input ends it.
  void ramp_frequency(double hz, std::size_t samples) noexcept requires(has(takes::frequency)) {
    const double to = finite_hz(hz);
    move_frequency({samples == 0 ? to : frequency_.at(time_).from, to, samples});
  }

  void ramp_width(double width, std::size_t samples) noexcept requires(has(takes::width)) {
    if (samples == 0) return set_width(width);
    move_width({limit_to_unit(width_.at(time_).from, 0.5), limit(width, 1e6, 0.5), samples});
  }

  void ramp_position(double position, std::size_t samples) noexcept requires(has(takes::position)) {
    if (samples == 0) return set_position(position);
    move_position({limit_to_unit(position_.at(time_).from), limit(position, 1e6), samples});
  }

  UNDULA_DETAIL_INLINE T next() noexcept {
    if constexpr (!Derived::glides && Inputs::taken != takes::nothing) {
      if (ramping()) [[unlikely]] {
        use_ramps([](const Ramp& ramp) { return Ramp::held(ramp.after<T>(1).from); });
      }
    }
    const T sample = derived().tick();
    ++time_;
    return sample;
  }

  /// Overwrites `out`.
  UNDULA_DETAIL_INLINE void process(std::span<T> out) noexcept { process(out, NoInputs{}); }

  /// The same under audio-rate inputs, as in `process(out, {.frequency = hz})`.
  void process(std::span<T> out, const Inputs& inputs) noexcept {
    if constexpr (Inputs::taken == takes::nothing) {
      process(out);
    } else {
      for_chunks_of<T>(inputs, out.size(), [&](std::size_t done, std::size_t count, auto& in) {
        process(out.subspan(done, count), in);
      });
    }
  }

  /// The same as an ensemble calls it.
  template <ForChunk In> UNDULA_DETAIL_APART void process(std::span<T> out, In in) noexcept {
    play(out.size(), in,
         [this, out](std::size_t done, std::size_t count, const auto& now)
             UNDULA_DETAIL_INLINE_LAMBDA {
               derived().render({out.data() + done, count}, now);
             });
  }

  // An ensemble hands its ramps down through these.
  UNDULA_DETAIL_INLINE friend void hand_frequency(Derived& to, const Ramp& ramp) noexcept {
    static_cast<Playable&>(to).move_frequency(ramp);
  }
  friend void hand_width(Derived& to, const Ramp& ramp) noexcept {
    static_cast<Playable&>(to).move_width(ramp);
  }
  friend void hand_position(Derived& to, const Ramp& ramp) noexcept {
    static_cast<Playable&>(to).move_position(ramp);
  }

protected:
  static constexpr bool glides = true;
  static std::size_t reach(std::size_t count) noexcept { return count; }

  Derived& derived() noexcept { return static_cast<Derived&>(*this); }

  /// The number of the coming sample.
  [[nodiscard]] std::uint64_t time() const noexcept { return time_; }

  /// What is left of each setting's ramp, now or so many samples `later`.
  [[nodiscard]] Ramp frequency_ramp(std::size_t later = 0) const noexcept {
    return frequency_.at(time_ + later);
  }
  [[nodiscard]] Ramp width_ramp(std::size_t later = 0) const noexcept {
    return width_.at(time_ + later);
  }
  [[nodiscard]] Ramp position_ramp(std::size_t later = 0) const noexcept {
    return position_.at(time_ + later);
  }

  struct Settings {
    double frequency, width, position;
  };

  /// Those of sample i of the coming chunk.
  template <class In>
  [[nodiscard]] Settings settings_at(std::size_t i, [[maybe_unused]] const In& in) const noexcept {
    Settings at{frequency_ramp(i + 1).from, width_ramp(i + 1).from, position_ramp(i + 1).from};
    if constexpr (In::present) {
      if (in.frequency) at.frequency = in.frequency[i];
      if (in.width) at.width = to_double<T>(in.width[i]);
      if (in.position) at.position = to_double<T>(in.position[i]);
    }
    return at;
  }

  /// For a setter that tunes in other units.
  void hold_frequency(double hz) noexcept { frequency_ = {Ramp::held(hz), time_}; }

  /// Gives `Derived` what `make(ramp)` makes of each ramp that is running.
  template <class F> void use_ramps(F make) noexcept {
    if (frequency_.moves(time_)) derived().use_frequency(make(frequency_ramp()));
    if constexpr (has(takes::width)) {
      if (width_.moves(time_)) derived().use_width(make(width_ramp()));
    }
    if constexpr (has(takes::position)) {
      if (position_.moves(time_)) derived().use_position(make(position_ramp()));
    }
  }

  /// Calls `work(done, count, inputs)` for each chunk of `length` samples.
  template <class In, class F>
  UNDULA_DETAIL_INLINE void play(std::size_t length, In in, F work) noexcept {
    if constexpr (In::present) {
      if (length > 0) end_ramps(in, length - 1);
    }
    for (std::size_t done = 0; done < length;) {
      const std::size_t count = derived().reach(lesser(length - done, chunk_length));
      if constexpr (Derived::glides || Inputs::taken == takes::nothing) {
        work(done, count, in);
      } else {
        if (ramping()) {
          work(done, count, RampsAsInputs{*this, in, count}.in);
        } else {
          work(done, count, in);
        }
      }
      done += count, time_ += count;
      if (done < length) in.skip(count);
    }
  }

  /// For a class that does not glide: the inputs through its setters, sample by sample.
  void retune_each_sample(std::span<T> out, const ChunkInputs<C>& in) noexcept {
    for (std::size_t i = 0; i < out.size(); ++i) {
      if (in.frequency) derived().use_frequency(Ramp::held(in.frequency[i]));
      if constexpr (has(takes::width)) {
        if (in.width) derived().use_width(Ramp::held(to_double<T>(in.width[i])));
      }
      out[i] = derived().tick();
    }
  }

private:
  struct RampsAsInputs {
    ChunkInputs<C> in;
    Column<double> hz;
    Column<C> widths, positions;

    template <class In> RampsAsInputs(const Playable& of, In given, std::size_t count) noexcept {
      if constexpr (In::present) in = given;
      in.restarts = given.restarts;
      if (of.frequency_.write(of.time_, count, hz.data())) in.frequency = hz.data();
      if (of.width_.write(of.time_, count, widths.data())) in.width = widths.data();
      if (of.position_.write(of.time_, count, positions.data())) in.position = positions.data();
    }
  };

  UNDULA_DETAIL_INLINE void move_frequency(const Ramp& ramp) noexcept {
    frequency_ = {moving(ramp), time_};
    derived().use_frequency(Derived::glides ? ramp : Ramp::held(ramp.from));
  }
  void move_width(const Ramp& ramp) noexcept {
    width_ = {moving(ramp), time_};
    derived().use_width(Derived::glides ? ramp : Ramp::held(ramp.from));
  }
  void move_position(const Ramp& ramp) noexcept {
    position_ = {moving(ramp), time_};
    derived().use_position(Derived::glides ? ramp : Ramp::held(ramp.from));
  }

  /// Coefficients are dear, so a flat ramp is a held value to a class that works them out.
  UNDULA_DETAIL_INLINE static Ramp moving(const Ramp& ramp) noexcept {
    return !Derived::glides && as<Phase>(ramp.from) == as<Phase>(ramp.to) ? Ramp::held(ramp.to)
                                                                          : ramp;
  }

  [[nodiscard]] bool ramping() const noexcept {
    return (has(takes::frequency) && frequency_.moves(time_)) ||
           (has(takes::width) && width_.moves(time_)) ||
           (has(takes::position) && position_.moves(time_));
  }

  /// An input ends its setting's ramp, and its `last` value stays.
  void end_ramps(const ChunkInputs<C>& in, std::size_t last) noexcept {
    if (in.frequency) frequency_ = {Ramp::held(in.frequency[last]), time_};
    if (in.width) width_ = {Ramp::held(to_double<T>(in.width[last])), time_};
    if (in.position) position_ = {Ramp::held(to_double<T>(in.position[last])), time_};
  }

  Setting<T> position_{Ramp::held(0)};
  Setting<T> width_{Ramp::held(0.5)};
  Setting<T> frequency_{Ramp::held(0)};
  std::uint64_t time_ = 0;
};

} // namespace undula::detail
