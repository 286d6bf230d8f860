#pragma once

#include <undula/classic/methods.hpp>

namespace undula {

/// High for phases under `set_width`, then 2 lower. Every method but `Naive` removes its mean, so a
/// narrow pulse stands nearly 2 high. Stilson and Smith 1996, 4.1.
///
///     Square{sample_rate}  set_sample_rate(hz)  sample_rate()
///     set_frequency(hz)  ramp_frequency(hz, samples)  frequency()
///     set_width(width)  ramp_width(width, samples)
///     reset(cycles)  phase()
///     next()  process(out)  process(out, {.frequency = hz, .width = widths})
///     latency  level
///
/// `Blep` and `Naive` add `set_phase_offset(cycles)`, `sync(fraction)` and `sync_out()`, and the
/// inputs `.phase`, `.sync` and `.sync_out`. The other methods add `set_leak(hz)`.
template <Sample T, class Method = method::Blep<>>
class Square : public detail::Engine<T, detail::Shape::square, Method> {
  using Base = detail::Engine<T, detail::Shape::square, Method>;

public:
  using Base::Base;
};

template <class T, class Method> inline constexpr bool detail::is_ours<Square<T, Method>> = true;

} // namespace undula
