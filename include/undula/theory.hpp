#pragma once

#include <undula/theory/fractional_addressing.hpp>
#include <undula/theory/line.hpp>
#include <undula/theory/pseudonoise.hpp>
#include <undula/theory/recursion.hpp>
#include <undula/theory/waveforms.hpp>
