#pragma once

#include <undula/classic/methods.hpp>

namespace undula {

/// The rising saw, 2p - 1. By default it is band-limited, and a change of its settings is heard
/// `latency` samples later. Stilson and Smith 1996, 4.1.
///
///     Saw{sample_rate}  set_sample_rate(hz)  sample_rate()
///     set_frequency(hz)  ramp_frequency(hz, samples)  frequency()
///     reset(cycles)  phase()
///     next()  process(out)  process(out, {.frequency = hz})
///     latency  level
///
/// `Blep` and `Naive` add `set_phase_offset(cycles)`, `sync(fraction)` and `sync_out()`, and the
/// inputs `.phase`, `.sync` and `.sync_out`. The other methods add `set_leak(hz)`.
///
/// The default's loops are in edge/oscillator.hpp; docs/architecture.md walks through them.
template <Sample T, class Method = method::Blep<>>
class Saw : public detail::Engine<T, detail::Shape::saw, Method> {
  using Base = detail::Engine<T, detail::Shape::saw, Method>;

public:
  using Base::Base;
};

template <class T, class Method> inline constexpr bool detail::is_ours<Saw<T, Method>> = true;

} // namespace undula
