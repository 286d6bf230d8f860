#pragma once

#include <undula/detail/hide_macros.hpp>

#include <undula/impulse/blit_sinc_m.hpp>
#include <undula/impulse/blit_sws.hpp>
#include <undula/impulse/dsf.hpp>
#include <undula/impulse/kernels.hpp>
#include <undula/impulse/polarity.hpp>
#include <undula/impulse/scaling.hpp>

#include <undula/detail/restore_macros.hpp>
