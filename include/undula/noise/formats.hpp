#pragma once

/// How an `Lfsr` reads its register as a sample. Dattorro 2002, 8.3 and 8.4.
namespace undula::format {

/// The top bit alone, 0 or 1: white.
struct SingleBit {};

/// The word as a fraction in (0, 1): uniform, and 9.5 dB down at Nyquist. Fig. 62(a).
struct Unipolar {};

/// Twice the unipolar word, less 1: the same spectrum, without a mean. Fig. 62(b).
struct Bipolar {};

/// The bipolar word through (1 - 2 / z) / 2: white, but no longer uniform. Fig. 68.
struct Equalized {};

/// The word cast to two's complement. This is the paper's wrong way: it cuts away the bass.
/// Fig. 62(c).
struct Cast {};

} // namespace undula::format
