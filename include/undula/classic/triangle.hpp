#pragma once

#include <undula/classic/methods.hpp>

namespace undula {

/// A triangle that rises from -1 at phase 0 to 1 at the width, and falls back. At widths of 0 and 1
/// it is a saw. By default it is band-limited, and a change of a setting is heard `latency` samples
/// later.
///
///     Triangle<float> triangle{48000.0};
///     triangle.set_frequency(110.0);
///     triangle.process(block);
///
/// Its calls are:
///
///     Triangle{sample_rate}  set_sample_rate(hz)  sample_rate()
///     set_frequency(hz)  ramp_frequency(hz, samples)  frequency()
///     set_width(width)  ramp_width(width, samples)
///     reset(cycles)  phase()
///     next()  process(out)  process(out, {.frequency = hz, .width = widths})
///     latency  level
///
/// `method::Blep` and `method::Naive` add `set_phase_offset(cycles)`, `sync(fraction)` and
/// `sync_out()`, and the inputs `.phase`, `.sync` and `.sync_out`. The others add `set_leak(hz)`.
///
/// By default its edges are in edge/waves/triangle.hpp, and its loop is in edge/plain_route.hpp.
/// docs/architecture.md walks through them. Stilson and Smith 1996, 4.1.
template <Sample T, class Method = method::Blep<>>
class Triangle
    : public detail::BaseFor<Triangle<T, Method>, T, detail::Shape::triangle, Method>::type {
  using Base = typename detail::BaseFor<Triangle, T, detail::Shape::triangle, Method>::type;

public:
  using Base::Base;
};

template <class T, class Method> inline constexpr bool detail::is_ours<Triangle<T, Method>> = true;

} // namespace undula
