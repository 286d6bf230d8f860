#pragma once

// Turns a chunk's audio-rate inputs into the accumulator's integers. The two classes hold the
// scratch arrays to which the chunk then points.

#include <cstddef>
#include <type_traits>

#include <undula/core/accumulator/chunks.hpp>
#include <undula/core/controls/chunk_inputs.hpp>
#include <undula/core/controls/settings.hpp>

namespace undula::detail {

/// Writes an input of a width or a position as knob words.
template <class Setting, class T, class W>
UNDULA_DETAIL_NOINLINE void read_knob(const Control<T>* input, std::size_t count,
                                      W* words) noexcept {
  constexpr std::size_t lanes = sizeof(*input) == sizeof(W) ? native_lanes<Real<T>> : 1;
  sweep<lanes>(count, [&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
    store(words + i, KnobScale<Setting, T, W>::words(load<n>(input + i)));
  });
  pad(words, count);
}

/// Reads `.width` and `.position`, where those are among the `Taken` inputs.
template <class T, class W, unsigned Taken> class KnobReader {
  static constexpr bool has_width = (Taken & takes::width) != 0;
  static constexpr bool has_position = (Taken & takes::position) != 0;

public:
  /// An input takes the place of its setting's ramp, which therefore stops.
  UNDULA_DETAIL_INLINE void read(const ChunkInputs<Control<T>>& in, AccumulatorState& state,
                                 ChunkBase<W>& chunk) noexcept {
    if constexpr (has_width) {
      if (in.width) {
        read_knob<Width, T>(in.width, chunk.count, widths_.data());
        chunk.width_input = widths_.data();
        state.width.slope = 0;
      }
    }
    if constexpr (has_position) {
      if (in.position) {
        read_knob<Position, T>(in.position, chunk.count, positions_.data());
        chunk.position_input = positions_.data();
        state.position.slope = 0;
      }
    }
  }

private:
  std::conditional_t<has_width, Column<W>, bool> widths_;
  std::conditional_t<has_position, Column<W>, bool> positions_;
};

/// Reads `.frequency` and `.phase`, and sums up the phase of every sample.
template <class T, class W, unsigned Taken> class PhaseReader {
  using C = Control<T>;

  /// An ensemble's master takes only `.sync`. It makes no sound, and so needs no offsets or words.
  static constexpr bool is_heard = Taken != takes::sync;

public:
  /// `.frequency` takes the place of the increment's ramp, which therefore stops.
  template <class Accumulator>
  UNDULA_DETAIL_NOINLINE void read(const ChunkInputs<C>& in, Accumulator& accumulator,
                                   ModulatedChunk<W>& chunk) noexcept {
    if (in.frequency) accumulator.increment.slope = 0;
    using Lane = std::conditional_t<is_fixed<T>, Q28, double>;
    const std::size_t count = chunk.count;
    with_widest_lanes<Lane, brief_loop>([&, count](auto n) UNDULA_DETAIL_INLINE_LAMBDA {
      this->template sum_phases<n>(accumulator, in.frequency, count);
      if constexpr (is_heard) this->template add_offsets<n>(accumulator, in.phase, count);
    });
    chunk.phases = phases_.data();
    if constexpr (is_heard) {
      chunk.words = words_.data();
      if (in.phase) chunk.offsets = offsets_.data();
    }
  }

private:
  template <std::size_t N, class Accumulator>
  UNDULA_DETAIL_INLINE void sum_phases(const Accumulator& accumulator, const double* hz,
                                       std::size_t count) noexcept {
    // `after[i]` first holds the increment that follows sample i, and then the phase it leads to.
    Phase* const after = &phases_[1];
    if (hz) {
      const auto tuning = accumulator.tuning();
      sweep<N>(count, [&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
        store(after + i, tuning(load<n>(hz + i)));
      });
    } else {
      write_words_of<N>(as_parabola(accumulator.increment), after, count);
    }

    Phase sum = accumulator.phase;
    phases_[0] = sum;
    UNDULA_DETAIL_UNROLL_SOME
    for (std::size_t i = 0; i < count; ++i) {
      sum += after[i];
      after[i] = sum;
    }
    pad(after, count);
  }

  /// Adds the held offset and the `.phase` input, if there is one, and writes the phase words.
  template <std::size_t N, class Accumulator>
  UNDULA_DETAIL_INLINE void add_offsets(const Accumulator& accumulator, const C* cycles,
                                        std::size_t count) noexcept {
    const Phase held = accumulator.offset;
    if (cycles) {
      sweep<N>(count, [&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
        store(&offsets_[i], accumulator.offset_for(to_double<T>(load<n>(cycles + i))) + held);
      });
      pad(offsets_.data(), count);
    }
    constexpr std::size_t word_lanes = N > 1 ? N * sizeof(Phase) / sizeof(W) : 1;
    write_tops<word_lanes>(
        words_.data(), count, [&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
          return load<n>(&phases_[i]) + (cycles ? load<n>(&offsets_[i]) : splat<n>(held));
        });
  }

  Column<Phase, 1> phases_;
  std::conditional_t<is_heard, Column<Phase>, bool> offsets_;
  std::conditional_t<is_heard, Column<W>, bool> words_;
};

} // namespace undula::detail
