#pragma once

#include <undula/classic/methods.hpp>

namespace undula {

/// A pulse wave: high for phases under the width, and then 2 lower. By default it is band-limited,
/// and a change of a setting is heard `latency` samples later. Every method but `Naive` removes its
/// mean, so a narrow pulse stands nearly 2 high.
///
///     Square<float> pulse{48000.0};
///     pulse.set_frequency(110.0);
///     pulse.process(block, {.width = widths});
///
/// Its calls are:
///
///     Square{sample_rate}  set_sample_rate(hz)  sample_rate()
///     set_frequency(hz)  ramp_frequency(hz, samples)  frequency()
///     set_width(width)  ramp_width(width, samples)
///     reset(cycles)  phase()
///     next()  process(out)  process(out, {.frequency = hz, .width = widths})
///     latency  level
///
/// `method::Blep` and `method::Naive` add `set_phase_offset(cycles)`, `sync(fraction)` and
/// `sync_out()`, and the inputs `.phase`, `.sync` and `.sync_out`. The others add `set_leak(hz)`.
///
/// By default its edges are in edge/waves/saw_and_square.hpp, and its loop is in
/// edge/plain_route.hpp. docs/architecture.md walks through them. Stilson and Smith 1996, 4.1.
template <Sample T, class Method = method::Blep<>>
class Square : public detail::BaseFor<Square<T, Method>, T, detail::Shape::square, Method>::type {
  using Base = typename detail::BaseFor<Square, T, detail::Shape::square, Method>::type;

public:
  using Base::Base;
};

template <class T, class Method> inline constexpr bool detail::is_ours<Square<T, Method>> = true;

} // namespace undula
