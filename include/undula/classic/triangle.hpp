#pragma once

#include <undula/classic/methods.hpp>

namespace undula {

/// Rises from -1 at phase 0 to 1 at the phase given to `set_width`. At widths 0 and 1 it is a saw.
/// Stilson and Smith 1996, 4.1.
template <Sample T, class Method = method::Blep<>>
class Triangle : public detail::Engine<T, detail::Shape::triangle, Method> {
  using Base = detail::Engine<T, detail::Shape::triangle, Method>;

public:
  using Base::Base;
};

} // namespace undula
