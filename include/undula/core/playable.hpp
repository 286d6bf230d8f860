#pragma once

#include <array>
#include <cstddef>
#include <span>

#include <undula/core/inputs.hpp>
#include <undula/core/phase.hpp>
#include <undula/core/ramp.hpp>

namespace undula::detail {

/// How the ensembles reach into the oscillators that they hold.
struct Internals;

/// The calls that play an oscillator and move its frequency, width and position: by a setter, a
/// ramp or an input. `Derived` gives what they come down to:
///
///     tick()                  one sample
///     render(out)             a block of any length, with nothing moving
///     modulate(out, controls) a chunk under inputs; by the three below unless it is hidden
///     use_frequency(hz), use_width(width), use_position(position)
template <class Derived, Sample T, unsigned Taken> class Playable {
  using C = Control<T>;
  static constexpr bool has(unsigned input) noexcept { return (Taken & input) != 0; }

public:
  using sample_type = T;
  using Inputs = detail::Inputs<C, Taken & ~takes::width_setter>;

  /// Within +- half the sample rate. Negative runs backwards.
  UNDULA_DETAIL_INLINE void set_frequency(double hz) noexcept {
    hold(frequency_, hz);
    derived().use_frequency(hz);
  }

  /// 0 to 1; a half until set.
  void set_width(double width) noexcept requires(has(takes::width | takes::width_setter)) {
    hold(width_, width);
    derived().use_width(width);
  }

  /// 0 to 1; 0 until set.
  void set_position(double position) noexcept requires(has(takes::position)) {
    hold(position_, position);
    derived().use_position(position);
  }

  /// Moves in a straight line from the present value, and arrives with the last of so many
  /// `samples`, however they are asked for. The setter or the input ends it.
  void ramp_frequency(double hz, std::size_t samples) noexcept requires(has(takes::frequency)) {
    if (samples == 0) return set_frequency(hz);
    start(frequency_, finite_hz(frequency_.value), finite_hz(hz), samples);
  }

  void ramp_width(double width, std::size_t samples) noexcept requires(has(takes::width)) {
    if (samples == 0) return set_width(width);
    start(width_, limit_to_unit(width_.value, 0.5), limit(width, 1e6, 0.5), samples);
  }

  void ramp_position(double position, std::size_t samples) noexcept requires(has(takes::position)) {
    if (samples == 0) return set_position(position);
    start(position_, limit_to_unit(position_.value), limit(position, 1e6), samples);
  }

  UNDULA_DETAIL_INLINE T next() noexcept {
    if (ramping()) [[unlikely]] {
      if constexpr (has(takes::frequency)) {
        if (advance(frequency_)) derived().use_frequency(frequency_.value);
      }
      if constexpr (has(takes::width)) {
        if (advance(width_)) derived().use_width(width_.value);
      }
      if constexpr (has(takes::position)) {
        if (advance(position_)) derived().use_position(position_.value);
      }
    }
    return derived().tick();
  }

  /// Overwrites `out`.
  UNDULA_DETAIL_INLINE void process(std::span<T> out) noexcept {
    if (ramping()) [[unlikely]] {
      return process(out, Inputs{});
    }
    derived().render(out);
  }

  /// The same under audio-rate inputs, as in `process(out, {.frequency = hz})`.
  UNDULA_DETAIL_APART void process(std::span<T> out, const Inputs& inputs) noexcept {
    if constexpr (Inputs::taken == takes::nothing) {
      derived().render(out);
    } else {
      Controls<C> in{inputs, out.size()};
      if (in.empty() && !ramping()) return derived().render(out);
      for_moving_chunks(out.size(), in, [&](std::size_t done, std::size_t count) {
        const std::span<T> chunk = out.subspan(done, count);
        in.empty() ? derived().render(chunk)
                   : derived().modulate(chunk, in); // a ramp may have ended
      });
    }
  }

protected:
  Derived& derived() noexcept { return static_cast<Derived&>(*this); }
  [[nodiscard]] bool ramping() const noexcept { return Inputs::taken != 0 && ramping_ != 0; }

  /// The latest values, as they were given.
  [[nodiscard]] double given_frequency() const noexcept { return frequency_.value; }
  [[nodiscard]] double given_width() const noexcept { return width_.value; }
  [[nodiscard]] double given_position() const noexcept { return position_.value; }

  /// For a setter that tunes in other units.
  void hold_frequency(double hz) noexcept { hold(frequency_, hz); }

  /// Calls `work(done, count)` for each chunk, with `in` at its inputs and the ramps among them.
  template <class F>
  UNDULA_DETAIL_INLINE void for_moving_chunks(std::size_t length, Controls<C>& in,
                                              F work) noexcept {
    alignas(vector_alignment<C>) std::array<C, chunk_length> hz, widths, positions;
    for (std::size_t done = 0; done < length; done += chunk_length) {
      if (done > 0) {
        if (in.frequency == hz.data()) in.frequency = nullptr;
        if (in.width == widths.data()) in.width = nullptr;
        if (in.position == positions.data()) in.position = nullptr;
        in.skip(chunk_length);
      }
      const std::size_t count = lesser(chunk_length, length - done);
      follow(frequency_, in.frequency, hz.data(), count);
      follow(width_, in.width, widths.data(), count);
      follow(position_, in.position, positions.data(), count);
      work(done, count);
    }
  }

  /// For a class whose coefficients follow its settings.
  void modulate(std::span<T> out, const Controls<C>& in) noexcept {
    for (std::size_t i = 0; i < out.size(); ++i) {
      if (in.frequency) derived().use_frequency(to_double<T>(in.frequency[i]));
      if constexpr (has(takes::width)) {
        if (in.width) derived().use_width(to_double<T>(in.width[i]));
      }
      out[i] = derived().tick();
    }
  }

private:
  struct NoRamp {};

  template <unsigned Input> struct Setting {
    double value;
    std::conditional_t<(Taken & Input) != 0, Ramp<T>, NoRamp> ramp{};
  };

  template <unsigned Input> void hold(Setting<Input>& setting, double value) noexcept {
    setting.value = value;
    ramping_ &= ~Input;
  }

  template <unsigned Input>
  void start(Setting<Input>& setting, double from, double to, std::size_t samples) noexcept {
    setting.ramp.start(from, to, samples);
    ramping_ |= Input;
  }

  /// Points an absent `input` at the ramp's next values, and keeps the last value of either.
  template <unsigned Input>
  UNDULA_DETAIL_INLINE void follow(Setting<Input>& setting, const C*& input, C* values,
                                   std::size_t count) noexcept {
    if constexpr (has(Input)) {
      const bool ramps = !input && (ramping_ & Input) != 0;
      if (ramps) setting.ramp.fill(values, count), input = values;
      if (!ramps || setting.ramp.has_arrived()) ramping_ &= ~Input;
      if (input) setting.value = to_double<T>(input[count - 1]);
    }
  }

  /// One step of its ramp, if it has one.
  template <unsigned Input> UNDULA_DETAIL_INLINE bool advance(Setting<Input>& setting) noexcept {
    if ((ramping_ & Input) == 0) return false;
    setting.value = to_double<T>(setting.ramp.next());
    if (setting.ramp.has_arrived()) ramping_ &= ~Input;
    return true;
  }

  unsigned ramping_ = 0; // the inputs that a ramp stands in for
  Setting<takes::frequency> frequency_{0};
  Setting<takes::width> width_{0.5};
  Setting<takes::position> position_{0};
};

} // namespace undula::detail
