#pragma once

// The audio-rate inputs: as a caller names them, and as a chunk gets them.

#include <cassert>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>

#include <undula/core/chunk.hpp>
#include <undula/core/phase.hpp>

namespace undula::detail {

/// Which audio-rate inputs a class honours.
namespace takes {
inline constexpr unsigned nothing = 0;
inline constexpr unsigned frequency = 1;
inline constexpr unsigned phase = 2;
inline constexpr unsigned width = 4;
inline constexpr unsigned position = 8;
inline constexpr unsigned sync = 16;
inline constexpr unsigned sync_out = 32;
inline constexpr unsigned motion = frequency | phase | sync | sync_out;
inline constexpr unsigned inputs = motion | width | position;
inline constexpr unsigned width_setter = 64;   ///< `set_width`, with or without the input
inline constexpr unsigned ratio = 128;         ///< ramps of a sync ratio, which has no input
inline constexpr unsigned whole_periods = 256; ///< its edges fall on their samples: see `Tuning`
} // namespace takes

/// `inputs` for floating point, and none for `Fixed`: for inputs whose set-up needs `double`.
template <class T> constexpr unsigned if_floating(unsigned inputs) noexcept {
  return std::floating_point<T> ? inputs : takes::nothing;
}

template <class T> using Control = std::conditional_t<std::same_as<T, double>, double, float>;

/// Stands where a class has no such input. No span converts to it, and the compiler's message
/// names it.
struct ThisOscillatorDoesNotTakeThisInput {
  explicit ThisOscillatorDoesNotTakeThisInput() = default;
};

/// The named inputs of `process`, one value a sample. Each class calls its own `Inputs`.
template <class C, unsigned Taken> struct Inputs {
  using value_type = C;
  static constexpr unsigned taken = Taken;

  template <unsigned Input, class Value = const C>
  using Span = std::conditional_t<(Taken & Input) != 0, std::span<Value>,
                                  ThisOscillatorDoesNotTakeThisInput>;

  Span<takes::frequency> frequency = Span<takes::frequency>(); ///< Hz, for the step that follows
  Span<takes::phase> phase = Span<takes::phase>();             ///< cycles, added to the phase
  Span<takes::width> width = Span<takes::width>();             ///< 0 to 1
  Span<takes::position> position = Span<takes::position>();    ///< 0 to 1
  Span<takes::sync> sync = Span<takes::sync>(); ///< 0, or the point of a restart in the next step
  Span<takes::sync_out, C> sync_out =
      Span<takes::sync_out, C>(); ///< written: wraps, in the same form
};

/// A point within a step, from 1 to 2^32. 0 is no event.
using Moment = std::uint64_t;
inline constexpr Moment whole_step = Moment{1} << 32;

inline Moment to_moment(double fraction) noexcept {
  const double held = limit_to_unit(fraction);
  return magnitude_bits(held) == 0 ? 0 : greater(fixed_point(held, 32), Moment{1});
}

template <class C> C from_moment(Moment moment) noexcept {
  if constexpr (std::same_as<C, float>) {
    return float_from_q32(moment);
  } else {
    return static_cast<double>(moment) * 0x1p-32;
  }
}

/// What a chunk gets when there is no input. Code for inputs is then never compiled.
struct NoInputs {
  static constexpr bool present = false;
  static constexpr const double *frequency = nullptr, *width = nullptr, *position = nullptr;
  Moment restart = 0; ///< in the step after its last sample

  static void skip(std::size_t /*count*/) noexcept {}
};

/// The inputs of a chunk. Those that are absent are null.
template <class C> struct ChunkInputs {
  static constexpr bool present = true;
  Moment restart = 0;
  const double* frequency = nullptr; ///< finite; in `double`, so that multiples stay in tune
  const C* phase = nullptr;
  const C* width = nullptr;
  const C* position = nullptr;
  C* sync_out = nullptr;

  void skip(std::size_t count) noexcept {
    const auto advance = [count](auto*&... input) {
      ((input = input ? input + count : input), ...);
    };
    advance(frequency, phase, width, position, sync_out);
  }
};

/// The values of an input from sample `first` on, or null if it is absent or too short.
template <class V>
V* values_of(std::span<V> input, std::size_t first, std::size_t length) noexcept {
  assert((input.empty() || input.size() >= length) && "an input is shorter than the output");
  return input.size() >= length ? input.data() + first : nullptr;
}
inline std::nullptr_t values_of(ThisOscillatorDoesNotTakeThisInput /*input*/, std::size_t /*first*/,
                                std::size_t /*length*/) noexcept {
  return nullptr;
}

template <class R, class C>
UNDULA_DETAIL_NOINLINE const double* read_frequencies(const C* given, std::size_t count,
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
  return hz;
}

/// Gives the samples, of so many, up to the first `restart` of a `.sync` input.
template <class C>
UNDULA_DETAIL_NOINLINE std::size_t read_sync(const C* sync, std::size_t count,
                                             Moment& restart) noexcept {
  std::size_t i = 0;
  for (constexpr std::size_t group = 16; i + group <= count; i += group) { // past the zeros
    BitsOf<C> any = 0;
    for (std::size_t k = 0; k < group; ++k) any |= as<BitsOf<C>>(sync[i + k]);
    if (any != 0) break;
  }
  for (; i < count; ++i) {
    if (as_signed(as<BitsOf<C>>(sync[i])) <= 0) continue;
    if (restart = to_moment(widen(sync[i])); restart != 0) return i + 1;
  }
  return count;
}

/// Calls `work(done, count, chunk_inputs)` for each chunk of `length` samples. A restart ends one.
template <class T, class C, unsigned Taken, class F>
void for_chunks_of(const Inputs<C, Taken>& inputs, std::size_t length, F work) noexcept {
  for (std::size_t done = 0, count = 0; done < length; done += count) {
    const auto from = [=](auto input) { return values_of(input, done, length); };
    ChunkInputs<C> in{0,
                      nullptr,
                      from(inputs.phase),
                      from(inputs.width),
                      from(inputs.position),
                      from(inputs.sync_out)};
    count = lesser(chunk_length, length - done);
    if (const C* const sync = from(inputs.sync)) count = read_sync(sync, count, in.restart);
    Column<double> hz;
    if (const C* const given = from(inputs.frequency))
      in.frequency = read_frequencies<Real<T>>(given, count, hz.data());
    work(done, count, in);
  }
}

} // namespace undula::detail
