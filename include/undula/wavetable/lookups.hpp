#pragma once

/// How `Wavetable` reads between the samples of its table.
namespace undula::lookup {

/// The sample below the address. Distortion falls by 6 dB for each doubling of the table.
/// Hartmann 1987.
struct Truncate {};

/// The nearest sample: the same distortion, without the lag of half a sample.
struct Round {};

/// A straight line: 12 dB for each doubling.
struct Linear {};

/// Lagrange's cubic through four samples: 24 dB for each doubling.
struct Cubic {};

/// Exact periodic interpolation, from every sample of the table: the slow reference.
/// Stilson and Smith 1996, Eq. 2.
struct Sinc {};

} // namespace undula::lookup
