#pragma once

#include <undula/classic/methods.hpp>

namespace undula {

/// The rising saw, 2p - 1. By default it is band-limited, and a change of its settings is heard
/// `latency` samples later. Stilson and Smith 1996, 4.1.
template <Sample T, class Method = method::Blep<>>
class Saw : public detail::Engine<T, detail::Shape::saw, Method> {
  using Base = detail::Engine<T, detail::Shape::saw, Method>;

public:
  using Base::Base;
};

} // namespace undula
