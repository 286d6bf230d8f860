#pragma once

#include <undula/detail/hide_macros.hpp>

#include <undula/spectral/analyser.hpp>
#include <undula/spectral/band_limit.hpp>
#include <undula/spectral/resolution.hpp>
#include <undula/spectral/score.hpp>
#include <undula/spectral/sine_fit.hpp>
#include <undula/spectral/spectrum.hpp>
#include <undula/spectral/sweep.hpp>

#include <undula/detail/restore_macros.hpp>
