#pragma once

#include <undula/classic/methods.hpp>

namespace undula {

/// High for phases under `set_width`, then 2 lower. Every method but `Naive` removes its mean, so a
/// narrow pulse stands nearly 2 high. Stilson and Smith 1996, 4.1.
template <Sample T, class Method = method::Blep<>>
class Square : public detail::Engine<T, detail::Shape::square, Method> {
  using Base = detail::Engine<T, detail::Shape::square, Method>;

public:
  using Base::Base;
};

} // namespace undula
