#pragma once

#include <undula/detail/hide_macros.hpp>

#include <undula/theory/fractional_addressing.hpp>
#include <undula/theory/held_output.hpp>
#include <undula/theory/line.hpp>
#include <undula/theory/mip_levels.hpp>
#include <undula/theory/pseudonoise.hpp>
#include <undula/theory/recursion.hpp>
#include <undula/theory/roundoff.hpp>
#include <undula/theory/synced.hpp>
#include <undula/theory/waveforms.hpp>

#include <undula/detail/restore_macros.hpp>
