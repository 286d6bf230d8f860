#pragma once

// The plain data that the phase accumulator hands to an oscillator: how the phase, the width and
// the position go through one chunk. There are two kinds of chunk, with the same calls.

#include <cstddef>

#include <undula/core/accumulator/state.hpp>

namespace undula::detail {

/// A width or a position through a chunk.
template <class W> struct KnobMotion {
  const IntegerRamp& ramp;
  const W* input; ///< the words of an input, which takes the place of the ramp; or null

  [[nodiscard]] bool moves() const noexcept { return input || ramp.slope != 0; }

  [[nodiscard]] KnobValue at(std::size_t i) const noexcept {
    return input ? word_to_knob(input[i]) : as_signed(ramp.at(i));
  }

  [[nodiscard]] W first_word() const noexcept { return knob_to_word<W>(at(0)); }

  /// Writes `count` knob words. It writes on to the end of the last vector, and a ramp's words may
  /// run out of range there.
  template <std::size_t N>
  UNDULA_DETAIL_INLINE void write_words(W* to, std::size_t count) const noexcept {
    if (input) {
      copy_words<N>(input, to, count);
    } else {
      write_words_of<N>(as_parabola(ramp), to, count);
    }
  }
};

/// What both kinds of chunk hold.
template <class W> struct ChunkBase {
  const AccumulatorState& start; ///< at sample 0
  std::size_t count;
  const W* width_input = nullptr;
  const W* position_input = nullptr;

  [[nodiscard]] KnobMotion<W> width() const noexcept { return {start.width, width_input}; }
  [[nodiscard]] KnobMotion<W> position() const noexcept { return {start.position, position_input}; }
};

/// A chunk in which the pitch is held or ramped. Its phase is a parabola, and needs no arrays.
template <class W> struct RampedChunk : ChunkBase<W> {
  using ChunkBase<W>::start;
  using ChunkBase<W>::count;
  static constexpr bool is_ramped = true;

  /// The phase at sample i, without the offset.
  [[nodiscard]] UNDULA_DETAIL_INLINE Phase phase(std::size_t i) const noexcept {
    return start.parabola().phase_at(i);
  }

  /// The increment of the step that follows sample i.
  [[nodiscard]] Phase increment(std::size_t i) const noexcept { return start.increment.at(i); }

  [[nodiscard]] Phase offset(std::size_t /*i*/) const noexcept { return start.offset; }

  /// Writes the phase words, with the offset, to the end of the last vector.
  template <std::size_t N> UNDULA_DETAIL_INLINE void write_words(W* to) const noexcept {
    write_words_of<N>(start.parabola_with_offset(), to, count);
  }

  /// Writes the words of the increments likewise.
  template <std::size_t N> UNDULA_DETAIL_INLINE void write_increments(W* to) const noexcept {
    write_words_of<N>(as_parabola(start.increment), to, count);
  }
};

/// A chunk under audio-rate inputs. Its phase has been summed up sample by sample.
template <class W> struct ModulatedChunk : ChunkBase<W> {
  using ChunkBase<W>::start;
  using ChunkBase<W>::count;
  static constexpr bool is_ramped = false;

  const Phase* phases = nullptr;  ///< without the offset; there is one more than `count`
  const W* words = nullptr;       ///< the phase words, with the offset
  const Phase* offsets = nullptr; ///< null unless there is a `.phase` input

  [[nodiscard]] Phase phase(std::size_t i) const noexcept { return phases[i]; }
  [[nodiscard]] Phase increment(std::size_t i) const noexcept { return phases[i + 1] - phases[i]; }
  [[nodiscard]] Phase offset(std::size_t i) const noexcept {
    return offsets ? offsets[i] : start.offset;
  }

  template <std::size_t N> UNDULA_DETAIL_INLINE void write_words(W* to) const noexcept {
    copy_words<N>(words, to, count);
  }

  template <std::size_t N> UNDULA_DETAIL_INLINE void write_increments(W* to) const noexcept {
    write_tops<N>(to, count, [from = phases](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      return load<n>(from + i + 1) - load<n>(from + i);
    });
  }
};

/// Takes the `log` of a chunk's start on to the step that follows sample i.
template <class Chunk>
UNDULA_DETAIL_INLINE void log_changes_up_to(const Chunk& chunk, std::size_t i,
                                            ChangeLog& log) noexcept {
  const std::size_t first = i < remembered_changes ? 0 : i + 1 - remembered_changes;
  const Phase acceleration = chunk.start.increment.slope;
  Phase earlier = first == 0 ? chunk.start.latest.increment : chunk.increment(first - 1);
  for (std::size_t k = first; k <= i; ++k) {
    const Phase later = chunk.increment(k);
    log.note(earlier, later, acceleration);
    earlier = later;
  }
}

} // namespace undula::detail
