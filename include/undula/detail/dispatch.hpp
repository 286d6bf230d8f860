#pragma once

// Picks the vector width at run time. A hot loop is written once, as a template on its lane count,
// and inlined whole into one thin function for each instruction set.

#include <undula/detail/lanes.hpp>

namespace undula::detail {

/// The number of lanes of `R` in a vector of `Bytes` bytes, as a type.
template <class R, std::size_t Bytes> using LanesIn = Count<Bytes / sizeof(R)>;

// The three functions below compile a loop for one instruction set each. They call a copy of the
// loop, whose captures can then stay in registers.

template <class R, class Loop, class... Arguments>
UNDULA_DETAIL_NOINLINE UNDULA_DETAIL_FLATTEN void run_native(const Loop& loop,
                                                             Arguments... arguments) noexcept {
  Loop{loop}(Count<native_lanes<R>>{}, arguments...);
}

template <class R, class Loop, class... Arguments>
UNDULA_DETAIL_AVX2 UNDULA_DETAIL_NOINLINE UNDULA_DETAIL_FLATTEN void
run_avx2(const Loop& loop, Arguments... arguments) noexcept {
  Loop{loop}(LanesIn<R, 32>{}, arguments...);
}

template <class R, class Loop, class... Arguments>
UNDULA_DETAIL_AVX512 UNDULA_DETAIL_NOINLINE UNDULA_DETAIL_FLATTEN void
run_avx512(const Loop& loop, Arguments... arguments) noexcept {
  Loop{loop}(LanesIn<R, 64>{}, arguments...);
}

/// An element type that no vector holds, so that `run_native` gives its loop a single lane.
struct NoLanes {};

/// Calls `loop(Count<N>, arguments...)` from within a loop that already runs with `N` lanes. The
/// inner loop is not inlined, and so is compiled once for each width however many callers it has.
template <class R, std::size_t N, class Loop, class... Arguments>
UNDULA_DETAIL_INLINE void with_lanes(const Loop& loop, Arguments... arguments) noexcept {
  if constexpr (N == 1) {
    run_native<NoLanes>(loop, arguments...);
  } else if constexpr (N == native_lanes<R>) {
    run_native<R>(loop, arguments...);
  } else if constexpr (N * sizeof(R) == 32) {
    run_avx2<R>(loop, arguments...);
  } else {
    run_avx512<R>(loop, arguments...);
  }
}

/// The widest vector, in bytes, that is worth compiling for a loop that does little with each one.
inline constexpr std::size_t brief_loop = 32;

/// Calls `loop(Count<n>, arguments...)`, where n lanes of `R` fill this CPU's widest register.
/// The vectors are no wider than `MostBytes`, unless the compiler's flags allow more already.
///
/// The compiler's runtime reads the CPU's features, and whether the system saves their registers,
/// before any constructor of the program runs. Until then it reports none, which is safe too.
template <class R, std::size_t MostBytes = 64, class Loop, class... Arguments>
UNDULA_DETAIL_INLINE void with_widest_lanes(const Loop& loop, Arguments... arguments) noexcept {
#ifdef UNDULA_DETAIL_DISPATCH
  if constexpr (native_lanes<R> != 1) {
#ifndef __APPLE__ // macOS before 12.2 can corrupt the mask registers
    if constexpr (MostBytes >= 64) {
      if (__builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl")) {
        return run_avx512<R>(loop, arguments...);
      }
    }
#endif
    if constexpr (vector_bytes < 32) {
      if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        return run_avx2<R>(loop, arguments...);
      }
    }
  }
#endif
  run_native<R>(loop, arguments...);
}

} // namespace undula::detail
