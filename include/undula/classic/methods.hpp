#pragma once

#include <undula/classic/blep.hpp>
#include <undula/classic/leaky_series.hpp>
#include <undula/classic/leaky_sws.hpp>
#include <undula/classic/naive.hpp>
#include <undula/impulse/kernels.hpp>

namespace undula {

/// How `Saw`, `Square` and `Triangle` are made. Stilson and Smith 1996, section 4.
namespace method {

/// The exact shape, with the integrated kernel added at each edge: the one to pick. It has no
/// leak, no offset and no lowest frequency, and takes every input.
template <detail::Kernel Kernel = kernel::Standard> struct Blep {};

/// Windowed sincs through leaky integrators.
template <detail::Kernel Kernel = kernel::Standard> struct Sws {};

/// The periodic sinc through leaky integrators: the whole band, with no latency.
struct SincM {};

/// The same from Moorer's formula.
struct Dsf {};

/// The exact shape from -1 to 1, aliased, and with its mean: the LFO.
struct Naive {};

} // namespace method

namespace detail {

template <class T, Shape S, class Method> struct EngineOf {
  static_assert(sizeof(Method) == 0, "the second argument is a type from undula::method");
};
template <class T, Shape S, class K> struct EngineOf<T, S, method::Blep<K>> {
  using type = EdgeOscillator<T, S, BlepMethod<Real<T>, K, S>>;
};
template <class T, Shape S, class K> struct EngineOf<T, S, method::Sws<K>> {
  using type = IntegratedSws<T, S, K>;
};
template <class T, Shape S> struct EngineOf<T, S, method::SincM> {
  using type = Integrated<T, S, SincSeries>;
};
template <class T, Shape S> struct EngineOf<T, S, method::Dsf> {
  using type = Integrated<T, S, CosineSeries>;
};
template <class T, Shape S> struct EngineOf<T, S, method::Naive> { using type = Exact<T, S>; };

template <class T, Shape S, class Method> using Engine = typename EngineOf<T, S, Method>::type;

} // namespace detail
} // namespace undula
