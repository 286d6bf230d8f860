#pragma once

// The lines that theory expects of each kind, as `About::predict` gives them.

#include <vector>

#include "kinds.hpp"

namespace kinds {

using Lines = std::vector<undula::theory::Line>;

inline constexpr std::size_t stock_length = 2048;

/// The table that the morphing kinds play until given another: from a saw to a sine.
undula::WavetableSet<double> stock_set();

template <class Kernel = undula::kernel::Standard> Lines blep_lines(const Sound& sound);
Lines naive_lines(const Sound& sound);
Lines phasor_lines(const Sound& sound);
Lines sws_lines(const Sound& sound);
Lines closed_form_lines(const Sound& sound);
Lines sine_lines(const Sound& sound);
Lines morphing_lines(const Sound& sound);
Lines wavetable_lines(const Sound& sound);

/// The lines of a `SwitchingClassic` that plays the tone's shape.
Lines switching_lines(const Sound& sound);

/// The lines of a `Dsf`. The two-sided kind is bipolar too.
template <bool TwoSided> Lines dsf_lines(const Sound& sound);

/// The lines of seven saws in tune, at the start phases of seed 1.
Lines unison_lines(const Sound& sound);

/// The lines of the stock sine table, at the fraction with a denominator up to 2^16 that lies
/// nearest to the increment.
template <class Lookup> Lines table_lines(const Sound& sound);

} // namespace kinds
