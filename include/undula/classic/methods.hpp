#pragma once

#include <undula/classic/leaky_series.hpp>
#include <undula/classic/leaky_sws.hpp>
#include <undula/classic/naive.hpp>
#include <undula/edge/blep_method.hpp>
#include <undula/edge/engine.hpp>
#include <undula/impulse/kernels.hpp>

namespace undula {

/// How `Saw`, `Square` and `Triangle` are made. Stilson and Smith 1996, section 4.
namespace method {

/// The naive waveform, with the integrated kernel added at each edge: the one to pick. It has no
/// leak, no offset and no lowest frequency, and takes every input.
template <detail::Kernel Kernel = kernel::Standard> struct Blep {};

/// A train of windowed sincs through leaky integrators.
template <detail::Kernel Kernel = kernel::Standard> struct Sws {};

/// The periodic sinc through leaky integrators. It fills the whole band, and has no latency.
struct SincM {};

/// Moorer's formula through leaky integrators, which gives the same waveform as `SincM`.
struct Dsf {};

/// The naive waveform from -1 to 1, aliased, and with its mean: the one for an LFO.
struct Naive {};

} // namespace method

namespace detail {

/// The base class that plays a shape by a method, for the class `Derived`.
template <class Derived, class T, Shape S, class Method> struct BaseFor {
  static_assert(sizeof(Method) == 0, "the second argument is a type from undula::method");
};

template <class Derived, class T, Shape S, class K> struct BaseFor<Derived, T, S, method::Blep<K>> {
  using type = EdgeEngine<Derived, T, inputs_of(S, takes::motion), BlepMethod<Real<T>, K>,
                          AllWaves<WaveOf<S, Real<T>>>, SingleWaveMixer<T, rippled_peak(S)>>;
};

template <class Derived, class T, Shape S, class K> struct BaseFor<Derived, T, S, method::Sws<K>> {
  using type = IntegratedSws<T, S, K>;
};

template <class Derived, class T, Shape S> struct BaseFor<Derived, T, S, method::SincM> {
  using type = Integrated<T, S, SincSeries>;
};

template <class Derived, class T, Shape S> struct BaseFor<Derived, T, S, method::Dsf> {
  using type = Integrated<T, S, CosineSeries>;
};

template <class Derived, class T, Shape S> struct BaseFor<Derived, T, S, method::Naive> {
  using type = NaiveOscillator<T, S>;
};

} // namespace detail
} // namespace undula
