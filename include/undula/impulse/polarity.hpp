#pragma once

#include <concepts>

#include <undula/edge/shapes.hpp>

namespace undula {

/// Whether a train has one pulse a cycle or two. Stilson and Smith 1996, 4.1 and 5.
namespace polarity {

/// One pulse, at phase 0.
struct Unipolar {};

/// That pulse, and a negative one at the phase given to `set_width`.
struct Bipolar {};

} // namespace polarity

namespace detail {

template <class P>
concept Polarity = OneOf<P, polarity::Unipolar, polarity::Bipolar>;

template <class P> inline constexpr bool is_bipolar = std::same_as<P, polarity::Bipolar>;

/// The shape at whose jumps the pulses stand.
template <class P> inline constexpr Shape shape_of = is_bipolar<P> ? Shape::square : Shape::saw;

/// The inputs of a closed-form train, whose set-up needs `double`.
template <class T, class P>
inline constexpr unsigned closed_form_inputs = inputs_of(shape_of<P>,
                                                         if_floating<T>(takes::frequency));

} // namespace detail
} // namespace undula
