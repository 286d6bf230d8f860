#pragma once

// The plain data that a clock hands on: the phase at each sample of a chunk, and its events.

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>

#include <undula/core/inputs.hpp>
#include <undula/core/phase.hpp>
#include <undula/core/step_set.hpp>

namespace undula::detail {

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

/// A value for each sample of a chunk, with room for a few samples before it and a vector after.
class Column {
public:
  Phase* data() noexcept { return values_.data() + past; }
  [[nodiscard]] const Phase* data() const noexcept { return values_.data() + past; }
  Phase& operator[](std::size_t i) noexcept { return data()[i]; }
  const Phase& operator[](std::size_t i) const noexcept { return data()[i]; }

private:
  static constexpr std::size_t past = vector_alignment<Phase> / sizeof(Phase);
  alignas(vector_alignment<Phase>) std::array<Phase, past + chunk_length + most_lanes> values_;
};

/// How the phase went through one chunk of inputs. All columns but the last are set a vector beyond
/// its end, so that a loop over them needs no tail.
struct Trace {
  Column phase;       ///< with its offset
  Column increment;   ///< of the step after the sample
  Column offsets;     ///< only if `offset_moves`
  Column moments;     ///< only for the `restarts`
  StepSet restarts{}; ///< the samples after which the phase restarts
  Phase fixed_offset;
  bool offset_moves;

  [[nodiscard]] Phase offset(std::size_t i) const noexcept {
    return offset_moves ? offsets[i] : fixed_offset;
  }
  template <std::size_t N>
  [[nodiscard]] UNDULA_DETAIL_INLINE auto bare_phase(std::size_t i) const noexcept {
    return load<N>(&phase[i]) - (offset_moves ? load<N>(&offsets[i]) : splat<N>(fixed_offset));
  }
  [[nodiscard]] Moment restart(std::size_t i) const noexcept {
    return restarts.has(i) ? moments[i] : 0;
  }
};

/// Repeats the last of `count` values for a vector's length.
template <std::size_t N> UNDULA_DETAIL_INLINE void pad(Column& column, std::size_t count) noexcept {
  if (count % (2 * N) == 0) return;
  const auto last = splat<N>(column[count - 1]);
  store(&column[count], last), store(&column[count + N], last);
}

/// The samples at which an input is not 0.
template <std::size_t N, class C>
UNDULA_DETAIL_INLINE StepSet events_in(const C* input, std::size_t count) noexcept {
  return StepSet::where<N>(count, [input](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
    return -as_signed(as<BitsOf<C>>(load<n>(input + i)) & ~sign_bit<C>);
  });
}

} // namespace undula::detail
