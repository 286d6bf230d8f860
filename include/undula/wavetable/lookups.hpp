#pragma once

/// How `Wavetable` reads between the samples of its table.
namespace undula::lookup {

/// Takes the sample at or before the address. Distortion falls by 6 dB for each doubling of the
/// table. Hartmann 1987.
struct Truncate {};

/// Takes the nearest sample. It distorts as much as `Truncate`, but does not lag by half a sample.
struct Round {};

/// Draws a straight line between two samples. Distortion falls by 12 dB for each doubling of the
/// table.
struct Linear {};

/// Draws Lagrange's cubic through four samples. Distortion falls by 24 dB for each doubling of the
/// table.
struct Cubic {};

/// Interpolates exactly, from every sample of the table. It is slow, and meant as a reference.
/// Stilson and Smith 1996, Eq. 2.
struct Sinc {};

} // namespace undula::lookup
