#pragma once

// The three classic shapes by name, for the classes that take a shape as a template argument.

#include <type_traits>

#include <undula/core/controls/inputs.hpp>
#include <undula/edge/waves/saw_and_square.hpp>
#include <undula/edge/waves/triangle.hpp>

namespace undula::detail {

enum class Shape { saw, square, triangle };

template <Shape S, class R>
using WaveOf =
    std::conditional_t<S == Shape::saw, SawWave<R>,
                       std::conditional_t<S == Shape::square, SquareWave<R>, TriangleWave<R>>>;

constexpr bool has_width(Shape shape) noexcept { return shape != Shape::saw; }

/// Adds the width to a class's `inputs`, if its shape has one. A class that takes no other input
/// gets only the setter.
constexpr unsigned inputs_of(Shape shape, unsigned inputs) noexcept {
  if (!has_width(shape)) return inputs;
  return inputs | (inputs != takes::nothing ? takes::width : takes::width_setter);
}

/// A bound on a band-limited shape, ripple included. A narrow pulse without its mean stands 2 high.
constexpr int rippled_peak(Shape shape) noexcept { return shape == Shape::square ? 4 : 2; }

} // namespace undula::detail
