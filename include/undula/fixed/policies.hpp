#pragma once

#include <concepts>

#include <undula/detail/compiler.hpp>

namespace undula::detail {

template <class Policy, class... Choices>
concept OneOf = (std::same_as<Policy, Choices> || ...);

} // namespace undula::detail

/// What happens to the bits that a format cannot keep. Dattorro 2002, Appendix 8.
namespace undula::rounding {

/// Drops them: toward minus infinity, with a mean error of half a step.
struct Truncate {};

/// Adds half a step first. Ties go up, as on a DSP chip.
struct Nearest {};

/// Toward zero: never makes a number larger, but has 6 dB more noise.
struct Magnitude {};

} // namespace undula::rounding

/// What happens to a number beyond the range of a format.
namespace undula::overflow {

/// It stops at the end of the range.
struct Saturate {};

/// It loses its upper bits.
struct Wrap {};

} // namespace undula::overflow
