#pragma once

// `Decimator`, which brings an oversampled signal back down to the output's rate.

#include <undula/detail/hide_macros.hpp>

#include <undula/oversampling/decimator.hpp>

#include <undula/detail/restore_macros.hpp>
