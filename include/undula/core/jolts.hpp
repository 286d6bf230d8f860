#pragma once

#include <cstddef>

#include <undula/core/phase.hpp>

namespace undula::detail {

inline constexpr std::size_t jolt_memory = 5; ///< in steps

/// The changes of speed that setters and inputs made in the latest five steps, the latest first. A
/// ramp's own acceleration is known, and is not among them.
template <class V> struct Jolts {
  V a, b, c, d, e;

  /// Goes on by one step, or by lanes of steps.
  UNDULA_DETAIL_INLINE void push(V latest) noexcept {
    const V second = delayed<1>(alone(a), latest), third = delayed<1>(alone(b), second),
            fourth = delayed<1>(alone(c), third);
    e = delayed<1>(alone(d), fourth), d = fourth, c = third, b = second, a = latest;
  }

  [[nodiscard]] bool any() const noexcept { return (a | b | c | d | e) != 0; }
  [[nodiscard]] bool is_recent() const noexcept { return (a | b) != 0; }

  [[nodiscard]] UNDULA_DETAIL_INLINE V largest() const noexcept {
    return greater(greater(magnitude(a), magnitude(b)),
                   greater(greater(magnitude(c), magnitude(d)), magnitude(e)));
  }

  /// Their second differences. For a sine of w radians a sample those are about w^2 times
  /// `largest`, and after a jump at least as large as that.
  [[nodiscard]] V roughness() const noexcept {
    return greater(greater(magnitude(V{a - b - b + c}), magnitude(V{b - c - c + d})),
                   magnitude(V{c - d - d + e}));
  }

  /// How far they are from any sine under a seventh of the rate. A curve would ring above 0.
  [[nodiscard]] UNDULA_DETAIL_INLINE V excess() const noexcept {
    const V older = greater(magnitude(c), greater(magnitude(d), magnitude(e)));
    const V sudden = (largest() >> 4) - older; // two jumps in a row can pass for a smooth start
    return greater(V{roughness() - largest() + (largest() >> 2)}, sudden);
  }

  /// Those that a curve should follow: none for a setting that was held or has jumped.
  [[nodiscard]] UNDULA_DETAIL_NOINLINE Jolts if_smooth() const noexcept {
    return !is_recent() || (d | e) == 0 || excess() > 0 ? Jolts{} : *this;
  }

  Jolts operator-(const Jolts& x) const noexcept {
    return {a - x.a, b - x.b, c - x.c, d - x.d, e - x.e};
  }
};

/// A change of speed as a jolt. What a ramp's start leaves over rounds to none.
constexpr Distance jolt_of(Distance change) noexcept { return (change + 0x80) & ~Distance{0xFF}; }

} // namespace undula::detail
