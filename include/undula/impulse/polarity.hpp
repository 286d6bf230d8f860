#pragma once

#include <concepts>

#include <undula/edge/shapes.hpp>

namespace undula {

/// Whether an impulse train has one pulse a cycle or two. A polarity is a template argument of
/// `BlitSws`, `BlitSincM` and `Dsf`. Stilson and Smith 1996, 4.1 and 5.
///
///     Unipolar   |       |       |         Bipolar   |       |       |
///                +-------+-------+--                 +--+----+--+----+--
///                                                       |       |
namespace polarity {

/// The train has one pulse a cycle, at phase 0. Without its mean, it integrates to a saw.
struct Unipolar {};

/// The train has a pulse at phase 0, and a negative one at the phase given to `set_width`. It has
/// no mean, and integrates to a square.
struct Bipolar {};

} // namespace polarity

namespace detail {

template <class P>
concept Polarity = OneOf<P, polarity::Unipolar, polarity::Bipolar>;

template <class P> inline constexpr bool is_bipolar = std::same_as<P, polarity::Bipolar>;

/// The classic waveform that has a jump wherever this train has a pulse.
template <class P> inline constexpr Shape shape_of = is_bipolar<P> ? Shape::square : Shape::saw;

/// The inputs that a closed-form train takes. It needs `double` to retune, and so has none in fixed
/// point.
template <class T, class P>
inline constexpr unsigned closed_form_inputs = inputs_of(shape_of<P>,
                                                         if_floating<T>(takes::frequency));

} // namespace detail
} // namespace undula
