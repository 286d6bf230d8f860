#pragma once

#include <undula/classic/methods.hpp>

namespace undula {

/// The rising saw, 2p - 1. By default it is band-limited, and a change of a setting is heard
/// `latency` samples later. Its cost grows with its pitch.
///
///     Saw<float> saw{48000.0};
///     saw.set_frequency(110.0);
///     saw.process(block);
///
/// Its calls are:
///
///     Saw{sample_rate}  set_sample_rate(hz)  sample_rate()
///     set_frequency(hz)  ramp_frequency(hz, samples)  frequency()
///     reset(cycles)  phase()
///     next()  process(out)  process(out, {.frequency = hz})
///     latency  level
///
/// `method::Blep` and `method::Naive` add `set_phase_offset(cycles)`, `sync(fraction)` and
/// `sync_out()`, and the inputs `.phase`, `.sync` and `.sync_out`. The others add `set_leak(hz)`.
///
/// By default its edges are in edge/waves/saw_and_square.hpp, and its loop is in
/// edge/plain_route.hpp. docs/architecture.md walks through them. Stilson and Smith 1996, 4.1.
template <Sample T, class Method = method::Blep<>>
class Saw : public detail::BaseFor<Saw<T, Method>, T, detail::Shape::saw, Method>::type {
  using Base = typename detail::BaseFor<Saw, T, detail::Shape::saw, Method>::type;

public:
  using Base::Base;
};

template <class T, class Method> inline constexpr bool detail::is_ours<Saw<T, Method>> = true;

} // namespace undula
