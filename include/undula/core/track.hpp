#pragma once

// The plain data that a clock hands on: how the phase goes through one chunk.

#include <cstddef>

#include <undula/core/inputs.hpp>
#include <undula/core/ramp.hpp>
#include <undula/core/settings.hpp>

namespace undula::detail {

/// How the phase register came to a sample from the one before.
struct Move {
  Phase increment;
  Phase acceleration; ///< that of a ramp
  Moment restart;
  Phase cut; ///< what that took away
};

/// Where an oscillator stands at its coming sample.
struct Registers {
  Phase phase = 0; ///< without the offset
  Register increment{};
  Phase offset = 0;
  Move latest{};
  Register width{whole_share / 2, 0};
  Register position{};

  [[nodiscard]] Glide glide(Phase shift = 0) const noexcept {
    return {alone(phase) + shift, increment.value, increment.slope};
  }
};

/// A width or a position through a chunk.
template <class W> struct Knob {
  const Register& ramp;
  const W* input; ///< if there is one, in place of the ramp

  [[nodiscard]] bool moves() const noexcept { return input || ramp.slope != 0; }
  [[nodiscard]] Share at(std::size_t i) const noexcept {
    return input ? share_of(input[i]) : as_signed(ramp.at(i));
  }
  [[nodiscard]] W first() const noexcept { return top<W>(as<Phase>(at(0))); }

  template <std::size_t N> [[nodiscard]] UNDULA_DETAIL_INLINE Words<W, N> words() const noexcept {
    return Words<W, N>{ramp.glide(), input};
  }
};

/// A chunk is a glide from where the registers stand. Under inputs the phase is no parabola, and is
/// *traced* sample by sample.
template <class W> struct Track {
  const Registers& start;
  std::size_t count;
  const Phase* phases = nullptr;  ///< if it is traced: without the offset, and one past the chunk
  const W* traced = nullptr;      ///< and the top words, with the offset
  const Phase* offsets = nullptr; ///< these three are the inputs that there are
  const W* widths = nullptr;
  const W* positions = nullptr;

  [[nodiscard]] UNDULA_DETAIL_INLINE Phase phase(std::size_t i) const noexcept {
    return phases ? phases[i] : start.glide().phase_at(i);
  }
  /// Of the step after the sample.
  [[nodiscard]] UNDULA_DETAIL_INLINE Phase increment(std::size_t i) const noexcept {
    return phases ? phases[i + 1] - phases[i] : start.increment.at(i);
  }
  [[nodiscard]] UNDULA_DETAIL_INLINE Phase offset(std::size_t i) const noexcept {
    return offsets ? offsets[i] : start.offset;
  }
  [[nodiscard]] Knob<W> width() const noexcept { return {start.width, widths}; }
  [[nodiscard]] Knob<W> position() const noexcept { return {start.position, positions}; }

  /// Those of the phase with its offset.
  template <std::size_t N> [[nodiscard]] UNDULA_DETAIL_INLINE Words<W, N> words() const noexcept {
    return Words<W, N>{start.glide(start.offset), traced};
  }

  /// The top words of the increments.
  template <std::size_t N> UNDULA_DETAIL_INLINE void write_increments(W* to) const noexcept {
    if (!phases) return Words<W, N>{start.increment.glide()}.write(to, count);
    write_tops<N>(to, count, [from = phases](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      return load<n>(from + i + 1) - load<n>(from + i);
    });
  }
};

} // namespace undula::detail
