#pragma once

// Fixed-point numbers that behave like a DSP chip's registers: `Fixed`, its policies, and
// `Accumulator`. docs/fixed-point.md tells what they change in an oscillator.

#include <undula/detail/hide_macros.hpp>

#include <undula/fixed/accumulator.hpp>
#include <undula/fixed/fixed.hpp>
#include <undula/fixed/policies.hpp>

#include <undula/detail/restore_macros.hpp>
