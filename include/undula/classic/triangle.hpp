#pragma once

#include <undula/classic/methods.hpp>

namespace undula {

/// Rises from -1 at phase 0 to 1 at the phase given to `set_width`. At widths 0 and 1 it is a saw.
/// Stilson and Smith 1996, 4.1.
///
///     Triangle{sample_rate}  set_sample_rate(hz)  sample_rate()
///     set_frequency(hz)  ramp_frequency(hz, samples)  frequency()
///     set_width(width)  ramp_width(width, samples)
///     reset(cycles)  phase()
///     next()  process(out)  process(out, {.frequency = hz, .width = widths})
///     latency  level
///
/// `Blep` and `Naive` add `set_phase_offset(cycles)`, `sync(fraction)` and `sync_out()`, and the
/// inputs `.phase`, `.sync` and `.sync_out`. The other methods add `set_leak(hz)`.
template <Sample T, class Method = method::Blep<>>
class Triangle : public detail::Engine<T, detail::Shape::triangle, Method> {
  using Base = detail::Engine<T, detail::Shape::triangle, Method>;

public:
  using Base::Base;
};

template <class T, class Method> inline constexpr bool detail::is_ours<Triangle<T, Method>> = true;

} // namespace undula
