#pragma once

#include <concepts>

#include <undula/detail/compiler.hpp>

namespace undula::detail {

/// Whether `Policy` is one of the `Choices`.
template <class Policy, class... Choices>
concept OneOf = (std::same_as<Policy, Choices> || ...);

} // namespace undula::detail

/// What happens to the bits that a format cannot keep. Dattorro 2002, Appendix 8.
namespace undula::rounding {

/// Drops the low bits, which rounds toward minus infinity, with a mean error of half a step.
struct Truncate {};

/// Rounds to the nearest step. Ties go up, as on a DSP chip.
struct Nearest {};

/// Rounds toward zero. It never makes a number larger, but has 6 dB more noise.
struct Magnitude {};

} // namespace undula::rounding

/// What happens to a number beyond the range of a format.
namespace undula::overflow {

/// The number stops at the end of the range.
struct Saturate {};

/// The number loses its upper bits, and so comes in again at the other end of the range.
struct Wrap {};

} // namespace undula::overflow
