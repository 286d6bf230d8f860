#pragma once

#include <undula/spectral/analyser.hpp>
#include <undula/spectral/band_limit.hpp>
#include <undula/spectral/score.hpp>
#include <undula/spectral/sine_fit.hpp>
#include <undula/spectral/spectrum.hpp>
