#pragma once

// Noise: `WhiteNoise`, `PinkNoise` and `BrownNoise`, and Dattorro's shift register `Lfsr` with its
// taps and formats. docs/noise.md helps to choose.

#include <undula/detail/hide_macros.hpp>

#include <undula/noise/brown_noise.hpp>
#include <undula/noise/formats.hpp>
#include <undula/noise/lfsr.hpp>
#include <undula/noise/pink_noise.hpp>
#include <undula/noise/taps.hpp>
#include <undula/noise/white_noise.hpp>

#include <undula/detail/restore_macros.hpp>
