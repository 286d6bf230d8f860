#pragma once

// The audio-rate inputs, cut into chunks. A restart always ends a chunk, so that no loop over a
// chunk has to look out for one.

#include <cassert>
#include <cstddef>
#include <span>

#include <undula/core/chunk.hpp>
#include <undula/core/controls/inputs.hpp>
#include <undula/core/scales.hpp>

namespace undula::detail {

/// What a chunk gets from `process(out)`. Since the type says that there are no inputs, a program
/// that uses none does not carry their code.
struct NoInputs {
  static constexpr bool present = false;
  static constexpr const double* frequency = nullptr;
  static constexpr const double* width = nullptr;
  static constexpr const double* position = nullptr;

  SyncTime restart = no_restart; ///< in the step after the chunk's last sample

  static void skip(std::size_t /*count*/) noexcept {}
};

/// The inputs of a chunk. Those that are absent are null.
template <class C> struct ChunkInputs {
  static constexpr bool present = true;

  SyncTime restart = no_restart;     ///< in the step after the chunk's last sample
  const double* frequency = nullptr; ///< finite, and in `double` so that multiples stay in tune
  const C* phase = nullptr;
  const C* width = nullptr;
  const C* position = nullptr;
  C* sync_out = nullptr;

  /// Goes on by `count` samples.
  void skip(std::size_t count) noexcept {
    if (frequency) frequency += count;
    if (phase) phase += count;
    if (width) width += count;
    if (position) position += count;
    if (sync_out) sync_out += count;
  }
};

/// The values of an input from sample `first` on, or null if it is absent or under `length` long.
template <class V>
V* values_of(std::span<V> input, std::size_t first, std::size_t length) noexcept {
  assert((input.empty() || input.size() >= length) && "an input is shorter than the output");
  return input.size() >= length ? input.data() + first : nullptr;
}

inline std::nullptr_t values_of(ThisOscillatorDoesNotTakeThisInput /*input*/, std::size_t /*first*/,
                                std::size_t /*length*/) noexcept {
  return nullptr;
}

/// Writes `count` values of a `.frequency` input to `hz`, as finite `double`s.
template <class R, class C>
UNDULA_DETAIL_NOINLINE void read_frequencies(const C* given, std::size_t count,
                                             double* hz) noexcept {
  with_widest_lanes<R, brief_loop>([=](auto lanes) UNDULA_DETAIL_INLINE_LAMBDA {
    Column<C> finite;
    sweep<lanes>(count, [&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      store(&finite[i], finite_hz(load<n>(given + i)));
    });
    sweep<phase_lanes<C, lanes>>(count, [&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      store(hz + i, to_double<R>(load<n>(&finite[i])));
    });
  });
}

/// Reads one value of a `.sync` input by its bits, and so needs no FPU.
template <class C> UNDULA_DETAIL_INLINE SyncTime read_sync_value(C value) noexcept {
  const bool is_positive = as_signed(as<BitsOf<C>>(value)) > 0;
  if (!is_positive || is_nan(value)) return no_restart;
  return greater(to_sync_time(widen(value)), SyncTime{1}); // a subnormal widens to 0
}

/// Looks for the first `restart` among `count` values of a `.sync` input. Gives the number of
/// samples up to and including that one, or `count` if there is none.
template <class C>
UNDULA_DETAIL_NOINLINE std::size_t read_sync(const C* sync, std::size_t count,
                                             SyncTime& restart) noexcept {
  // Most values are 0, and the compiler tests a group of them as a vector.
  constexpr std::size_t group = 16;
  std::size_t i = 0;
  for (; i + group <= count; i += group) {
    BitsOf<C> any = 0;
    for (std::size_t k = 0; k < group; ++k) any |= as<BitsOf<C>>(sync[i + k]);
    if (any != 0) break;
  }

  for (; i < count; ++i) {
    restart = read_sync_value(sync[i]);
    if (restart != no_restart) return i + 1;
  }
  return count;
}

/// Calls `work(done, count, chunk_inputs)` for each chunk of a block of `length` samples.
template <class T, class C, unsigned Taken, class F>
void for_chunks_of(const Inputs<C, Taken>& inputs, std::size_t length, F work) noexcept {
  for (std::size_t done = 0; done < length;) {
    const auto rest_of = [=](auto input) { return values_of(input, done, length); };
    ChunkInputs<C> in{.phase = rest_of(inputs.phase),
                      .width = rest_of(inputs.width),
                      .position = rest_of(inputs.position),
                      .sync_out = rest_of(inputs.sync_out)};

    std::size_t count = lesser(chunk_length, length - done);
    if (const C* const sync = rest_of(inputs.sync)) count = read_sync(sync, count, in.restart);

    Column<double> hz;
    if (const C* const given = rest_of(inputs.frequency)) {
      read_frequencies<Real<T>>(given, count, hz.data());
      in.frequency = hz.data();
    }

    work(done, count, in);
    done += count;
  }
}

} // namespace undula::detail
